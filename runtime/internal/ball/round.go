package ball

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/c2gen/c2gen/runtime/internal/number"
)

// Round returns the two ends of the real part, each rounded to nearest (ties
// to even) at the given significant digits. Where they are equal, every digit
// is certain. It fails if the real part may be 0 without being exactly that.
func (b Ball) Round(digits int) (lo, hi number.Number, ok bool) {
	if b.re.Sign() == 0 {
		zero := number.FromDecimal(&b.re, 0)
		return zero, zero, b.isExact()
	}
	digits = max(digits, 1)
	if x, ok := b.roundInWords(digits); ok {
		return x, x, true
	}
	fine := 4*digits + 2*guardBits
	near, far, exponent := b.ends(fine)
	if near.Sign() <= 0 {
		return lo, hi, false
	}
	m := arithmetic{precision: far.BitLen() + fine, err: new(error)}
	var ends [2]number.Number
	for side, end := range []*big.Int{near, far} {
		mantissa, tens := m.toDecimal(end, exponent, digits, side)
		if mantissa == nil {
			return lo, hi, false
		}
		if b.re.Sign() < 0 {
			mantissa.Neg(mantissa)
			side = 1 - side
		}
		ends[side] = number.FromDecimal(mantissa, tens)
	}
	return ends[0], ends[1], true
}

// roundInWords serves the usual probability: a few digits of a number that is not tiny, known far better than that, and not near a tie.
func (b *Ball) roundInWords(digits int) (x number.Number, ok bool) {
	const mostDigits, mostTens, margin = 18, 1000, 1 << 20
	if digits > mostDigits || b.re.Sign() < 0 || b.top() > 0 || b.top() < -3*mostTens || 3*b.Accuracy() < 10*digits+3*15 {
		return x, false
	}
	value, _ := b.Quad()
	least := uint64(math.Pow10(digits - 1))
	for tens := int64(digits) - 2 - timesLog10Of2(b.top()); ; tens++ {
		scaled := value
		for left := tens; left > 0; left -= mostDigits {
			scaled = scaled.Mul(QuadOf(uint64(math.Pow10(int(min(left, mostDigits))))))
		}
		if scaled.exponent < 0 {
			continue
		}
		whole := scaled.hi >> max(63-scaled.exponent, 0)
		if whole < least {
			continue
		}
		// The error is below 2^-14 of a unit, and so below the margin.
		fraction := (scaled.hi<<(scaled.exponent+1) | scaled.lo>>max(63-scaled.exponent, 0)) >> 32
		if tens < 0 || whole >= 10*least || fraction-(1<<31-margin) < 2*margin {
			return x, false
		}
		return number.FromDecimal(new(big.Int).SetUint64(whole+fraction>>31), -tens), true
	}
}

// ends brackets the absolute value of the real part between near·2^exponent
// and far·2^exponent, with up to extra more bits than the midpoint has. If the
// bracket reaches 0, then near ≤ 0 and the other results mean nothing.
func (b *Ball) ends(extra int) (near, far *big.Int, exponent int64) {
	midpoint, reach := new(big.Int).Abs(&b.re), new(big.Int)
	exponent = b.exponent
	if !b.radius.isZero() {
		if b.radius.exponent > b.top() {
			return reach, reach, 0
		}
		exponent -= int64(extra)
		midpoint.Lsh(midpoint, uint(extra))
		if gap := b.radius.exponent - exponent; gap >= 0 {
			reach.Lsh(reach.SetUint64(b.radius.mantissa), uint(gap))
		} else {
			reach.SetUint64(b.radius.inUnits(exponent))
		}
	}
	return new(big.Int).Sub(midpoint, reach), midpoint.Add(midpoint, reach), exponent
}

// toDecimal rounds x·2^twos > 0 to mantissa·10^tens. Its own errors move the
// value down for side 0 and up for side 1. It makes none on a tie, since all
// the numbers involved then fit the precision.
func (m *arithmetic) toDecimal(x *big.Int, twos int64, digits, side int) (mantissa *big.Int, tens int64) {
	tens = timesLog10Of2(twos+int64(x.BitLen())) - int64(digits) - 3 // leaves some digits to round away
	scaled, fives := fromInt(x), new(Ball)
	m.pow(fives, fromInt(big.NewInt(5)), uint64(max(tens, -tens)))
	switch {
	case tens <= 0:
		m.mul(scaled, scaled, fives)
	case fives.isExact():
		m.quo(scaled, scaled, &fives.re)
	default:
		m.inv(fives, fives)
		m.mul(scaled, scaled, fives)
	}
	if scaled.unbounded {
		return nil, 0
	}
	near, far, exponent := scaled.ends(guardBits)
	end := [...]*big.Int{near, far}[side]
	exponent += twos - tens
	whole := new(big.Int)
	inexact := cut(whole, end.Lsh(end, uint(max(exponent, 0))), uint(max(-exponent, 0))) != 0

	dropped := int64(len(whole.String()) - digits)
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(dropped), nil)
	mantissa, rest := whole.QuoRem(whole, unit, new(big.Int))
	half := rest.Lsh(rest, 1).Cmp(unit)
	if half > 0 || half == 0 && (inexact || mantissa.Bit(0) == 1) {
		mantissa.Add(mantissa, big.NewInt(1))
	}
	if len(mantissa.String()) > digits {
		mantissa.Quo(mantissa, big.NewInt(10))
		dropped++
	}
	return mantissa, tens + dropped
}

// timesLog10Of2 returns x·log10(2), off by less than 1.1 for |x| ≤ 2^60.
func timesLog10Of2(x int64) int64 {
	if x < 0 {
		return -timesLog10Of2(-x)
	}
	product, _ := bits.Mul64(uint64(x), 0x4d104d427de7fbcc)
	return int64(product)
}
