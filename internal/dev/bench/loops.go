package main

import (
	"fmt"
	"strings"
)

// fastest returns the most products a second that some of the runtime's Go benchmarks reach.
func fastest(pkg, pattern string) float64 {
	best := 0.0
	output := command{"go", "test", "./runtime/internal/" + pkg, "-run", "^$", "-bench", pattern, "-benchtime", "20ms", "-count", "15"}.once().output
	for line := range strings.Lines(output) {
		if strings.Contains(line, "Gproducts") {
			best = max(best, 1e9*find(`(\S+) Gproducts`, line))
		}
	}
	return best
}

// loops times the kernels' inner loops alone, at the lanes that the kernels give them.
func (b *bench) loops() {
	limit := b.productLimit()
	heading("inner loop", "G products a second", "share of limit")
	for _, c := range [][2]string{
		{"cells, 8 tabled terms", "Polynomial/count=8//lanes=128"},
		{"cells, 100 terms", "Horner/count=100$//lanes=32"},
		{"moments, order 2", "Recur/order=2$//lanes=32"},
		{"moments, order 6", "Recur/order=6//lanes=32"},
	} {
		rate := fastest("modular", c[1])
		row(c[0], fmt.Sprintf("%.2f", rate/1e9), fmt.Sprintf("%.0f%%", 100*rate/limit))
	}
	fmt.Println()
	heading("on positive floats, 16 terms", "quads", "balls")
	for _, operation := range []string{"Mul", "Polynomial", "Horner"} {
		each := func(medium string) string {
			return fmt.Sprintf("%.3g ns", 1e9/fastest("ball", "Positive/"+operation+"/"+medium))
		}
		row(operation, each("quads"), each("balls"))
	}
}
