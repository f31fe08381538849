package kernel

import (
	"math/big"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

// residualOnIntegers plays a diagram without stages, once the search of its check has written it.
type residualOnIntegers struct {
	summed
	residual *Residual
	weights  *exactWeights
}

func (s *Residual) onIntegers(w *exactWeights) (IntegerTask, Task) {
	return &residualOnIntegers{summed{s.sizes}, s, w}, s
}

func (k *residualOnIntegers) Cost() IntegerCost {
	const factorWork = 80
	t := k.residual.estimate
	cost := layersCost(t.moves, float64(largestTotal(k.vectors)), t.states, k.weights.words)
	cost.Work += factorWork * t.factors
	return cost
}

func (k *residualOnIntegers) Run(c bigmath.Calc, part, _ int) []bigmath.Factored {
	l, values, steps := &layers{Calc: c}, make([]bigmath.Factored, len(k.vectors)), k.residual.diagram.steps
	coefs := &exactCoefs{Calc: c}
	for i := 0; i < len(steps) && part == 0; i++ {
		s := &steps[i]
		if s.first {
			l.start(1, 0)
		}
		if i == 0 || len(s.factors) > 0 {
			coefs.set(s.factors, k.weights)
		}
		l.advance(s.states, s.moves, coefs.wholeFor(s.moves))
		for _, m := range s.reads {
			coef := c.Times(bigmath.Unfactored(new(big.Int).Set(&coefs.ways[m.Coef])), coefs.products[coefs.productOf[m.Coef]])
			values[m.Dst] = c.Plus(values[m.Dst], c.Times(l.value(int(m.Src)), coef))
		}
	}
	return values
}

// exactCoefs has each coefficient as a number of ways times a product of weights, since only those need a scale.
type exactCoefs struct {
	bigmath.Calc
	ways      []big.Int
	productOf []int
	products  []bigmath.Factored
	whole     []big.Int // scratch
}

func (e *exactCoefs) set(factors []factor, w *exactWeights) {
	var amount big.Int
	e.ways, e.whole = resized(e.ways, len(factors)+1), resized(e.whole, len(factors)+1)
	e.productOf, e.products = append(e.productOf[:0], 0), append(e.products[:0], w.factors[plan.One])
	e.ways[0].SetInt64(1)
	for i, f := range factors {
		product := e.productOf[f.parent]
		switch f.of {
		case integer:
			amount.SetInt64(f.amount)
		case binomial:
			amount.Set(e.Binomial(int(f.amount>>32), int(uint32(f.amount))))
		default:
			amount.SetInt64(1)
			product, e.products = len(e.products), append(e.products, e.TimesPower(e.products[product], w.factors[f.of], f.amount))
		}
		e.ways[i+1].Mul(&e.ways[f.parent], &amount)
		e.productOf = append(e.productOf, product)
	}
}

// wholeFor returns the coefficients of some moves. The others may be those of other steps, and have no say in the scale.
func (e *exactCoefs) wholeFor(moves []plan.Move) wholeCoefs {
	var used []bigmath.Factored
	places := map[int]int{}
	for _, m := range moves {
		product := e.productOf[m.Coef]
		if _, ok := places[product]; !ok {
			places[product], used = len(used), append(used, e.products[product])
		}
	}
	products := makeWhole(e.Calc, used)
	for _, m := range moves {
		e.whole[m.Coef].Mul(&e.ways[m.Coef], &products.of[places[e.productOf[m.Coef]]])
	}
	return wholeCoefs{e.whole, products.scale}
}
