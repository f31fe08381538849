package planner

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// A fraction is an observed weight over a table's own.
type fraction struct{ over, under poly.Poly }

// ObservedCells plans the cells kernel so that it gives some observations too, unless it has no loop to watch.
func ObservedCells(in Input, use Closings, observations []*table.Observation) (m Method, ok bool) {
	p := newCellsPlanner(in)
	own := func(e table.Observed, i int) fraction { return fraction{e.Weights[i], in.Cells[i].Weight} }
	between := func(o *table.Observation, i, j int) fraction {
		if o.Between[i][j].Equal(in.Pair(i, j)) {
			return fraction{poly.One, poly.One}
		}
		return fraction{o.Between[i][j], in.Pair(i, j)}
	}
	ratios := make([][]fraction, len(in.Cells))
	for i := range in.Cells {
		for _, o := range observations {
			for _, e := range o.Elements {
				ratios[i] = append(ratios[i], own(e, i))
			}
			for j := range o.Between {
				ratios[i] = append(ratios[i], between(o, i, j), between(o, j, i))
			}
		}
		p.like[i] = slices.IndexFunc(ratios[:i+1], func(other []fraction) bool {
			return slices.EqualFunc(other, ratios[i], func(a, b fraction) bool {
				return p.algebra.Reduce(a.over.Mul(b.under)).Equal(p.algebra.Reduce(b.over.Mul(a.under)))
			})
		})
	}
	blocks, satellites := p.bestArrangement(use)
	var likes []int
	for _, b := range blocks {
		likes = append(likes, p.like[b.cell])
	}
	for _, cell := range satellites {
		likes = append(likes, p.like[cell])
	}
	weight := func(f fraction) plan.Weight { return p.weight(p.divide(f.over, f.under)) }
	var observables []plan.Observable
	for _, o := range observations {
		var printed plan.Observable
		for _, e := range o.Elements {
			weights := matrix(1, len(likes), func(_, i int) plan.Weight { return weight(own(e, likes[i])) })
			printed.Elements = append(printed.Elements, plan.Observed{Sort: e.Sort, Weights: weights[0]})
		}
		if o.Between != nil {
			printed.Between = matrix(len(likes), len(likes), func(i, j int) plan.Weight { return weight(between(o, likes[i], likes[j])) })
		}
		observables = append(observables, printed)
	}
	m = p.kernel(blocks, satellites)
	m.Name, m.Observables = m.Name+", with "+count(len(observations), "observable"), observables
	return m, len(likes) > 1
}
