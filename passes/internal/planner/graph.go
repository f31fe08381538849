package planner

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// A Demand is what the graph layer is to keep.
type Demand struct {
	Family    string // a property of package facts, or ""
	Connected bool
	Component poly.Poly // the weight of each
	// Plain asks that no counter be left for the inner kernel.
	Plain bool
	// Excess is a marker for what must add up to 0, and cannot be less.
	Excess poly.Var
}

type graphPlanner struct {
	Input
	*constants
	Demand
	graph  plan.Graph
	kindOf []int
	firsts []int // a cell of each kind
}

// unmarked gives the symbols of arcs and vertices the value 1.
func unmarked(weight poly.Poly) poly.Poly {
	return weight.Map(func(m poly.Monomial) poly.Monomial {
		_, rest := m.Split(table.Marks)
		return rest
	})
}

func apart(weight poly.Poly) poly.Poly { return weight.Without(table.Arcs) }

// inward keeps the terms with no arc from the first element, and outward those with none from the second.
func inward(weight poly.Poly) poly.Poly  { return unmarked(weight.Without("a")) }
func outward(weight poly.Poly) poly.Poly { return unmarked(weight.Without("b")) }

func feeds(t *table.Table, part func(poly.Poly) poly.Poly, letters string) bool {
	return slices.ContainsFunc(t.PairWeights(table.AllPairs), func(weight poly.Poly) bool { return len(part(weight).Vars(letters)) > 0 })
}

// Separable returns a table in which the pairs that the layer's recurrences cut feed nothing that they cannot
// follow, and have weights that they may divide by. The value is that of its terms without the excess marker.
func Separable(in Input, d Demand) Input {
	if d.Family == facts.Forest {
		in.Table = withApart(in.Table, d.Excess)
	}
	switch {
	case feeds(in.Table, apart, "uv"),
		d.Family == facts.Acyclic && feeds(in.Table, inward, "v") && feeds(in.Table, outward, "v"),
		d.Family == facts.StronglyConnected && feeds(in.Table, outward, "uv"),
		d.Plain && in.HasCounters():
		return withoutCounters(in, d.Excess)
	}
	return in
}

// withApart lets each pair that can be an edge also be none, whatever values its counters get, at the price of the marker.
func withApart(t *table.Table, excess poly.Var) *table.Table {
	return t.WithPairs(len(t.Cells), func(_, i, j int) int {
		weight, sort := t.Pair(i, j), t.Cells[i].Sort
		switch {
		case apart(weight).Equal(weight), !t.Algebra.Reduce(apart(weight).Without("uv")).IsZero():
			return t.Pairs[0][i][j]
		case sort == t.Cells[j].Sort && sort < len(t.Sorts) && t.Sorts[sort] == 1: // there is no such pair
			return t.Pool.Number(weight.Add(poly.One))
		}
		power := 1 // above those that the counters can bring, so that nothing cancels it
		for _, term := range apart(weight) {
			power = max(power, 1+term.Mono.Total("uv"))
		}
		return t.Pool.Number(weight.Add(poly.One.Shift(poly.Power(excess, power))))
	})
}

// withoutCounters replaces each counter by its values 0 … k. Their k-th difference, over k!, weighs an element
// that is fed less than k by 0, and one that is fed k by 1. The marker counts what is fed beyond that.
func withoutCounters(in Input, excess poly.Var) Input {
	var cells []table.Cell
	var rows, groups []int
	var points []poly.Monomial
	for i, cell := range in.Cells {
		for _, point := range divisorsOf(table.Box(cell.Weight)) {
			var weight poly.Poly
			for _, piece := range cell.Weight.Collect("u") {
				if point.Divides(piece.Mono) {
					weight = weight.Add(piece.Coef.Mul(difference(piece.Mono, point)).Shift(poly.Power(excess, -piece.Mono.Total("u"))))
				}
			}
			if !weight.IsZero() {
				cells, rows, groups = append(cells, table.Cell{Sort: cell.Sort, Weight: weight}), append(rows, i), append(groups, in.GroupOf[i])
				points = append(points, point)
				limit.Check("the number of cells, once the graph layer has removed their counters,", len(cells), table.MostCells/16)
			}
		}
	}
	t := in.WithPairs(len(cells), func(_, i, j int) int {
		var weight poly.Poly
		at := points[i].Times(points[j].Rename("u", "v"), 1)
		for _, piece := range in.Pair(rows[i], rows[j]).Collect("uv") {
			term := piece.Coef.Shift(poly.Power(excess, piece.Mono.Total("uv")))
			for counter, fed := range piece.Mono.Powers() {
				term = term.Mul(poly.Int(at.Degree(counter)).Pow(fed))
			}
			weight = weight.Add(term)
		}
		return in.Pool.Number(in.Algebra.Reduce(weight))
	})
	t.Cells = cells
	return Input{Table: t, GroupOf: groups, Groups: in.Groups}
}

// difference returns Π (−1)^(k−j) / (j!·(k−j)!) over the powers k of need and j of point.
func difference(need, point poly.Monomial) poly.Poly {
	product := poly.One
	for counter, k := range need.Powers() {
		for j := 1; j <= k; j++ {
			if own := point.Degree(counter); j <= own {
				product = product.Mul(poly.Fraction(1, j))
			} else {
				product = product.Mul(poly.Fraction(-1, j-own))
			}
		}
	}
	return product
}

