package check

import (
	"math/big"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/ir"
)

// property writes a graph atom in sizes.
func (c *checker) property(n *syntax.Node) *ir.Formula {
	c.references[c.current] = append(c.references[c.current], n)
	isOne := func(property string) *ir.Formula {
		sizes := []ir.Size{{Coef: big.NewRat(1, 1), Pred: facts.PropertyName(property, n.Args[0].Text)}}
		return &ir.Formula{Op: ir.Cardinality, Pos: n.Pos, Rel: ir.Eq, Sizes: sizes, Right: []*big.Rat{big.NewRat(1, 1)}}
	}
	switch n.Text {
	case facts.Components:
		c.fail(n.Pos, "expected a formula, found a number; compare it with another, as in components[%s] = 2", n.Args[0].Text)
	case syntax.Connected:
		return isOne(facts.Components)
	case syntax.Tree:
		return &ir.Formula{Op: ir.And, Pos: n.Pos, Args: []*ir.Formula{isOne(facts.Forest), isOne(facts.Components)}}
	}
	return isOne(n.Text)
}

// lookUpGraph checks the predicate of a property, and returns the property's name.
func (c *checker) lookUpGraph(n *syntax.Node) string {
	p := c.lookUp(n.Args[0])
	if p.Arity != 2 {
		c.fail(n.Args[0].Pos, "%s[…] needs a binary predicate for its edges, and %s has arity %d", n.Text, p.Name, p.Arity)
	}
	return facts.PropertyName(n.Text, p.Name)
}
