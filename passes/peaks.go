package passes

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/planner"
	"github.com/c2gen/c2gen/passes/internal/reduce"
)

// A peakInput is a sum's table with real numbers for weights.
type peakInput struct {
	*sum
	in    planner.Input
	frame planner.Method
}

// planPeaks offers the kernel that prunes. A sum of the value also gets, as proxies, the readings of the sums that
// observe it, which that kernel and the cells kernel can give.
func (c *compilation) planPeaks() {
	const mostBases, mostObserved = 16, 32
	var inputs []peakInput
	for _, s := range c.sums {
		in, ok := c.peakInput(s)
		if ok {
			inputs = append(inputs, in)
		}
	}
	isOfValue := func(in peakInput) bool {
		return slices.ContainsFunc(c.goals[0].terms, func(t *term) bool {
			return slices.ContainsFunc(t.factors, func(f *factor) bool { return f.sum == in.sum })
		})
	}
	open, bases := slices.DeleteFunc(slices.Clone(inputs), isOfValue), 0
	for _, base := range inputs {
		var observations []*table.Observation
		if c.uses("observe") && len(open) > 0 && bases < mostBases && isOfValue(base) {
			observations, open = base.observe(open)
			bases++
		}
		c.b.Pos = base.Pos
		if len(observations) > 0 && len(base.in.Cells) <= mostObserved {
			m, ok := planner.ObservedCells(base.in, planner.Closings{Cliques: c.uses("cliques"), Independent: c.uses("independent")}, observations)
			if ok {
				base.methods = append(base.methods, framed(m, base.frame))
			}
		}
		// Two cells of whole weights are quick to count exactly.
		if c.uses("peaks") && (len(base.in.Cells) > 2 || c.numbers() != plan.Integer) {
			base.methods = append(base.methods, framed(planner.Peaks(base.in, observations), base.frame))
		}
	}
}

func (c *compilation) peakInput(s *sum) (peakInput, bool) {
	const mostCells = 512
	if !c.uses("peaks") && !c.uses("observe") || c.options.Kernel != "auto" || s.automaton != nil || s.hasGraph() || len(s.reduced) > 1 {
		return peakInput{}, false
	}
	t := s.reduced[0]
	if t.Graph != nil || t.HasCounters() || t.Ordered() || len(t.Cells) > mostCells {
		return peakInput{}, false
	}
	in, frame, ok := c.frame(s, t, s.encodings[0], roles{tallied: c.unary(t, len(s.Statistics)), derives: true, plain: true})
	if !ok || len(frame.Markers) > 0 || len(in.Cells) > mostCells || len(in.Cells) < 2 {
		return peakInput{}, false
	}
	weights := in.PairWeights(table.AllPairs)
	for _, cell := range in.Cells {
		weights = append(weights, cell.Weight)
	}
	isReal := !slices.ContainsFunc(weights, func(p poly.Poly) bool { return len(p.Vars("uvwz")) > 0 })
	return peakInput{s, in, frame}, isReal
}

func (p peakInput) tagged() reduce.Tagged {
	t := reduce.Tagged{Table: p.in.Table}
	for _, group := range p.in.GroupOf {
		t.Tags = append(t.Tags, fmt.Sprint(p.frame.Groups[group].Tally))
	}
	return t
}

// observe gives a sum a proxy for each reading of those others that observe it, and returns the rest.
func (p peakInput) observe(others []peakInput) (observations []*table.Observation, rest []peakInput) {
	find := reduce.Observer(p.tagged())
	for _, other := range others {
		var found *table.Observation
		if len(other.Statistics) == len(p.Statistics) && len(other.Columns)+len(p.Columns) == 0 && reflect.DeepEqual(other.frame.Derived, p.frame.Derived) {
			found = find(other.tagged())
		}
		if found == nil {
			rest = append(rest, other)
			continue
		}
		for reading, tests := range other.readings {
			p.readings, p.proxies = append(p.readings, tests), append(p.proxies, plan.Part{Sum: other.number, Reading: reading})
			observations = append(observations, found)
		}
	}
	return observations, rest
}