// divisorsOf lists the monomials within a box, with 1 first.
func divisorsOf(box poly.Monomial) []poly.Monomial {
	all := []poly.Monomial{""}
	for counter, most := range box.Powers() {
		for _, m := range all {
			for power := 1; power <= most; power++ {
				all = append(all, m.Times(poly.Power(counter, power), 1))
			}
		}
		limit.Check("the number of ways to feed the counters of a vertex", len(all), table.MostCells)
	}
	return all
}

// Graph plans the layer for a table that has passed Separable. Where it needs an inner kernel, it returns that one's table.
func Graph(in Input, d Demand) (_ Method, inner Input) {
	p := &graphPlanner{Input: in, constants: newConstants(in), Demand: d}
	p.findKinds()
	g, cells := &p.graph, p.vertexCells()
	if d.Family == facts.Bipartite {
		d.Component = d.Component.Mul(poly.Fraction(1, 2))
	}
	g.Component, g.Connected = p.weight(d.Component), d.Connected
	switch {
	case len(cells) == 0:
	case d.Family == facts.Forest:
		p.planTrees(cells)
	case d.Family == facts.Acyclic:
		p.planEnds(cells)
	default:
		inner = p.innerTable(cells)
	}
	if d.Family == facts.StronglyConnected && len(cells) > 0 {
		g.Forward = p.betweenKinds(g.Vertices, outward)
	}
	m := p.method(fmt.Sprintf("graph: %s terms for %s, over %s of vertex", Growth(2*p.freeKinds()), p.subject(), count(g.Vertices, "kind")))
	m.Graph = g
	return m, inner
}

func (p *graphPlanner) isVertex(cell int) bool { return p.Cells[cell].Weight.Degree(table.Vertex) > 0 }

func (p *graphPlanner) vertexCells() (cells []int) {
	for i := range p.Cells {
		if p.isVertex(i) {
			cells = append(cells, i)
		}
	}
	return cells
}

// freeKinds counts the kinds of vertices whose sizes grow with n.
func (p *graphPlanner) freeKinds() (count int) {
	for _, cell := range p.firsts[:p.graph.Vertices] {
		if sort := p.Cells[cell].Sort; sort == len(p.Sorts) || p.OpenPart(sort) != nil {
			count++
		}
	}
	return count
}

func (p *graphPlanner) subject() string {
	subject := map[string]string{
		"": "components", facts.Forest: "the series of trees", facts.Bipartite: "two-coloured components",
		facts.Acyclic: "the ends of acyclic graphs", facts.StronglyConnected: "strong components",
	}
	return subject[p.Family]
}

func (p *graphPlanner) findKinds() {
	cut := table.Memo(func(number int) [3]int {
		weight := p.Pool.Poly(number)
		if p.Family != facts.Acyclic && p.Family != facts.StronglyConnected {
			return [3]int{p.Pool.Number(apart(weight))}
		}
		return [3]int{p.Pool.Number(apart(weight)), p.Pool.Number(inward(weight)), p.Pool.Number(outward(weight))}
	})
	kinds, weights := table.Numbering[string]{}, map[int]poly.Poly{}
	p.kindOf = make([]int, len(p.Cells))
	for _, vertices := range []bool{true, false} {
		p.graph.Vertices = len(kinds)
		for i, cell := range p.Cells {
			if p.isVertex(i) != vertices {
				continue
			}
			key := fmt.Append(nil, p.GroupOf[i])
			for _, number := range p.Pairs[0][i] {
				key = fmt.Append(key, cut(number))
			}
			kind, isNew := kinds.Of(string(key))
			if isNew {
				p.firsts = append(p.firsts, i)
			}
			p.kindOf[i] = kind
			if !vertices {
				weights[kind] = weights[kind].Add(cell.Weight.Without("u"))
			}
		}
	}
	limit.Check("the number of kinds that the graph layer tells apart", len(kinds), 64)
	for kind, cell := range p.firsts {
		p.graph.Kinds = append(p.graph.Kinds, plan.GraphKind{Group: p.GroupOf[cell], Weight: p.weight(weights[kind])})
	}
	p.graph.Apart = p.betweenKinds(len(kinds), apart)
}

func (p *graphPlanner) betweenKinds(kinds int, part func(poly.Poly) poly.Poly) [][]plan.Weight {
	return matrix(kinds, kinds, func(i, j int) plan.Weight { return p.weight(part(p.Pair(p.firsts[i], p.firsts[j]))) })
}

// innerTable has the vertices alone, with a sort for each kind. For bipartite graphs it has each cell in two colours.
func (p *graphPlanner) innerTable(cells []int) Input {
	in := Input{Table: &table.Table{Algebra: p.Algebra, Pool: p.Pool, StepSets: []int{0}}, Groups: p.graph.Vertices}
	slices.SortStableFunc(cells, func(i, j int) int { return p.kindOf[i] - p.kindOf[j] })
	var rows []int
	for _, cell := range cells {
		rows = append(rows, cell)
		if p.Family == facts.Bipartite {
			rows = append(rows, cell)
		}
	}
	for _, cell := range rows {
		in.Cells = append(in.Cells, table.Cell{Sort: p.kindOf[cell], Weight: unmarked(p.Cells[cell].Weight)})
		in.GroupOf = append(in.GroupOf, p.kindOf[cell])
	}
	in.Sorts = slices.Repeat([]int{table.Many}, in.Groups-1)
	in.Table = in.WithPairs(len(rows), func(_, i, j int) int {
		weight := p.Pair(rows[i], rows[j])
		if p.Family == facts.Bipartite && i%2 == j%2 {
			weight = apart(weight)
		}
		return p.Pool.Number(p.Algebra.Reduce(unmarked(weight)))
	})
	return in
}
