package bigmath

import (
	"math/big"
	"math/bits"
)

// lehmerWords is the size up to which math/big's quadratic gcd is used; see
// BenchmarkGCD.
const lehmerWords = 4000

// GCD returns the greatest common divisor of |x| and |y|.
func (c Calc) GCD(x, y *big.Int) *big.Int {
	if x.Sign() == 0 || y.Sign() == 0 {
		return new(big.Int).GCD(nil, nil, x, y)
	}
	xTwos, yTwos := x.TrailingZeroBits(), y.TrailingZeroBits()
	p := pair{{new(big.Int).Rsh(x, xTwos)}, {new(big.Int).Rsh(y, yTwos)}}
	for p.order(); p[1][0].Sign() != 0 && words(p[0][0]) > lehmerWords; {
		p.divide(c)
		if words(p[1][0]) > lehmerWords {
			p.shrink(c, p[0][0].BitLen()*2/3)
		}
	}
	z := new(big.Int).GCD(nil, nil, p[0][0], p[1][0])
	return z.Lsh(z, min(xTwos, yTwos))
}

// A pair is two rows, each a number and then, if they are wanted, the two
// coefficients that make it from the numbers at the start. Only invertible
// row operations are applied, so the gcd stays the same however good or bad
// the guesses from leading bits are.
type pair [2][]*big.Int

// order makes both numbers non-negative and puts the larger first.
func (p *pair) order() {
	for _, row := range p {
		if row[0].Sign() < 0 {
			for _, entry := range row {
				entry.Neg(entry)
			}
		}
	}
	if p[0][0].Cmp(p[1][0]) < 0 {
		p[0], p[1] = p[1], p[0]
	}
}

// divide does one step of Euclid's algorithm.
func (p *pair) divide(c Calc) {
	quotient, rest := c.QuoRem(p[0][0], p[1][0])
	p[0][0] = rest
	for i, entry := range p[0][1:] {
		entry.Sub(entry, c.Mul(quotient, p[1][i+1]))
	}
	p[0], p[1] = p[1], p[0]
}

// shrink runs Euclid's algorithm until the second number has at most target
// bits, which is at least half of what the first has now.
func (p *pair) shrink(c Calc, target int) {
	stride := (p[0][0].BitLen()-target)/2 + 1
	if stride < 16*bits.UintSize {
		stride = 30 // by words from here on
	}
	for p[1][0].BitLen() > target {
		length := p[0][0].BitLen()
		gain := min(stride, length-target)
		if dropped := length - 2*gain - 3; dropped > 0 && p[1][0].BitLen() > length-gain {
			p.apply(c, leadingSteps(c, p, uint(dropped), gain+3))
		}
		if p[0][0].BitLen() >= length && p[1][0].Sign() != 0 {
			p.divide(c)
		}
	}
}

// leadingSteps returns the coefficients that shrink the numbers of p to target
// bits once their low bits are dropped.
func leadingSteps(c Calc, p *pair, dropped uint, target int) [2][]*big.Int {
	x, y := new(big.Int).Rsh(p[0][0], dropped), new(big.Int).Rsh(p[1][0], dropped)
	if !x.IsInt64() {
		top := pair{{x, big.NewInt(1), new(big.Int)}, {y, new(big.Int), big.NewInt(1)}}
		top.shrink(c, target)
		return [2][]*big.Int{top[0][1:], top[1][1:]}
	}
	upper, lower := [3]int64{x.Int64(), 1, 0}, [3]int64{y.Int64(), 0, 1}
	for lower[0]>>target != 0 {
		q := upper[0] / lower[0]
		upper, lower = lower, [3]int64{upper[0] - q*lower[0], upper[1] - q*lower[1], upper[2] - q*lower[2]}
	}
	return [2][]*big.Int{{x.SetInt64(upper[1]), y.SetInt64(upper[2])}, {big.NewInt(lower[1]), big.NewInt(lower[2])}}
}

// apply multiplies p from the left by a matrix.
func (p *pair) apply(c Calc, matrix [2][]*big.Int) {
	for i := range p[0] {
		upper, lower := p[0][i], p[1][i]
		for row, coefficients := range matrix {
			sum := c.Mul(coefficients[0], upper)
			p[row][i] = sum.Add(sum, c.Mul(coefficients[1], lower))
		}
	}
	p.order()
}
