package ball

import (
	"math"
	"math/big"
	"math/bits"
)

// A bound is the non-negative number mantissa·2^exponent. Its arithmetic rounds
// upwards unless it says otherwise, and is the same on every machine.
type bound struct {
	mantissa uint64 // 0, or of exactly boundBits bits
	exponent int64
}

const boundBits = 30

func newBound(mantissa uint64, exponent int64) bound {
	if mantissa == 0 {
		return bound{}
	}
	excess := bits.Len64(mantissa) - boundBits
	if excess <= 0 {
		return bound{mantissa << -excess, exponent + int64(excess)}
	}
	mantissa = (mantissa-1)>>excess + 1
	carry := mantissa >> boundBits
	return bound{mantissa >> carry, exponent + int64(excess) + int64(carry)}
}

func (a bound) isZero() bool { return a.mantissa == 0 }

// top returns the least e with a < 2^e, for a ≠ 0.
func (a bound) top() int64 { return a.exponent + boundBits }

func (a bound) add(b bound) bound {
	if a.isZero() || !b.isZero() && a.exponent < b.exponent {
		a, b = b, a
	}
	if b.isZero() {
		return a
	}
	return newBound(a.mantissa+b.inUnits(a.exponent), a.exponent)
}

// inUnits returns ceil(a / 2^exponent), for a ≠ 0 and an exponent of at least a's.
func (a bound) inUnits(exponent int64) uint64 {
	return (a.mantissa-1)>>uint64(exponent-a.exponent) + 1
}

func (a bound) mul(b bound) bound { return newBound(a.mantissa*b.mantissa, a.exponent+b.exponent) }

// over returns a / (divisor·2^exponent), for a divisor of at most 33 bits.
func (a bound) over(divisor uint64, exponent int64) bound {
	const shift = 63 - boundBits
	return newBound((a.mantissa<<shift+divisor-1)/divisor, a.exponent-shift-exponent)
}

// leading returns floor(|x| / 2^dropped), which must fit a word.
func leading(x *big.Int, dropped int) (top uint64) {
	words := x.Bits()
	for i := dropped / bits.UintSize; i < len(words); i++ {
		if shift := i*bits.UintSize - dropped; shift < 0 {
			top |= uint64(words[i]) >> -shift
		} else {
			top |= uint64(words[i]) << shift
		}
	}
	return top
}

// modulus brackets the absolute value of b's midpoint between low·2^exponent
// and high·2^exponent, where low has about boundBits bits unless it is 0.
func (b *Ball) modulus() (low, high uint64, exponent int64) {
	length := b.length()
	if length == 0 {
		return 0, 0, 0
	}
	dropped := length - boundBits
	scaled := func(x *big.Int) uint64 { return leading(x, max(dropped, 0)) << max(-dropped, 0) }
	low, exponent = scaled(&b.re), b.exponent+int64(dropped)
	if b.isReal() {
		return low, low + 1, exponent
	}
	// The root is off by less than 1 + 2^-20, and the cut parts by less than √2.
	im := scaled(&b.im)
	root := uint64(math.Sqrt(float64(low*low + im*im)))
	return root - 1, root + 3, exponent
}

// magnitude bounds the absolute value of b's midpoint.
func (b *Ball) magnitude() bound {
	_, high, exponent := b.modulus()
	return newBound(high, exponent)
}
