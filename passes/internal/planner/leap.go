package planner

import (
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/automaton"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/plan"
)

// leapOf returns what an automaton needs to leap: the shortest recurrence of its values if its weights
// are numbers, and else its loops. With too many states it returns neither.
func leapOf(a *automaton.Automaton) (recurrence []plan.Poly, loops [][]int) {
	const mostStates, mostMoves = 600, 20_000
	if len(a.Finals) > mostStates || len(a.Moves) > mostMoves {
		return nil, nil
	}
	values, scale := earlyValues(a)
	// The recurrence has whole coefficients. It is found modulo a prime that is likely to hold them, and then proved.
	for _, exponent := range []uint{127, 521, 1279} {
		whole := shortestRecurrence(values, new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), exponent), big.NewInt(1)))
		if len(whole) == 0 || !obeys(values, whole) {
			continue
		}
		for i, c := range whole {
			power := new(big.Int).Exp(scale, big.NewInt(int64(len(whole)-i)), nil)
			recurrence = append(recurrence, Text(poly.Rat(new(big.Rat).SetFrac(c, power))))
		}
		return recurrence, nil
	}
	out := a.Leaving()
	return nil, slices.DeleteFunc(a.Components(), func(states []int) bool { return !automaton.IsLoop(states, out) })
}

// earlyValues returns twice as many values as there are states, each times scale^n, which makes it whole.
// It returns none where a weight has a symbol or is long.
func earlyValues(a *automaton.Automaton) (values []*big.Int, scale *big.Int) {
	const mostBits = 64
	scale = big.NewInt(1)
	for _, weight := range a.Pool.All() {
		number, ok := weight.Constant()
		scale = plan.CommonDenominator(scale, number)
		if !ok || scale.BitLen()+number.Num().BitLen() > mostBits {
			return nil, nil
		}
	}
	weights, now := make([]*big.Int, len(a.Pool.All())), make([]big.Int, len(a.Finals))
	for i, weight := range a.Pool.All() {
		number, _ := weight.Constant()
		weights[i] = new(big.Rat).Mul(number, new(big.Rat).SetInt(scale)).Num()
	}
	for state, final := range a.Finals {
		if final {
			now[state].SetInt64(1)
		}
	}
	next, product := make([]big.Int, len(now)), new(big.Int)
	for range 2 * len(now) {
		values = append(values, new(big.Int).Set(&now[0]))
		for state := range next {
			next[state].SetInt64(0)
		}
		for _, m := range a.Moves {
			next[m.From].Add(&next[m.From], product.Mul(weights[m.Weight], &now[m.To]))
		}
		now, next = next, now
	}
	return values, scale
}

// shortestRecurrence is the algorithm of Berlekamp and Massey. It returns c, between ±prime/2, with v(m+d) ≡ Σ c[i]·v(m+i).
func shortestRecurrence(values []*big.Int, prime *big.Int) []*big.Int {
	current, earlier := []*big.Int{big.NewInt(1)}, []*big.Int{big.NewInt(1)}
	order, gap, lastInverse, product := 0, 1, big.NewInt(1), new(big.Int)
	residues := make([]*big.Int, len(values))
	for n, value := range values {
		residues[n] = new(big.Int).Mod(value, prime)
		miss := new(big.Int)
		for i, c := range current[:min(len(current), n+1)] {
			miss.Add(miss, product.Mul(c, residues[n-i]))
		}
		miss.Mod(miss, prime)
		if miss.Sign() == 0 {
			gap++
			continue
		}
		factor := new(big.Int).Mul(miss, lastInverse)
		factor.Mod(factor, prime)
		next := slices.Concat(current, slices.Repeat([]*big.Int{new(big.Int)}, max(0, gap+len(earlier)-len(current))))
		for i, c := range earlier {
			next[gap+i] = new(big.Int).Mod(product.Sub(next[gap+i], product.Mul(factor, c)), prime)
		}
		if 2*order <= n {
			order, earlier, gap, lastInverse = n+1-order, current, 0, miss.ModInverse(miss, prime)
		}
		current, gap = next, gap+1
	}
	recurrence, half := slices.Repeat([]*big.Int{new(big.Int)}, order), new(big.Int).Rsh(prime, 1)
	for i, c := range current[1:min(len(current), order+1)] {
		if c.Cmp(half) > 0 {
			c = new(big.Int).Sub(c, prime)
		}
		recurrence[order-1-i] = new(big.Int).Neg(c)
	}
	return recurrence
}

// obeys checks a recurrence at as many places as there are states. What it misses by obeys a
// recurrence of that order too, and so is then 0 for ever.
func obeys(values, recurrence []*big.Int) bool {
	states, product := len(values)/2, new(big.Int)
	if len(recurrence) > states {
		return false
	}
	for m := range states {
		miss := new(big.Int).Neg(values[m+len(recurrence)])
		for i, c := range recurrence {
			miss.Add(miss, product.Mul(c, values[m+i]))
		}
		if miss.Sign() != 0 {
			return false
		}
	}
	return true
}
