package lower

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// A Component is a part of a case that shares no predicate with the others,
// so that the case's value is the product of its components' values.
type Component struct {
	Preds      []*logic.Pred
	Facts      []*logic.Node // universal sentences and nullary literals
	Statistics []logic.Statistic
	Tests      []*logic.Node // cardinality literals
	Columns    []int         // the statistics of the distribution
	Watched    []*logic.Pred
	Pos        ir.Pos
	Shape      Shape
}

// Key is the same for components that differ in their tests alone.
func (c *Component) Key() string {
	var key []byte
	for _, pred := range c.Preds {
		key = fmt.Append(key, "p", pred.ID)
	}
	for _, fact := range c.Facts {
		key = fmt.Append(key, "f", fact.ID)
	}
	for _, s := range c.Statistics {
		key = append(key, s.Key()...)
	}
	return string(fmt.Append(key, c.Columns, len(c.Watched), c.Shape.Families, c.Shape.Connected, logic.Map(c.Shape.Graphs, func(g *logic.Graph) int { return g.Arc.ID })))
}

// Statistic returns the index of a statistic, which it adds if it is new.
func (c *Component) Statistic(s logic.Statistic) int {
	i := slices.IndexFunc(c.Statistics, func(known logic.Statistic) bool { return slices.Equal(known, s) })
	if i < 0 {
		i, c.Statistics = len(c.Statistics), append(c.Statistics, s)
	}
	return i
}

// Rows says what the rows of a goal are.
type Rows uint8

// The kinds of rows.
const (
	NoRows Rows = iota
	BySizes
	ByAtoms // of the watched predicates
)

// A member is a fact, a predicate or the rows, with what links it to others.
type member struct {
	fact  *logic.Node
	pred  *logic.Pred
	rows  Rows
	links []*logic.Pred // nil stands for the named elements
}

// Components returns the tests of a case that are on n alone, and the rest of
// it: as independent components if asked, else as one.
func (p *Problem) Components(c Case, rows Rows, independent bool) (onSize []*logic.Node, components []*Component) {
	facts := slices.Clone(c.Facts.Conjuncts())
	var columns []*logic.Node // tests that read what the rows do
	for i := 0; rows == BySizes && i < len(p.Distribution); i++ {
		columns = append(columns, p.B.PredSize(p.Distribution[i], logic.None))
	}
	defined := walkWithDefinitions(func(*logic.Node) {}, slices.Concat(facts, columns))
	for _, pred := range defined {
		facts = append(facts, pred.Definition)
	}
	var members []member
	for _, fact := range facts {
		if n, _ := fact.Literal(); n.Op == logic.OpTest && len(n.Test.Statistic) == 0 {
			onSize = append(onSize, fact)
		} else {
			members = append(members, member{fact: fact, links: linksOf(fact)})
		}
	}
	switch rows {
	case BySizes:
		members = append(members, member{rows: rows, links: slices.Concat(logic.Map(columns, predsAt)...)})
	case ByAtoms:
		members = append(members, member{rows: rows, links: append(p.watched(), nil)})
	}
	used := map[*logic.Pred]bool{}
	for _, m := range members {
		for _, pred := range m.links {
			used[pred] = true
		}
	}
	unused := &logic.Pred{} // links the predicates that nothing mentions
	for _, pred := range slices.Concat(p.Preds, defined) {
		switch {
		case pred.Arity == 0 && !p.counted[pred]:
		case used[pred]:
			members = append(members, member{pred: pred, links: []*logic.Pred{pred}})
		default:
			members = append(members, member{pred: pred, links: []*logic.Pred{unused}})
		}
	}
	groups := [][]member{members}
	if independent {
		groups = logic.Components(members, func(m member) []*logic.Pred { return m.links })
	}
	return onSize, logic.Map(groups, p.component)
}

func linksOf(fact *logic.Node) []*logic.Pred {
	var links []*logic.Pred
	logic.Walk(func(n *logic.Node) {
		links = append(links, predsAt(n)...)
		if n.Op == logic.OpMember && n.Sorts[0].Open == nil || n.Op == logic.OpLink {
			links = append(links, nil)
		}
	}, fact)
	return links
}

func (p *Problem) component(members []member) *Component {
	c := &Component{}
	for _, m := range members {
		switch {
		case m.pred != nil:
			c.Preds = append(c.Preds, m.pred)
		case m.rows == ByAtoms:
			c.Watched = p.watched()
		case m.rows == BySizes:
			for _, pred := range p.Distribution {
				c.Columns = append(c.Columns, c.Statistic(logic.Statistic{{Coef: 1, Pred: pred}}))
			}
		default:
			n, _ := m.fact.Literal()
			if c.Pos.Line == 0 {
				c.Pos = n.Pos
			}
			switch {
			case isDemand(n):
				c.Shape.demand(n)
			case n.Op == logic.OpTest:
				c.Statistic(n.Test.Statistic)
				c.Tests = append(c.Tests, m.fact)
			default:
				c.Facts = append(c.Facts, m.fact)
			}
		}
	}
	for _, m := range slices.Concat(c.Statistics...) {
		c.Shape.add(m.Pred.Graph)
	}
	return c
}

func (p *Problem) watched() []*logic.Pred {
	return logic.Map(p.Watched, func(w Watched) *logic.Pred { return w.Pred })
}

// Has reports whether some fact of a component has a node that passes a test.
func (c *Component) Has(test func(*logic.Node) bool) (found bool) {
	logic.Walk(func(n *logic.Node) { found = found || test(n) }, c.Facts...)
	return found
}
