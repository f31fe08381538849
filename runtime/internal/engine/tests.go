package engine

import (
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// farthest is beyond every value that a statistic is allowed to have.
const farthest = 1 << 61

// An interval is the integers from low to high, both included.
type interval struct{ low, high int64 }

var everything = interval{-farthest, farthest}

func (a interval) empty() bool { return a.low > a.high }

func (a interval) has(x int64) bool { return a.low <= x && x <= a.high }

func (a interval) meet(b interval) interval { return interval{max(a.low, b.low), min(a.high, b.high)} }

func (a interval) join(b interval) interval {
	switch {
	case a.empty():
		return b
	case b.empty():
		return a
	}
	return interval{min(a.low, b.low), max(a.high, b.high)}
}

// powers returns the j for which offset + stride·j lies in an interval that is not below the offset.
func (a interval) powers(offset, stride int64) interval {
	return interval{(a.low - offset + stride - 1) / stride, (a.high - offset) / stride}
}

// floor rounds down, and stops just beyond farthest.
func floor(x *big.Rat) int64 {
	rounded := new(big.Int).Div(x.Num(), x.Denom())
	if rounded.BitLen() > 61 {
		return int64(rounded.Sign()) * (farthest + 1)
	}
	return rounded.Int64()
}

func ceil(x *big.Rat) int64 { return -floor(new(big.Rat).Neg(x)) }

// A test is a plan.Test at one n.
type test struct {
	plan.Test
	values         interval // that compare so, but for a congruence
	right, modulus *big.Rat
}

// A filter is a conjunction of tests.
type filter []test

func (p *Problem) filter(tests []plan.Test, n int) filter {
	var f filter
	for _, t := range tests {
		one := test{Test: t, values: everything, right: p.at(t.Right, n)}
		if t.Rel == plan.Congruent {
			one.modulus = p.at(t.Modulus, n)
		}
		if t.Rel == plan.Equal || t.Rel == plan.AtLeast {
			one.values.low = ceil(one.right)
		}
		if t.Rel == plan.Equal || t.Rel == plan.AtMost {
			one.values.high = floor(one.right)
		}
		f = append(f, one)
	}
	return f
}

// passes reports whether statistics with these values pass every test.
func (f filter) passes(values []int64) bool {
	return !slices.ContainsFunc(f, func(t test) bool {
		value := int64(0)
		if t.Statistic != plan.NoStatistic {
			value = values[t.Statistic]
		}
		if t.Rel == plan.Congruent {
			return t.Rel.Holds(new(big.Rat).Sub(big.NewRat(value, 1), t.right), t.modulus) == t.Negated
		}
		return t.values.has(value) == t.Negated
	})
}

// window returns an interval that holds every value of a statistic that can pass.
func (f filter) window(statistic int) interval {
	window := everything
	for _, t := range f {
		switch {
		case t.Statistic != statistic:
		case !t.Negated:
			window = window.meet(t.values)
		case t.Rel == plan.AtMost:
			window.low = max(window.low, t.values.high+1)
		case t.Rel == plan.AtLeast:
			window.high = min(window.high, t.values.low-1)
		}
	}
	return window
}
