package passes

import (
	"fmt"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/logic"
	"github.com/c2gen/c2gen/passes/internal/lower"
	"github.com/c2gen/c2gen/passes/internal/planner"
	"github.com/c2gen/c2gen/passes/internal/reduce"
)

// keepingArcs names the reductions that leave the marks of a graph where they are.
var keepingArcs = []string{"trim", "steps", "merge"}

func (p *piece) hasGraph() bool { return len(p.Shape.Graphs) > 0 }

// admitGraph refuses the demands that the layer cannot meet together.
func admitGraph(s lower.Shape, t *table.Table) error {
	var cause string
	name := func(family string) string {
		return facts.PropertyName(strings.Replace(family, facts.Forest, "forest or tree", 1), s.Graphs[0].Edges.Name)
	}
	switch {
	case len(s.Graphs) > 1:
		cause = fmt.Sprintf("graph properties of both %s and %s cannot be counted together, and here a sentence, the constants or the distribution ties those to each other; "+
			"with two acyclic relations that is #P1-hard", s.Graphs[0].Edges.Name, s.Graphs[1].Edges.Name)
	case len(s.Families) > 1:
		cause = fmt.Sprintf("%s and %s cannot be counted together: each has a recurrence of its own, and only connected and components combine with those",
			name(s.Families[0]), name(s.Families[1]))
	case t.Ordered():
		cause = "a graph property cannot be counted where the weight of a pair depends on the order of its elements, be it through a sentence or a query"
	default:
		return nil
	}
	return limit.Unsupported(cause)
}

// withEdges marks every edge alike, unless the piece's family reads the directions of arcs.
func withEdges(p *piece, t *table.Table) *table.Table {
	if family := p.Shape.Family(); family == facts.Acyclic || family == facts.StronglyConnected {
		return t
	}
	return t.MapPairs(func(weight poly.Poly) poly.Poly {
		return t.Algebra.Reduce(weight.Map(func(m poly.Monomial) poly.Monomial {
			arcs, rest := m.Split(table.Arcs)
			if arcs != "" {
				rest = rest.Times(poly.Power(table.Forth, 1), 1).Times(poly.Power(table.Back, 1), 1)
			}
			return rest
		}))
	})
}

// perComponent returns what each component adds to a statistic.
func perComponent(s logic.Statistic) (coef int) {
	for _, m := range s {
		if m.Pred.Graph != nil {
			coef += m.Coef
		}
	}
	return coef
}

// graphMethods plans the layer, around each kernel that can count all structures if it needs one.
func (c *compilation) graphMethods(s *sum) ([]planner.Method, error) {
	if s.Shape.Pos.Line > 0 {
		c.b.Pos = s.Shape.Pos
	}
	err := admitGraph(s.Shape, s.reduced[0])
	if err != nil {
		return nil, err
	}
	d := planner.Demand{
		Family: s.Shape.Family(), Connected: s.Shape.Connected, Component: poly.One,
		Plain: c.options.Kernel == "cells", Excess: table.Marker(len(s.Statistics)),
	}
	t, r := s.reduced[0], roles{plain: true}
	var markers []plan.Marker
	for statistic, sizes := range s.Statistics {
		each, marker := perComponent(sizes), poly.Of(table.Marker(statistic))
		if each == 0 {
			continue
		}
		times := func(count int) poly.Poly { return poly.Of(poly.N).Mul(poly.Int(count)) }
		low, high := reduce.Extreme(t, statistic, 1).Add(times(min(each, 0))), reduce.Extreme(t, statistic, -1).Add(times(max(each, 0)))
		markers = append(markers, plan.Marker{Statistic: statistic, Offset: planner.Text(low), Low: planner.Text(low), High: planner.Text(high), Stride: 1})
		t, r.apart = t.Times(marker, low.Neg()), append(r.apart, statistic)
		d.Component = d.Component.Shift(poly.Power(table.Marker(statistic), each))
	}
	in, frame, _ := c.frame(s, t, s.encodings[0], r)
	in = planner.Separable(in, d)
	if slices.Contains(symbolsOf(in.Table, "z"), d.Excess) {
		high := planner.Text(reduce.Extreme(in.Sorted(), frame.Statistics, -1))
		markers = append(markers, plan.Marker{Statistic: frame.Statistics, Offset: "0", Low: "0", High: high, Stride: 1})
		frame.Tests, frame.Statistics = append(frame.Tests, plan.Test{Statistic: frame.Statistics, Right: "0"}), frame.Statistics+1
	}
	frame.Markers = append(frame.Markers, markers...)
	if len(markers) > 0 {
		frame.Name = ", at each marker point"
	}
	outer, inner := planner.Graph(in, d)
	if inner.Table == nil {
		return []planner.Method{framed(outer, frame)}, nil
	}
	return c.around(outer, frame, inner, func(m *planner.Method, kernel *plan.Method) {
		graph := *outer.Graph
		m.Graph, graph.Inner = &graph, kernel
	})
}

// symbolsOf lists those of some letters in the cells and pairs of a table.
func symbolsOf(t *table.Table, letters string) (symbols []poly.Var) {
	for _, weight := range append(t.PairWeights(table.AllPairs), logic.Map(t.Cells, func(c table.Cell) poly.Poly { return c.Weight })...) {
		symbols = append(symbols, weight.Vars(letters)...)
	}
	return symbols
}

// graphBound takes out of a bound the marks, but for a forest's edges, and the markers that miss what components add.
func graphBound(s *sum, b reduce.Bound) reduce.Bound {
	plain := func(p poly.Poly) poly.Poly {
		return p.Map(func(m poly.Monomial) (kept poly.Monomial) {
			for v, power := range m.Powers() {
				switch {
				case v == table.Back, v == table.Vertex, v == table.Forth && s.Shape.Family() != facts.Forest:
				case v.Letter() == 'z' && perComponent(s.Statistics[v.Index()]) != 0:
				default:
					kept = kept.Times(poly.Power(v, power), 1)
				}
			}
			return kept
		})
	}
	b.Cells, b.Pairs, b.Near = logic.Map(b.Cells, plain), logic.Map(b.Pairs, plain), logic.Map(b.Near, plain)
	for i, block := range b.Blocks {
		b.Blocks[i].Weights = logic.Map(block.Weights, plain)
	}
	for i, f := range b.Factors {
		b.Factors[i].Base = plain(f.Base)
	}
	return b
}
