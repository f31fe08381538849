// Package number holds results: exact fractions of any size, and decimals that
// were rounded to a number of digits.
package number

import (
	"math"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

// A Number is an exact fraction or a rounded decimal. It never changes, and
// its zero value is exactly 0.
type Number struct {
	// The value is Π above / Π below · 10^exponent, or 0 if above is empty.
	// No factor is 0. With at most one a side, they are in lowest terms and
	// the one below is positive; Ratio alone makes more.
	above, below []*big.Int
	exponent     int64
	rounded      bool
}

var (
	calc bigmath.Calc
	one  = big.NewInt(1)
	ten  = big.NewInt(10)
)

// FromDecimal returns the rounded number mantissa·10^exponent.
func FromDecimal(mantissa *big.Int, exponent int64) Number {
	if mantissa.Sign() == 0 {
		return Number{rounded: true}
	}
	return Number{above: []*big.Int{new(big.Int).Set(mantissa)}, exponent: exponent, rounded: true}
}

// Ratio returns a/b for exact numbers and b ≠ 0. It does no arithmetic: only
// Fraction and Rat pay for lowest terms.
func Ratio(a, b Number) Number {
	if a.rounded || b.rounded || b.Sign() == 0 {
		panic("number: a ratio needs exact numbers and a divisor other than 0")
	}
	if a.Sign() == 0 {
		return Number{}
	}
	return Number{above: slices.Concat(a.above, b.below), below: slices.Concat(a.below, b.above)}
}

// Words returns about how many words x takes.
func Words(x Number) (words int) {
	for _, side := range [...][]*big.Int{x.above, x.below} {
		for _, factor := range side {
			words += len(factor.Bits())
		}
	}
	return words
}

// Exact reports whether x is a fraction, and not a rounded decimal.
func (x Number) Exact() bool { return !x.rounded }

// Parts returns the mantissa and the power of ten of a rounded number.
func (x Number) Parts() (mantissa *big.Int, exponent int64) {
	if x.Sign() == 0 {
		return new(big.Int), 0
	}
	if !x.rounded {
		panic("number: an exact number has no mantissa")
	}
	return new(big.Int).Set(x.above[0]), x.exponent
}

// Sign returns -1, 0 or 1.
func (x Number) Sign() int {
	sign := min(len(x.above), 1)
	for _, side := range [...][]*big.Int{x.above, x.below} {
		for _, factor := range side {
			sign *= factor.Sign()
		}
	}
	return sign
}

// Equal reports whether x and y have the same value, be they exact or rounded.
func (x Number) Equal(y Number) bool {
	if x.Sign() != y.Sign() || x.Sign() == 0 {
		return x.Sign() == y.Sign()
	}
	if x.rounded && y.rounded && x.exponent == y.exponent {
		return x.above[0].Cmp(y.above[0]) == 0
	}
	if x.exponent < y.exponent {
		x, y = y, x
	}
	left, right := calc.Product(slices.Concat(x.above, y.below)), calc.Product(slices.Concat(y.above, x.below))
	gap := uint64(x.exponent) - uint64(y.exponent)
	return gap <= uint64(right.BitLen()) && calc.Mul(left, calc.Pow(ten, gap)).Cmp(right) == 0
}

// Log10 returns the logarithm of |x|, which is -Inf for 0.
func (x Number) Log10() float64 {
	if x.Sign() == 0 {
		return math.Inf(-1)
	}
	mantissa := new(big.Float)
	twos := x.estimate(64).MantExp(mantissa)
	leading, _ := mantissa.Float64()
	return math.Log10(2*math.Abs(leading)) + float64(twos-1)*math.Log10(2) + float64(x.exponent)
}

// estimate returns Π above / Π below from the leading bits of the factors,
// with a relative error below 2^-bits.
func (x Number) estimate(bits uint) *big.Float {
	precision := bits + 64
	z := new(big.Float).SetPrec(precision).SetInt64(1)
	twos := 0
	leading := func(factor *big.Int, direction int) *big.Float {
		dropped := max(0, factor.BitLen()-int(precision))
		twos += direction * dropped
		return new(big.Float).SetInt(new(big.Int).Rsh(factor, uint(dropped)))
	}
	for _, factor := range x.above {
		z.Mul(z, leading(factor, 1))
	}
	for _, factor := range x.below {
		z.Quo(z, leading(factor, -1))
	}
	return z.SetMantExp(z, twos)
}
