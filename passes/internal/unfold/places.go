package unfold

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// A place says how two elements lie: so far apart, among n.
type place struct{ distance, n int }

// farPlace is one at which no step holds.
func (s *sentence) farPlace() place { return place{2*s.reach + 1, 4*s.reach + 2} }

// orderAtoms gives their values at a place.
func (s *sentence) orderAtoms(at place, xFirst bool) map[*logic.Node]bool {
	b, first, second := s.b, logic.X, logic.Y
	if !xFirst {
		first, second = second, first
	}
	values := map[*logic.Node]bool{b.Same(first, second): false, b.Before(first, second): true, b.Before(second, first): false}
	for _, step := range s.steps {
		holds := plan.StepsAt([]plan.Step{step}, at.distance, at.n)
		values[b.Step(step, first, second)], values[b.Step(step, second, first)] = holds&1 != 0, holds&2 != 0
	}
	return values
}

// A layout says which sizes a part of the automaton serves, and which elements are near each other there.
type layout struct {
	mirrored    bool // the elements are read from the last to the first
	least       int  // the smallest size
	only        bool // and no other; all elements are then near each other
	n           int  // a size with the same steps
	reach       int
	wrapsAround bool // the first few elements are near the last few
}

func (s *sentence) lineLayout(mirrored bool) layout {
	return layout{mirrored: mirrored, n: s.farPlace().n, reach: s.reach}
}

func (s *sentence) circleLayout(mirrored bool, n int) layout {
	if n <= 2*s.reach {
		return layout{mirrored: mirrored, least: n, only: true, n: n, reach: max(n-1, 0)}
	}
	return layout{mirrored: mirrored, least: n, n: s.farPlace().n, reach: s.reach, wrapsAround: true}
}

// A site is where y lies, as x sees it.
type site struct {
	ahead       int // or behind, if negative; 0 across the ends of a circle
	first, last int // there, the places of the two from their ends, counted from 1
	xIsLast     bool
}

// A term adds 1 or −1 to a count where a formula holds of the y at a site.
type term struct {
	site
	sign    int
	formula *logic.Node
}

// A branch is what a count asks of far elements, where x meets a guard. Both formulas are over x.
type branch struct {
	guard, counted *logic.Node
	counter        int // that has the far elements behind
}

// A count is a quantifier, taken apart by where y lies.
type count struct {
	logic.Condition
	self          *logic.Node
	terms         []term
	reach         int // from the next element on, y is far
	slack         int // the most that the terms take away
	behind, ahead []branch
}

func (r *reader) newCount(condition logic.Condition, body *logic.Node) *count {
	c, wraps := &count{Condition: condition, self: r.b.Diagonal(body)}, false
	logic.Walk(func(n *logic.Node) {
		switch {
		case isPairAtom(n) || r.only:
			c.reach, wraps = r.layout.reach, true
		case n.Op == logic.OpStep:
			c.reach, wraps = max(c.reach, n.Step.Offset), wraps || n.Step.Cyclic
		}
	}, body)
	far := func(yAhead bool) *logic.Node { return r.farFormula(body, yAhead) }
	for d := 1; d <= c.reach; d++ {
		r.addTerm(c, term{site{ahead: d}, 1, r.nearFormula(body, site{ahead: d})})
		r.addTerm(c, term{site{ahead: -d}, 1, r.nearFormula(body, site{ahead: -d})})
		for first := 1; wraps && r.wrapsAround && first <= d; first++ {
			for _, at := range []site{{0, first, d + 1 - first, false}, {0, first, d + 1 - first, true}} {
				formula := r.nearFormula(body, at)
				if formula != far(!at.xIsLast) {
					r.addTerm(c, term{at, 1, formula})
					r.addTerm(c, term{at, -1, far(!at.xIsLast)}) // it is also counted among the far ones
				}
			}
		}
	}
	c.behind, c.ahead = r.branches(far(false)), r.branches(far(true))
	for i, behind := range c.behind {
		c.behind[i].counter = r.counterOf(behind.counted, c)
	}
	return c
}

func (r *reader) addTerm(c *count, t term) {
	if t.formula == r.b.False {
		return
	}
	c.terms, c.slack = append(c.terms, t), c.slack+max(-t.sign, 0)
	var remember func(n *logic.Node)
	remember = func(n *logic.Node) {
		switch {
		case n.Free == logic.Both || n.Op == logic.OpNot:
			for _, kid := range n.Kids {
				remember(kid)
			}
		case n.Free == logic.Y && t.ahead < 0:
			r.slotOf(memory{formula: r.inX(n), behind: -t.ahead})
		case n.Free == logic.Y && t.xIsLast:
			r.slotOf(memory{formula: r.inX(n), first: t.first})
		}
	}
	remember(t.formula)
}

