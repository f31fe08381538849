package c2

import (
	"slices"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
)

// The grammar of formulas and numbers follows, from loosest to tightest. A
// line break is skipped wherever an operand is due, and before a connective.

func (r reader) formula() *syntax.Node { return r.LeftChain(syntax.Iff, r.implication, "<->") }

func (r reader) implication() *syntax.Node {
	n := r.Chain(syntax.Or, r.conjunction, r.acceptOr)
	if r.Accept("->") {
		return r.Node(syntax.Implies, n.Pos, "", n, r.Nested(r.implication))
	}
	return n
}

// acceptOr takes | or ||, but no bar that belongs to a size.
func (r reader) acceptOr() bool {
	if r.Accept("or", "∨") {
		return true
	}
	if !r.At("|") || r.Peek(0).Break && (r.atTightSize() || r.atComparedSize()) {
		return false
	}
	r.Next()
	if r.At("|") && r.Peek(0).Tight && !r.atComparedSize() {
		r.Next()
	}
	return true
}

// atSize reports whether |Name| stands i places on, within one line.
func (r reader) atSize(i int) bool {
	open, closing := r.Peek(i), r.Peek(i+2)
	return open.Is("|") && r.Peek(i+1).Class == syntax.Word && closing.Is("|") && open.Pos().Line == closing.Pos().Line
}

func (r reader) atTightSize() bool { return r.atSize(0) && r.Peek(1).Tight && r.Peek(2).Tight }

func (r reader) atComparedSize() bool {
	next := r.Peek(3)
	return r.atSize(0) && !next.Break && (next.Is(arithmetic...) || next.Is(syntax.Relations...))
}

func (r reader) conjunction() *syntax.Node {
	return r.Chain(syntax.And, r.negation, func() bool { return r.Accept("&", "and") })
}

func (r reader) negation() *syntax.Node {
	t := r.Peek(0)
	switch {
	case r.Accept("~", "not"):
		return r.Node(syntax.Not, t.Pos(), "", r.Nested(r.negation))
	case r.Accept("forall", "∀"):
		return r.quantifier(syntax.Forall, t)
	case !r.Accept("exists", "∃"):
		return r.comparison()
	case r.At(syntax.Relations...):
		return r.counting(t)
	}
	return r.quantifier(syntax.Exists, t)
}

func (r reader) quantifier(form syntax.NodeForm, word syntax.Token) *syntax.Node {
	r.Usage = quantifierUsage
	variables := r.names("a variable")
	r.endVariables(variables...)
	n := r.Nested(r.formula)
	for _, variable := range slices.Backward(variables) {
		n = r.Node(form, word.Pos(), "", variable, n)
	}
	return n
}

func (r reader) endVariables(variables ...*syntax.Node) {
	domain := r.in()
	for i := 0; i < len(variables) && domain != nil; i++ {
		variables[i].Args = []*syntax.Node{domain}
	}
	r.colon("after the variable")
}

func (r reader) counting(word syntax.Token) *syntax.Node {
	r.Usage = countingUsage
	relation := r.Next().Text
	bounds := r.modulus(r.Nested(r.number))
	variable := r.name("a variable")
	if r.At(",") {
		r.Fail(r.Peek(0).Pos(), `a counting quantifier takes one variable; to count pairs, define a predicate by "forall x, y: R(x, y) <-> …" and compare its size, as in "|R| >= 2"`)
	}
	r.endVariables(variable)
	return r.Node(syntax.Count, word.Pos(), relation, append([]*syntax.Node{variable, r.Nested(r.formula)}, bounds...)...)
}

func (r reader) comparison() *syntax.Node {
	left := r.sum()
	if !r.acceptInLine(syntax.Relations...) {
		return left
	}
	relation := r.Peek(-1).Text
	args := r.modulus(left, r.number())
	if r.acceptInLine(syntax.Relations...) {
		r.Fail(r.Peek(-1).Pos(), "comparisons do not chain; join two of them with &")
	}
	return r.Node(syntax.Compare, left.Pos, relation, args...)
}

// modulus appends the m of "mod m", if that comes next.
func (r reader) modulus(args ...*syntax.Node) []*syntax.Node {
	if r.acceptInLine("mod") {
		return append(args, r.number())
	}
	return args
}

func (r reader) acceptInLine(spellings ...string) bool {
	return !r.Peek(0).Break && r.Accept(spellings...)
}

// number is sum where no formula can stand.
func (r reader) number() *syntax.Node {
	if t := r.Peek(0); t.Class != syntax.Word && t.Class != syntax.Numeral && !t.Is("(", "|", "-", "+") {
		r.Unexpected("a number")
	}
	return r.sum()
}

