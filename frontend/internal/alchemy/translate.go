package alchemy

import (
	"maps"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/frontend/internal/check"
	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/frontend/internal/typing"
)

const maxStatements = 100_000

func isQuantifier(n *syntax.Node) bool { return n.Form == syntax.Forall || n.Form == syntax.Exists }

// resolve gives each term of a rule its type, and each type the constants that the rule names.
func (r *reader) resolve(one *rule) {
	typer := typing.Typer{Source: r.Source, Domains: r.kindNames, Noun: "type"}
	var terms []*syntax.Node
	slots, bound := map[*syntax.Node]*typing.Slot{}, map[string]int{}
	one.types, one.free = map[*syntax.Node]int{}, map[*syntax.Node]bool{}
	slotOf := func(term *syntax.Node) *typing.Slot {
		terms, slots[term] = append(terms, term), typing.Unknown(term)
		if isVariable(term.Text) {
			slots[term], one.free[term] = typer.Variable(term), bound[term.Text] == 0
		}
		return slots[term]
	}
	var visit func(n *syntax.Node)
	visit = func(n *syntax.Node) {
		switch {
		case n.Form == syntax.Atom:
			for i, place := range r.placesOf(n) {
				typer.Require(slotOf(n.Args[i]), place, n.Args[i].Pos)
			}
		case n.Form == syntax.Compare && !n.Args[0].IsComponents():
			typer.Compare(slotOf(n.Args[0]), slotOf(n.Args[1]), n.Pos)
		case isQuantifier(n):
			variable := n.Args[0]
			terms, slots[variable] = append(terms, variable), typer.Bind(variable)
			bound[variable.Text]++
			visit(n.Args[1])
			bound[variable.Text]--
			typer.Unbind(variable)
		default:
			for _, arg := range n.Args {
				visit(arg)
			}
		}
	}
	for _, n := range append([]*syntax.Node{one.formula}, one.tests...) {
		visit(n)
	}
	for _, term := range terms {
		one.types[term] = typer.Domain(slots[term], "it must stand in one, or be compared with a variable that does")
		if !isVariable(term.Text) {
			term.Text = r.constant(term.Text, one.types[term])
		}
	}
	for _, plus := range one.pluses {
		if !one.free[plus] {
			r.Fail(plus.Pos, "+ goes before a free variable, and %s is bound by a quantifier", plus.Text)
		}
		r.kinds[one.types[plus]].declaration.AllNamed = true
	}
	one.resolved = true
}

func (r *reader) placesOf(atom *syntax.Node) []int {
	places, ok := r.predicates[atom.Text]
	switch {
	case !ok:
		r.Fail(atom.Pos, "the predicate %s is not declared%s", atom.Text, check.Suggest(atom.Text, maps.Keys(r.predicates)))
	case len(places) != len(atom.Args):
		r.Fail(atom.Pos, "%s has arity %d here, but is declared with arity %d", atom.Text, len(atom.Args), len(places))
	}
	return places
}

// translate adds the statements of each copy of a rule.
func (r *reader) translate(one *rule, splitClauses bool) {
	r.current = one
	var pluses []*syntax.Node
	for _, plus := range one.pluses {
		k := r.kinds[one.types[plus]]
		if size := k.declaration.Value; size != nil && check.Number(r.Source, size).Cmp(big.NewRat(int64(len(k.constants)), 1)) > 0 {
			r.Fail(plus.Pos, "+ needs a name for every element of the type %s, which has unnamed ones", r.kindNames[one.types[plus]])
		}
		if !slices.ContainsFunc(pluses, func(other *syntax.Node) bool { return other.Text == plus.Text }) {
			pluses = append(pluses, plus)
		}
	}
	c := copier{reader: r, constants: map[string]string{}, negated: map[*syntax.Node]bool{}}
	var choose func(i int)
	choose = func(i int) {
		switch {
		case i < len(pluses):
			for _, c.constants[pluses[i].Text] = range r.kinds[one.types[pluses[i]]].constants {
				choose(i + 1)
			}
		case i < len(pluses)+len(one.stars):
			for _, c.negated[one.stars[i-len(pluses)]] = range []bool{false, true} {
				choose(i + 1)
			}
		default:
			var tests []*syntax.Node
			for _, test := range one.tests {
				tests = append(tests, c.copy(test))
			}
			r.state(c.copy(one.formula), tests, splitClauses)
		}
	}
	choose(0)
}

// A copier makes one copy of the current rule.
type copier struct {
	*reader
	constants map[string]string // for the variables with +
	negated   map[*syntax.Node]bool
}

func (c copier) copy(n *syntax.Node) *syntax.Node {
	var args []*syntax.Node
	for _, arg := range n.Args {
		args = append(args, c.copy(arg))
	}
	copied := c.Node(n.Form, n.Pos, n.Text, args...)
	if constant, ok := c.constants[n.Text]; ok && c.current.free[n] {
		copied.Text = constant
	} else if n.Form == syntax.Name && c.file.Labels[n.Text] == "" {
		c.current.types[copied] = c.current.types[n]
	}
	if c.negated[n] {
		return c.Node(syntax.Not, n.Pos, "", copied)
	}
	return copied
}

