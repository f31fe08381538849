package reduce

import (
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/automaton"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
)

// HeaviestMoves returns a cell for each sort and a factor, whose product over the elements bounds an automaton's
// value term by term. With a positive size for each state, a cell's weight bounds that of all the moves together
// by which its sort leaves any one state, each times the size of its end over that of its start.
func HeaviestMoves(a *automaton.Automaton, sorts int) (cells []table.Cell, factor poly.Poly) {
	sizes, least := stateSizes(a), new(big.Rat)
	for state, final := range a.Finals {
		if final && (least.Sign() == 0 || sizes[state].Cmp(least) < 0) {
			least = sizes[state]
		}
	}
	factor = poly.One
	if least.Sign() > 0 {
		factor = poly.Rat(roundUp(new(big.Rat).Quo(sizes[0], least)))
	}
	type part struct {
		sort int
		mono poly.Monomial
	}
	sums, largest := map[part]*big.Rat{}, map[part]*big.Rat{}
	for i, m := range a.Moves {
		if i > 0 && m.From != a.Moves[i-1].From {
			clear(sums) // the moves of a state are adjacent
		}
		for _, term := range a.Pool.Poly(m.Weight) {
			at, sum := part{m.Label, term.Mono}, new(big.Rat).Abs(term.Coef)
			if sizes[m.To] != sizes[m.From] {
				sum.Quo(sum.Mul(sum, sizes[m.To]), sizes[m.From])
			}
			if sums[at] != nil {
				sum.Add(sum, sums[at])
			}
			sums[at] = sum
			if largest[at] == nil || sum.Cmp(largest[at]) > 0 {
				largest[at] = sum
			}
		}
	}
	terms := make([][]poly.Term, sorts)
	for at, coef := range largest {
		terms[at.sort] = append(terms[at.sort], poly.Term{Coef: roundUp(coef), Mono: at.mono})
	}
	for sort := range sorts {
		cells = append(cells, table.Cell{Sort: sort, Weight: poly.Sum(terms[sort])})
	}
	return cells, factor
}

func roundUp(x *big.Rat) *big.Rat {
	rounded, _ := new(big.Float).SetMode(big.AwayFromZero).SetPrec(24).SetRat(x).Rat(nil)
	return rounded
}

// stateSizes returns sizes with which the bound grows about as the words do: each loop's leading eigenvector,
// far above the sizes of the states after it. Where there are markers, or it would take long, all sizes are 1.
func stateSizes(a *automaton.Automaton) []*big.Rat {
	const mostMoves, rounds, above, largest = 20_000, 200, 1 << 16, 1e250
	ones := slices.Repeat([]*big.Rat{big.NewRat(1, 1)}, len(a.Finals))
	weights := make([]float64, len(a.Pool.All()))
	for _, m := range a.Moves {
		number, ok := a.Pool.Poly(m.Weight).Constant()
		weights[m.Weight], _ = new(big.Rat).Abs(number).Float64()
		if !ok || len(a.Moves) > mostMoves {
			return ones
		}
	}
	out, sizes, own := a.Leaving(), make([]float64, len(a.Finals)), make([]float64, len(a.Finals))
	// The conversions keep processors from fusing operations, so that all machines make the same plan.
	through := func(state int, values []float64) (sum float64) {
		for _, m := range out[state] {
			sum += float64(weights[m.Weight] * values[m.To])
		}
		return sum
	}
	for _, component := range a.Components() {
		scale, next := 1.0, make([]float64, len(component))
		for _, state := range component {
			own[state] = 1
		}
		for round := 0; round < rounds && len(component) > 1; round++ {
			for i, state := range component {
				next[i] = through(state, own)
			}
			top := slices.Max(next)
			for i, state := range component {
				own[state] = (own[state] + next[i]/top) / 2
			}
		}
		for _, state := range component {
			scale = max(scale, through(state, sizes)/own[state])
		}
		if automaton.IsLoop(component, out) {
			scale *= above
		}
		for _, state := range component {
			sizes[state], own[state] = scale*own[state], 0
		}
	}
	exact := make([]*big.Rat, len(sizes))
	for state, size := range sizes {
		if !(size > 1/largest && size < largest) {
			return ones
		}
		exact[state] = new(big.Rat).SetFloat64(size)
	}
	return exact
}
