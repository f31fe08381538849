package modular

import (
	"context"
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

// Every prime lies between 2^minPrimeBits and 2^maxPrimeBits. The ranges of
// all three paths rest on the upper limit.
const (
	minPrimeBits = 40
	maxPrimeBits = 50
)

// A Prime is a modulus, with a primitive root of unity.
type Prime struct {
	P           uint64
	order, root uint64
}

// ManyPrimes returns the first count of the primes that Primes lists. Where they are many, it sieves
// stretches of candidates on the team's threads, and tests those that are left in the lanes of a path.
func ManyPrimes(ctx context.Context, team *bigmath.Team, path Path, order uint64, avoid []*big.Int, count int) (primes []Prime, err error) {
	const few, stretch = 256, 1 << 14
	step := order << (order & 1)
	// About one in 35 of the numbers near 2^50 is a prime, and at least twice as many of the odd ones.
	const scarcity = 18
	if count <= few || order == 0 || order >= 1<<maxPrimeBits || uint64(count+stretch) > 1<<maxPrimeBits/step/(4*scarcity) {
		return Primes(ctx, order, avoid, 0, count-1)
	}
	s := newSieve(path, order, step, avoid)
	err = team.Do(ctx, func(c bigmath.Calc) {
		for done := uint64(0); len(primes) < count; {
			wanted := uint64(float64(count-len(primes)+16) * scarcity * s.density)
			found := make([][]Prime, (wanted+stretch-1)/stretch)
			c.Each(0, len(found), stretch, func(i int) {
				found[i] = s.primes(done+uint64(i)*stretch, int(min(stretch, wanted-uint64(i)*stretch)))
			})
			primes, done = slices.Concat(append([][]Prime{primes}, found...)...), done+wanted
		}
	})
	return primes[:min(count, len(primes))], err
}

// Primes returns, in descending order, the largest primes below 2^50 that are
// 1 modulo order and divide no non-zero number in avoid: as many as make their
// product exceed 2^bits, and then extra more. The list is the same everywhere.
func Primes(ctx context.Context, order uint64, avoid []*big.Int, bits float64, extra int) ([]Prime, error) {
	tooFew := func() error {
		return fmt.Errorf("there are too few primes between 2^%d and 2^%d with a root of unity of order %d for a result of %.0f bits",
			minPrimeBits, maxPrimeBits, order, bits)
	}
	step := order << (order & 1)
	if order == 0 || order >= 1<<maxPrimeBits || !(bits < float64(1<<maxPrimeBits/step)*maxPrimeBits) {
		return nil, tooFew()
	}
	avoid = slices.DeleteFunc(slices.Clone(avoid), func(x *big.Int) bool { return x.BitLen() <= minPrimeBits })
	factors := primeFactors(order)
	var primes []Prime
	var sum uint64 // of the logarithms, in fixed point
	for p, tried := (1<<maxPrimeBits-2)/step*step+1, 0; ; p, tried = p-step, tried+1 {
		enough := float64(sum)/(1<<logFractionBits) > bits
		if enough && extra <= 0 {
			return primes, nil
		}
		if p < 1<<minPrimeBits {
			return nil, tooFew()
		}
		if tried%256 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if hasSmallFactor(p) {
			continue
		}
		m := newScalars(p)
		if !m.isPrime() || slices.ContainsFunc(avoid, func(x *big.Int) bool { return bigmath.Residue(x, p) == 0 }) {
			continue
		}
		primes = append(primes, Prime{P: p, order: order, root: m.rootOfUnity(order, factors)})
		sum += log2Below(p)
		if enough {
			extra--
		}
	}
}

const logFractionBits = 20

// log2Below returns a lower bound on log2 p in fixed point. It uses integers
// alone, since math.Log2 may differ between machines.
func log2Below(p uint64) uint64 {
	log, mantissa := uint64(bits.Len64(p)-1), p<<bits.LeadingZeros64(p)
	for range logFractionBits {
		mantissa, _ = bits.Mul64(mantissa, mantissa)
		top := mantissa >> 63
		log, mantissa = 2*log+top, mantissa<<(1-top)
	}
	return log
}

func primeFactors(n uint64) []uint64 {
	var factors []uint64
	for q := uint64(2); q*q <= n; q += 1 + q&1 {
		if n%q == 0 {
			factors = append(factors, q)
		}
		for n%q == 0 {
			n /= q
		}
	}
	if n > 1 {
		factors = append(factors, n)
	}
	return factors
}
