package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/c2gen/c2gen/internal/dev/random"
)

// networks times c2gen run, compiling included, on seeded random Markov logic networks with a query.
func (b *bench) networks() {
	b.queries()
	const count, patience = 50, 10 * time.Second
	heading("n", fmt.Sprintf("of %d, within %v and 500 MB", count, patience), "median", "45th", "the others' seeds")
	for _, n := range []int{30, 100, 1000} {
		var times []float64
		var late []string
		for seed := range count {
			m, err := b.runUncached(b.save("network.c2", random.Network(seed)), n, "500M", patience)
			if err == nil {
				times = append(times, m.wall)
			} else {
				late = append(late, fmt.Sprint(seed))
			}
		}
		slices.Sort(times)
		ranked := func(rank int) string {
			if rank > len(times) {
				return none
			}
			return duration(times[rank-1])
		}
		row(fmt.Sprint(n), fmt.Sprint(len(times)), ranked(count/2), ranked(count*9/10), strings.Join(late, " "))
	}
}

// queries times programs with no query, one on a constant, one on two, and twenty.
func (b *bench) queries() {
	var twenty []string
	for _, p := range []string{"A", "B", "C", "~B"} {
		for _, q := range []string{"#(a)", "#(a) <-> C(b)", "R(a, b) -> #(b)", "#(a) & #(b)", "R(a, a) | #(a)"} {
			twenty = append(twenty, strings.ReplaceAll(q, "#", p))
		}
	}
	heading("three habits", "n", "value", "with `A(a)`", "with `R(a, b)`", "with twenty")
	for _, c := range []struct {
		name, weights string
		sizes         []int
	}{{"soft", "1.1 0.7 0.4 0.3 -2", []int{24, 40, 100, 10000}}, {"exact", "ln(3) ln(2) ln(3/2) ln(4/3) ln(1/7)", []int{28}}} {
		rules := "constant a, b\n"
		for i, rule := range []string{"R(x, y) & A(x) -> A(y)", "R(x, y) & B(x) -> B(y)", "R(x, y) & C(x) -> C(y)", "A(x)", "R(x, y)"} {
			rules += fmt.Sprintf("soft %s: %s\n", strings.Fields(c.weights)[i], rule)
		}
		var files []string
		for _, queries := range [][]string{nil, {"A(a)"}, {"R(a, b)"}, twenty} {
			text := rules
			for i, q := range queries {
				text += fmt.Sprintf("query q%d: %s\n", i, q)
			}
			files = append(files, b.save(fmt.Sprint(c.name, len(files), ".c2"), text))
		}
		for _, n := range c.sizes {
			best := slices.Repeat([]float64{math.Inf(1)}, len(files))
			for turn := range 3 * len(files) {
				i := turn % len(files)
				best[i] = min(best[i], b.at(files[i], n).once().wall)
			}
			row(c.name, fmt.Sprint(n), duration(best[0]), ratio(best[1]/best[0]), ratio(best[2]/best[0]), ratio(best[3]/best[0]))
		}
	}
	fmt.Println()
}
