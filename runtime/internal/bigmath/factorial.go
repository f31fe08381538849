package bigmath

import (
	"math"
	"math/big"
	"math/bits"
)

// Factorial returns n!.
func (c Calc) Factorial(n int) *big.Int { return c.factorialOver(n) }

// Binomial returns n!/(k!·(n−k)!), for 0 ≤ k ≤ n.
func (c Calc) Binomial(n, k int) *big.Int {
	const few = 32
	k = min(k, n-k)
	if k > few && k > n/few/few {
		return c.factorialOver(n, k, n-k)
	}
	factors := make([]*big.Int, k)
	for i := range factors {
		factors[i] = big.NewInt(int64(n - i))
	}
	z, _ := c.QuoRem(c.Product(factors), c.Factorial(k))
	return z
}

// factorialOver returns n! over the factorials of some parts of n. It takes the primes
// by the bits of their exponents, so that most of the work is a few squarings.
func (c Calc) factorialOver(n int, parts ...int) *big.Int {
	exponent := func(p int) (e int) {
		for rest := n / p; rest > 0; rest /= p {
			e += rest
		}
		for _, part := range parts {
			for rest := part / p; rest > 0; rest /= p {
				e -= rest
			}
		}
		return e
	}
	packed := make([][]uint64, bits.Len(uint(n))) // for each bit, words that are products of primes
	composite := make([]uint8, n/16+1)            // a bit for each odd number
	for p := 3; p <= n; p += 2 {
		if composite[p/16]>>(p/2%8)&1 == 1 {
			continue
		}
		c.Poll()
		for multiple := int64(p) * int64(p); multiple <= int64(n); multiple += 2 * int64(p) {
			composite[multiple/16] |= 1 << (multiple / 2 % 8)
		}
		for e := uint(exponent(p)); e > 0; e &= e - 1 {
			list := &packed[bits.TrailingZeros(e)]
			if last := len(*list) - 1; last >= 0 && (*list)[last] <= math.MaxUint64/uint64(p) {
				(*list)[last] *= uint64(p)
			} else {
				*list = append(*list, uint64(p))
			}
		}
	}
	z := big.NewInt(1)
	for bit := len(packed) - 1; bit >= 0; bit-- {
		factors := make([]*big.Int, len(packed[bit]))
		for i, word := range packed[bit] {
			factors[i] = new(big.Int).SetUint64(word)
		}
		z = c.Mul(c.Mul(z, z), c.Product(factors))
	}
	return z.Lsh(z, uint(exponent(2)))
}
