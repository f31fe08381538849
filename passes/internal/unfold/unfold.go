// Package unfold turns an ordered sentence into an automaton, without listing its cells.
//
// It reads the elements one by one. A state is what the sentence still demands of the later
// elements, with what they may ask about the earlier ones: the last few, and running counts.
// Nothing is guessed, so only states that some word reaches are ever made.
package unfold

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/automaton"
	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/logic"
	"github.com/c2gen/c2gen/passes/internal/lower"
)

// A Result is an automaton whose labels are sorts, with what lies outside it.
type Result struct {
	*automaton.Automaton
	Sorts []int     // the sizes of the sets of named elements; the others form a last sort
	Far   poly.Poly // the weight of a pair that no step can relate; the moves are divided by it
}

// A sentence is a normal form that an automaton can serve.
type sentence struct {
	*lower.Normal
	b       *logic.Builder
	weights map[*logic.Pred]poly.Poly // of a true atom, with its markers
	defined map[*logic.Pred]int       // the number of the quantifier that a predicate names
	binary  []*logic.Pred
	sorts   []*logic.Sort
	steps   []plan.Step
	reach   int // the longest step
	cyclic  bool
	forced  map[*logic.Node]bool // the atoms between far elements that have one value, where x comes first
	far     poly.Poly
}

// Automaton returns nil unless the sentence uses the order, the atoms between far elements are
// fixed or free whatever the elements are, and the states are few enough to be found.
func Automaton(b *logic.Builder, n *lower.Normal) *Result {
	s := &sentence{Normal: n, b: b, weights: map[*logic.Pred]poly.Poly{}, defined: map[*logic.Pred]int{}, forced: map[*logic.Node]bool{}}
	if !s.survey() || !s.fixFarAtoms() {
		return nil
	}
	// A pattern that is quick to follow from one end can need 2^k states from the other.
	// The more quantifiers there are, the less a table can take over.
	var best *automaton.Automaton
	longest := min(400_000*(len(n.Quantifiers)+4), 30_000_000)
	for _, try := range []struct {
		work       int
		directions []bool
	}{{50_000, []bool{false, true}}, {500_000, []bool{false, true}}, {longest, []bool{false}}} {
		for _, mirrored := range try.directions {
			_ = limit.Catch(func() error { // past a limit, the table serves
				found := s.unfold(mirrored, try.work)
				if best == nil || len(found.Moves) < len(best.Moves) {
					best = found
				}
				return nil
			})
		}
		if best != nil {
			return &Result{best, logic.Map(s.sorts, func(sort *logic.Sort) int { return sort.Size }), s.far}
		}
	}
	return nil
}

func (s *sentence) bodies() []*logic.Node {
	return append(logic.Map(s.Quantifiers, func(q lower.Quantifier) *logic.Node { return q.Body }), s.Clauses...)
}

// survey notes the predicates, sorts and steps, and reports whether they suit an automaton.
func (s *sentence) survey() (suits bool) {
	const mostReach = 64
	logic.Walk(func(n *logic.Node) {
		switch {
		case n.Op == logic.OpMember && !slices.Contains(s.sorts, n.Sorts[0]):
			s.sorts = append(s.sorts, n.Sorts[0])
		case n.Op == logic.OpStep && !slices.Contains(s.steps, n.Step):
			s.steps, s.reach, s.cyclic = append(s.steps, n.Step), max(s.reach, n.Step.Offset), s.cyclic || n.Step.Cyclic
		}
		suits = suits || n.Op == logic.OpStep || n.Op == logic.OpBefore
	}, s.bodies()...)
	for i, q := range s.Quantifiers {
		s.defined[q.Name] = i
	}
	for _, pred := range s.Preds {
		s.weights[pred], suits = pred.True, suits && (pred.Arity == 1 || pred.Arity == 2)
		if pred.Arity == 2 {
			s.binary = append(s.binary, pred)
		}
	}
	for i, statistic := range s.Statistics {
		for _, m := range statistic {
			s.weights[m.Pred] = s.weights[m.Pred].Shift(poly.Power(table.Marker(i), m.Coef))
		}
	}
	return suits && s.reach <= mostReach
}

// fixFarAtoms finds the atoms between far elements that the clauses force. It reports whether no
// formula then reads any other, and whether the weight of such a pair is a number that can be divided out.
func (s *sentence) fixFarAtoms() bool {
	b, far := s.b, s.farPlace()
	var clauses, bodies []*logic.Node
	for i, body := range s.bodies() {
		both := []*logic.Node{b.Assign(body, s.orderAtoms(far, true)), b.Swap(b.Assign(body, s.orderAtoms(far, false)))}
		bodies = append(bodies, both...)
		if i >= len(s.Quantifiers) {
			clauses = append(clauses, both...)
		}
	}
	for known := -1; known < len(s.forced); {
		known = len(s.forced)
		for i := range clauses {
			clauses[i] = b.Assign(clauses[i], s.forced)
			for _, conjunct := range clauses[i].Conjuncts() {
				if atom, value := conjunct.Literal(); isPairAtom(atom) {
					s.forced[atom] = value
				}
			}
		}
	}
	s.far = poly.One
	for _, pred := range s.binary {
		for _, atom := range []*logic.Node{b.Atom(pred, logic.X, logic.Y), b.Atom(pred, logic.Y, logic.X)} {
			switch value, isForced := s.forced[atom]; {
			case !isForced:
				s.far = s.far.Mul(s.weights[pred].Add(pred.False))
			case value:
				s.far = s.far.Mul(s.weights[pred])
			default:
				s.far = s.far.Mul(pred.False)
			}
		}
	}
	_, suits := s.far.Constant()
	logic.Walk(func(n *logic.Node) { suits = suits && !isPairAtom(n) }, logic.Map(bodies, func(n *logic.Node) *logic.Node { return b.Assign(n, s.forced) })...)
	return suits && !s.far.IsZero()
}

func isPairAtom(n *logic.Node) bool { return n.Op == logic.OpAtom && n.Free == logic.Both }

// unfold returns the minimal automaton. On a circle, each size at which two steps can
// join the same elements has a part of its own, and state 0 leads into all the parts.
func (s *sentence) unfold(mirrored bool, work int) *automaton.Automaton {
	a, p := &automaton.Automaton{Pool: poly.NewPool(), Finals: []bool{false}}, newPromises(work)
	for n := 0; n == 0 || s.cyclic && n <= 2*s.reach+1; n++ {
		layout := s.lineLayout(mirrored)
		if s.cyclic {
			layout = s.circleLayout(mirrored, n)
		}
		start, first := len(a.Finals), len(a.Moves)
		newReader(s, layout, p).explore(a)
		a.Finals[0] = a.Finals[0] || a.Finals[start]
		for _, m := range a.Moves[first:] {
			if m.From == start {
				a.Moves = append(a.Moves, automaton.Move{To: m.To, Label: m.Label, Weight: m.Weight})
			}
		}
	}
	a = a.Minimal()
	weights := map[[2]int]bool{}
	for _, m := range a.Moves {
		weights[[2]int{m.Label, m.Weight}] = true
	}
	limit.Check("the number of different weights of an automaton", len(weights), table.MostCells/4)
	return a
}
