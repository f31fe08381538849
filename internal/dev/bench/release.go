package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const lastRelease = "cf64956"

// release compares generated programs with those of the last release, and with c2gen run.
func (b *bench) release() {
	old := &bench{dir: filepath.Join(b.dir, "release"), programs: map[string]string{}}
	old.c2gen = filepath.Join(old.dir, "c2gen")
	must(os.Mkdir(old.dir, 0o777))
	_, err := command{"sh", "-c", `mkdir "$1" && git archive "$2" | tar x -C "$1"`, "sh", old.dir + "/source", lastRelease}.try(context.Background())
	if err != nil {
		fmt.Printf("Left out, since git cannot give %s: %v\n", lastRelease, err)
		return
	}
	command{"go", "build", "-C", old.dir + "/source", "-o", old.c2gen, "./cmd/c2gen"}.once()
	heading("case", "n", "time", "over that of "+lastRelease, "`c2gen run`, less this")
	jobs, logs := slices.Concat(headlines, forced), 0.0
	for _, c := range jobs {
		run := slices.Concat(b.uncachedRun("-n", fmt.Sprint(c.n)), strings.Fields(c.sentence))
		m := inTurn(b.at(c.sentence, c.n), old.at(c.sentence, c.n), run)
		logs += math.Log(m[0].wall / m[1].wall)
		row(c.name, fmt.Sprint(c.n), duration(m[0].wall), fmt.Sprintf("%.2f", m[0].wall/m[1].wall), fmt.Sprintf("%+.0f ms", 1000*(m[2].wall-m[0].wall)))
	}
	compile := func(b *bench) command {
		return command{b.c2gen, generated("kreg5"), "-o", filepath.Join(b.dir, "kreg5")}
	}
	m := inTurn(compile(b), compile(old))
	row("compiling kreg5 to a folder", none, duration(m[0].wall), fmt.Sprintf("%.2f", m[0].wall/m[1].wall), none)
	fmt.Printf("\nThe geometric mean of the programs' ratios is %.2f.\n", math.Exp(logs/float64(len(jobs))))
}
