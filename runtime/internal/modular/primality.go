package modular

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

// An oddDivisor q divides n exactly when n·inverse modulo 2^64 is at most limit.
type oddDivisor struct{ inverse, limit uint64 }

var smallPrimes = sync.OnceValue(func() (divisors []oddDivisor) {
	for q := uint64(3); q < 500; q += 2 {
		if !dividesAny(divisors, q) {
			divisors = append(divisors, oddDivisor{bigmath.WordInverse(q), math.MaxUint64 / q})
		}
	}
	return divisors
})

func dividesAny(divisors []oddDivisor, n uint64) bool {
	for _, q := range divisors {
		if n*q.inverse <= q.limit {
			return true
		}
	}
	return false
}

func hasSmallFactor(n uint64) bool { return dividesAny(smallPrimes(), n) }

// scalars does arithmetic on single residues modulo an odd number in range.
type scalars struct {
	modulus
	entry uint64
}

func newScalars(n uint64) scalars {
	rows, entry := plainFormat.constants(n)
	return scalars{modulus{rows[0], rows[1], rows[2]}, entry}
}

func (m *scalars) leave(x uint64) uint64 { return plainFormat.canonical(m.reduce(0, x), m.p) }

// powers sets each of the residues to the e-th power of its base, for e ≥ 1.
// They advance together so that their products overlap.
func (m *scalars) powers(residues, bases []uint64, e uint64) {
	var entered [len(witnesses)]uint64
	for i, base := range bases {
		entered[i] = m.mul(base, m.entry)
	}
	copy(residues, entered[:])
	for bit := bits.Len64(e) - 2; bit >= 0; bit-- {
		for i, x := range residues {
			x = m.mul(x, x)
			if e>>bit&1 == 1 {
				x = m.mul(x, entered[i])
			}
			residues[i] = x
		}
	}
}

func (m *scalars) power(base, e uint64) uint64 {
	var residue [1]uint64
	m.powers(residue[:], []uint64{base}, e)
	return m.leave(residue[0])
}

// witnesses are Sinclair's bases: no composite below 2^64 is a strong probable
// prime to all of them.
var witnesses = [...]uint64{2, 325, 9375, 28178, 450775, 9780504, 1795265022}

func (m *scalars) isPrime() bool { return m.passes(witnesses[:1]) && m.passes(witnesses[1:]) }

// passes runs the Miller-Rabin test.
func (m *scalars) passes(bases []uint64) bool {
	twos := bits.TrailingZeros64(m.p - 1)
	var residues [len(witnesses)]uint64
	m.powers(residues[:len(bases)], bases, m.p>>twos)
	for _, x := range residues[:len(bases)] {
		if !m.reachesMinusOne(x) {
			return false
		}
	}
	return true
}

// reachesMinusOne ends the test, given a base raised to the odd part of p − 1.
func (m *scalars) reachesMinusOne(x uint64) bool {
	passed := m.leave(x) == 1
	for i := bits.TrailingZeros64(m.p - 1); i > 0 && !passed; i-- {
		passed, x = m.leave(x) == m.p-1, m.mul(x, x)
	}
	return passed
}

// rootOfUnity returns a primitive root of an order with these prime factors.
func (m *scalars) rootOfUnity(order uint64, factors []uint64) uint64 {
	switch order {
	case 1:
		return 1
	case 2:
		return m.p - 1
	}
	// Small bases would do badly: all that divide the order tend to be squares.
	for try := uint64(0); ; try++ {
		root := m.power(2+scramble(try)>>(65-minPrimeBits), (m.p-1)/order)
		if !slices.ContainsFunc(factors, func(q uint64) bool { return m.power(root, order/q) == 1 }) {
			return root
		}
	}
}