func (r reader) sum() *syntax.Node {
	return r.Chain(syntax.Sum, r.product, func() bool { return r.acceptInLine("+", "-") })
}

func (r reader) product() *syntax.Node {
	return r.Chain(syntax.Product, r.power, func() bool {
		// To the readers of other languages, // begins a comment.
		return !r.Peek(1).Is("/", "*") && r.acceptInLine("*", "/")
	})
}

func (r reader) power() *syntax.Node {
	t := r.Peek(0)
	if r.Accept("-") {
		return r.Node(syntax.Minus, t.Pos(), "", r.Nested(r.power))
	}
	if r.Accept("+") {
		return r.Nested(r.power)
	}
	n := r.operand()
	if r.acceptInLine("^") {
		return r.Node(syntax.Power, n.Pos, "", n, r.Nested(r.power))
	}
	return n
}

func (r reader) operand() *syntax.Node {
	t := r.Peek(0)
	switch {
	case t.Class == syntax.Numeral:
		return r.numeral()
	case t.Class == syntax.Command && r.Hint() == "":
		r.Fail(t.Pos(), "%s is not .c2: drop the backslash, or name the file .wfomcs or .mln if it is in that format", syntax.Shorten(t.Text))
	case r.AtProperty():
		return r.Property()
	case r.At("("):
		return r.Group(r.formula)
	case r.Accept("|"):
		name := r.name("a predicate")
		r.Expect("|", "after |"+name.Text)
		return r.Node(syntax.Size, t.Pos(), name.Text)
	case r.Accept("true", "⊤"):
		return r.Node(syntax.Truth, t.Pos(), "true")
	case r.Accept("false", "⊥"):
		return r.Node(syntax.Truth, t.Pos(), "false")
	case t.Is("oneof") && r.Peek(1).Is("("):
		r.Next()
		args := r.Bracketed(r.formula)
		if len(args) == 0 {
			r.Fail(t.Pos(), "oneof needs at least one formula")
		}
		return r.Node(syntax.OneOf, t.Pos(), "", args...)
	}
	return r.nameOrAtom()
}

// numeral refuses 2n and 2|P|, which lack their operator.
func (r reader) numeral() *syntax.Node {
	n := r.Numeral("a number")
	next, afterSize := r.Peek(0), r.Peek(3)
	operandFollows := !afterSize.Break && (afterSize.Class == syntax.Word || afterSize.Is("(", "~", "∀", "∃", "⊤", "⊥"))
	if !next.Break && (next.Text == "n" || next.Is("(") || r.atTightSize() && (!operandFollows || afterSize.Is("mod"))) {
		r.Fail(next.Pos(), "expected an operator after %s; a product is written with *", syntax.Shorten(n.Text))
	}
	return n
}

func (r reader) nameOrAtom() *syntax.Node {
	t := r.Peek(0)
	if !r.Peek(1).Is("(") || r.Peek(1).Break {
		if t.Text == "n" {
			return r.Node(syntax.N, r.Next().Pos(), "n")
		}
		return r.name(r.wanted())
	}
	// Before arguments that an atom can take, exp may well be a predicate.
	message, known := syntax.NotANumber(t.Text)
	if known && (r.AfterArguments(1) == 0 || r.Peek(2).Text == "n") {
		r.Fail(t.Pos(), "%s", message)
	}
	if t.Is("all", "any") && r.Peek(2).Class == syntax.Word && r.Peek(3).Is("(") {
		r.Fail(t.Pos(), "%s", quantifierUsage)
	}
	r.name(r.wanted())
	return r.Node(syntax.Atom, t.Pos(), t.Text, r.Bracketed(r.term)...)
}

func (r reader) term() *syntax.Node {
	const what = "a variable or a constant"
	if r.Usage == "" && (r.Peek(0).Class == syntax.Numeral || r.At(`"`, "'")) {
		r.Usage = constantUsage
		r.Unexpected(what)
	}
	term := r.name(what)
	switch next := r.Peek(0); {
	case next.Is("("):
		r.Fail(term.Pos, "%s(…) cannot be an argument: %s", term.Text, syntax.FunctionAdvice)
	case next.Is("+", "-"):
		r.Fail(next.Pos(), `an argument is a bare variable or constant; give the step a variable of its own, as in "exists y: y = x %s 1 & P(y)", and add "order fixed" or "order all"`, next.Text)
	case next.Class == syntax.Word && next.Pos().Line == term.Pos.Line:
		r.Unexpected(`"," between arguments, or ")"`)
	}
	return term
}

func (r reader) wanted() string {
	if r.Peek(-1).Is(arithmetic...) {
		return "a number"
	}
	return "a formula"
}
