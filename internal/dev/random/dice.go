package random

import "pgregory.net/rapid"

// dice makes evenly spread choices, where rapid's own integers favour the ends
// of their range. Every choice shrinks towards its first alternative.
type dice struct{ t *rapid.T }

var coin = rapid.Bool()

// below returns one of 0 to n-1.
func (d dice) below(n int) int {
	value, span := 0, 1
	for ; span < 8*n && span != n; span *= 2 {
		value *= 2
		if coin.Draw(d.t, "bit") {
			value++
		}
	}
	return value * n / span
}

// oneIn is true once in n times, and shrinks to false.
func (d dice) oneIn(n int) bool { return d.below(n) == n-1 }

func (d dice) chance(percent int) bool { return d.below(100) >= 100-percent }

func pick[T any](d dice, choices ...T) T { return choices[d.below(len(choices))] }

// An alternative is one way to write a piece of text, taken in proportion to
// its share if it is allowed.
type alternative struct {
	allowed bool
	share   int
	write   func() string
}

func (d dice) choose(alternatives ...alternative) string {
	var tickets []func() string
	for _, a := range alternatives {
		for i := 0; a.allowed && i < a.share; i++ {
			tickets = append(tickets, a.write)
		}
	}
	return pick(d, tickets...)()
}

// sign negates a formula once in three times.
func (d dice) sign(formula string) string {
	if d.oneIn(3) {
		return "~" + formula
	}
	return formula
}

func (d dice) comparison() string { return pick(d, "=", "<=", ">=", "=", "!=", "<", ">") }

func (d dice) weight() string {
	return pick(d, "2", "3", "-1", "1/2", "3/2", "-2", "2", "0.3", "-2/3", "5", "7/3", "4", "3", "1/3", "0")
}

func (d dice) exactFactor() string { return "ln(" + pick(d, "2", "3/2", "1/3", "3", "2.5", "1") + ")" }
