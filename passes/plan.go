package passes

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/encode"
	"github.com/c2gen/c2gen/passes/internal/logic"
	"github.com/c2gen/c2gen/passes/internal/planner"
	"github.com/c2gen/c2gen/passes/internal/reduce"
)

// plan gives each sum the methods that may be the cheapest at some n.
func (c *compilation) plan() error {
	for _, s := range c.sums {
		c.b.Pos = s.Pos
		if s.automaton != nil {
			s.methods = c.automatonMethods(s)
			continue
		}
		if s.hasGraph() || s.reduced[0].Graph != nil {
			layered := c.networkMethods
			if s.hasGraph() {
				layered = c.graphMethods
			}
			methods, err := layered(s)
			if err != nil {
				return err
			}
			s.methods = methods
			continue
		}
		for i := min(1, len(s.reduced)-1); i < len(s.reduced); i++ {
			methods, err := c.methods(s, s.reduced[i], s.encodings[i])
			if err != nil {
				c.blameOrder(s.piece, s.reduced[i])
				return err
			}
			s.methods = append(s.methods, methods...)
		}
	}
	c.planPeaks()
	return nil
}

// blameOrder moves the place of an error to an order atom, if the order is what the kernel cannot serve.
func (c *compilation) blameOrder(p *piece, t *table.Table) {
	if c.options.Kernel == "moments" && t.Ordered() {
		logic.Walk(func(n *logic.Node) {
			if n.Op == logic.OpBefore || n.Op == logic.OpStep {
				c.b.Pos = n.Pos
			}
		}, p.Facts...)
	}
}

// methods plans a table with a marker for every statistic, and again with the
// unary statistics read off the sizes of cells.
func (c *compilation) methods(s *sum, t *table.Table, sentence *encode.Sentence) ([]planner.Method, error) {
	periodic := slices.ContainsFunc(slices.Concat(s.readings...), func(t plan.Test) bool { return t.Rel == plan.Congruent })
	direct := sentence == s.encodings[0]
	isPlain := direct && c.options.Kernel == "auto" && !t.HasCounters() && !t.Ordered()
	unary := c.unary(t, len(sentence.Statistics))
	choices := [][]int{nil}
	if len(unary) > 0 {
		choices = [][]int{unary, nil}
	}
	var methods []planner.Method
	var refusal error
	for _, tallied := range choices {
		in, frame, ok := c.frame(s, t, sentence, roles{tallied: tallied, derives: direct && c.uses("derive")})
		if !ok {
			continue
		}
		for _, attempt := range c.kernels(in, periodic && len(frame.Markers) > 0) {
			err := limit.Catch(func() error {
				m, err := attempt()
				if err == nil && slices.Contains(c.rules.Kernels, m.Kernel()) {
					methods = append(methods, framed(m, frame))
				}
				return err
			})
			if refusal == nil {
				refusal = err
			}
		}
		// That kernel is told no size but n.
		if isPlain && c.uses("series") && !slices.ContainsFunc(t.Factors, func(f table.Factor) bool { return len(f.Exponent.Vars("d")) > 0 && len(f.Base.Vars("z")) > 0 }) {
			methods = append(methods, c.series(s, t, tallied, frame.Markers)...)
		}
	}
	if isPlain && c.uses("elimination") {
		methods = append(methods, c.elimination(s, t, unary)...)
	}
	if isPlain && c.uses("torus") && len(methods) > 0 {
		methods = append(methods, c.torus(s, t)...)
	}
	if len(methods) == 0 {
		return nil, c.refusal(refusal)
	}
	return methods, nil
}

