package alchemy

import (
	"math/big"
	"strings"

	"github.com/c2gen/c2gen/frontend/internal/check"
	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/ir"
)

// A rule is as it was written, before it is copied or split.
type rule struct {
	pos     ir.Pos
	endLine int
	weight  *syntax.Node // nil if it is hard
	isLog   bool         // the weight is the factor itself
	formula *syntax.Node
	tests   []*syntax.Node // of the assignments that it covers
	stars   []*syntax.Node // atoms
	pluses  []*syntax.Node // variables
	square  ir.Pos         // of its first [, if any
	joining bool           // commas are conjunctions, until the first =>

	resolved bool
	types    map[*syntax.Node]int  // of its terms and its quantifiers' variables
	free     map[*syntax.Node]bool // the uses of its free variables
}

const (
	plainWeights = "a weight is a number, or log(…) or logx(…) of numbers"
	noArithmetic = "this is arithmetic, which is not supported: numbers are only names, and terms are compared by = and != alone"
)

func (r *reader) rule(pos ir.Pos, endLine int) {
	one := &rule{pos: pos, endLine: endLine}
	r.current = one
	r.refuseHead()
	r.weight(one)
	for i, open := 0, 0; r.Peek(i).Class != syntax.EOF; i++ {
		open += (&scanner{}).nesting(r.Peek(i).Text)
		one.joining = one.joining || open == 0 && r.Peek(i).Is("=>")
	}
	one.formula = r.formula()
	for r.Accept(",") {
		one.tests = append(one.tests, r.test())
	}
	isHard := r.Accept(".")
	r.end("a connective, or the end of the rule")
	switch {
	case isHard && one.weight != nil:
		r.Fail(r.Peek(-1).Pos(), "a rule has a weight or a final period, but not both")
	case !isHard && one.weight == nil:
		r.Fail(pos, "this rule has no weight, as in a model that is yet to learn them from data; put its weight in front, or a period at its end if it is hard")
	}
	r.rules = append(r.rules, one)
}

// refuseHead fails on what other tools allow at the start of a statement.
func (r *reader) refuseHead() {
	first, after := r.Peek(0), 1
	for open := 0; r.Peek(1).Is("(") && (after == 1 || open > 0) && r.Peek(after).Class != syntax.EOF; after++ {
		open += (&scanner{}).nesting(r.Peek(after).Text)
	}
	_, isPredicate := r.predicates[first.Text]
	isNumber := func(i int) bool { return r.Peek(i).Class == syntax.Numeral || r.Peek(i).Is("-", "+", "$") }
	switch next := r.Peek(after); {
	case first.Text == "P" && after > 1 && next.Is("=") && isNumber(after+1):
		r.Fail(first.Pos(), "a constraint on a probability is not supported; give the formula a weight instead")
	case first.Is("$", "@") || r.Peek(1).Is(":"),
		first.Is("(") && isNumber(1) && !r.Peek(2).Is("=", "!="),
		after > 1 && !isPredicate && !first.Is("log", "logx") && isNumber(2) && next.Class != syntax.EOF && next.Text != "v" && !next.Is("^", "=>", "<=>", ".", "="):
		r.Fail(first.Pos(), "this kind of weight is not supported; %s", plainWeights)
	}
}

func (r *reader) weight(one *rule) {
	first, number := r.Peek(0), 0
	if r.At("-", "+") {
		number++
	}
	_, isPredicate := r.predicates[first.Text]
	switch {
	case r.At("log", "logx") && r.Peek(1).Is("(") && (!isPredicate || r.Peek(2).Class == syntax.Numeral && !r.Peek(3).Is(",", ")")):
		r.Next()
		one.weight, one.isLog = r.Group(r.sum), true
		switch value := check.Number(r.Source, one.weight); {
		case value.Sign() == 0 && first.Is("logx"):
			one.weight, one.isLog = r.rational(big.NewRat(-100, 1), first.Pos()), false
		case value.Sign() <= 0:
			r.Fail(first.Pos(), "this weight is the logarithm of %s, which needs a number above 0", syntax.Shorten(value.RatString()))
		}
	case r.Peek(number+1).Is("=", "!="):
		return
	case r.Peek(number).Class == syntax.Numeral:
		one.weight = r.Signed("")
		if r.At(".") && r.Peek(0).Tight && r.Peek(1).Class != syntax.EOF {
			r.Next()
		}
	case number > 0:
		r.Fail(first.Pos(), "this kind of weight is not supported; %s", plainWeights)
	default:
		return
	}
	if next := r.Peek(1); r.At("/", "+", "^", ":") || r.At("-") && !r.Peek(2).Is("=", "!=") || r.At("*") && (next.Class != syntax.Word || next.Is("log", "logx", "exp")) {
		r.Fail(first.Pos(), "this kind of weight is not supported; %s", plainWeights)
	}
}

