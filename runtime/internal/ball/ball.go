// Package ball does arithmetic on complex floats with a wide exponent and a
// proven error bound, for results that are wanted to a number of digits.
package ball

import (
	"math"
	"math/big"
)

// A Ball is a disc that holds a complex number. Its zero value is exactly 0.
// Outside this package it never changes, so it may be copied freely.
type Ball struct {
	re, im    big.Int // the midpoint, in units of 2^exponent
	exponent  int64
	radius    bound
	unbounded bool // nothing is known; the other fields are zero
}

// maxExponent bounds all binary exponents, so that sums of a few fit an int64.
const maxExponent = 1 << 60

// Accuracy returns how many leading bits of the real part are known: 0 if it
// may be zero, and math.MaxInt32 if the ball is a single point.
func (b Ball) Accuracy() int {
	switch {
	case b.isExact():
		return math.MaxInt32
	case b.re.Sign() == 0:
		return 0
	}
	known := b.exponent + int64(b.re.BitLen()) - 1 - b.radius.top()
	return int(max(0, min(known, math.MaxInt32-1)))
}

func (b *Ball) isExact() bool { return !b.unbounded && b.radius.isZero() }
func (b *Ball) isReal() bool  { return b.im.Sign() == 0 }

// length returns the bits of the longer part of the midpoint.
func (b *Ball) length() int { return max(b.re.BitLen(), b.im.BitLen()) }

// top returns the least e with both parts of the midpoint below 2^e.
func (b *Ball) top() int64 { return b.exponent + int64(b.length()) }

func (b *Ball) set(x *Ball) {
	b.re.Set(&x.re)
	b.im.Set(&x.im)
	b.exponent, b.radius, b.unbounded = x.exponent, x.radius, x.unbounded
}

func (b *Ball) setGaussian(re, im int64) {
	b.re.SetInt64(re)
	b.im.SetInt64(im)
	b.exponent, b.radius, b.unbounded = 0, bound{}, false
}

func (b *Ball) setUnbounded() {
	b.setGaussian(0, 0)
	b.unbounded = true
}

// scale multiplies b by 2^twos.
func (b *Ball) scale(twos int64) {
	b.exponent += twos
	if !b.radius.isZero() {
		b.radius.exponent += twos
	}
}

func fromInt(x *big.Int) *Ball {
	b := new(Ball)
	b.re.Set(x)
	return b
}
