package planner

import (
	"fmt"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// Peaks plans the kernel that prunes, for an unordered table of real weights without counters or markers.
func Peaks(in Input, observations []*table.Observation) Method {
	c, k := newConstants(in), &plan.Peaks{}
	pair := table.Memo(func(number int) plan.Weight { return c.weight(in.Pool.Poly(number)) })
	for i, cell := range in.Cells {
		printed := plan.PlainCell{Group: in.GroupOf[i], Weight: c.weight(cell.Weight)}
		for _, number := range in.Pairs[0][i][:i+1] {
			printed.Pairs = append(printed.Pairs, pair(number))
		}
		k.Cells = append(k.Cells, printed)
	}
	weights := func(row []poly.Poly) (printed []plan.Weight) {
		for _, weight := range row {
			printed = append(printed, c.weight(weight))
		}
		return printed
	}
	var observables []plan.Observable
	for _, o := range observations {
		var printed plan.Observable
		for _, e := range o.Elements {
			printed.Elements = append(printed.Elements, plan.Observed{Sort: e.Sort, Weights: weights(e.Weights)})
		}
		for _, row := range o.Between {
			printed.Between = append(printed.Between, weights(row))
		}
		observables = append(observables, printed)
	}
	name := fmt.Sprintf("peaks: for digits, the terms that matter over %s", count(len(in.Cells), "cell"))
	if len(observations) > 0 {
		name += ", with " + count(len(observations), "observable")
	}
	m := c.method(name)
	m.Peaks, m.Observables = k, observables
	return m
}
