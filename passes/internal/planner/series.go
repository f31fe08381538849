package planner

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// Series plans the coefficients of one marker, term by term, for an unordered table without counters.
// The marker's least powers must have been taken out. Of the factors it takes over all but their leads, which it returns.
func Series(in Input, statistic int) (Method, []table.Factor) {
	const mostCells = 16
	limit.Check("the number of cells of the series kernel", len(in.Cells), mostCells)
	c, k, marker := newConstants(in), &plan.Series{Groups: in.GroupOf}, table.Marker(statistic)
	known, factors, order := table.Numbering[string]{}, table.Numbering[string]{}, 0
	factored := func(p poly.Poly) (f plan.Factored, lead poly.Poly) {
		pieces := p.CollectBy(func(v poly.Var) bool { return v == marker })
		if len(pieces) == 0 {
			return f, nil
		}
		slices.SortFunc(pieces, func(a, b poly.Piece) int { return a.Mono.Degree(marker) - b.Mono.Degree(marker) })
		lead = pieces[0].Coef
		f = plan.Factored{Lead: c.weight(lead), Shift: pieces[0].Mono.Degree(marker)}
		limit.Check("the degree of a weight in the series kernel", p.Degree(marker)-f.Shift, plan.MostOrder)
		factor := make([]plan.Weight, p.Degree(marker)-f.Shift)
		for _, piece := range pieces[1:] {
			factor[piece.Mono.Degree(marker)-f.Shift-1] = c.weight(c.divide(piece.Coef, lead))
		}
		if len(factor) > 0 {
			index, isNew := factors.Of(fmt.Sprint(factor))
			if isNew {
				k.Factors, order = append(k.Factors, factor), order+len(factor)
			}
			f.Factors = []int{index}
		}
		limit.Check("the order of the series kernel's recurrence", order, plan.MostOrder)
		return f, lead
	}
	number := func(p poly.Poly) int {
		index, isNew := known.Of(p.String())
		if isNew {
			f, _ := factored(p)
			k.Polys = append(k.Polys, f)
		}
		return index
	}
	for _, cell := range in.Cells {
		k.Cells = append(k.Cells, number(cell.Weight))
	}
	k.Pairs = matrix(len(in.Cells), len(in.Cells), func(i, j int) int { return number(in.Pair(i, j)) })
	leads := &table.Table{}
	for _, outer := range in.Factors {
		f, lead := factored(outer.Base)
		leads = leads.Times(lead, outer.Exponent)
		for _, factor := range f.Factors {
			k.Outer = append(k.Outer, plan.Outer{Factor: factor, Exponent: Text(outer.Exponent)})
		}
	}
	m := c.method(fmt.Sprintf("series: %s terms over %s, each by as many steps as the wanted size", Growth(len(in.Cells)-in.Groups), count(len(in.Cells), "cell")))
	m.Series = k
	return m, leads.Factors
}
