package check

import (
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/ir"
)

// comparison tells x < y and y = x + d from a comparison of numbers.
func (c *checker) comparison(n *syntax.Node) (*ir.Formula, variables) {
	left, right := n.Args[0], n.Args[1]
	switch {
	case c.isElement(left) && c.isElement(right):
		if len(n.Args) == 3 {
			c.fail(n.Args[2].Pos, "between elements, mod goes only with a step, as in y = x + 1 mod n")
		}
		return c.elements(n, left, right)
	case c.isElement(left) && c.isShifted(right):
		return c.step(n, right, left)
	case c.isShifted(left) && c.isElement(right):
		return c.step(n, left, right)
	}
	c.refuseComparedFormulas(n)
	return c.cardinality(n), nil
}

// isElement takes an unknown name for a free variable.
func (c *checker) isElement(n *syntax.Node) bool {
	return n.Form == syntax.Name && (c.isKnownElement(n.Text) || c.params[n.Text] == nil)
}

func (c *checker) isShifted(n *syntax.Node) bool {
	return n.Form == syntax.Sum && c.isElement(n.Args[0])
}

func (c *checker) elements(n, left, right *syntax.Node) (*ir.Formula, variables) {
	rel := relation(n)
	f, free := c.withTerms(ir.Equal, n, left, right)
	c.compared(n, left, right)
	if rel != ir.Eq && rel != ir.Ne {
		c.needOrder(n, left)
		f.Op = ir.Less
	}
	if rel == ir.Gt || rel == ir.Le {
		slices.Reverse(f.Terms)
	}
	return negateIf(rel == ir.Ne || rel == ir.Le || rel == ir.Ge, f), free
}

func (c *checker) step(n, shifted, target *syntax.Node) (*ir.Formula, variables) {
	from := shifted.Args[0]
	f, free := c.withTerms(ir.Step, n, from, target)
	if target == n.Args[0] {
		slices.Reverse(free)
	}
	c.compared(n, from, target)
	c.needOrder(n, from)
	offset := &syntax.Node{Form: syntax.Sum, Pos: shifted.Args[1].Pos, Args: shifted.Args[1:]}
	f.Offset = c.small(offset, "the step", maxCount)
	f.Cyclic = len(n.Args) == 3
	if f.Cyclic && n.Args[2].Form != syntax.N && !c.isOrderedSize(n.Args[2]) {
		c.fail(n.Args[2].Pos, "places can only be taken modulo n, or the size of the ordered domain")
	}
	return c.equalOrNot(f, n, "a step such as x + 1"), free
}

func (c *checker) needOrder(n, element *syntax.Node) {
	if c.theory.Order == ir.Unordered {
		c.fail(n.Pos, `this atom needs a linear order: add the line "order all" to count each of the n! orders, or "order fixed" to count just one`)
	}
	c.place(element, c.theory.Ordered)
}

func (c *checker) cardinality(n *syntax.Node) *ir.Formula {
	for _, side := range n.Args[:2] {
		var edges *syntax.Node
		side.Walk(func(part *syntax.Node) {
			switch {
			case part.Form == syntax.Property:
				c.references[c.current], edges = append(c.references[c.current], part), part.Args[0]
			case part.Form == syntax.Size && part != edges:
				c.references[c.current] = append(c.references[c.current], part)
			case part.Form == syntax.Name && c.isKnownElement(part.Text) && c.params[part.Text] == nil:
				c.fail(part.Pos, "%s is an element, not a number; elements compare as in x < y or y = x + 1", part.Text)
			}
		})
	}
	left, right := c.evaluate(n.Args[0]), c.evaluate(n.Args[1])
	minusOne := big.NewRat(-1, 1)
	f := &ir.Formula{
		Op: ir.Cardinality, Pos: n.Pos, Rel: relation(n),
		Sizes: c.collect(n, slices.Concat(left.sizes, c.scale(n, right, minusOne).sizes)),
	}
	difference := c.addValues(n, right, c.scale(n, left, minusOne))
	f.Right, f.Mixed = difference.poly, difference.mixed
	if len(c.domains) > 0 && (len(f.Right) > 1 || slices.ContainsFunc(f.Mixed, func(p ir.Product) bool { return len(p.Times) > 1 })) {
		c.theory.ComparesN = true
	}
	if len(n.Args) == 3 {
		return c.congruence(f, n, n.Args[2])
	}
	return f
}

// collect leaves one term for each predicate, and none whose multiple is 0.
func (c *checker) collect(n *syntax.Node, terms []ir.Size) (sizes []ir.Size) {
	index := map[string]int{}
	for _, term := range terms {
		if i, ok := index[term.Pred]; ok {
			sizes[i].Coef = c.plus(n, sizes[i].Coef, term.Coef)
		} else {
			index[term.Pred] = len(sizes)
			sizes = append(sizes, term)
		}
	}
	return slices.DeleteFunc(sizes, func(s ir.Size) bool { return s.Coef.Sign() == 0 })
}
