package kernel_test

import (
	"math/big"
	"testing"

	"github.com/c2gen/c2gen/internal/plan"
)

// cellsInARing has four cells of weight 1, where a pair weighs 2 if its cells are neighbours.
func cellsInARing() *plan.Method {
	const two = 2
	k := &plan.Elimination{Common: plan.One, Outer: 1}
	for _, later := range [][]int{{1, 3}, {2}, {3}, nil} {
		k.Cells = append(k.Cells, plan.LinkedCell{Weight: plan.One, Scale: plan.One, Self: plan.One, Later: later, Links: []plan.Weight{two, two}[:len(later)]})
	}
	return &plan.Method{Weights: []plan.Poly{"0", "1", "2"}, Groups: []plan.Group{{}}, Elimination: k}
}

func TestLongPolynomialsAreTakenInStretches(t *testing.T) {
	const n = 600
	m := cellsInARing()
	m.Elimination.Outer, m.Elimination.Cells = 0, m.Elimination.Cells[2:]
	m.Elimination.Cells[0].Later = []int{1}
	expect(t, m, [][]int{{n}}, func([]int) *big.Rat { return bipartite(n, 0) })
}

// bipartite counts the graphs between two sides, with 2^bits names for each element.
func bipartite(n, bits int) *big.Rat {
	sum := new(big.Int)
	for side := range n + 1 {
		ways := new(big.Int).Binomial(int64(n), int64(side))
		sum.Add(sum, ways.Lsh(ways, uint(bits*n+side*(n-side))))
	}
	return new(big.Rat).SetInt(sum)
}

// Opposite cells of the ring are alike, so the sum is over how many elements have an even one.
func TestARingIsBipartite(t *testing.T) {
	expect(t, cellsInARing(), [][]int{{0}, {1}, {9}, {40}}, func(sizes []int) *big.Rat { return bipartite(sizes[0], 1) })
}
