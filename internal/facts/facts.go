// Package facts reads what a theory states about single atoms, in its sentences and in its databases.
package facts

import (
	"encoding/binary"
	"slices"

	"github.com/c2gen/c2gen/ir"
)

// InFile is the database of a fact that is a sentence.
const InFile = -1

// Split returns all the facts of a theory, and the other conjuncts of its sentences.
func Split(t *ir.Theory) (all []ir.Fact, rules []*ir.Formula) {
	var places map[string]int
	for _, f := range Conjuncts(t.Sentences...) {
		atom, holds := f, f.Op != ir.Not
		if !holds {
			atom = f.Args[0]
		}
		if atom.Op != ir.Atom {
			rules = append(rules, f)
			continue
		}
		if places == nil {
			places = Places(t)
		}
		fact := ir.Fact{Pred: atom.Pred, Holds: holds, Database: InFile, Pos: f.Pos}
		for _, term := range atom.Terms {
			fact.Args = append(fact.Args, places[term.Name])
		}
		all = append(all, fact)
	}
	if all == nil {
		return slices.Clip(t.Facts), rules
	}
	return append(all, t.Facts...), rules
}

// Conjuncts returns the formulas, with the parts of each conjunction in its place.
func Conjuncts(formulas ...*ir.Formula) (parts []*ir.Formula) {
	for _, f := range formulas {
		if f.Op == ir.And {
			parts = append(parts, Conjuncts(f.Args...)...)
		} else {
			parts = append(parts, f)
		}
	}
	return parts
}

// Places gives the place of each constant.
func Places(t *ir.Theory) map[string]int {
	places := make(map[string]int, len(t.Constants))
	for i, name := range t.Constants {
		places[name] = i
	}
	return places
}

// Literal returns a fact as a sentence.
func Literal(t *ir.Theory, fact ir.Fact) *ir.Formula {
	atom := &ir.Formula{Op: ir.Atom, Pred: fact.Pred}
	if fact.Database == InFile {
		atom.Pos = fact.Pos
	}
	for _, constant := range fact.Args {
		atom.Terms = append(atom.Terms, ir.Term{Name: t.Constants[constant], Constant: true})
	}
	if fact.Holds {
		return atom
	}
	return &ir.Formula{Op: ir.Not, Pos: atom.Pos, Args: []*ir.Formula{atom}}
}

// An Atom is a ground atom as the key of a map.
type Atom struct {
	pred          string
	first, second int32
	others        string
}

// AtomOf returns the atom of a predicate at some constants.
func AtomOf(pred string, args ...int) Atom {
	atom := Atom{pred: pred}
	var others []byte
	for i, arg := range args {
		switch i {
		case 0:
			atom.first = int32(arg)
		case 1:
			atom.second = int32(arg)
		default:
			others = binary.AppendVarint(others, int64(arg))
		}
	}
	atom.others = string(others)
	return atom
}

// DomainAt returns an entry of a list of domains, which may be nil where a theory names none.
func DomainAt(domains []int, i int) int {
	if domains == nil {
		return 0
	}
	return domains[i]
}

// Label returns what a constant prints as.
func Label(t *ir.Theory, constant int) string {
	name := t.Constants[constant]
	if label, ok := t.Labels[name]; ok {
		return label
	}
	return name
}
