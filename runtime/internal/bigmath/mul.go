package bigmath

import (
	"math/big"
	"math/bits"
)

const (
	// The sizes of the shorter operand from which transforms beat math/big's
	// Karatsuba method, in plain Go and on vectors; see BenchmarkMul.
	transformWords, vectorWords = 1500, 160
	// pieceWords bounds an operand that math/big gets, since it cannot be
	// interrupted.
	pieceWords = 1 << 14
)

// longWords returns the size from which products are done by transforms.
func longWords() int {
	if vectors.Load() != nil {
		return vectorWords
	}
	return transformWords
}

// Mul returns x·y.
func (c Calc) Mul(x, y *big.Int) *big.Int {
	if words(x) < words(y) {
		x, y = y, x
	}
	c.Poll()
	var z *big.Int
	switch long, short, v := words(x), words(y), vectors.Load(); {
	case short < longWords() && long <= pieceWords, short < 16, bits.UintSize < 64:
		return new(big.Int).Mul(x, y)
	case long > 4*short && (v == nil || long > 16*short):
		high, low := split(x, long/2)
		magnitude := new(big.Int).SetBits(y.Bits())
		c.Both(long, func() { high = c.Mul(high, magnitude) }, func() { low = c.Mul(low, magnitude) })
		z = join(high, low, long/2)
	case v != nil:
		length := x.BitLen() + y.BitLen()
		return c.newTransformer(v, length, 1).mulMatrices(Matrix{{x}}, Matrix{{y}}, length)[0][0]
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
	var left, right *big.Int
	half := len(factors) / 2
	c.Both(half*words(factors[half]), func() { left = c.Product(factors[:half]) }, func() { right = c.Product(factors[half:]) })
	return c.Mul(left, right)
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
