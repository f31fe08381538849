package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
)

const (
	paperWay = " --encoding canonical --kernel cells"
	none     = "–"
)

// headline times the default plan, beside the prototype of the moment kernel.
func (b *bench) headline() {
	prototype := filepath.Join(b.dir, "moments")
	if present("prototypes") {
		command{"go", "build", "-C", shared + "/prototypes/moments", "-o", prototype, "."}.once()
	}
	b.productLimit()
	heading("case", "n", "time", "prototype", "ratio", "memory", "exponent", "share of limit")
	for _, c := range []struct {
		name, sentence string
		n              int
		family         string // as the prototype names it
		bits           int    // the bound that the prototype is given
	}{
		{"3-regular", generated("kreg3"), 1000, "reg 3", 14000},
		{"5-regular", generated("kreg5"), 1000, "reg 5", 22000},
		{"3-regular digraphs", generated("digraph3"), 100, "digraph 3", 1600},
		{"3-regular, 3 colours", generated("coloured3"), 100, "col 3 3", 900},
		{"3-regular, 4 colours", own + "coloured4.c2", 40, "col 3 4", 300},
		{"4-regular, 3 colours", generated("coloured3") + " -D k=4", 30, "col 4 3", 200},
		{"5-regular", generated("kreg5"), 40, "", 0},
		{"3-regular", generated("kreg3"), 70, "", 0},
		{"3-regular digraphs", generated("digraph3"), 14, "", 0},
		{"4-coloured graphs", own + "colouring4.c2", 500, "", 0},
		{"friends and smokers, exact", own + "smokers.c2", 1000, "", 0},
		{"friends and smokers, a query to 15 digits", own + "cancer.c2", 10000, "", 0},
		{"Barabási–Albert histories", generated("barabasi"), 1000, "", 0},
		{"smokers' distribution, Barabási–Albert", generated("smokers_barabasi"), 200, "", 0},
		{"smokers' distribution, 3-regular", generated("smokers_regular"), 60, "", 0},
	} {
		m := b.at(c.sentence, c.n, "-v").best()
		baseline, faster, exponent, share := none, none, none, none
		if c.family != "" && present("prototypes") {
			script := fmt.Sprintf(`python3 %s/prototypes/moments/plan.py %s > "$1.json"`, shared, c.family)
			command{"sh", "-c", script, "sh", prototype}.once()
			base := command{"sh", "-c", fmt.Sprintf(`exec "$1" %d %d < "$1.json"`, c.n, c.bits), "sh", prototype}.once()
			m.agree(c.name, base)
			baseline, faster = duration(base.wall), ratio(base.wall/m.wall)
		}
		// Below this, starting the process hides the kernel.
		if m.wall > 0.03 {
			half := c.n / 4 * 2
			exponent = fmt.Sprintf("%.1f", math.Log(m.cpu/b.at(c.sentence, half).best().cpu)/math.Log(float64(c.n)/float64(half)))
			if strings.Contains(m.stderr, "modular products") {
				share = b.share(m)
			}
		}
		row(c.name, fmt.Sprint(c.n), duration(m.wall), baseline, faster, m.memory(), exponent, share)
	}
}

// paths compares the arithmetic paths and threads on the paper's own method.
func (b *bench) paths() {
	b.productLimit()
	job := b.at(generated("kreg5")+paperWay, 40, "-v")
	on := func(path string, flags ...string) command {
		return append(append(command{"C2GEN_SIMD=" + path}, job...), flags...)
	}
	plain := on("off").best()
	heading("5-regular, n=40, canonical, cells", "time", "ratio", "G products a CPU second", "share of limit")
	report := func(name string, m, base measurement) {
		m.agree(name, base)
		row(name, duration(m.wall), ratio(base.wall/m.wall), fmt.Sprintf("%.2f", m.productRate()/1e9), b.share(m))
	}
	report("plain Go", plain, plain)
	for _, path := range []string{"avx2", "ifma"} {
		if _, err := on(path, "-estimate").try(context.Background()); err != nil {
			row(path, "not on this processor", none, none, none)
		} else {
			report(path+", against plain Go", on(path).best(), plain)
		}
	}
	one := on("", "-j", "1").best()
	report("one thread", one, one)
	report("two threads, against one", on("", "-j", "2").best(), one)

	source := filepath.Join(b.dir, "kreg5")
	compile := command{b.c2gen, generated("kreg5"), "-o", source}.best()
	build := command{"go", "build", "-C", source, "-o", os.DevNull, "."}.once()
	fmt.Printf("\nCompiling kreg5 takes %s, and the first go build of its folder %s.\n", duration(compile.wall), duration(build.wall))
}

// kernels times the cells and the residual kernel where the planner would not choose them.
func (b *bench) kernels() {
	heading("case", "n", "method", "time", "prototype", "ratio", "memory")
	for _, c := range []struct {
		name, sentence string
		n              int
		method, family string
	}{
		{"5-regular", generated("kreg5"), 40, paperWay, ""},
		{"3-regular", generated("kreg3"), 70, paperWay, ""},
		{"3-regular digraphs", generated("digraph3"), 14, paperWay, ""},
		{"5-regular", generated("kreg5"), 40, " --kernel residual", "reg 5"},
		{"4-regular digraphs", generated("digraph3") + " -D k=4", 20, " --kernel residual", "digraph 4"},
		{"5-regular digraphs", generated("digraph3") + " -D k=5", 14, " --kernel residual", "digraph 5"},
	} {
		m := b.at(c.sentence+c.method, c.n).best()
		m.agree(c.name, b.at(c.sentence, c.n).once())
		baseline, faster := none, none
		if c.family != "" && present("prototypes") {
			base := append(command{"python3", shared + "/prototypes/residual.py"}, strings.Fields(fmt.Sprint(c.family, " ", c.n))...).once()
			m.agree(c.name, base)
			baseline, faster = duration(base.wall), ratio(base.wall/m.wall)
		}
		row(c.name, fmt.Sprint(c.n), "`"+strings.TrimSpace(c.method)+"`", duration(m.wall), baseline, faster, m.memory())
	}
}

// ranges compares all sizes up to n with n alone.
func (b *bench) ranges() {
	heading("case", "n", "`-n N`", "`-n 0..N`", "ratio")
	for _, c := range []struct {
		name, sentence string
		n              int
	}{
		{"3-regular", generated("kreg3"), 1000},
		{"5-regular", generated("kreg5"), 500},
		{"5-regular, residual", generated("kreg5") + " --kernel residual", 60},
		{"4-coloured graphs", own + "colouring4.c2", 300},
		{"Barabási–Albert histories", generated("barabasi"), 1000},
	} {
		one, all := b.at(c.sentence, c.n).best(), b.at(c.sentence, fmt.Sprint("0..", c.n)).best()
		if !strings.HasSuffix(all.output, fmt.Sprint("\n", c.n, " ", one.output)) {
			must(fmt.Errorf("%s: the last row of the range differs", c.name))
		}
		row(c.name, fmt.Sprint(c.n), duration(one.wall), duration(all.wall), ratio(all.wall/one.wall))
	}
}
