package ground

import (
	"math/big"
	"math/bits"
	"slices"
	"strings"
)

// A Number is a finite sum of terms c·e^x with c and x rational. Powers of e
// with distinct rational exponents are linearly independent over the rationals,
// so this form is unique. The zero Number is 0.
type Number struct {
	terms []term // exponents rising, no coefficient 0
}

type term struct{ coef, exponent *big.Rat }

// newNumber returns the sum of terms, which it reorders.
func newNumber(terms []term) Number {
	slices.SortFunc(terms, func(a, b term) int { return a.exponent.Cmp(b.exponent) })
	var merged []term
	for _, t := range terms {
		if last := len(merged) - 1; last >= 0 && merged[last].exponent.Cmp(t.exponent) == 0 {
			merged[last].coef = new(big.Rat).Add(merged[last].coef, t.coef)
		} else {
			merged = append(merged, t)
		}
	}
	return Number{slices.DeleteFunc(merged, func(t term) bool { return t.coef.Sign() == 0 })}
}

// IsZero reports whether x is exactly 0.
func (x Number) IsZero() bool { return len(x.terms) == 0 }

// Rat returns x, if x is rational.
func (x Number) Rat() (*big.Rat, bool) {
	switch {
	case x.IsZero():
		return new(big.Rat), true
	case len(x.terms) == 1 && x.terms[0].exponent.Sign() == 0:
		return new(big.Rat).Set(x.terms[0].coef), true
	}
	return nil, false
}

// String returns x exactly, as in "3/2 + -4*e^(1/2)". Equal numbers give equal strings.
func (x Number) String() string {
	if x.IsZero() {
		return "0"
	}
	parts := make([]string, len(x.terms))
	for i, t := range x.terms {
		parts[i] = t.coef.RatString()
		if t.exponent.Sign() != 0 {
			parts[i] += "*e^(" + t.exponent.RatString() + ")"
		}
	}
	return strings.Join(parts, " + ")
}

// Float returns x with a relative error below 2^-precision, however much its
// terms cancel.
func (x Number) Float(precision uint) *big.Float {
	result := new(big.Float).SetPrec(precision + 2)
	if x.IsZero() {
		return result
	}
	// The error of the sum is below magnitude·2^(slack-working).
	slack := bits.Len(uint(len(x.terms))) + 4
	for working := precision + 64; ; working *= 2 {
		sum, magnitude := new(big.Float).SetPrec(working), new(big.Float).SetPrec(working)
		for _, t := range x.terms {
			value := new(big.Float).SetPrec(working).SetRat(t.coef)
			value.Mul(value, exp(t.exponent, working))
			sum.Add(sum, value)
			magnitude.Add(magnitude, value.Abs(value))
		}
		cancelled := magnitude.MantExp(nil) - sum.MantExp(nil) + 1
		if sum.Sign() != 0 && int(working)-slack-cancelled >= int(precision)+2 {
			return result.Set(sum)
		}
	}
}

// exp returns e^x with a relative error below 2^-precision: Taylor's series at
// x/2^h, which is below 2^-8 in size, squared h times.
func exp(x *big.Rat, precision uint) *big.Float {
	halvings := max(x.Num().BitLen()-x.Denom().BitLen()+9, 0)
	working := precision + uint(halvings) + 64
	small := new(big.Float).SetPrec(working).SetRat(x)
	small.SetMantExp(small, -halvings)

	sum := new(big.Float).SetPrec(working).SetInt64(1)
	power := new(big.Float).Copy(sum)
	for k := int64(1); power.Sign() != 0 && power.MantExp(nil) > -int(working); k++ {
		power.Quo(power.Mul(power, small), new(big.Float).SetInt64(k))
		sum.Add(sum, power)
	}
	for range halvings {
		sum.Mul(sum, sum)
	}
	return sum
}
