package peer

import (
	"slices"
	"strings"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/ir"
)

// Unlike in .c2, -> groups to the left, and brackets end a quantifier's scope.

func (r *reader) formula() *syntax.Node { return r.LeftChain(syntax.Iff, r.implication, "<->") }

func (r *reader) implication() *syntax.Node { return r.LeftChain(syntax.Implies, r.disjunction, "->") }

func (r *reader) disjunction() *syntax.Node {
	return r.Chain(syntax.Or, r.conjunction, func() bool { return r.Accept("|", "∨") })
}

func (r *reader) conjunction() *syntax.Node {
	return r.Chain(syntax.And, r.operand, func() bool { return r.Accept("&") })
}

func (r *reader) operand() *syntax.Node {
	t := r.Peek(0)
	switch {
	case r.Accept("~"):
		return r.Node(syntax.Not, t.Pos(), "", r.Nested(r.operand))
	case r.AtProperty() && r.At(facts.Components):
		return r.comparison(r.size)
	case r.AtProperty():
		return r.property()
	case r.At("("):
		return r.Group(r.formula)
	case r.Accept(`\forall`, "∀"):
		return r.quantifier(syntax.Forall, t.Pos(), "")
	case r.Accept(`\exists`, "∃"):
		if r.At("_") {
			return r.counting(t.Pos())
		}
		return r.quantifier(syntax.Exists, t.Pos(), "")
	case t.Is("exactlyone") && r.Peek(1).Is("["):
		return r.exactlyOne()
	case t.Is("forall", "exists") && r.Peek(1).Class == syntax.Word && !r.Peek(1).Break:
		r.Fail(t.Pos(), `in this format a quantifier is written \%s X: (…); name the file .c2 if it is in that format`, strings.ToLower(t.Text))
	case t.Text == "true" || t.Text == "false":
		r.Fail(t.Pos(), "this format has no %s, and no predicate may have that name", t.Text)
	}
	return r.atom("a formula")
}

func (r *reader) quantifier(form syntax.NodeForm, pos ir.Pos, relation string, bounds ...*syntax.Node) *syntax.Node {
	variable := r.Name("a variable")
	if !isVariable(variable.Text) {
		r.Fail(variable.Pos, "%s cannot be a variable: in this format a variable is one capital letter", variable.Text)
	}
	r.Expect(":", "after the variable")
	if !r.At("(") && (r.Peek(0).Class != syntax.Word || r.At("exactlyone") && r.Peek(1).Is("[")) {
		r.Unexpected(`an atom, or "(" around the scope of the quantifier`)
	}
	r.elements[variable.Text] = true
	r.bound[variable.Text]++
	body := r.operand()
	r.bound[variable.Text]--
	return r.Node(form, pos, relation, append([]*syntax.Node{variable, body}, bounds...)...)
}

// counting reads what follows \exists in \exists_=1, \exists_{<=2} and \exists_{1 mod 2}.
func (r *reader) counting(pos ir.Pos) *syntax.Node {
	r.Next()
	if r.At(syntax.Relations...) {
		relation := r.Next().Text
		return r.quantifier(syntax.Count, pos, relation, r.Numeral("a count"))
	}
	r.Expect("{", `or a comparison after \exists_`)
	open, relation := r.Peek(-1), "="
	compared := r.Accept(syntax.Relations...)
	if compared {
		relation = r.Peek(-1).Text
	}
	bounds := []*syntax.Node{r.signed("a count")}
	// With no blank after it, mod and its modulus scan as one word.
	switch t := r.Peek(0); {
	case r.Accept("mod"):
		bounds = append(bounds, r.Numeral("a modulus"))
	case strings.EqualFold(strings.TrimRight(t.Text, "0123456789"), "mod"):
		at := r.Next().Pos()
		at.Col += len("mod")
		bounds = append(bounds, r.Node(syntax.Number, at, t.Text[len("mod"):]))
	case !compared:
		r.Fail(bounds[0].Pos, `a count needs a comparison, as in \exists_{=2}, or a modulus, as in \exists_{1 mod 2}`)
	}
	r.Close(open)
	return r.quantifier(syntax.Count, pos, relation, bounds...)
}

func (r *reader) property() *syntax.Node {
	n := r.Property()
	r.counted[n.Args[0].Text] = true
	return n
}

func (r *reader) exactlyOne() *syntax.Node {
	pos := r.Next().Pos()
	r.elements["X"] = true
	atoms := r.Bracketed(func() *syntax.Node {
		name := r.Name("a predicate")
		return r.newAtom(name, r.Node(syntax.Name, name.Pos, "X"))
	})
	if len(atoms) == 0 {
		r.Fail(pos, "ExactlyOne needs at least one predicate")
	}
	return r.Node(syntax.Forall, pos, "", r.Node(syntax.Name, pos, "X"), r.Node(syntax.OneOf, pos, "", atoms...))
}

func (r *reader) atom(what string) *syntax.Node {
	name := r.Name(what)
	// On a new line, a bracket may open the next rule instead.
	if r.At("(") && (!r.Peek(0).Break || r.AfterArguments(0) > 0) {
		return r.newAtom(name, r.Bracketed(r.term)...)
	}
	return r.newAtom(name)
}

func (r *reader) newAtom(name *syntax.Node, terms ...*syntax.Node) *syntax.Node {
	atom := r.Node(syntax.Atom, name.Pos, name.Text, terms...)
	r.atoms = append(r.atoms, atom)
	return atom
}

func (r *reader) term() *syntax.Node {
	term := r.Name("a variable or a constant")
	r.elements[term.Text] = true
	switch {
	case !isVariable(term.Text):
		r.constants = append(r.constants, term)
	case r.bound[term.Text] == 0 && !slices.ContainsFunc(r.free, func(v *syntax.Node) bool { return v.Text == term.Text }):
		r.free = append(r.free, term)
	}
	return term
}

func isVariable(name string) bool { return len(name) == 1 && 'A' <= name[0] && name[0] <= 'Z' }
