package kernel

import (
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

// seriesOnIntegers reaches each term's coefficient by binary splitting.
type seriesOnIntegers struct {
	summed
	*series
	weights *exactWeights
	product []bigmath.Factored   // P
	logs    [][]bigmath.Factored // for each factor, p'·P/p
}

func (s *series) onIntegers(w *exactWeights) (IntegerTask, Task) {
	if s.order == 0 {
		return nil, nil
	}
	k := &seriesOnIntegers{summed: summed{s.sizes}, series: s, weights: w}
	k.product = k.timesOthers([]bigmath.Factored{w.factors[plan.One]}, -1)
	for i, factor := range s.Factors {
		var slope []bigmath.Factored
		for j, weight := range factor {
			slope = append(slope, bigmath.Calc{}.Times(w.factors[weight], bigmath.Unfactored(big.NewInt(int64(j+1)))))
		}
		k.logs = append(k.logs, k.timesOthers(slope, i))
	}
	return k, s
}

// timesOthers multiplies a polynomial by all factors but one.
func (k *seriesOnIntegers) timesOthers(p []bigmath.Factored, skipped int) []bigmath.Factored {
	var c bigmath.Calc
	p = append(p, make([]bigmath.Factored, k.order+1-len(p))...)
	for index, factor := range k.Factors {
		for j := k.order; j > 0 && index != skipped; j-- {
			for i, weight := range factor[:min(j, len(factor))] {
				p[j] = c.Plus(p[j], c.Times(k.weights.factors[weight], p[j-i-1]))
			}
		}
	}
	return p
}

// recurrenceAt returns the recurrence of a term of n elements, given the exponent of each polynomial.
func (k *seriesOnIntegers) recurrenceAt(c bigmath.Calc, n int, exponents []int64) *recurrence {
	slopes, start := k.product[1:], make([]bigmath.Factored, k.order)
	for j := range start {
		start[j] = c.Times(slopes[j], bigmath.Unfactored(big.NewInt(int64(j))))
	}
	raise := func(factor int, exponent *big.Int) {
		for j := range start {
			start[j] = c.Plus(start[j], c.Times(k.logs[factor][j], bigmath.Unfactored(exponent)))
		}
	}
	for _, outer := range k.Outer {
		raise(outer.Factor, outer.Exponent.At(n).Num())
	}
	for p, exponent := range exponents {
		for _, factor := range k.Polys[p].Factors {
			raise(factor, big.NewInt(exponent))
		}
	}
	return newRecurrence(c, start, slopes)
}

// nest returns the sum of the coefficients of one power.
func (k *seriesOnIntegers) nest(power int) *nest {
	s := &nest{groups: k.Groups, excludes: func(i, j int) bool { return k.Polys[k.Pairs[i][j]].Lead == plan.Zero }}
	s.term = func(c bigmath.Calc, cells []int) bigmath.Factored {
		term, exponents := k.weights.factors[plan.One], make([]int64, len(k.Polys))
		shift := k.setExponents(exponents, cells)
		if shift > float64(power) {
			return bigmath.Factored{}
		}
		for p, exponent := range exponents {
			term = c.TimesPower(term, k.weights.factors[k.Polys[p].Lead], exponent)
		}
		// The scale gives P whole coefficients, and so every product of powers of its factors.
		r, steps := k.recurrenceAt(c, Total(cells), exponents), power-int(shift)
		coefficient, _ := c.QuoRem(r.advance(c, r.identity(1), 0, steps)[0][0], c.Factorial(steps))
		return c.Times(term, r.unscale(c, coefficient, steps))
	}
	return s
}

func (k *seriesOnIntegers) Run(c bigmath.Calc, part, parts int) []bigmath.Factored {
	values := make([]bigmath.Factored, len(k.sizes))
	c.Each(0, len(values), largestTotal(k.sizes), func(i int) {
		values[i] = k.nest(k.sizes[i][k.groups]).sums(c, [][]int{k.sizes[i][:k.groups]}, part, parts)[0]
	})
	return values
}

func (k *seriesOnIntegers) Cost() IntegerCost {
	var leads []plan.Weight
	for _, p := range k.Polys {
		leads = append(leads, p.Lead)
	}
	cost := k.price(k.nest(0), k.groups, func(sizes []int) termCost {
		n, power := Total(sizes[:k.groups]), sizes[k.groups]
		r := k.recurrenceAt(bigmath.Calc{}, n, slices.Repeat([]int64{int64(pairsOf(n))}, len(k.Polys)))
		return termCost{
			work: r.work(0, power) + 5*ProductWork(r.words(power)) + 600*float64(k.order*(len(k.Polys)+4)), own: r.words(power), fraction: 1,
			span: height{}.plus(float64(n)*float64(n)/3, k.weights.highest(nil, leads...)),
		}
	})
	if k.nest(0).firstLoop() == len(k.Groups) {
		cost.Parts = 1
	}
	cost.Held *= float64(2 + k.order*k.order)
	return cost
}
