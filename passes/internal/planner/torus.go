package planner

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// Torus plans that kernel for an unordered table without counters that has one cell of each sort, and so is
// a product of powers. It returns those without a marker, which stay outside, and whether the others suit it.
func Torus(in Input, statistics int) (m Method, outside []table.Factor, ok bool) {
	const mostTerms = 2000
	t := in.Table
	for i, cell := range in.Cells {
		size := in.SortSize(cell.Sort)
		t = t.Times(cell.Weight, size).Times(in.Pair(i, i), size.Mul(size.Sub(poly.One)).Mul(poly.Fraction(1, 2)))
		for j, other := range in.Cells[:i] {
			t = t.Times(in.Pair(i, j), size.Mul(in.SortSize(other.Sort)))
		}
	}
	c, k := newConstants(in), &plan.Torus{}
	for _, f := range t.Factors {
		if len(f.Base.Vars("z")) == 0 {
			outside = append(outside, f)
			continue
		}
		power := plan.TorusPower{Exponent: Text(f.Exponent)}
		for _, piece := range f.Base.Collect("z") {
			term := plan.TorusTerm{Weight: c.weight(piece.Coef)}
			for statistic := range statistics {
				term.Powers = append(term.Powers, piece.Mono.Degree(table.Marker(statistic)))
			}
			if slices.Min(term.Powers) < 0 || len(power.Terms) == mostTerms {
				return m, nil, false
			}
			power.Terms = append(power.Terms, term)
		}
		if len(f.Base.Vars("w")) > 0 {
			return m, nil, false
		}
		k.Powers = append(k.Powers, power)
	}
	m = c.method("torus: for digits, the points that matter of " + count(statistics, "marker"))
	m.Torus = k
	return m, outside, len(k.Powers) > 0
}
