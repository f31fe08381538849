package number

import (
	"context"
	"math/big"

	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

// ScaledBy returns x·Π bases[i]^exponents[i], for pairwise coprime bases above 1. It may keep x.
func ScaledBy(c bigmath.Calc, x *big.Int, bases []*big.Int, exponents []int64) Number {
	if x.Sign() == 0 {
		return Number{}
	}
	var above, below []*big.Int
	for i, base := range bases {
		if e := exponents[i]; e > 0 {
			above = append(above, c.Pow(base, uint64(e)))
		} else {
			x, below = cancel(c, x, base, uint64(-e), below)
		}
	}
	if len(above) > 0 {
		x = c.Mul(x, c.Product(above))
	}
	return Number{above: []*big.Int{x}, below: []*big.Int{c.Product(below)}}
}

// cancel brings x/base^e to lowest terms: it returns the new numerator, and
// appends the factors of the denominator to below. Its gcds are no larger than
// the base.
func cancel(c bigmath.Calc, x, base *big.Int, e uint64, below []*big.Int) (*big.Int, []*big.Int) {
	if e == 0 {
		return x, below
	}
	_, rest := c.QuoRem(x, base)
	common := c.GCD(rest, base)
	switch {
	case common.Cmp(one) == 0:
		return x, append(below, c.Pow(base, e))
	case rest.Sign() == 0:
		times := multiplicity(c, x, base, e)
		if twos := base.TrailingZeroBits(); int(twos) == base.BitLen()-1 {
			x = new(big.Int).Rsh(x, twos*uint(times))
		} else {
			x, _ = c.QuoRem(x, c.Pow(base, times))
		}
		return cancel(c, x, base, e-times, below)
	default:
		x, below = cancel(c, x, common, e, below)
		cofactor, _ := c.QuoRem(base, common)
		return cancel(c, x, cofactor, e, below)
	}
}

// multiplicity returns how often base divides x ≠ 0, or limit if that is less.
func multiplicity(c bigmath.Calc, x, base *big.Int, limit uint64) uint64 {
	if twos := base.TrailingZeroBits(); int(twos) == base.BitLen()-1 {
		return min(limit, uint64(x.TrailingZeroBits()/twos))
	}
	var squares []*big.Int // base^(2^i), each of which divides x
	for square := base; ; square = c.Mul(square, square) {
		_, rest := c.QuoRem(x, square)
		if rest.Sign() != 0 {
			x = rest
			break
		}
		if 1<<len(squares) >= limit {
			return limit
		}
		squares = append(squares, square)
	}
	var times uint64
	for i := len(squares) - 1; i >= 0; i-- {
		quotient, rest := c.QuoRem(x, squares[i])
		x = rest
		if rest.Sign() == 0 {
			x, times = quotient, times+1<<i
		}
	}
	return min(limit, times)
}

// Reduced returns x in lowest terms, after which Fraction and Rat need no gcd.
// Its only error is that of ctx.
func (x Number) Reduced(ctx context.Context) (Number, error) {
	if len(x.above) < 2 {
		return x, nil
	}
	err := bigmath.Do(ctx, 1, func(c bigmath.Calc) {
		above, below := x.lowestTerms(c)
		x = Number{above: []*big.Int{above}, below: []*big.Int{below}}
	})
	return x, err
}

// terms returns new integers whose quotient is x·10^tens, the second positive.
func (x Number) terms(c bigmath.Calc, tens int64) (above, below *big.Int) {
	if x.Sign() == 0 {
		return new(big.Int), big.NewInt(1)
	}
	above, below = c.Product(x.above), c.Product(x.below)
	tens += x.exponent
	if tens > 0 {
		above = c.Mul(above, c.Pow(ten, uint64(tens)))
	} else if tens < 0 {
		below = c.Mul(below, c.Pow(ten, uint64(-tens)))
	}
	if below.Sign() < 0 {
		above.Neg(above)
		below.Neg(below)
	}
	return above, below
}

func (x Number) lowestTerms(c bigmath.Calc) (above, below *big.Int) {
	above, below = x.terms(c, 0)
	if x.rounded || len(x.above) > 1 {
		common := c.GCD(above, below)
		above, _ = c.QuoRem(above, common)
		below, _ = c.QuoRem(below, common)
	}
	return above, below
}

// Rat returns x as a new big.Rat. For a rounded x that is the decimal itself,
// whose size grows with its exponent.
func (x Number) Rat() *big.Rat {
	above, below := x.lowestTerms(calc)
	z := new(big.Rat).SetInt(above)
	z.Denom().Set(below) // SetFrac would look for a common factor again
	return z
}

// Fraction returns an exact x in lowest terms, as 12 or -7/2. A rounded x is
// no fraction, and comes as a decimal with all the digits that it has.
func (x Number) Fraction() string { return string(AppendFraction(calc, nil, x)) }

// AppendFraction appends what Fraction returns.
func AppendFraction(c bigmath.Calc, text []byte, x Number) []byte {
	if x.rounded {
		mantissa, _ := x.Parts()
		return append(text, x.Decimal(len(c.Text(mantissa.Abs(mantissa))))...)
	}
	if len(x.above) != 1 || len(x.below) != 1 {
		above, below := x.lowestTerms(c)
		x = Number{above: []*big.Int{above}, below: []*big.Int{below}}
	}
	if x.below[0].Cmp(one) == 0 {
		return c.Append(text, x.above[0])
	}
	var below []byte
	c.Both(len(x.below[0].Bits()), func() { text = c.Append(text, x.above[0]) }, func() { below = c.Append(nil, x.below[0]) })
	return append(append(text, '/'), below...)
}
