package main

import (
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"time"
)

// estimates compares -estimate with runs of over a second, on the best arithmetic path and on plain Go.
func (b *bench) estimates() {
	const patience = time.Minute
	all := []trial{
		{generated("kreg5"), []string{"1000", "0..1000"}}, {generated("kreg5") + paperWay, []string{"40"}},
		{generated("coloured3"), []string{"160"}}, {generated("barabasi"), []string{"20000"}},
		{generated("smokers_regular"), []string{"80"}}, {own + "smokers.c2", []string{"2000"}}, {own + "cancer.c2", []string{"300000"}},
	}
	if present("cases") {
		all = append(all, trials()...)
		for _, c := range strings.Fields(`cliffs/sparse_ones:9000 cliffs/balanced16:13 cliffs/one_winner:12 cliffs/few_edges:300
			cliffs/derangements:50000 cliffs/layers:60 cliffs/inverse:26 cliffs/two_sides:4000 reports/outright_winner:12
			reports/gift_draw:20 reports/condorcet:101 networks/habits:24 networks/genes:14`) {
			name, n, _ := strings.Cut(c, ":")
			all = append(all, trial{filepath.Join(shared, "cases", name+".c2"), []string{n}})
		}
	}
	heading("case", "n", "path", "estimate takes", "time", "estimated", "memory", "estimated", "within 2 s, 4x and 2x")
	for _, t := range all {
		for _, n := range t.sizes {
			for _, path := range []string{"", "off"} {
				run := append(command{"C2GEN_SIMD=" + path}, b.at(t.sentence, n)...)
				ctx, cancel := context.WithTimeout(context.Background(), patience)
				m, err := run.try(ctx)
				cancel()
				if err != nil {
					row(filepath.Base(t.sentence), n, path, none, "failed, or over a minute", none, none, none, none)
				} else if m.wall > 1 {
					compareEstimate(filepath.Base(t.sentence), n, path, m, append(run, "-estimate", "-format", "json").once())
				}
			}
		}
	}
}

func compareEstimate(name, n, path string, run, estimate measurement) {
	var said struct{ Seconds, Memory float64 }
	must(json.Unmarshal([]byte(estimate.output), &said))
	within := func(a, b, factor float64) bool { return a < factor*b && b < factor*a }
	verdict := "no"
	if estimate.wall < 2 && within(said.Seconds, run.wall, 4) && within(said.Memory, float64(run.peak), 2) {
		verdict = "yes"
	}
	row(name, n, path, duration(estimate.wall), duration(run.wall), duration(said.Seconds), run.memory(), fmt.Sprintf("%.0f MB", said.Memory/1e6), verdict)
}
