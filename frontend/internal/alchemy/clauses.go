package alchemy

import (
	"slices"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
)

const maxLiterals = 20_000

// A clause is a disjunction of literals, and of EXIST over such clauses.
type clause []*syntax.Node

// split returns the parts among which Alchemy shares the weight of a soft rule.
func (r *reader) split(formula *syntax.Node) (parts []*syntax.Node) {
	if square := r.current.square; square.Line > 0 {
		r.Fail(square, "--split-clauses cannot keep a formula in [ ] whole; use round brackets, or leave out the flag")
	}
	for formula.Form == syntax.Forall {
		formula = formula.Args[1]
	}
	var units []*syntax.Node
	for _, c := range r.clauses(formula, true) {
		if len(c) == 1 && c[0].Form != syntax.Exists {
			units = append(units, c[0])
		} else {
			parts = append(parts, r.join(syntax.Or, c))
		}
	}
	if units != nil {
		parts = slices.Insert(parts, 0, r.join(syntax.And, units))
	}
	return parts
}

// clauses returns the conjunctive normal form of a formula, or of its negation.
func (r *reader) clauses(n *syntax.Node, positive bool) []clause {
	switch n.Form {
	case syntax.Not:
		return r.clauses(n.Args[0], !positive)
	case syntax.Iff:
		forth, back := r.Node(syntax.Implies, n.Pos, "", n.Args[0], n.Args[1]), r.Node(syntax.Implies, n.Pos, "", n.Args[1], n.Args[0])
		return r.clauses(r.Node(syntax.And, n.Pos, "", forth, back), positive)
	case syntax.Forall, syntax.Exists:
		body := r.clauses(n.Args[1], positive)
		if (n.Form == syntax.Exists) != positive || len(body) > 1 {
			r.Fail(n.Pos, "--split-clauses allows only an outermost FORALL, and EXIST over a disjunction of literals; rewrite this rule, or leave out the flag")
		}
		return []clause{{r.Node(syntax.Exists, n.Pos, "", n.Args[0], r.join(syntax.Or, body[0]))}}
	case syntax.Atom, syntax.Compare, syntax.Property:
		if !positive {
			n = r.Node(syntax.Not, n.Pos, "", n)
		}
		return []clause{{n}}
	}
	var all []clause
	for i, arg := range n.Args {
		more := r.clauses(arg, positive != (n.Form == syntax.Implies && i == 0))
		if i == 0 || (n.Form == syntax.And) == positive {
			all = append(all, more...)
			r.limitLiterals(n, literalsOf(all))
		} else {
			r.limitLiterals(n, literalsOf(all)*int64(len(more))+literalsOf(more)*int64(len(all)))
			all = distribute(all, more)
		}
	}
	return all
}

func literalsOf(clauses []clause) (count int64) {
	for _, c := range clauses {
		count += int64(len(c))
	}
	return count
}

func (r *reader) limitLiterals(n *syntax.Node, count int64) {
	if count > maxLiterals {
		r.Fail(n.Pos, "the clauses of this formula have %d literals; the limit is %d", count, maxLiterals)
	}
}

func distribute(left, right []clause) (product []clause) {
	for _, first := range left {
		for _, second := range right {
			fresh := slices.DeleteFunc(slices.Clone(second), func(n *syntax.Node) bool {
				return slices.ContainsFunc(first, func(known *syntax.Node) bool { return areSame(known, n) })
			})
			product = append(product, slices.Concat(first, fresh))
		}
	}
	return product
}

func areSame(a, b *syntax.Node) bool {
	return a.Form == b.Form && a.Text == b.Text && slices.EqualFunc(a.Args, b.Args, areSame)
}
