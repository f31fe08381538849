package bigmath

import (
	"math/big"
	"math/bits"
)

const (
	// transformWords is the size of the shorter operand from which transforms
	// beat math/big's Karatsuba method; see BenchmarkMul.
	transformWords = 1500
	// pieceWords bounds an operand that math/big gets, since it cannot be
	// interrupted.
	pieceWords = 1 << 14
)

// Mul returns x·y.
func (c Calc) Mul(x, y *big.Int) *big.Int {
	if words(x) < words(y) {
		x, y = y, x
	}
	c.poll()
	var z *big.Int
	switch long, short := words(x), words(y); {
	case short < transformWords && long <= pieceWords, short < 16, bits.UintSize < 64:
		return new(big.Int).Mul(x, y)
	case long > 4*short:
		high, low := split(x, long/2)
		magnitude := new(big.Int).SetBits(y.Bits())
		c.both(long, func(c Calc) { high = c.Mul(high, magnitude) }, func(c Calc) { low = c.Mul(low, magnitude) })
		z = join(high, low, long/2)
	default:
		z = new(big.Int).SetBits(c.convolve(x.Bits(), y.Bits()))
	}
	if x.Sign() != y.Sign() {
		z.Neg(z)
	}
	return z
}

// Product returns the product of the factors, which is 1 if there are none.
func (c Calc) Product(factors []*big.Int) *big.Int {
	switch len(factors) {
	case 0:
		return big.NewInt(1)
	case 1:
		return new(big.Int).Set(factors[0])
	}
	half := len(factors) / 2
	return c.Mul(c.Product(factors[:half]), c.Product(factors[half:]))
}

// Pow returns x^e, with 0^0 = 1.
func (c Calc) Pow(x *big.Int, e uint64) *big.Int {
	twos := x.TrailingZeroBits()
	odd := new(big.Int).Rsh(x, twos)
	z := big.NewInt(1)
	for bit := bits.Len64(e) - 1; bit >= 0; bit-- {
		z = c.Mul(z, z)
		if e>>bit&1 == 1 {
			z = c.Mul(z, odd)
		}
	}
	return z.Lsh(z, twos*uint(e))
}
