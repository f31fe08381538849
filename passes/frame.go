package passes

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/encode"
	"github.com/c2gen/c2gen/passes/internal/planner"
	"github.com/c2gen/c2gen/passes/internal/reduce"
)

// roles says how a method learns each statistic. Those that are not named get a marker, unless they follow from the others.
type roles struct {
	tallied []int // from the sizes of groups of cells
	carried []int // the kernel is told them
	apart   []int // the caller gives them markers
	derives bool
	plain   bool // the pairs keep their weights
}

// How much the tests of a sum narrow a statistic down.
const (
	untested = iota
	onlyPeriodic
	tested
	boundedAbove
	fixed
)

func (s *sum) strictness(statistic int) (most int) {
	for _, t := range slices.Concat(s.readings...) {
		switch {
		case t.Statistic != statistic:
		case t.Rel == plan.Congruent:
			most = max(most, onlyPeriodic)
		case t.Rel == plan.Equal && !t.Negated:
			most = fixed
		case t.Rel != plan.Equal && (t.Rel == plan.AtMost) != t.Negated:
			most = max(most, boundedAbove)
		default:
			most = max(most, tested)
		}
	}
	return most
}

// keptFirst orders the statistics so that those keep their markers whose tests leave the fewest points.
func (s *sum) keptFirst(r roles) []int {
	order := slices.Concat(r.tallied, r.carried)
	named := len(order)
	for statistic := range s.Statistics {
		if !slices.Contains(order, statistic) {
			order = append(order, statistic)
		}
	}
	slices.SortStableFunc(order[named:], func(a, b int) int { return s.strictness(b) - s.strictness(a) })
	return order
}

// frame returns a kernel's input, and the parts of a method that lie outside the kernel.
func (c *compilation) frame(s *sum, t *table.Table, sentence *encode.Sentence, r roles) (planner.Input, planner.Method, bool) {
	points, m, tallied := 0, planner.Method{}, r.tallied
	m.Method = plan.Method{
		From: sentence.From, Below: sentence.Below, Statistics: len(sentence.Statistics), Choices: sentence.Choices, Leading: s.leads,
	}
	m.Sorts, m.Sizes = printSorts(t)
	for _, target := range sentence.Targets {
		m.Tests = append(m.Tests, plan.Test{Statistic: target.Statistic, Right: planner.Text(target.Value)})
	}
	unmarked := slices.Concat(tallied, r.apart)
	if r.derives && len(sentence.Statistics) > 0 {
		var found []reduce.Dependence
		t, found = reduce.Derive(t, s.keptFirst(r), len(tallied)+len(r.carried))
		for _, d := range found {
			m.Derived = append(m.Derived, plan.Derived{Statistic: d.Statistic, Of: d.Of, Offset: planner.Text(d.Offset), Divisor: d.Divisor})
			unmarked = append(unmarked, d.Statistic)
		}
	}
	for statistic := range sentence.Statistics {
		if slices.Contains(unmarked, statistic) {
			continue
		}
		var span reduce.Range
		t, span = reduce.Compress(t, statistic)
		for _, target := range sentence.Targets {
			if target.Statistic == statistic && target.Least {
				span.Low = target.Value
			}
		}
		marker := plan.Marker{
			Statistic: statistic, Offset: planner.Text(span.Offset), Low: planner.Text(span.Low), High: planner.Text(span.High), Stride: span.Stride,
		}
		if slices.Contains(r.carried, statistic) {
			m.Carried = append(m.Carried, marker)
			continue
		}
		m.Markers = append(m.Markers, marker)
		if !span.High.Equal(span.Low) {
			points += max(span.High.Degree(poly.N), span.Low.Degree(poly.N))
		}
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
	// A factor that the series kernel takes out of the pairs would have to be divided out again.
	if c.uses("factor") && len(r.carried) == 0 && !r.plain {
		t = reduce.PullFactor(t)
	}
	factors := t.Times(sentence.Overcount, poly.Of(poly.N).Neg()).Factors
	for _, f := range factors {
		m.Constants = append(m.Constants, f.Base)
	}
	m.Factors, m.Name = printFactors(factors), describeFrame(m.Method, points)
	return planner.Input{Table: t, GroupOf: groupOf, Groups: len(groups)}, m, true
}

// framed returns a kernel's method within its frame.
func framed(m, frame planner.Method) planner.Method {
	m.From, m.Below, m.Statistics, m.Tests, m.Choices = frame.From, frame.Below, frame.Statistics, frame.Tests, frame.Choices
	m.Markers, m.Carried, m.Derived, m.Sorts, m.Groups, m.Factors = frame.Markers, frame.Carried, frame.Derived, frame.Sorts, frame.Groups, frame.Factors
	m.Sizes, m.Leading = frame.Sizes, frame.Leading
	m.Name, m.Constants = m.Name+frame.Name, append(m.Constants, frame.Constants...)
	return m
}

func printSorts(t *table.Table) (sorts []int, sizes []plan.Poly) {
	if t.Open == nil {
		return t.Sorts, nil
	}
	for sort := range t.Sorts {
		sizes = append(sizes, planner.Text(t.SortSize(sort)))
	}
	return make([]int, len(sizes)), sizes
}

func printFactors(factors []table.Factor) []plan.Factor {
	var printed []plan.Factor
	for _, f := range factors {
		printed = append(printed, plan.Factor{Base: planner.Text(f.Base), Exponent: planner.Text(f.Exponent)})
	}
	return printed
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
