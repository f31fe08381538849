package evidence

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/ir"
)

// A disjunction such as x = a & y = b | x = b & y = c lists the tuples of a relation.
// It is a closed predicate with those facts, and so names no constant.

type relations struct {
	*ir.Theory
	places    map[string]int
	rewritten map[*ir.Formula]*ir.Formula
}

// A listing is the tuples that some variables may be.
type listing struct {
	vars   []ir.Term // ordered by name
	tuples [][]int
}

// withRelations returns a theory of the same value, with a predicate for each listed relation.
func withRelations(t *ir.Theory) *ir.Theory {
	with := *t
	r := relations{Theory: &with, rewritten: map[*ir.Formula]*ir.Formula{}}
	with.Sentences, with.Softs = slices.Clone(t.Sentences), slices.Clone(t.Softs)
	with.Predicates, with.Closed, with.Facts, with.Signatures = slices.Clip(t.Predicates), slices.Clip(t.Closed), slices.Clip(t.Facts), maps.Clone(t.Signatures)
	for i, f := range t.Sentences {
		with.Sentences[i] = r.rewrite(f)
	}
	for i, s := range t.Softs {
		with.Softs[i].Formula = r.rewrite(s.Formula)
	}
	return &with
}

func (r *relations) rewrite(f *ir.Formula) *ir.Formula {
	if len(f.Args) == 0 {
		return f
	}
	if known := r.rewritten[f]; known != nil {
		return known
	}
	changed := *f
	changed.Args = nil
	var listings []listing
	for _, arg := range f.Args {
		var found listing
		if f.Op == ir.Or {
			found = r.listingOf(arg)
		}
		i := slices.IndexFunc(listings, func(l listing) bool { return slices.Equal(l.vars, found.vars) })
		switch {
		case found.vars == nil:
			changed.Args = append(changed.Args, r.rewrite(arg))
		case i < 0:
			listings = append(listings, found)
		default:
			listings[i].tuples = append(listings[i].tuples, found.tuples...)
		}
	}
	for _, l := range listings {
		changed.Args = append(changed.Args, r.atomOf(l, f.Pos))
	}
	r.rewritten[f] = &changed
	return &changed
}

// listingOf returns the tuples at which a formula holds, if it lists them.
func (r *relations) listingOf(f *ir.Formula) (l listing) {
	const mostTuples = 1 << 20
	switch {
	case f.Op == ir.Equal && f.Terms[0].Constant != f.Terms[1].Constant:
		variable, constant := f.Terms[0], f.Terms[1]
		if variable.Constant {
			variable, constant = constant, variable
		}
		if r.places == nil {
			r.places = facts.Places(r.Theory)
		}
		return listing{[]ir.Term{variable}, [][]int{{r.places[constant.Name]}}}
	case f.Op == ir.Or:
		for _, arg := range f.Args {
			part := r.listingOf(arg)
			if part.vars == nil || l.vars != nil && !slices.Equal(l.vars, part.vars) {
				return listing{}
			}
			l = listing{part.vars, append(l.tuples, part.tuples...)}
		}
	case f.Op == ir.And && len(f.Args) == 2:
		first, second := r.listingOf(f.Args[0]), r.listingOf(f.Args[1])
		if len(first.vars) != 1 || len(second.vars) != 1 || first.vars[0] == second.vars[0] || int64(len(first.tuples))*int64(len(second.tuples)) > mostTuples {
			return listing{}
		}
		if first.vars[0].Name > second.vars[0].Name {
			first, second = second, first
		}
		l.vars = slices.Concat(first.vars, second.vars)
		for _, a := range first.tuples {
			for _, b := range second.tuples {
				l.tuples = append(l.tuples, slices.Concat(a, b))
			}
		}
	}
	return l
}

func (r *relations) atomOf(l listing, pos ir.Pos) *ir.Formula {
	name, one := fmt.Sprint("listed'", len(r.Predicates)), big.NewRat(1, 1)
	r.Predicates, r.Closed = append(r.Predicates, ir.Predicate{Name: name, Arity: len(l.vars), True: one, False: one, Pos: pos}), append(r.Closed, name)
	for _, tuple := range l.tuples {
		r.Facts = append(r.Facts, ir.Fact{Pred: name, Args: tuple, Holds: true, Database: facts.InFile, Pos: pos})
	}
	if r.Signatures == nil {
		r.Signatures = map[string][]int{}
	}
	for _, constant := range l.tuples[0] {
		r.Signatures[name] = append(r.Signatures[name], facts.DomainAt(r.Homes, constant))
	}
	return &ir.Formula{Op: ir.Atom, Pos: pos, Pred: name, Terms: l.vars}
}
