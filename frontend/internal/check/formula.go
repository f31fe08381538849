package check

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/ir"
)

// variables holds the first occurrence of each free variable of a formula.
type variables = []*syntax.Node

var operators = map[syntax.NodeForm]ir.Op{
	syntax.Not: ir.Not, syntax.And: ir.And, syntax.Or: ir.Or, syntax.Implies: ir.Implies, syntax.Iff: ir.Iff,
	syntax.OneOf: ir.OneOf, syntax.Forall: ir.Forall, syntax.Exists: ir.Exists, syntax.Count: ir.Count,
}

func (c *checker) formula(n *syntax.Node) (*ir.Formula, variables) {
	switch n.Form {
	case syntax.Truth:
		if n.Text == "true" {
			return &ir.Formula{Op: ir.True, Pos: n.Pos}, nil
		}
		return &ir.Formula{Op: ir.False, Pos: n.Pos}, nil
	case syntax.Name, syntax.Atom:
		return c.atom(n)
	case syntax.Property:
		return c.property(n), nil
	case syntax.Compare:
		return c.comparison(n)
	case syntax.Forall, syntax.Exists, syntax.Count:
		return c.quantifier(n)
	}
	op, ok := operators[n.Form]
	if !ok {
		c.fail(n.Pos, "expected a formula, found a number; %s", c.numberAdvice(n))
	}
	f := &ir.Formula{Op: op, Pos: n.Pos, Args: make([]*ir.Formula, len(n.Args))}
	var free, more variables
	for i, arg := range n.Args {
		f.Args[i], more = c.formula(arg)
		free = c.union(free, more...)
	}
	return f, free
}

func (c *checker) union(free variables, more ...*syntax.Node) variables {
	for _, v := range more {
		if slices.ContainsFunc(free, sameName(v)) {
			continue
		}
		if len(free) == 2 && c.crowded != c.current {
			c.crowded = c.current
			c.faults.Try(func() {
				c.fail(v.Pos, "%s is a third variable here, while %s and %s are still in use; a subformula may have at most two free variables",
					v.Text, free[0].Text, free[1].Text)
			})
		}
		if len(free) == 2 {
			break
		}
		free = append(free, v)
	}
	return free
}

func sameName(a *syntax.Node) func(*syntax.Node) bool {
	return func(b *syntax.Node) bool { return a.Text == b.Text }
}

func (c *checker) atom(n *syntax.Node) (*ir.Formula, variables) {
	if n.Form == syntax.Name && c.isKnownElement(n.Text) {
		c.fail(n.Pos, "expected a formula, but %s is an element here; for a predicate of that name write %[1]s()", n.Text)
	}
	if len(n.Args) > maxArity {
		c.fail(n.Pos, "the arity is %d; the limit is %d", len(n.Args), maxArity)
	}
	inQuery := c.current.Form == syntax.Query || c.current.Form == syntax.Expect
	c.use(n, len(n.Args), !inQuery)
	if inQuery {
		c.references[c.current] = append(c.references[c.current], n)
	}
	f, free := c.withTerms(ir.Atom, n, n.Args...)
	f.Pred = n.Text
	c.placeArguments(n)
	return f, free
}

func (c *checker) isKnownElement(name string) bool {
	return c.constants[name] || c.bound[name]
}

func (c *checker) withTerms(op ir.Op, n *syntax.Node, terms ...*syntax.Node) (f *ir.Formula, free variables) {
	f = &ir.Formula{Op: op, Pos: n.Pos}
	for _, term := range terms {
		known := c.isKnownElement(term.Text)
		if !known && c.current.Form != syntax.Soft && c.current.Form != syntax.SoftFactor && c.current.Form != syntax.Expect {
			c.failFree(term, n)
		}
		constant := known && !c.bound[term.Text]
		if !constant {
			free = c.union(free, term)
		}
		f.Terms = append(f.Terms, ir.Term{Name: term.Text, Constant: constant})
	}
	return f, free
}

func (c *checker) failFree(term, atom *syntax.Node) {
	hint := fmt.Sprintf(`bind it with "forall %s:" or "exists %[1]s:", or declare "constant %[1]s"`, term.Text)
	known := maps.Clone(c.constants)
	maps.Copy(known, c.bound)
	best, edits := nearest(term.Text, maps.Keys(known))
	if best != "" && edits <= 2 {
		hint = "did you mean " + best + "? If not, " + hint
	}
	if atom.Form == syntax.Compare && relation(atom) <= ir.Ne && c.mayBeFormula(atom.Args[0]) && c.mayBeFormula(atom.Args[1]) {
		hint += "; " + equivalenceAdvice
	}
	if len(atom.Args) == 1 && syntax.IsProperty(syntax.Token{Text: atom.Text}) {
		hint += fmt.Sprintf("; the graph property is written %s[%s]", atom.Text, term.Text)
	}
	c.fail(term.Pos, "%s is a free variable; %s", term.Text, hint)
}

func (c *checker) quantifier(n *syntax.Node) (*ir.Formula, variables) {
	variable := n.Args[0]
	f := &ir.Formula{Op: operators[n.Form], Pos: n.Pos, Var: variable.Text}
	result := f
	switch {
	case len(n.Args) == 4:
		result = c.congruence(f, n, n.Args[3])
		residue := c.integer(n.Args[2], "the count")
		f.K = int(new(big.Int).Mod(residue.Num(), big.NewInt(int64(f.Modulus))).Int64())
	case n.Form == syntax.Count:
		f.Rel, f.K = relation(n), c.natural(n.Args[2], "the count", maxCount)
	}
	if !c.bound[f.Var] {
		c.bound[f.Var] = true
		defer delete(c.bound, f.Var)
	}
	defer c.bind(variable, &f.Domain)()
	body, free := c.formula(n.Args[1])
	f.Args = []*ir.Formula{body}
	return result, slices.DeleteFunc(free, sameName(variable))
}

func relation(n *syntax.Node) ir.Rel { return ir.Rel(slices.Index(syntax.Relations, n.Text)) }

// congruence makes f compare modulo m, and returns f or its negation.
func (c *checker) congruence(f *ir.Formula, n, m *syntax.Node) *ir.Formula {
	modulus := c.small(m, "the modulus", maxCount)
	if modulus == 0 {
		c.fail(m.Pos, "the modulus cannot be 0")
	}
	f.Rel, f.Modulus = ir.Congruent, max(modulus, -modulus)
	return c.equalOrNot(f, n, "mod")
}

// equalOrNot returns f if n compares by =, and its negation if by !=.
func (c *checker) equalOrNot(f *ir.Formula, n *syntax.Node, form string) *ir.Formula {
	if relation(n) > ir.Ne {
		c.fail(n.Pos, "%s goes with = or !=, and not with %s", form, n.Text)
	}
	return negateIf(relation(n) == ir.Ne, f)
}

func negateIf(negate bool, f *ir.Formula) *ir.Formula {
	if negate {
		return &ir.Formula{Op: ir.Not, Pos: f.Pos, Args: []*ir.Formula{f}}
	}
	return f
}
