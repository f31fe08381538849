package unfold

import "github.com/c2gen/c2gen/internal/form/limit"

// A promise is a statement about the elements that are still to be read, as a
// binary decision diagram. Equal statements are equal numbers.
type promise int32

const (
	no promise = iota
	yes
)

// An unknown is a symbol's value at some distance ahead; the next element is at 0. Nearer ones are decided first.
type unknown struct{ ahead, symbol int32 }

func (u unknown) before(v unknown) bool {
	return u.ahead < v.ahead || u.ahead == v.ahead && u.symbol < v.symbol
}

type decision struct {
	unknown
	low, high promise
}

// promises makes and shares them, and counts all the work of unfolding.
type promises struct {
	decisions   []decision
	numbers     map[decision]promise
	results     map[[3]promise]promise
	nearer      map[promise]promise
	spent, most int
}

func newPromises(most int) *promises {
	constant := decision{unknown: unknown{ahead: 1 << 30}}
	return &promises{
		decisions: []decision{constant, constant}, most: most,
		numbers: map[decision]promise{}, results: map[[3]promise]promise{}, nearer: map[promise]promise{},
	}
}

func (p *promises) spend(work int) {
	p.spent += work
	limit.Check("the work to find the states of an automaton", p.spent, p.most)
}

func (p *promises) decide(d decision) promise {
	if d.low == d.high {
		return d.low
	}
	number, ok := p.numbers[d]
	if !ok {
		number = promise(len(p.decisions))
		p.numbers[d], p.decisions = number, append(p.decisions, d)
	}
	return number
}

// at says that a symbol holds some distance ahead.
func (p *promises) at(ahead int, symbol int32) promise {
	return p.decide(decision{unknown{int32(ahead), symbol}, no, yes})
}

// choose returns then where the condition holds, and otherwise elsewhere.
func (p *promises) choose(condition, then, otherwise promise) promise {
	switch {
	case condition == yes || then == otherwise:
		return then
	case condition == no:
		return otherwise
	case then == yes && otherwise == no:
		return condition
	}
	key := [3]promise{condition, then, otherwise}
	result, ok := p.results[key]
	if ok {
		return result
	}
	p.spend(8)
	first, low, high := p.decisions[condition].unknown, key, key
	for _, part := range key {
		if p.decisions[part].before(first) {
			first = p.decisions[part].unknown
		}
	}
	for i, part := range key {
		if d := p.decisions[part]; d.unknown == first {
			low[i], high[i] = d.low, d.high
		}
	}
	result = p.decide(decision{first, p.choose(low[0], low[1], low[2]), p.choose(high[0], high[1], high[2])})
	p.results[key] = result
	return result
}

func (p *promises) and(a, b promise) promise { return p.choose(a, b, no) }
func (p *promises) or(a, b promise) promise  { return p.choose(a, yes, b) }
func (p *promises) not(a promise) promise    { return p.choose(a, no, yes) }

// shifted returns a promise that is silent on the next element, as it stands after that element.
func (p *promises) shifted(a promise) promise {
	if a <= yes {
		return a
	}
	result, ok := p.nearer[a]
	if !ok {
		p.spend(4)
		d := p.decisions[a]
		result = p.decide(decision{unknown{d.ahead - 1, d.symbol}, p.shifted(d.low), p.shifted(d.high)})
		p.nearer[a] = result
	}
	return result
}

// holdsAtEnd reports whether a promise is kept where no element is left, so that every symbol is false.
func (p *promises) holdsAtEnd(a promise) bool {
	for a > yes {
		a = p.decisions[a].low
	}
	return a == yes
}