func (r *reader) farFormula(body *logic.Node, yAhead bool) *logic.Node {
	if r.only {
		return r.b.False
	}
	xFirst := yAhead != r.mirrored
	values := r.orderAtoms(r.farPlace(), xFirst)
	for atom, value := range r.forced {
		if !xFirst {
			atom = r.b.Atom(atom.Pred, atom.Vars[1], atom.Vars[0])
		}
		values[atom] = value
	}
	return r.b.Assign(body, values)
}

// nearFormula returns a body at a site. Each atom between the two elements becomes a letter of one
// of them: of the one that is read later, or across the ends of a circle of the one read first.
func (r *reader) nearFormula(body *logic.Node, at site) *logic.Node {
	distance, yAhead, owner := max(at.ahead, -at.ahead), at.ahead > 0, logic.X
	pair := partner{behind: distance}
	if at.ahead == 0 {
		distance, yAhead, pair = r.n-(at.first+at.last-1), !at.xIsLast, partner{last: at.last}
	}
	if yAhead == (at.ahead != 0) {
		owner = logic.Y
	}
	values := r.orderAtoms(place{distance, r.n}, yAhead != r.mirrored)
	return r.b.Rewrite(r.b.Assign(body, values), func(n *logic.Node) *logic.Node {
		if isPairAtom(n) {
			return r.b.Atom(r.pairLetters[pairAtom{n.Pred, pair, n.Vars[0] == owner}], owner)
		}
		return nil
	})
}

// A partner is an element that lies so far behind, or so far from the end. The zero partner is the element itself.
type partner struct{ behind, last int }

type pairAtom struct {
	pred *logic.Pred
	partner
	outward bool // from the element to its partner
}

// A letter is an atom that is chosen as an element is read.
type letter struct {
	partner
	weights [2]int // if false and if true, in the reader's pool
}

// listLetters numbers the atoms of an element, and those between it and its partners.
func (r *reader) listLetters() {
	add := func(atom *logic.Node, pred *logic.Pred, with partner) {
		r.letterOf[atom] = len(r.letters)
		r.letters = append(r.letters, letter{with, [2]int{r.pool.Number(pred.False), r.pool.Number(r.weights[pred])}})
	}
	for _, pred := range r.Preds {
		if _, isName := r.defined[pred]; !isName {
			add(r.b.Loop(pred), pred, partner{})
		}
	}
	for d := 1; d <= r.layout.reach; d++ {
		r.partners = append(r.partners, partner{behind: d})
		if r.wrapsAround {
			r.partners = append(r.partners, partner{last: d})
		}
	}
	for _, pred := range r.binary {
		for _, with := range r.partners {
			for _, outward := range []bool{false, true} {
				invented := r.b.Name(fmt.Sprint("pair", with, outward), r.b.Loop(pred), 1)
				r.pairLetters[pairAtom{pred, with, outward}] = invented
				add(r.b.Loop(invented), pred, with)
			}
		}
	}
}

// has reports whether the element after so many others has a partner.
func (r *reader) has(with partner, before int) bool {
	return with.behind <= before && (with.last == 0 || before+with.last <= r.layout.reach)
}

// branches splits a formula by all that it reads of x. Guards that the clauses on one element rule out are left out.
func (r *reader) branches(formula *logic.Node) (branches []branch) {
	const mostBranches = 1024
	b := r.b
	var split func(formula, guard *logic.Node)
	split = func(formula, guard *logic.Node) {
		r.spend(100)
		leaf := formula
		for leaf.Free == logic.Both {
			leaf = leaf.Kids[slices.IndexFunc(leaf.Kids, func(kid *logic.Node) bool { return kid.Free&logic.X != 0 })]
		}
		if leaf.Free != logic.X {
			branches = append(branches, branch{guard: guard, counted: r.inX(formula)})
			limit.Check("the number of ways in which a quantifier reads its element", len(branches), mostBranches)
			return
		}
		leaf, _ = leaf.Literal()
		for _, value := range []bool{true, false} {
			narrower := b.And(guard, b.Signed(leaf, value))
			if r.isPossible(narrower) {
				split(b.Assign(formula, map[*logic.Node]bool{leaf: value}), narrower)
			}
		}
	}
	split(formula, b.True)
	return branches
}

// isPossible may say so of a guard that is not.
func (r *reader) isPossible(guard *logic.Node) bool {
	hasMember := false
	logic.Walk(func(n *logic.Node) { hasMember = hasMember || n.Op == logic.OpMember }, guard)
	return hasMember || r.models.Satisfiable(r.b.And(r.local, guard))
}

// localClauses returns those on the atoms of one element.
func (s *sentence) localClauses() (*logic.Node, *logic.Counter) {
	local := slices.DeleteFunc(slices.Clone(s.Clauses), func(clause *logic.Node) (other bool) {
		logic.Walk(func(n *logic.Node) { other = other || n.Op == logic.OpMember }, clause)
		return other || clause.Free != logic.X
	})
	return s.b.And(local...), s.b.NewCounter(func(*logic.Node, bool) poly.Poly { return poly.One })
}
