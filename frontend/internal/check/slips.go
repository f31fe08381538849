package check

import "github.com/c2gen/c2gen/frontend/internal/syntax"

// The slips here are those that the grammar lets through, since it reads
// formulas and numbers alike.

const equivalenceAdvice = "formulas are compared with f <-> g, or with oneof(f, g) if they must differ"

func isFormula(n *syntax.Node) bool {
	switch n.Form {
	case syntax.Atom, syntax.Truth, syntax.OneOf:
		return true
	}
	return n.Form >= syntax.Compare
}

// mayBeFormula takes an unknown name for a predicate of arity 0.
func (c *checker) mayBeFormula(n *syntax.Node) bool {
	return isFormula(n) || c.isElement(n) && !c.isKnownElement(n.Text)
}

// numberAdvice guesses what was meant by a number that stands for a formula.
func (c *checker) numberAdvice(n *syntax.Node) string {
	switch {
	case n.Form == syntax.Number:
		return "the truth values are written true and false"
	case n.Form == syntax.Minus && n.Args[0].Form == syntax.Minus:
		return syntax.CommentAdvice
	case n.Form == syntax.Minus && c.mayBeFormula(n.Args[0]):
		return syntax.NegationAdvice
	case n.Form == syntax.Power && c.mayBeFormula(n.Args[0]):
		return "^ is a power: " + syntax.ConjunctionAdvice + ", and " + syntax.XorAdvice
	}
	return "compare it with another, as in |P| = 2"
}

// refuseComparedFormulas fails on f(x) = y, P(x) = Q(x) and P(x) <- Q(x).
func (c *checker) refuseComparedFormulas(n *syntax.Node) {
	left, right := n.Args[0], n.Args[1]
	if c.mayBeFormula(left) && n.Text == "<" && right.Form == syntax.Minus && c.mayBeFormula(right.Args[0]) {
		c.fail(n.Pos, "an arrow cannot point left; %s", syntax.ImplicationAdvice)
	}
	for i, side := range n.Args[:2] {
		other := n.Args[1-i]
		applied := side.Form == syntax.Atom && len(side.Args) > 0
		switch {
		case applied && c.isElement(other):
			c.fail(side.Pos, "%s(…) is an atom, not an element: %s", side.Text, syntax.FunctionAdvice)
		case applied && other.Form == syntax.Atom:
			c.fail(side.Pos, "%s cannot compare atoms: %s. Also, %s", n.Text, equivalenceAdvice, syntax.FunctionAdvice)
		case isFormula(side) && c.mayBeFormula(other):
			c.fail(n.Pos, "%s compares elements or numbers; %s", n.Text, equivalenceAdvice)
		case side.Form == syntax.Atom:
			c.evaluate(side) // fails, with advice on the function
		}
	}
}

// warnOfSizes points out each line such as n = 10, which looks as if it set the domain size.
func warnOfSizes(file *syntax.File) {
	for _, s := range file.Statements {
		f := s.Formula
		if s.Form != syntax.Sentence || f.Form != syntax.Compare || f.Text != "=" || len(f.Args) != 2 || f.Args[0].Form != syntax.N {
			continue
		}
		size, constant := f.Args[1], true
		size.Walk(func(n *syntax.Node) { constant = constant && n.Form != syntax.N && n.Form != syntax.Size })
		if !constant {
			continue
		}
		text := "…"
		if size.Form == syntax.Number || size.Form == syntax.Name {
			text = size.Text
		}
		file.Warn(s.Pos, `"n = %s" is a sentence, which makes the value 0 at every other size; to set the domain size, write "domain %[1]s"`, text)
	}
}
