package unfold

import (
	"encoding/binary"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/automaton"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// A memory is a formula's value at an earlier element: one so far behind, or one of the first, counted from 1.
type memory struct {
	formula       *logic.Node
	behind, first int
}

// A counter holds how many earlier elements meet a formula, but for the last few.
// From its cap on, the count matters only modulo its period.
type counter struct {
	formula     *logic.Node
	delay, slot int // the slot remembers the formula at that distance
	cap, period int
}

// A spread lists the values that a number can have, each with the promise under which it does.
type spread []outcome

type outcome struct {
	value int
	when  promise
}

// A state is all that the later elements need to know.
type state struct {
	before   int // the elements so far, up to the most that any site looks back
	demand   promise
	memories []promise
	counts   []spread
}

// A reader finds the states of one layout.
type reader struct {
	*sentence
	layout
	*promises
	local  *logic.Node
	models *logic.Counter
	inX    func(*logic.Node) *logic.Node

	pool        *poly.Pool
	letters     []letter
	letterOf    map[*logic.Node]int
	pairLetters map[pairAtom]*logic.Pred
	partners    []partner

	unary       []*logic.Node
	clauses     []*count
	quantifiers []*count
	slots       []memory
	counters    []counter
	horizon     int // the most that a state tells of the number of elements so far

	symbols  []symbol
	symbolOf map[symbol]int32
	element
}

func newReader(s *sentence, l layout, p *promises) *reader {
	r := &reader{
		sentence: s, layout: l, promises: p, inX: table.Memo(s.b.Swap), pool: poly.NewPool(),
		letterOf: map[*logic.Node]int{}, pairLetters: map[pairAtom]*logic.Pred{}, symbolOf: map[symbol]int32{},
		element: element{values: map[*logic.Node]promise{}, advanced: map[promise]promise{}},
	}
	r.local, r.models = s.localClauses()
	r.listLetters()
	for _, q := range s.Quantifiers {
		r.quantifiers = append(r.quantifiers, r.newCount(q.Node.Condition, q.Body))
	}
	for _, clause := range s.Clauses {
		if clause.Free == logic.Both {
			r.clauses = append(r.clauses, r.newCount(logic.None, s.b.Not(clause)))
		} else {
			r.unary = append(r.unary, clause)
		}
	}
	for _, c := range slices.Concat(r.quantifiers, r.clauses) {
		for _, t := range c.terms {
			r.horizon = max(r.horizon, -t.ahead)
		}
	}
	if l.wrapsAround || len(s.binary) > 0 {
		r.horizon = l.reach + 1
	}
	return r
}

// slotOf returns the place of a memory in a state. One that lies behind needs those before it.
func (r *reader) slotOf(m memory) int {
	slot := slices.Index(r.slots, m)
	if slot < 0 && m.behind > 1 {
		r.slotOf(memory{formula: m.formula, behind: m.behind - 1})
	}
	if slot < 0 {
		slot, r.slots = len(r.slots), append(r.slots, m)
	}
	return slot
}

// counterOf returns the counter of a formula, which all thresholds on it share.
func (r *reader) counterOf(formula *logic.Node, c *count) int {
	if formula == r.b.False {
		return -1
	}
	i := slices.IndexFunc(r.counters, func(known counter) bool { return known.formula == formula && known.delay == c.reach })
	if i < 0 {
		i, r.counters = len(r.counters), append(r.counters, counter{formula: formula, delay: c.reach, period: 1})
	}
	if c.reach > 0 {
		r.counters[i].slot = r.slotOf(memory{formula: formula, behind: c.reach})
	}
	if c.Rel == plan.Congruent {
		r.counters[i].period = plan.LCM(r.counters[i].period, c.Modulus)
	} else {
		r.counters[i].cap = max(r.counters[i].cap, c.K+c.slack+1)
	}
	return i
}

// explore adds the states and moves to an automaton. The first that it adds is the start.
func (r *reader) explore(a *automaton.Automaton) {
	start := state{demand: yes, memories: make([]promise, len(r.slots)), counts: slices.Repeat([]spread{{{0, yes}}}, len(r.counters))}
	if r.least > 0 {
		start.demand = r.at(r.least-1, r.number(symbol{}))
	}
	if r.only {
		start.demand = r.and(start.demand, r.not(r.at(r.least, r.number(symbol{}))))
	}
	states, numbers, offset := []state{start}, table.Numbering[string]{start.key(): 0}, len(a.Finals)
	times := table.Memo(func(f [2]int) int { return r.pool.Number(r.pool.Poly(f[0]).Mul(r.pool.Poly(f[1]))) })
	plus := table.Memo(func(f [2]int) int { return r.pool.Number(r.pool.Poly(f[0]).Add(r.pool.Poly(f[1]))) })
	kept := table.Memo(func(number int) int { return a.Pool.Number(r.pool.Poly(number)) })
	far, _ := r.far.Constant()
	overFar := r.pool.Number(poly.Rat(new(big.Rat).Inv(far)))
	for from := 0; from < len(states); from++ {
		a.Finals = append(a.Finals, r.holdsAtEnd(states[from].demand))
		r.eachElement(states[from], func(next state) {
			weight := plan.One
			for i, l := range r.letters {
				switch choice := r.chosen(i); {
				case choice >= 0:
					weight = times([2]int{weight, l.weights[choice]})
				case r.has(l.partner, r.from.before):
					weight = times([2]int{weight, plus(l.weights)})
				}
			}
			for _, with := range r.partners {
				if r.has(with, r.from.before) {
					weight = times([2]int{weight, overFar})
				}
			}
			r.spend(20 + len(r.letters) + len(r.pool.Poly(weight)))
			if weight == plan.Zero {
				return
			}
			to, isNew := numbers.Of(next.key())
			if isNew {
				states = append(states, next)
			}
			a.Moves = append(a.Moves, automaton.Move{From: offset + from, To: offset + to, Label: r.sort, Weight: kept(weight)})
		})
	}
}

func (s state) key() string {
	key := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(s.before)), uint64(s.demand))
	for _, m := range s.memories {
		key = binary.AppendUvarint(key, uint64(m))
	}
	for _, t := range s.counts {
		for _, o := range t {
			key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(o.when)), uint64(o.value))
		}
		key = append(key, 0)
	}
	return string(key)
}
