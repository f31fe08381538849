package tabulate

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// Link has the table give weights to so many kinds of links, and mark the atoms of some predicates as table.Graph says.
func (t *Tabulator) Link(kinds int, watched []*logic.Pred) { t.kinds, t.watched = kinds, watched }

func mark(letter byte, index int) poly.Monomial { return poly.Power(poly.NewVar(letter, index), 1) }

// watchedCell counts the open atoms of a cell, given the values of the others.
func (t *Tabulator) watchedCell(open []*logic.Node, formula *logic.Node, values map[*logic.Node]bool) poly.Poly {
	all := t.weighted.Over(open, formula)
	total := all
	for k, pred := range t.watched {
		switch atom := t.b.Loop(pred); {
		case slices.Contains(open, atom):
			total = total.Add(t.weighted.Over(open, t.b.And(formula, atom)).Shift(mark('o', k)))
		case values[atom]:
			total = total.Add(all.Shift(mark('o', k)))
		}
	}
	return total
}

// watchedPair counts some atoms of a pair.
func (t *Tabulator) watchedPair(atoms []*logic.Node, formula *logic.Node) poly.Poly {
	total := t.weighted.Over(atoms, formula)
	for _, atom := range atoms {
		if k := slices.Index(t.watched, atom.Pred); k >= 0 {
			letter := map[logic.Var]byte{logic.X: 'p', logic.Y: 'r'}[atom.Vars[0]]
			total = total.Add(t.weighted.Over(atoms, t.b.And(formula, atom)).Shift(mark(letter, k)))
		}
	}
	return total
}

// unreadWatched returns the atoms of a pair that are watched, and that no clause mentions. It notes them as mentioned.
func (t *Tabulator) unreadWatched(mentioned map[*logic.Pred]int) (atoms []*logic.Node) {
	for _, pred := range t.watched {
		if pred.Arity == 2 && mentioned[pred] == 0 {
			atoms, mentioned[pred] = append(atoms, t.b.Atom(pred, logic.X, logic.Y), t.b.Atom(pred, logic.Y, logic.X)), 2
		}
	}
	return atoms
}

func watchesOnce(m poly.Monomial) bool { return m.Total("pr") <= 1 }
