package lower

import (
	"slices"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// A Shape is what a component demands of its graphs, beside the tests on its statistics.
type Shape struct {
	Graphs    []*logic.Graph
	Families  []string // the properties, but for components
	Connected bool
	Pos       ir.Pos // of the last demand
}

// measured returns the predicate or the graph property of a name.
func (tr *translator) measured(name string) *logic.Pred {
	property, edges, _ := facts.Property(name)
	switch {
	case tr.preds[name] != nil:
	case property == facts.Components:
		tr.preds[name] = tr.b.NewPred(name, 0)
		tr.preds[name].Property, tr.preds[name].Graph = property, tr.graph(edges)
	default:
		graph := tr.measured(facts.PropertyName(facts.Components, edges)).Graph
		tr.preds[name] = tr.b.NewPred(name, 0)
		tr.preds[name].Property, tr.preds[name].Graph = property, graph
	}
	return tr.preds[name]
}

func (tr *translator) graph(name string) *logic.Graph {
	b := tr.b
	g := &logic.Graph{Edges: tr.preds[name], Arc: b.Invent("arc", 2), Vertex: b.Invent("vertex", 1)}
	isVertex := b.True
	if tr.hasSeveral() {
		isVertex = b.Or(logic.Map(facts.Vertices(tr.theory, name), func(domain int) *logic.Node { return tr.in(domain, logic.X) })...)
	}
	g.Arc.True, g.Vertex.True, tr.problem.counted[g.Edges] = poly.Of(table.Forth), poly.Of(table.Vertex), true
	g.Arc.Definition = b.Forall(b.Iff(b.Atom(g.Arc, xy...), b.And(b.Atom(g.Edges, xy...), b.Not(b.Same(logic.X, logic.Y)))))
	g.Vertex.Definition = b.Forall(b.Iff(b.Atom(g.Vertex, logic.X), isVertex))
	return g
}

// isDemand reports whether n says that a graph is connected, or of a family.
func isDemand(n *logic.Node) bool {
	return n.Op == logic.OpTest && len(n.Test.Statistic) == 1 && n.Test.Statistic[0].Pred.Graph != nil &&
		n.Test.Rel == plan.Equal && n.Test.Right.IsOne()
}

// withoutDenials writes the structures that fail a demand as all, less those that meet it.
// It also states what a family asks of single elements and pairs.
func (p *Problem) withoutDenials(cases []Case) []Case {
	b, sum := p.B, &caseSum{place: map[*logic.Node]int{}}
	var expand func(coef poly.Poly, settled *logic.Node, demands []*logic.Node)
	expand = func(coef poly.Poly, settled *logic.Node, demands []*logic.Node) {
		if len(demands) == 0 {
			if settled != b.False {
				sum.add(Case{coef, settled})
			}
			return
		}
		n, holds := demands[0].Literal()
		if !holds {
			expand(coef, settled, demands[1:])
			coef = coef.Neg()
		}
		expand(coef, b.And(settled, n, p.localPart(n)), demands[1:])
	}
	for _, c := range cases {
		var demands, others []*logic.Node
		for _, fact := range c.Facts.Conjuncts() {
			if n, _ := fact.Literal(); isDemand(n) {
				demands = append(demands, fact)
			} else {
				others = append(others, fact)
			}
		}
		expand(c.Coef, b.And(others...), demands)
	}
	return sum.nonzero()
}

func (p *Problem) localPart(demand *logic.Node) *logic.Node {
	b, pred := p.B, demand.Test.Statistic[0].Pred
	b.Pos = demand.Pos
	arc := b.Atom(pred.Graph.Edges, xy...)
	switch pred.Property {
	case facts.Forest, facts.Bipartite:
		return b.Forall(b.Not(b.Diagonal(arc)))
	case facts.Acyclic:
		return b.Forall(b.Not(b.And(arc, b.Swap(arc))))
	}
	return b.True
}

func (s *Shape) demand(n *logic.Node) {
	pred := n.Test.Statistic[0].Pred
	s.add(pred.Graph)
	s.Pos, s.Connected = n.Pos, s.Connected || pred.Property == facts.Components || pred.Property == facts.StronglyConnected
	if pred.Property != facts.Components && !slices.Contains(s.Families, pred.Property) {
		s.Families = append(s.Families, pred.Property)
	}
}

func (s *Shape) add(g *logic.Graph) {
	if g != nil && !slices.Contains(s.Graphs, g) {
		s.Graphs = append(s.Graphs, g)
	}
}

// Family returns the one of Families, or "".
func (s *Shape) Family() string {
	if len(s.Families) == 0 {
		return ""
	}
	return s.Families[0]
}

// Lines says in words what is demanded, and what the symbols of the graph mean.
func (s *Shape) Lines() (lines []string) {
	for _, g := range s.Graphs[:min(len(s.Graphs), 1)] {
		for _, family := range s.Families {
			lines = append(lines, facts.PropertyName(family, g.Edges.Name))
		}
		if s.Connected {
			lines = append(lines, facts.PropertyName("connected", g.Edges.Name))
		}
		lines = append(lines, "a0 marks an arc from the first of a pair, b0 one from the second, a0*b0 an edge, and c0 a vertex")
	}
	return lines
}
