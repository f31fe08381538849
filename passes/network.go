package passes

import (
	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/encode"
	"github.com/c2gen/c2gen/passes/internal/evidence"
	"github.com/c2gen/c2gen/passes/internal/logic"
	"github.com/c2gen/c2gen/passes/internal/lower"
	"github.com/c2gen/c2gen/passes/internal/planner"
	"github.com/c2gen/c2gen/passes/internal/reduce"
	"github.com/c2gen/c2gen/passes/internal/tabulate"
)

// linking says when facts may become a network, which takes the direct encoding.
func (c *compilation) linking() evidence.Linking {
	switch o := c.options; {
	case !c.uses("network") || facts.HasProperties(c.theory) || o.Kernel == "cells" || o.Encoding == "classic" || o.Encoding == "canonical":
		return evidence.Never
	case !c.uses("singles"):
		return evidence.Always
	}
	return evidence.WhereMany
}

// tabulator returns one for a sentence of a piece, and the function that gives its table.
func (c *compilation) tabulator(p *piece, sentence *encode.Sentence) (*tabulate.Tabulator, func() *table.Table) {
	t := tabulate.New(c.b, c.algebra, sentence)
	if p.Watched == nil && !p.Has(func(n *logic.Node) bool { return n.Op == logic.OpLink }) {
		return t, t.Table
	}
	t.Link(len(c.base.Kinds), p.Watched)
	return t, func() *table.Table { return c.withGraph(t) }
}

// withGraph returns a table in which only the links that exist have weights.
func (c *compilation) withGraph(tabulator *tabulate.Tabulator) *table.Table {
	const mostEntries = 1 << 25
	t, base := tabulator.Table(), c.base
	t.Graph = &table.Graph{SortOf: logic.Map(c.problem.Profiles, tabulator.SortOf), Domains: tabulator.Domains()}
	t.Graph.Pooled = make([]bool, len(t.Sorts)+1)
	for _, class := range base.Classes {
		sort := t.Graph.SortOf[class.Profile]
		t.Graph.Pooled[sort] = t.Graph.Pooled[sort] || class.Size > plan.Few
	}
	for _, sort := range t.Graph.SortOf[len(base.Profiles):] {
		t.Graph.Pooled[sort] = true
	}
	bonds := table.Numbering[[3]int]{}
	for _, link := range base.Links {
		sorts := [2]int{t.Graph.SortOf[base.ProfileOf[link.First]], t.Graph.SortOf[base.ProfileOf[link.Second]]}
		i, isNew := bonds.Of([3]int{link.Kind + 1, sorts[0], sorts[1]})
		if isNew {
			t.Graph.Bonds = append(t.Graph.Bonds, table.Bond{Kind: link.Kind + 1, Sorts: sorts})
		}
		t.Graph.Bonds[i].Count++
	}
	limit.Check("the number of entries in the cell table", int64(len(t.Pairs))*int64(len(t.Cells))*int64(len(t.Cells)), mostEntries)
	return t.WithPairs(len(t.Cells), func(k, i, j int) int {
		if _, ok := bonds[[3]int{k, t.Cells[i].Sort, t.Cells[j].Sort}]; !ok && k > 0 {
			return plan.Zero
		}
		return t.Pairs[k][i][j]
	})
}

// networkMethods plans the network kernel around each kernel that can count the usual pairs.
func (c *compilation) networkMethods(s *sum) ([]planner.Method, error) {
	t, frame := networkFrame(s)
	outer, in := planner.Network(t)
	if s.Watched != nil {
		outer.Network.Watched = logic.Map(c.problem.Watched, func(w lower.Watched) plan.Watched { return w.Watched })
	}
	return c.around(outer, frame, in, func(m *planner.Method, kernel *plan.Method) {
		network := *outer.Network
		m.Network, network.Inner = &network, kernel
	})
}

// networkFrame gives each statistic that can vary a marker, and leaves the table's exponents as they are.
func networkFrame(s *sum) (*table.Table, planner.Method) {
	m := planner.Method{Method: plan.Method{Statistics: len(s.Statistics)}}
	t, isMarked := planner.Divisible(s.reduced[0], table.Marker(m.Statistics))
	if isMarked {
		m.Tests, m.Statistics = []plan.Test{{Statistic: m.Statistics, Right: "0"}}, m.Statistics+1
	}
	var shifts []table.Factor
	for statistic := range m.Statistics {
		low, high := reduce.Extreme(t, statistic, 1), reduce.Extreme(t, statistic, -1)
		if statistic >= len(s.Statistics) {
			low = nil
		} else if low.Equal(high) {
			t, _ = reduce.Compress(reduce.Pin(t, statistic, 1), statistic) // a weight that no pair takes may have other terms
			m.Derived = append(m.Derived, plan.Derived{Statistic: statistic, Of: make([]int, m.Statistics), Offset: planner.Text(low), Divisor: 1})
			continue
		}
		m.Markers = append(m.Markers, plan.Marker{Statistic: statistic, Offset: planner.Text(low), Low: planner.Text(low), High: planner.Text(high), Stride: 1})
		shifts = append(shifts, table.Factor{Base: poly.Of(table.Marker(statistic)), Exponent: low.Neg()})
	}
	for _, shift := range shifts {
		t = t.Times(shift.Base, shift.Exponent)
	}
	m.Factors, m.Constants = printFactors(t.Factors), logic.Map(t.Factors, func(f table.Factor) poly.Poly { return f.Base })
	if len(m.Markers) > 0 {
		m.Name = ", at each marker point"
	}
	return t, m
}
