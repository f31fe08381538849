package main

import (
	"context"
	"fmt"
	"math/big"
	"strings"
	"time"
)

const (
	paperWay = " --encoding canonical --kernel cells"
	none     = "–"
)

type job struct {
	name, sentence string
	n              int
}

var headlines = []job{
	{"3-regular", generated("kreg3"), 1000},
	{"5-regular", generated("kreg5"), 40},
	{"5-regular", generated("kreg5"), 1000},
	{"3-regular digraphs", generated("digraph3"), 100},
	{"3-regular, 3 colours", generated("coloured3"), 100},
	{"3-regular, 4 colours", own + "coloured4.c2", 40},
	{"4-regular, 3 colours", generated("coloured3") + " -D k=4", 30},
	{"4-coloured graphs", own + "colouring4.c2", 500},
	{"friends and smokers, exact", own + "smokers.c2", 1000},
	{"friends and smokers, a query to 15 digits", own + "cancer.c2", 10000},
	{"Barabási–Albert histories", generated("barabasi"), 1000},
	{"smokers' distribution, Barabási–Albert", generated("smokers_barabasi"), 200},
	{"smokers' distribution, 3-regular", generated("smokers_regular"), 60},
}

// forced has the cells and the residual kernel where the planner would not choose them.
var forced = []job{
	{"5-regular, the paper's method", generated("kreg5") + paperWay, 40},
	{"3-regular, the paper's method", generated("kreg3") + paperWay, 70},
	{"3-regular digraphs, the paper's method", generated("digraph3") + paperWay, 12},
	{"5-regular, residual", generated("kreg5") + " --kernel residual", 40},
	{"4-regular digraphs, residual", generated("digraph3") + " -D k=4 --kernel residual", 20},
	{"5-regular digraphs, residual", generated("digraph3") + " -D k=5 --kernel residual", 14},
}

// headline times the default plan.
func (b *bench) headline() {
	b.productLimit()
	heading("case", "n", "time", "memory", "share of limit")
	for _, c := range headlines {
		m, share := b.at(c.sentence, c.n, "-v").best(), none
		// Below this, starting the process hides the kernel.
		if m.wall > 0.1 && strings.Contains(m.stderr, "modular products") {
			share = b.share(m)
		}
		row(c.name, fmt.Sprint(c.n), duration(m.wall), m.memory(), share)
	}
}

// paths compares the arithmetic paths and threads on the paper's own method.
func (b *bench) paths() {
	b.productLimit()
	job := b.at(generated("kreg5")+paperWay, 34, "-v")
	on := func(path string, flags ...string) command {
		return append(append(command{"C2GEN_SIMD=" + path}, job...), flags...)
	}
	names, commands := []string{"plain Go"}, []command{on("off", "-j", "1")}
	for _, path := range []string{"avx2", "ifma"} {
		_, err := on(path, "-estimate").try(context.Background())
		if err == nil {
			names, commands = append(names, path), append(commands, on(path, "-j", "1"))
		}
	}
	names, commands = append(names, names[len(names)-1]+", two threads"), append(commands, on("", "-j", "2"))
	heading("5-regular, n=34, the paper's method", "time", "against plain Go", "G products a CPU second", "share of limit")
	runs := inTurn(commands...)
	for i, m := range runs {
		row(names[i], duration(m.wall), ratio(runs[0].wall/m.wall), fmt.Sprintf("%.2f", m.productRate()/1e9), b.share(m))
	}
}

// kernels compares the forced kernels with the default plan.
func (b *bench) kernels() {
	heading("case", "n", "time", "memory", "default plan", "ratio")
	for _, c := range forced {
		plain, _, _ := strings.Cut(c.sentence, " --")
		m := inTurn(b.at(c.sentence, c.n), b.at(plain, c.n))
		row(c.name, fmt.Sprint(c.n), duration(m[0].wall), m[0].memory(), duration(m[1].wall), ratio(m[0].wall/m[1].wall))
	}
}

// ranges compares all sizes up to n with n alone.
func (b *bench) ranges() {
	heading("case", "n", "`-n N`", "`-n 0..N`", "printing", "ratio without it")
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
		printing := timeToPrint(all.output)
		row(c.name, fmt.Sprint(c.n), duration(one.wall), duration(all.wall), duration(printing), ratio((all.wall-printing)/one.wall))
	}
}

// timeToPrint is the seconds that math/big takes, on one thread, to write these integers in decimal.
func timeToPrint(integers string) (seconds float64) {
	for text := range strings.FieldsSeq(integers) {
		x, ok := new(big.Int).SetString(text, 10)
		if !ok {
			must(fmt.Errorf("%.20s is no integer", text))
		}
		start := time.Now()
		_ = x.String()
		seconds += time.Since(start).Seconds()
	}
	return seconds
}
