package modular

import (
	"math"
	"math/bits"

	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

//go:generate go run -C ../../_asm . -dir ../internal/modular

// kernels are the loops of one path. They trust their arguments. Each takes
// the table of moduli and the size of a register in bytes, which is a positive
// multiple of 8·width and also the distance between an array's registers.
type kernels struct {
	format

	add, sub, mul func(moduli, dst, a, b *uint64, size int)
	mulAdd        func(moduli, dst, a, b, c *uint64, size int)
	// pow sets dst = a^e. The leading 1 of e is gone, and its other count ≥ 1
	// bits are the top ones of exponent.
	pow func(moduli, dst, a *uint64, size int, exponent uint64, count int)
	// powLanes squares dst count ≥ 1 times, each time shifting the top bit out
	// of the lane's exponent and multiplying by a where it was set.
	powLanes func(moduli, dst, a, exponents *uint64, size, count int)
	// horner is given the ends that it starts from: the last of a, the first of b.
	horner func(moduli, dst, x, a, b *uint64, size, count int)
	// polynomial is given the last of a.
	polynomial func(moduli, dst, x, a *uint64, size, count int)
	// recur takes 1 ≤ order ≤ maxOrder and steps ≥ 1.
	recur func(moduli, g, k, d, scale *uint64, size, order, slopes, steps int)
	// scatter takes count ≥ 1 moves, by the first field of the first. It alone
	// checks its indexes, and gives up at one that is not below its limit: a
	// separate pass over the moves would take as long as the products.
	scatter func(moduli, dst, src, coef *uint64, size int, moves *int32, count, dstLimit, srcLimit, coefLimit int) (ok bool)
	// spin squares the spinVectors vectors of dst count times in registers, all
	// by the first vector's moduli. It measures the limit of the processor.
	spin func(moduli, dst *uint64, count int)
}

// maxOrder bounds the products that recur may add before it reduces them.
const maxOrder = 1024

const spinVectors = 10

// A format says how a lane holds a residue x. Zero bits are 0 in all of them.
type format struct {
	// width is the lanes of one vector.
	width int
	// radixBits is log2 R where a lane is x·R modulo p, in [0, 2p). Where it is
	// 0, a lane is a float64 equal to x modulo p, in [-p, p].
	radixBits int
}

var (
	plainFormat = format{width: 1, radixBits: 64}
	avx2Format  = format{width: 4}
	ifmaFormat  = format{width: 8, radixBits: 52}
)

// moduliRows is the vectors that the table of moduli has for each vector of
// lanes: p, its inverse (modulo 2^64, or as a float64) and 2p.
const moduliRows = 3

// constants returns p's rows of the table of moduli, and the word that turns a
// raw word into a residue when multiplied by it.
func (f format) constants(p uint64) (rows [moduliRows]uint64, entry uint64) {
	if f.radixBits == 0 {
		return [...]uint64{f.raw(p), math.Float64bits(1 / float64(p)), f.raw(2 * p)}, f.raw(1)
	}
	_, radix := bits.Div64(1>>(64-f.radixBits), 1<<f.radixBits, p)
	high, low := bits.Mul64(radix, radix)
	_, square := bits.Div64(high, low, p)
	return [...]uint64{p, bigmath.WordInverse(p), 2 * p}, square
}

// raw returns the word that holds the integer x as it is, with no factor R.
func (f format) raw(x uint64) uint64 {
	if f.radixBits == 0 {
		return math.Float64bits(float64(int64(x)))
	}
	return x
}

// canonical returns the integer that a word holds, reduced to [0, p).
func (f format) canonical(word, p uint64) uint64 {
	if f.radixBits == 0 {
		word = uint64(int64(math.Float64frombits(word))) + p
		word = min(word, word-p)
	}
	return min(word, word-p)
}
