package passes

import (
	"errors"
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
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
		periodic := slices.ContainsFunc(slices.Concat(s.readings...), func(t plan.Test) bool { return t.Rel == plan.Congruent })
		for i := min(1, len(s.reduced)-1); i < len(s.reduced); i++ {
			methods, err := c.methods(s.reduced[i], s.encodings[i], periodic)
			if err != nil {
				c.blameOrder(s.piece, s.reduced[i])
				return err
			}
			s.methods = append(s.methods, methods...)
		}
	}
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
func (c *compilation) methods(t *table.Table, sentence *encode.Sentence, periodic bool) ([]planner.Method, error) {
	var unary []int
	for statistic := range sentence.Statistics {
		if c.uses("tally") && reduce.IsUnary(t, statistic) && !reduce.Extreme(t, statistic, 1).Equal(reduce.Extreme(t, statistic, -1)) {
			unary = append(unary, statistic)
		}
	}
	choices := [][]int{nil}
	if len(unary) > 0 {
		choices = [][]int{unary, nil}
	}
	var methods []planner.Method
	var refusal error
	for _, tallied := range choices {
		in, frame, ok := c.frame(t, sentence, tallied)
		if !ok {
			continue
		}
		for _, attempt := range c.kernels(in, periodic && len(frame.Markers) > 0) {
			err := limit.Catch(func() error {
				m, err := attempt()
				if err == nil && slices.Contains(c.rules.Kernels, m.Kernel()) {
					m.From, m.Below, m.Statistics, m.Tests, m.Choices = frame.From, frame.Below, frame.Statistics, frame.Tests, frame.Choices
					m.Markers, m.Sorts, m.Groups, m.Factors = frame.Markers, frame.Sorts, frame.Groups, frame.Factors
					m.Name, m.Constants = m.Name+frame.Name, append(m.Constants, frame.Constants...)
					methods = append(methods, m)
				}
				return err
			})
			if refusal == nil {
				refusal = err
			}
		}
	}
	switch {
	case len(methods) > 0:
		return methods, nil
	case c.options.Kernel != "auto":
		return nil, limit.Unsupported(fmt.Sprintf("the %s kernel cannot serve this sentence: %v", c.options.Kernel, refusal))
	}
	return nil, refusal
}

// frame returns a kernel's input, and the parts of a method that lie outside the kernel.
func (c *compilation) frame(t *table.Table, sentence *encode.Sentence, tallied []int) (planner.Input, planner.Method, bool) {
	points, m := 0, planner.Method{}
	m.Method = plan.Method{
		From: sentence.From, Below: sentence.Below, Statistics: len(sentence.Statistics), Choices: sentence.Choices, Sorts: t.Sorts,
	}
	for _, target := range sentence.Targets {
		m.Tests = append(m.Tests, plan.Test{Statistic: target.Statistic, Right: planner.Text(target.Value)})
	}
	for statistic := range sentence.Statistics {
		if slices.Contains(tallied, statistic) {
			continue
		}
		var r reduce.Range
		t, r = reduce.Compress(t, statistic)
		for _, target := range sentence.Targets {
			if target.Statistic == statistic && target.Least {
				r.Low = target.Value
			}
		}
		if !r.High.Equal(r.Low) {
			points += max(r.High.Degree(poly.N), r.Low.Degree(poly.N))
		}
		m.Markers = append(m.Markers, plan.Marker{
			Statistic: statistic, Offset: planner.Text(r.Offset), Low: planner.Text(r.Low), High: planner.Text(r.High), Stride: r.Stride,
		})
	}
	t, groups, groupOf := reduce.Split(t, tallied)
	if t == nil {
		return planner.Input{}, m, false
	}
	for _, g := range groups {
		group := plan.Group{Sort: g.Sort}
		for statistic := 0; len(tallied) > 0 && statistic < len(sentence.Statistics); statistic++ {
			group.Tally = append(group.Tally, g.Tally.Degree(table.Marker(statistic)))
		}
		m.Groups = append(m.Groups, group)
	}
	if c.uses("factor") {
		t = reduce.PullFactor(t)
	}
	factors := t.Times(sentence.Overcount, poly.Of(poly.N).Neg()).Factors
	for _, f := range factors {
		m.Constants = append(m.Constants, f.Base)
	}
	m.Factors, m.Name = printFactors(factors), describeFrame(m.Method, points)
	return planner.Input{Table: t, GroupOf: groupOf, Groups: len(groups)}, m, true
}

func printFactors(factors []table.Factor) []plan.Factor {
	var printed []plan.Factor
	for _, f := range factors {
		printed = append(printed, plan.Factor{Base: planner.Text(f.Base), Exponent: planner.Text(f.Exponent)})
	}
	return printed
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
		return func() (planner.Method, error) { return planner.Moments(in, effort) }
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
	// Added one at a time, the elements of different sorts share their classes. And
	// nothing is divided, so a marker can be a root of unity at which a weight is 0.
	if len(in.Sorts) > 1 || periodic && len(in.Cells) > 1 {
		attempts = append(attempts, c.adding(in))
	}
	return attempts
}

// describeFrame says what multiplies the cost of a method's kernel, given the power of n in its marker points, and where it serves.
func describeFrame(m plan.Method, points int) (text string) {
	if points > 0 {
		text += ", at each of " + planner.Growth(points) + " marker points"
	}
	if len(m.Groups) > len(m.Sorts)+1 {
		text += fmt.Sprintf(", for each wanted size of %d groups", len(m.Groups))
	}
	if m.From > 0 {
		text += fmt.Sprintf(", for n ≥ %d", m.From)
	}
	if m.Below > 0 {
		text += fmt.Sprintf(", for n < %d", m.Below)
	}
	return text
}
