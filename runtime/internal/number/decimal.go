package number

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Decimal returns x rounded to nearest, ties to even, at the given significant
// digits (at least 1). It is laid out as by %g, without trailing zeros.
func (x Number) Decimal(digits int) string {
	if x.Sign() == 0 {
		return "0"
	}
	digits = max(digits, 1)
	// The digits do not depend on the power of ten, which may be huge.
	text, exponent := Number{above: x.above, below: x.below}.significand(digits)
	text, exponent = strings.TrimRight(text, "0"), exponent+x.exponent
	sign := ""
	if x.Sign() < 0 {
		sign = "-"
	}
	switch {
	case exponent < -4 || exponent >= int64(digits):
		return fmt.Sprintf("%s%se%+03d", sign, withPoint(text, 1), exponent)
	case exponent < 0:
		return sign + "0." + strings.Repeat("0", int(-exponent-1)) + text
	default:
		return sign + withPoint(text, int(exponent)+1)
	}
}

func withPoint(text string, whole int) string {
	if len(text) <= whole {
		return text + strings.Repeat("0", whole-len(text))
	}
	return text[:whole] + "." + text[whole:]
}

// significand returns the rounded digits of x, and the power of ten of the first.
func (x Number) significand(digits int) (text string, exponent int64) {
	if len(x.above) == 1 && len(x.below) == 0 && x.above[0].IsUint64() { // as most are that have been rounded
		text = strconv.FormatUint(x.above[0].Uint64(), 10)
		if len(text) <= digits {
			return text, int64(len(text) - 1)
		}
	}
	exponent = int64(math.Floor(x.Log10()))
	least := calc.Pow(ten, uint64(digits-1))
	for limit := calc.Mul(least, ten); ; {
		halves, whole := x.halves(int64(digits)-1-exponent, digits)
		mantissa := new(big.Int).Rsh(halves, 1)
		switch {
		case mantissa.Cmp(least) < 0:
			exponent--
		case mantissa.Cmp(limit) >= 0:
			exponent++
		default:
			if halves.Bit(0) == 1 && (!whole || mantissa.Bit(0) == 1) {
				mantissa.Add(mantissa, one)
			}
			text = calc.Text(mantissa)
			return text, exponent + int64(len(text)-digits)
		}
	}
}

// estimatedDigits bounds the digits that are first tried in floating point.
const estimatedDigits = 5000

// halves returns floor(2·|x|·10^tens), which has about the given digits, and
// whether nothing was cut off.
func (x Number) halves(tens int64, digits int) (floor *big.Int, whole bool) {
	if digits <= estimatedDigits {
		// The estimate is within 2^-64 of the truth, so it settles the matter
		// unless it lies within 2^-32 of an integer.
		const fractionBits = 32
		z := x.estimateScaled(tens, uint(4*digits+128))
		fixed, _ := z.SetMantExp(z.Abs(z), 1+fractionBits).Int(nil)
		if fixed != nil {
			floor, fraction := fixed.QuoRem(fixed, big.NewInt(1<<fractionBits), new(big.Int))
			if fraction.Sign() != 0 && fraction.Uint64() != 1<<fractionBits-1 {
				return floor, false
			}
		}
	}
	above, below := x.terms(calc, tens)
	floor, rest := calc.QuoRem(above.Lsh(above.Abs(above), 1), below)
	return floor, rest.Sign() == 0
}

// estimateScaled is estimate times 10^tens. Out of range it is 0 or infinite.
func (x Number) estimateScaled(tens int64, bits uint) *big.Float {
	z := x.estimate(bits + 64)
	if z.IsInf() || z.Sign() == 0 {
		return z
	}
	fives, square := new(big.Float).SetPrec(z.Prec()).SetInt64(1), new(big.Float).SetPrec(z.Prec()).SetInt64(5)
	for e := max(tens, -tens); e > 0; e /= 2 {
		if e&1 == 1 {
			fives.Mul(fives, square)
		}
		square.Mul(square, square)
	}
	if tens < 0 {
		z.Quo(z, fives)
	} else {
		z.Mul(z, fives)
	}
	return z.SetMantExp(z, int(tens))
}

var errFloatRange = errors.New("the value lies outside the range of a big.Float, about 10^±646000000")

// exactTens bounds the power of ten up to which Float rounds exactly.
const exactTens = 10000

// Float returns x rounded to nearest at the given bits (at least 1). A rounded
// x with a huge exponent may go either way when it is within 2^-64 units in the
// last place of a tie.
func (x Number) Float(bits uint) (*big.Float, error) {
	z := new(big.Float).SetPrec(max(bits, 1))
	switch {
	case x.Sign() == 0:
		return z, nil
	case math.Abs(x.Log10()) > big.MaxExp*math.Log10(2)+1:
		return nil, errFloatRange
	case max(x.exponent, -x.exponent) > exactTens:
		z.Set(x.estimateScaled(x.exponent, bits+64))
	default:
		above, below := x.terms(calc, 0)
		twos := int(bits) + 3 - (above.BitLen() - below.BitLen())
		quotient, rest := calc.QuoRem(above.Lsh(above, uint(max(twos, 0))), below.Lsh(below, uint(max(-twos, 0))))
		// One more bit remembers that something was cut off.
		quotient.Lsh(quotient, 1).Add(quotient, big.NewInt(int64(rest.Sign())))
		z.SetMantExp(z.SetInt(quotient), -twos-1)
	}
	if z.IsInf() || z.Sign() == 0 {
		return nil, errFloatRange
	}
	return z, nil
}