// around returns a copy of an outer method for each kernel that can count a table within it.
func (c *compilation) around(outer, frame planner.Method, in planner.Input, wrap func(m *planner.Method, kernel *plan.Method)) ([]planner.Method, error) {
	var methods []planner.Method
	var refusal error
	for _, attempt := range c.kernels(in, false) {
		refusal = cmp.Or(refusal, limit.Catch(func() error {
			inner, err := attempt()
			if err == nil {
				m := outer
				for sort := range in.Groups {
					inner.Groups = append(inner.Groups, plan.Group{Sort: sort})
				}
				inner.Sorts, inner.Statistics, inner.Note = make([]int, in.Groups-1), frame.Statistics, ""
				m.Name, m.Constants = m.Name+"; then "+inner.Name, slices.Concat(m.Constants, inner.Constants)
				wrap(&m, &inner.Method)
				methods = append(methods, framed(m, frame))
			}
			return err
		}))
	}
	if methods == nil {
		return nil, c.refusal(refusal)
	}
	return methods, nil
}

// refusal returns the error of a sum that no kernel serves.
func (c *compilation) refusal(cause error) error {
	if c.options.Kernel != "auto" {
		return limit.Unsupported(fmt.Sprintf("the %s kernel cannot serve this sentence: %v", c.options.Kernel, cause))
	}
	return cause
}

// unary returns the statistics that may be read off the sizes of cells.
func (c *compilation) unary(t *table.Table, statistics int) (unary []int) {
	for statistic := range statistics {
		if c.uses("tally") && reduce.IsUnary(t, statistic) && !reduce.Extreme(t, statistic, 1).Equal(reduce.Extreme(t, statistic, -1)) {
			unary = append(unary, statistic)
		}
	}
	return unary
}

// series plans the series kernel for the first markers of pairs that some test bounds from above.
func (c *compilation) series(s *sum, t *table.Table, tallied []int, markers []plan.Marker) (methods []planner.Method) {
	const most = 2
	for _, marker := range markers {
		if s.strictness(marker.Statistic) < boundedAbove || reduce.IsUnary(t, marker.Statistic) || marker.Low == marker.High || len(methods) == most {
			continue
		}
		in, frame, _ := c.frame(s, t, s.encodings[0], roles{tallied: tallied, carried: []int{marker.Statistic}, derives: c.uses("derive")})
		_ = limit.Catch(func() error { // past a limit, the other kernels serve
			m, leads := planner.Series(in, marker.Statistic)
			frame.Factors = printFactors(leads)
			for _, f := range leads {
				frame.Constants = append(frame.Constants, f.Base)
			}
			methods = append(methods, framed(m, frame))
			return nil
		})
	}
	return methods
}

type attempt func() (planner.Method, error)

// kernels returns the attempts to try on a table.
func (c *compilation) kernels(in planner.Input, periodic bool) []attempt {
	cells := func(named bool) attempt {
		return func() (planner.Method, error) {
			return planner.Cells(in, planner.Closings{Cliques: c.uses("cliques"), Independent: c.uses("independent") && !named, Named: named}), nil
		}
	}
	moments := func(effort plan.Effort) attempt {
		return func() (planner.Method, error) { return planner.Moments(in, effort, c.uses("taps")) }
	}

	counters := in.HasCounters()
	switch choice := c.options.Kernel; {
	case choice == "moments":
		return []attempt{moments(c.rules.ForcedEffort)}
	case choice == "cells" && counters:
		return []attempt{func() (planner.Method, error) {
			return planner.Method{}, errors.New("the direct encoding leaves counters in its table; use --encoding canonical, or another kernel")
		}}
	case in.Ordered() || choice == "residual":
		return c.residuals(in)
	case counters:
		return append(c.residuals(in), moments(c.rules.AutoEffort))
	}
	const manyNamed = 16
	attempts := []attempt{cells(false)}
	if slices.ContainsFunc(in.Sorts, func(size int) bool { return size >= manyNamed }) {
		attempts = append(attempts, cells(true))
	}
	if c.uses("sides") && len(in.Sorts) == 0 {
		m, ok := planner.Sides(in, planner.Closings{Independent: c.uses("independent")})
		if ok {
			attempts = append(attempts, func() (planner.Method, error) { return m, nil })
		}
	}
	// Added one at a time, the elements of different sorts share their classes. And
	// nothing is divided, so a marker can be a root of unity at which a weight is 0.
	if len(in.Sorts) > 1 || periodic && len(in.Cells) > 1 {
		attempts = append(attempts, c.adding(in))
	}
	return attempts
}
