package kernel

import (
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

// A layers holds the values of a kernel's states on big integers, one layer after another. A move costs
// about what it does modulo all the primes, but the many values of a range need not be rebuilt from residues.
type layers struct {
	bigmath.Calc
	values, before []big.Int
	scale          bigmath.Factored // what the values are multiplied by, to be integers
	product        big.Int
}

// start makes the layer of some states, of which some have the value 1.
func (l *layers) start(states int, ones ...int) {
	l.values, l.scale = make([]big.Int, states), bigmath.Unfactored(big.NewInt(1))
	for _, state := range ones {
		l.values[state].SetInt64(1)
	}
}

// A wholeCoefs has some coefficients times a scale that makes them integers.
type wholeCoefs struct {
	of    []big.Int
	scale bigmath.Factored
}

func makeWhole(c bigmath.Calc, coefs []bigmath.Factored) wholeCoefs {
	w := wholeCoefs{make([]big.Int, len(coefs)), bigmath.Scale(coefs, slices.Repeat([]int{1}, len(coefs)))}
	for i, x := range coefs {
		w.of[i].Set(c.Integer(c.Times(x, w.scale)))
	}
	return w
}

// resized returns so many integers, of any values, in the memory of some others.
func resized(xs []big.Int, length int) []big.Int {
	return append(xs[:cap(xs)], make([]big.Int, max(length-cap(xs), 0))...)[:length]
}

// advance makes the next layer.
func (l *layers) advance(states int, moves []plan.Move, coefs wholeCoefs) {
	const shortWords = 32
	l.values, l.before, l.scale = resized(l.before, states), l.values, l.Times(l.scale, coefs.scale)
	for i := range l.values {
		l.values[i].SetInt64(0)
	}
	for _, m := range moves {
		l.Poll()
		x, coef, sum := &l.before[m.Src], &coefs.of[m.Coef], &l.values[m.Dst]
		switch {
		case len(coef.Bits()) > shortWords:
			sum.Add(sum, l.Mul(x, coef))
		case sum.Sign() == 0:
			sum.Mul(x, coef)
		case coef.IsInt64() && coef.Int64() == 1:
			sum.Add(sum, x)
		default:
			sum.Add(sum, l.product.Mul(x, coef))
		}
	}
}

// value returns that of a state.
func (l *layers) value(state int) bigmath.Factored {
	return l.TimesPower(bigmath.Unfactored(new(big.Int).Set(&l.values[state])), l.scale, -1)
}

// layersCost returns the cost of some moves in some steps, towards values of so many words.
func layersCost(moves, steps, states, words float64) IntegerCost {
	growth := max(1, 2*words/(steps+1)) // about the words of a coefficient
	return IntegerCost{Work: moves * (80 + words*min(growth, 40)), Parts: 1, Words: words, Held: 3 * states * (words + 8)}
}
