package lower

import (
	"slices"

	"github.com/c2gen/c2gen/passes/internal/logic"
)

// A Normal is a component in Scott's normal form: clauses without quantifiers
// that hold for all x and y, and a name for each quantifier that was inside.
type Normal struct {
	Preds       []*logic.Pred
	Clauses     []*logic.Node
	Quantifiers []Quantifier
	Statistics  []logic.Statistic

	b *logic.Builder
}

// A Quantifier defines Name(x) as: the number of y with Body meets the
// condition of Node.
type Quantifier struct {
	Name *logic.Pred
	Node *logic.Node
	Body *logic.Node
}

// Normalise returns the normal form of a component.
func Normalise(b *logic.Builder, c *Component) *Normal {
	n := &Normal{b: b, Preds: slices.Clone(c.Preds), Statistics: c.Statistics}
	for _, fact := range c.Facts {
		n.require(fact)
	}
	return n
}

// require adds the clauses of a formula that holds for all x and y.
func (n *Normal) require(formula *logic.Node) {
	b := n.b
	for _, conjunct := range formula.Conjuncts() {
		switch {
		case conjunct.IsForall():
			n.require(b.Not(conjunct.Kids[0]))
		case conjunct.Free == logic.Y:
			n.require(b.Swap(conjunct))
		default:
			n.Clauses = append(n.Clauses, n.nameQuantifiers(conjunct))
		}
	}
}

func (n *Normal) nameQuantifiers(formula *logic.Node) *logic.Node {
	return n.b.Rewrite(formula, func(sub *logic.Node) *logic.Node {
		switch {
		case !sub.Quantified:
			return sub
		case sub.Op == logic.OpCount:
			return n.b.Atom(n.name(sub), sub.Free)
		}
		return nil
	})
}

// name returns the one predicate for a quantifier, whether x or y is free in it.
func (n *Normal) name(count *logic.Node) *logic.Pred {
	if count.Free == logic.Y {
		count = n.b.Swap(count)
	}
	name := n.b.Name("Q", count, 1)
	if !slices.Contains(n.Preds, name) {
		body := n.nameQuantifiers(count.Kids[0])
		n.Preds = append(n.Preds, name)
		n.Quantifiers = append(n.Quantifiers, Quantifier{name, count, body})
	}
	return name
}

// JoinGuards makes one clause of those on pairs that differ only in what they ask of x, or of y.
// Pairs then see whether any of k guards holds, and not 2^k combinations.
func (n *Normal) JoinGuards() {
	b := n.b
	for _, v := range []logic.Var{logic.X, logic.Y} {
		var rests []*logic.Node
		guards := map[*logic.Node][]*logic.Node{}
		for _, clause := range n.Clauses {
			guard, rest := []*logic.Node(nil), b.Not(clause)
			if clause.Free == logic.Both {
				guard = slices.DeleteFunc(slices.Clone(rest.Conjuncts()), func(part *logic.Node) bool { return part.Free != v })
				rest = b.And(slices.DeleteFunc(slices.Clone(rest.Conjuncts()), func(part *logic.Node) bool { return part.Free == v })...)
			}
			if guards[rest] == nil {
				rests = append(rests, rest)
			}
			guards[rest] = append(guards[rest], b.And(guard...))
		}
		n.Clauses = logic.Map(rests, func(rest *logic.Node) *logic.Node { return b.Not(b.And(rest, b.Or(guards[rest]...))) })
	}
}
