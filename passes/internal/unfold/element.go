package unfold

import (
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// A symbol is a statement about an element, or about those from it on. The zero symbol says that there is one.
type symbol struct {
	formula   *logic.Node // alone, it is an atom that holds there
	atLeast   int         // so many from there on meet it
	remainder int         // their number leaves this, which is not 0,
	modulus   int         // modulo this
	last      int         // the element so far from the end meets it, counted from 1
}

func (r *reader) number(s symbol) int32 {
	number, ok := r.symbolOf[s]
	if !ok {
		number = int32(len(r.symbols))
		r.symbolOf[s], r.symbols = number, append(r.symbols, s)
	}
	return number
}

// An element is the one being read. Its letters are chosen as formulas ask for them,
// and all that is found of it is a promise about the elements after it.
type element struct {
	from     state
	sort     int
	choices  []int8 // for each letter: 0 if nothing has asked, else 1 + its value
	asked    []int  // those letters, in order
	values   map[*logic.Node]promise
	advanced map[promise]promise
}

// chosen returns a letter's value, or −1 if it has none.
func (e *element) chosen(letter int) int { return int(e.choices[letter]) - 1 }

// eachElement visits the state after each element that the sentence tells apart, and allows.
func (r *reader) eachElement(from state, visit func(next state)) {
	r.from, r.choices = from, make([]int8, len(r.letters))
	for r.sort = 0; r.sort <= len(r.sorts); r.sort++ {
		for {
			clear(r.values)
			clear(r.advanced)
			demand := r.demands()
			if demand != no {
				visit(r.after(demand))
			}
			// A letter is false when it is first asked for, and true the next time.
			for len(r.asked) > 0 && r.chosen(r.asked[len(r.asked)-1]) == 1 {
				r.choices[r.asked[len(r.asked)-1]], r.asked = 0, r.asked[:len(r.asked)-1]
			}
			if len(r.asked) == 0 {
				break
			}
			r.choices[r.asked[len(r.asked)-1]]++
		}
	}
}

func (r *reader) demands() promise {
	demand := yes
	for i := 0; i < len(r.unary) && demand != no; i++ {
		demand = r.and(demand, r.here(r.unary[i]))
	}
	if demand != no {
		demand = r.and(demand, r.advance(r.from.demand))
	}
	for i := 0; i < len(r.clauses) && demand != no; i++ {
		demand = r.and(demand, r.accepts(r.clauses[i]))
	}
	return demand
}

func (r *reader) after(demand promise) state {
	next := state{before: min(r.from.before+1, r.horizon), demand: demand}
	for slot, m := range r.slots {
		var value promise
		switch {
		case m.behind == 1 || m.first == r.from.before+1:
			value = r.here(m.formula)
		case m.behind > 1:
			value = r.recall(memory{formula: m.formula, behind: m.behind - 1})
		default:
			value = r.advance(r.from.memories[slot])
		}
		next.memories = append(next.memories, value)
	}
	for i, c := range r.counters {
		var fed promise
		if c.delay == 0 {
			fed = r.here(c.formula)
		} else {
			fed = r.advance(r.from.memories[c.slot])
		}
		var sum spread
		for _, o := range r.add(r.counted(i), 1, fed) {
			if o.value >= c.cap {
				o.value = c.cap + (o.value-c.cap)%c.period
			}
			sum = r.join(sum, o)
		}
		next.counts = append(next.counts, sum)
	}
	return next
}

// advance returns a promise of the state before, as it stands after this element.
func (r *reader) advance(a promise) promise {
	d := r.decisions[a]
	if d.ahead > 0 {
		return r.shifted(a)
	}
	result, ok := r.advanced[a]
	if !ok {
		switch holds := r.meaning(r.symbols[d.symbol]); holds {
		case yes:
			result = r.advance(d.high)
		case no:
			result = r.advance(d.low)
		default:
			result = r.choose(holds, r.advance(d.high), r.advance(d.low))
		}
		r.spend(2)
		r.advanced[a] = result
	}
	return result
}

func (r *reader) recall(m memory) promise { return r.advance(r.from.memories[r.slotOf(m)]) }

// meaning returns a symbol's value at this element.
func (r *reader) meaning(s symbol) promise {
	switch {
	case s.formula == nil:
		return yes
	case s.atLeast > 0:
		return r.choose(r.here(s.formula), r.atLeast(s.formula, s.atLeast-1, 1), r.later(1, s))
	case s.modulus > 0:
		return r.choose(r.here(s.formula), r.leaves(s.formula, s.remainder-1, s.modulus, 1), r.later(1, s))
	case s.last > 0:
		return r.choose(r.isLast(s.last), r.here(s.formula), r.later(1, s))
	}
	return r.here(s.formula)
}

// later says that a symbol holds so many elements after this one.
func (r *reader) later(distance int, s symbol) promise {
	if distance == 0 {
		return r.meaning(s)
	}
	return r.at(distance-1, r.number(s))
}

func (r *reader) isLast(place int) promise {
	return r.and(r.later(place-1, symbol{}), r.not(r.later(place, symbol{})))
}

// atLeast says that so many elements meet a formula, from some distance on.
func (r *reader) atLeast(formula *logic.Node, count, distance int) promise {
	switch {
	case count <= 0:
		return yes
	case formula == r.b.False:
		return no
	}
	return r.later(distance, symbol{formula: formula, atLeast: count})
}

// leaves says that their number leaves a remainder.
func (r *reader) leaves(formula *logic.Node, remainder, modulus, distance int) promise {
	remainder = (remainder%modulus + modulus) % modulus
	switch {
	case remainder > 0 && formula == r.b.False:
		return no
	case remainder > 0:
		return r.later(distance, symbol{formula: formula, remainder: remainder, modulus: modulus})
	}
	none := yes
	for other := modulus - 1; other > 0; other-- {
		none = r.and(none, r.not(r.leaves(formula, other, modulus, distance)))
	}
	return none
}

// here returns the value of a formula over x at this element.
func (r *reader) here(n *logic.Node) promise {
	value, ok := r.values[n]
	if ok {
		return value
	}
	switch n.Op {
	case logic.OpMember:
		value = truth(r.sort < len(r.sorts) && r.sorts[r.sort] == n.Sorts[0])
	case logic.OpAtom:
		value = r.atom(n)
	default:
		value = r.connect(n, r.here)
	}
	r.values[n] = value
	return value
}

func truth(holds bool) promise {
	if holds {
		return yes
	}
	return no
}

func (r *reader) atom(n *logic.Node) promise {
	if i, isName := r.defined[n.Pred]; isName {
		return r.accepts(r.quantifiers[i])
	}
	i := r.letterOf[n]
	if r.chosen(i) < 0 && r.has(r.letters[i].partner, r.from.before) {
		r.choices[i], r.asked = 1, append(r.asked, i)
	}
	return truth(r.chosen(i) == 1)
}

// connect returns the value of a connective. It asks for no part that cannot matter any more.
func (r *reader) connect(n *logic.Node, part func(*logic.Node) promise) promise {
	r.spend(2)
	switch n.Op {
	case logic.OpNot:
		return r.not(part(n.Kids[0]))
	case logic.OpIff:
		first, second := part(n.Kids[0]), part(n.Kids[1])
		return r.choose(first, second, r.not(second))
	case logic.OpOneOf:
		none, one := yes, no
		for i := 0; i < len(n.Kids) && (none != no || one != no); i++ {
			value := part(n.Kids[i])
			r.spend(1)
			none, one = r.choose(value, no, none), r.choose(value, none, one)
		}
		return one
	}
	all := yes
	for i := 0; i < len(n.Kids) && all != no; i++ {
		all = r.and(all, part(n.Kids[i]))
	}
	return all
}

// termHolds returns whether there is a y at a term's site, with the term's formula.
func (r *reader) termHolds(t term) promise {
	there := truth(r.from.before == t.first-1)
	switch {
	case t.ahead > 0:
		there = r.later(t.ahead, symbol{})
	case t.ahead < 0:
		there = truth(r.from.before >= -t.ahead)
	case t.xIsLast:
		there = r.and(truth(r.from.before > r.layout.reach), r.isLast(t.last))
	}
	if there == no {
		return no
	}
	var value func(n *logic.Node) promise
	value = func(n *logic.Node) promise {
		switch {
		case n.Free&logic.Y == 0:
			return r.here(n)
		case n.Free == logic.Both || n.Op == logic.OpNot || t.ahead > 0 && len(n.Kids) > 0:
			return r.connect(n, value)
		case t.ahead > 0:
			return r.later(t.ahead, symbol{formula: r.inX(n)})
		case t.ahead < 0:
			return r.recall(memory{formula: r.inX(n), behind: -t.ahead})
		case t.xIsLast:
			return r.recall(memory{formula: r.inX(n), first: t.first})
		}
		return r.later(1, symbol{formula: r.inX(n), last: t.last})
	}
	return r.and(there, value(t.formula))
}

// accepts returns whether a count meets its condition at this element.
func (r *reader) accepts(c *count) promise {
	r.spend(4)
	near := r.add(spread{{0, yes}}, 1, r.here(c.self))
	for _, t := range c.terms {
		near = r.add(near, t.sign, r.termHolds(t))
		if c.Rel != plan.Congruent {
			near = slices.DeleteFunc(near, func(o outcome) bool { return o.value > c.K+c.slack })
		}
		if len(near) == 0 {
			return no
		}
	}
	var sofar spread
	for _, behind := range c.behind {
		guard := r.here(behind.guard)
		for i := 0; guard != no && i < len(near); i++ {
			for _, far := range r.counted(behind.counter) {
				sofar = r.join(sofar, outcome{near[i].value + far.value, r.and(guard, r.and(near[i].when, far.when))})
			}
		}
	}
	accepted := no
	for _, ahead := range c.ahead {
		guard := r.here(ahead.guard)
		for i := 0; guard != no && i < len(sofar); i++ {
			accepted = r.or(accepted, r.and(r.and(guard, sofar[i].when), r.completes(c, ahead.counted, c.K-sofar[i].value)))
		}
	}
	return accepted
}

// completes says that the far elements ahead make up what a count lacks.
func (r *reader) completes(c *count, formula *logic.Node, lack int) promise {
	if c.Rel == plan.Congruent {
		return r.leaves(formula, lack, c.Modulus, c.reach+1)
	}
	notPast := r.not(r.atLeast(formula, lack+1, c.reach+1))
	if c.Rel == plan.AtMost {
		return notPast
	}
	return r.and(notPast, r.atLeast(formula, lack, c.reach+1))
}

// counted returns a counter's value, or 0 for the counter −1.
func (r *reader) counted(counter int) (value spread) {
	if counter < 0 {
		return spread{{0, yes}}
	}
	for _, o := range r.from.counts[counter] {
		value = r.join(value, outcome{o.value, r.advance(o.when)})
	}
	return value
}

// add adds an amount to a number where a promise holds.
func (r *reader) add(number spread, amount int, when promise) (sum spread) {
	if when == no {
		return number
	}
	for _, o := range number {
		sum = r.join(sum, outcome{o.value, r.choose(when, no, o.when)})
		sum = r.join(sum, outcome{o.value + amount, r.and(when, o.when)})
	}
	return sum
}

// join adds an outcome to a spread, which stays in rising order.
func (r *reader) join(t spread, o outcome) spread {
	r.spend(1)
	i, found := slices.BinarySearchFunc(t, o.value, func(known outcome, value int) int { return known.value - value })
	switch {
	case found:
		t[i].when = r.or(t[i].when, o.when)
	case o.when != no:
		t = slices.Insert(t, i, o)
	}
	return t
}