func (r *reader) rational(x *big.Rat, pos ir.Pos) *syntax.Node {
	n := r.Node(syntax.Number, pos, new(big.Int).Abs(x.Num()).String())
	if x.Sign() < 0 {
		n = r.Node(syntax.Minus, pos, "", n)
	}
	return r.over(n, x.Denom())
}

func (r *reader) over(n *syntax.Node, divisor *big.Int) *syntax.Node {
	if divisor.IsInt64() && divisor.Int64() == 1 {
		return n
	}
	return r.Node(syntax.Product, n.Pos, "", n, &syntax.Node{Form: syntax.Number, Pos: n.Pos, Text: divisor.String(), Inverted: true})
}

func (r *reader) sum() *syntax.Node {
	product := func() *syntax.Node {
		return r.Chain(syntax.Product, r.factor, func() bool { return r.Accept("*", "/") })
	}
	return r.Chain(syntax.Sum, product, func() bool { return r.Accept("+", "-") })
}

func (r *reader) factor() *syntax.Node {
	switch t := r.Peek(0); {
	case r.At("("):
		return r.Group(r.sum)
	case r.Accept("-"):
		return r.Node(syntax.Minus, t.Pos(), "", r.Nested(r.factor))
	case r.Accept("+"):
		return r.Nested(r.factor)
	}
	return r.Numeral("a number in the weight")
}

// The grammar of formulas follows, from loosest to tightest.

func (r *reader) formula() *syntax.Node { return r.LeftChain(syntax.Iff, r.implication, "<=>") }

func (r *reader) implication() *syntax.Node {
	n := r.disjunction()
	for r.Accept("=>", "<=") {
		isForward := r.Peek(-1).Is("=>")
		r.current.joining = r.current.joining && !isForward
		premise, conclusion := n, r.disjunction()
		if !isForward {
			premise, conclusion = conclusion, premise
		}
		n = r.Node(syntax.Implies, n.Pos, "", premise, conclusion)
	}
	return n
}

func (r *reader) disjunction() *syntax.Node {
	return r.Chain(syntax.Or, r.conjunction, func() bool { return r.Peek(0).Text == "v" && r.Accept("v") })
}

func (r *reader) conjunction() *syntax.Node {
	return r.Chain(syntax.And, r.operand, func() bool {
		if r.current.joining && r.At(",") && r.Peek(1).Is("[") {
			r.Fail(r.Peek(1).Pos(), "a condition in [ ] is arithmetic for Tuffy's database, which is not supported; terms are compared by = and != alone, without brackets")
		}
		return r.Accept("^") || r.current.joining && r.Accept(",")
	})
}

func (r *reader) atQuantifier() bool {
	_, isPredicate := r.predicates[r.Peek(0).Text]
	return r.At("exist", "exists", "forall") && r.Peek(1).Class == syntax.Word && (!isPredicate || r.Peek(1).Text != "v")
}

