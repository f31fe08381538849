package modular

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

// A sieve finds the primes among the candidates top, top − step, top − 2·step, …
type sieve struct {
	path             Path
	order, top, step uint64
	factors          []uint64 // of the order
	avoid            []*big.Int
	strikes          []strike
	density          float64 // of the numbers coprime to the step, among the odd ones
}

// A strike is a small prime, with the index of the first candidate that it divides.
type strike struct{ prime, first uint64 }

func newSieve(path Path, order, step uint64, avoid []*big.Int) *sieve {
	const limit = 2048
	s := &sieve{path: path, order: order, top: (1<<maxPrimeBits-2)/step*step + 1, step: step, factors: primeFactors(order), density: 1}
	s.avoid = slices.DeleteFunc(slices.Clone(avoid), func(x *big.Int) bool { return x.BitLen() <= minPrimeBits })
	for q := uint64(3); q < limit; q += 2 {
		switch {
		case slices.ContainsFunc(s.strikes[:min(len(s.strikes), 13)], func(k strike) bool { return q%k.prime == 0 }):
		case step%q != 0 && !slices.ContainsFunc(s.factors, func(factor uint64) bool { return q%factor == 0 }):
			s.strikes = append(s.strikes, strike{q, s.top % q * bigmath.InverseMod(step%q, q) % q})
		case slices.Contains(s.factors, q):
			s.density *= 1 - 1/float64(q)
		}
	}
	return s
}

// primes returns those among count candidates from an index on.
func (s *sieve) primes(from uint64, count int) []Prime {
	struck := make([]bool, count)
	for _, k := range s.strikes {
		for i := (k.first + k.prime - from%k.prime) % k.prime; i < uint64(count); i += k.prime {
			struck[i] = true
		}
	}
	primes := make([]Prime, 0, count/6)
	for i, isComposite := range struck {
		if !isComposite {
			primes = append(primes, Prime{P: s.top - (from+uint64(i))*s.step, order: s.order})
		}
	}
	primes = s.passing(s.passing(primes, witnesses[:1]), witnesses[1:])
	primes = slices.DeleteFunc(primes, func(prime Prime) bool {
		return slices.ContainsFunc(s.avoid, func(x *big.Int) bool { return bigmath.Residue(x, prime.P) == 0 })
	})
	for i, prime := range primes {
		m := newScalars(prime.P)
		primes[i].root = m.rootOfUnity(s.order, s.factors)
	}
	return primes
}

// passing keeps, in place, the candidates that pass the Miller-Rabin test. Its powers are taken a candidate a lane.
func (s *sieve) passing(candidates []Prime, bases []uint64) []Prime {
	const lanes = 128
	kept := candidates[:0]
	for block := range slices.Chunk(candidates, lanes) {
		f := newField(available[s.path], block)
		x := f.Alloc(1)
		var powers [len(witnesses)][lanes]uint64
		for b, base := range bases {
			for i, candidate := range block {
				f.exponents[i] = candidate.P >> bits.TrailingZeros64(candidate.P-1)
			}
			f.SetInt(x, int64(base))
			f.raise(f.at(x), f.at(x))
			f.Store(powers[b][:], x)
		}
		f.Release()
		for i, candidate := range block {
			m, passed := newScalars(candidate.P), true
			for b := 0; b < len(bases) && passed; b++ {
				passed = m.reachesMinusOne(m.mul(powers[b][i], m.entry))
			}
			if passed {
				kept = append(kept, candidate)
			}
		}
	}
	return kept
}
