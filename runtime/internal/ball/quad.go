package ball

import (
	"math"
	"math/big"
	"math/bits"
)

// A Quad is a float of 128 bits that is not negative. It is made of integers, so it is the same on
// every machine. Its operations round down, by a relative error below 2^-QuadBits. Its zero value is 0.
type Quad struct {
	hi, lo   uint64 // the mantissa, in units of 2^-127; at least 1 unless it is 0
	exponent int64
}

// QuadBits is the accuracy of one operation.
const QuadBits = 124

// QuadOf returns an integer, exactly.
func QuadOf(x uint64) Quad {
	length := bits.Len64(x)
	return Quad{hi: x << ((64 - length) & 63), exponent: int64(length - 1)}
}

// IsZero reports whether a is 0.
func (a Quad) IsZero() bool { return a.hi == 0 }

// mulHigh returns the upper half of a product of 128 bits by 128, too low by less than 3.
func mulHigh(aHi, aLo, bHi, bLo uint64) (hi, lo uint64) {
	hi, lo = bits.Mul64(aHi, bHi)
	left, _ := bits.Mul64(aHi, bLo)
	right, _ := bits.Mul64(aLo, bHi)
	lo, carry := bits.Add64(lo, left, 0)
	hi, _ = bits.Add64(hi, 0, carry)
	lo, carry = bits.Add64(lo, right, 0)
	hi, _ = bits.Add64(hi, 0, carry)
	return hi, lo
}

// Mul returns a·b.
func (a Quad) Mul(b Quad) (product Quad) {
	hi, lo := mulHigh(a.hi, a.lo, b.hi, b.lo)
	product.hi, product.lo, product.exponent = normalised(hi, lo, a.exponent+b.exponent)
	return product
}

// normalised makes a quad of the product of two mantissas, and the sum of their exponents.
func normalised(hi, lo uint64, exponent int64) (_, _ uint64, _ int64) {
	top := hi >> 63
	again := top - 1 // all ones where the product is below 2, and must be doubled
	lo, carry := bits.Add64(lo, lo&again, 0)
	hi, _ = bits.Add64(hi, hi&again, carry)
	return hi, lo, exponent + int64(top)
}

// Add returns a + b.
func (a Quad) Add(b Quad) Quad {
	if a.hi == 0 || b.hi != 0 && a.exponent < b.exponent {
		a, b = b, a
	}
	gap := uint64(a.exponent - b.exponent)
	switch {
	case gap >= 128:
		return a
	case gap >= 64:
		b.hi, b.lo = 0, b.hi>>(gap&63)
	default:
		b.hi, b.lo = b.hi>>gap, b.lo>>gap|b.hi<<1<<(63-gap)
	}
	lo, carry := bits.Add64(a.lo, b.lo, 0)
	hi, carry := bits.Add64(a.hi, b.hi, carry)
	if carry != 0 {
		return Quad{1<<63 | hi>>1, lo>>1 | hi<<63, a.exponent + 1}
	}
	return Quad{hi, lo, a.exponent}
}

// Ball returns a as a ball, exactly.
func (a Quad) Ball() (b Ball) {
	if !a.IsZero() {
		b.re.Or(b.re.Lsh(b.re.SetUint64(a.hi), 64), new(big.Int).SetUint64(a.lo))
		b.exponent = a.exponent - 127
	}
	return b
}

// Quad returns the absolute value and the sign of the real part of b's midpoint.
func (b Ball) Quad() (a Quad, sign int) {
	length := b.re.BitLen()
	if length == 0 {
		return Quad{}, 0
	}
	x := new(big.Int).Abs(&b.re)
	x.Rsh(x.Lsh(x, 128), uint(length))
	return quadOfMantissa(x, b.exponent+int64(length)-1), b.re.Sign()
}

func quadOfMantissa(x *big.Int, exponent int64) Quad {
	lo := new(big.Int).And(x, new(big.Int).SetUint64(math.MaxUint64)).Uint64()
	return Quad{new(big.Int).Rsh(x, 64).Uint64(), lo, exponent}
}

// Around returns the ball around 0 whose radius is at least 2^size.
func Around(size float64) Ball {
	switch {
	case math.IsInf(size, -1):
		return Ball{}
	case !(size < maxExponent):
		return Ball{unbounded: true}
	}
	return Ball{radius: newBound(1, int64(math.Ceil(max(size, -maxExponent/2))))}
}

// Size returns a bound on the base-2 logarithm of every number in b.
func (b Ball) Size() float64 {
	all := b.magnitude().add(b.radius)
	switch {
	case b.unbounded:
		return math.Inf(1)
	case all.isZero():
		return math.Inf(-1)
	}
	return math.Nextafter(float64(all.top()), math.Inf(1))
}