func (r *reader) operand() *syntax.Node {
	t := r.Peek(0)
	switch {
	case r.Accept("!"):
		return r.Node(syntax.Not, t.Pos(), "", r.Nested(r.operand))
	case r.At("(", "["):
		if t.Is("[") && r.current.square.Line == 0 {
			r.current.square = t.Pos()
		}
		joining := r.current.joining
		r.current.joining = false
		n := r.Group(r.formula)
		r.current.joining = joining
		return n
	case r.Accept("*"):
		atom := r.atom()
		r.current.stars = append(r.current.stars, atom)
		return atom
	case r.atQuantifier():
		return r.quantifier()
	case r.AtProperty():
		return r.property()
	}
	_, isPredicate := r.predicates[t.Text]
	if next := r.Peek(1); t.Class == syntax.Word && !next.Is("=", "!=") && (isPredicate || !next.Is(arithmetic...) && !next.Is("<=")) {
		return r.atom()
	}
	return r.comparison()
}

func (r *reader) property() *syntax.Node {
	n := r.Property()
	if _, isDeclared := r.predicates[n.Args[0].Text]; !isDeclared {
		r.placesOf(n.Args[0])
	}
	if !n.IsComponents() {
		return n
	}
	if !r.Accept(syntax.Relations...) {
		r.Unexpected("a comparison")
	}
	relation := r.Peek(-1).Text
	count, pos := r.element()
	if !isWhole(count) {
		r.Fail(pos, "expected a whole number, found %s", count)
	}
	return r.Node(syntax.Compare, n.Pos, relation, n, r.Node(syntax.Number, pos, count))
}

func (r *reader) quantifier() *syntax.Node {
	word, form := r.Next(), syntax.Exists
	if word.Is("forall") {
		form = syntax.Forall
	}
	variables := r.List(func() *syntax.Node { return r.Name("a variable") })
	n := r.Nested(r.formula)
	for i := len(variables) - 1; i >= 0; i-- {
		if !isVariable(variables[i].Text) {
			r.Fail(variables[i].Pos, "%s cannot be a variable, which starts in lower case", variables[i].Text)
		}
		n = r.Node(form, word.Pos(), "", variables[i], n)
	}
	return n
}

var arithmetic = []string{"<", ">", ">=", "+", "-", "*", "/", "%"}

func (r *reader) atom() *syntax.Node {
	atom := r.Name("a formula")
	atom.Form = syntax.Atom
	if _, isPredicate := r.predicates[atom.Text]; !isPredicate && strings.EqualFold(atom.Text, "count") {
		r.Fail(atom.Pos, "count(…) is arithmetic, which is not supported here; convert the rest with 'c2gen fmt', and state it by exists=k")
	}
	if r.At("(") {
		atom.Args = r.Bracketed(r.term)
	}
	if r.At("=", "!=") || r.At(arithmetic...) {
		r.Fail(atom.Pos, noFunctions)
	}
	return atom
}

func (r *reader) term() *syntax.Node {
	isCopied := r.Accept("+")
	name, pos := r.element()
	term := r.Node(syntax.Name, pos, name)
	if isCopied && !isVariable(name) {
		r.Fail(pos, "+ goes before a variable, and %s is a constant", name)
	}
	if isCopied {
		r.current.pluses = append(r.current.pluses, term)
	}
	if r.At(arithmetic...) {
		r.Fail(r.Peek(0).Pos(), noArithmetic)
	}
	return term
}

func (r *reader) comparison() *syntax.Node {
	if t := r.Peek(0); t.Class == syntax.EOF || t.Class == syntax.Symbol && !t.Is("+", "-") {
		r.Unexpected("a formula")
	}
	left := r.term()
	switch {
	case r.At("<="):
		r.Fail(r.Peek(0).Pos(), noArithmetic)
	case r.At("in"):
		r.Fail(r.Peek(0).Pos(), "a subdomain is not supported; give its elements a predicate, or a type of their own")
	case !r.Accept("=", "!="):
		r.Unexpected(`"=" or "!="`)
	}
	return r.Node(syntax.Compare, left.Pos, r.Peek(-1).Text, left, r.term())
}

func (r *reader) test() *syntax.Node {
	if r.At("[") {
		r.Fail(r.Peek(0).Pos(), noArithmetic)
	}
	if r.Peek(1).Is("(") || r.At("!") {
		r.Fail(r.Peek(-1).Pos(), "a comma joins formulas only before =>; elsewhere write ^, or a test such as x != y after it")
	}
	return r.comparison()
}