// state adds one copy: a sentence, or a soft rule for each of its parts.
func (r *reader) state(formula *syntax.Node, tests []*syntax.Node, splitClauses bool) {
	one := r.current
	add := func(s syntax.Statement) {
		if len(r.file.Statements) >= maxStatements {
			r.Fail(one.pos, "with the copies and parts of this rule the model has over %d, which is the limit", maxStatements)
		}
		s.Formula.Walk(r.annotate)
		r.add(s, one.pos, one.endLine)
	}
	if one.weight == nil {
		if tests != nil {
			formula = r.Node(syntax.Implies, one.pos, "", r.join(syntax.And, tests), formula)
		}
		for _, variable := range slices.Backward(r.freeVariables(formula)) {
			formula = r.Node(syntax.Forall, one.pos, "", r.binder(variable), formula)
		}
		add(syntax.Statement{Formula: formula})
		return
	}
	parts := []*syntax.Node{formula}
	if splitClauses {
		parts = r.split(formula)
	}
	for _, part := range parts {
		conjuncts := []*syntax.Node{part}
		for _, test := range tests {
			isOwn := !slices.ContainsFunc(r.freeVariables(test), func(v *syntax.Node) bool { return !mentions(part, v.Text, false) })
			if isOwn || len(parts) == 1 {
				conjuncts = append(conjuncts, test)
			}
		}
		add(r.soft(r.join(syntax.And, conjuncts), len(parts)))
	}
}

func (r *reader) soft(formula *syntax.Node, parts int) syntax.Statement {
	one := r.current
	// .c2 takes a free variable's domain from its atoms, so one that has none is compared with a bound one.
	for _, variable := range r.freeVariables(formula) {
		if len(r.kinds) > 1 && !mentions(formula, variable.Text, true) {
			other := r.binder(variable)
			other.Text += "'"
			same := r.Node(syntax.Compare, one.pos, "=", r.Node(syntax.Name, one.pos, other.Text), r.Node(syntax.Name, one.pos, variable.Text))
			formula = r.join(syntax.And, []*syntax.Node{formula, r.Node(syntax.Exists, one.pos, "", other, same)})
		}
	}
	switch {
	case !one.isLog:
		return syntax.Statement{Form: syntax.Soft, Value: r.over(one.weight, big.NewInt(int64(parts))), Formula: formula}
	case parts > 1:
		r.Fail(one.pos, "a weight that is a logarithm cannot be shared exactly among the %d parts of this rule; write it as a decimal", parts)
	}
	return syntax.Statement{Form: syntax.SoftFactor, Value: one.weight, Formula: formula}
}

func (r *reader) join(form syntax.NodeForm, parts []*syntax.Node) *syntax.Node {
	if len(parts) == 1 {
		return parts[0]
	}
	return r.Node(form, parts[0].Pos, "", parts...)
}

func (r *reader) binder(variable *syntax.Node) *syntax.Node {
	n := r.Node(syntax.Name, variable.Pos, variable.Text)
	r.current.types[n] = r.current.types[variable]
	return n
}

// annotate states the type of a quantifier's variable where no atom tells it.
func (r *reader) annotate(n *syntax.Node) {
	if isQuantifier(n) && len(r.kinds) > 1 && !mentions(n.Args[1], n.Args[0].Text, true) {
		n.Args[0].Args = []*syntax.Node{r.Node(syntax.Name, n.Pos, r.kindNames[r.current.types[n.Args[0]]])}
	}
}

// mentions reports whether a variable is free in a formula, or in one of its atoms.
func mentions(n *syntax.Node, variable string, inAtom bool) bool {
	if isQuantifier(n) && n.Args[0].Text == variable || n.Form == syntax.Compare && inAtom {
		return false
	}
	return n.Form == syntax.Name && n.Text == variable || slices.ContainsFunc(n.Args, func(arg *syntax.Node) bool { return mentions(arg, variable, inAtom) })
}

// freeVariables returns the first use of each, and fails where a subformula has three.
func (r *reader) freeVariables(n *syntax.Node) (free []*syntax.Node) {
	switch {
	case n.Form == syntax.Name && r.file.Labels[n.Text] == "":
		return []*syntax.Node{n}
	case isQuantifier(n):
		return slices.DeleteFunc(r.freeVariables(n.Args[1]), func(v *syntax.Node) bool { return v.Text == n.Args[0].Text })
	}
	for _, arg := range n.Args {
		for _, v := range r.freeVariables(arg) {
			if !slices.ContainsFunc(free, func(known *syntax.Node) bool { return known.Text == v.Text }) {
				free = append(free, v)
			}
			if len(free) > 2 {
				r.Fail(v.Pos, "%s is a third variable here, beside %s and %s; a subformula may have at most two free variables", v.Text, free[0].Text, free[1].Text)
			}
		}
	}
	return free
}
