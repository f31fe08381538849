package bigmath

import (
	"encoding/binary"
	"math"
	"math/big"
	"slices"
)

// A Factored is a rational number: an integer times powers that are not multiplied out. Products
// of powers then cost nothing, and a sum pays only for what its terms do not share. It is in no
// normal form and never changes. Its zero value is 0.
type Factored struct {
	rest   *big.Int // nil for 0
	powers []power  // by rising base
}

// A power has a base above 1, and an exponent other than 0.
type power struct {
	base     *big.Int
	exponent int64
}

var one, two = big.NewInt(1), big.NewInt(2)

// Unfactored returns x, and keeps it.
func Unfactored(x *big.Int) Factored {
	if x.Sign() == 0 {
		return Factored{}
	}
	return Factored{rest: x}
}

// Factor returns x as powers alone: of the small primes, and of what they leave.
func Factor(x *big.Rat) Factored {
	if x.Sign() == 0 {
		return Factored{}
	}
	return Factored{big.NewInt(int64(x.Sign())), merge(factorise(x.Num()), factorise(x.Denom()), -1)}
}

func factorise(x *big.Int) (powers []power) {
	const mostPrime, mostWords = 256, 64
	twos := x.TrailingZeroBits()
	if twos > 0 {
		powers = append(powers, power{two, int64(twos)})
	}
	x = new(big.Int).Rsh(new(big.Int).Abs(x), twos)
	for p := uint64(3); p < mostPrime && x.BitLen() > 1 && words(x) <= mostWords; p += 2 {
		times := int64(0)
		for ; Residue(x, p) == 0; times++ {
			x.Quo(x, new(big.Int).SetUint64(p))
		}
		if times > 0 {
			powers = append(powers, power{new(big.Int).SetUint64(p), times})
		}
	}
	if x.BitLen() > 1 {
		powers = append(powers, power{x, 1})
	}
	return powers
}

// align visits each base of two lists, with its exponent in both.
func align(a, b []power, visit func(base *big.Int, inA, inB int64)) {
	for len(a)+len(b) > 0 {
		order := len(b) - len(a)
		if len(a) > 0 && len(b) > 0 {
			order = a[0].base.Cmp(b[0].base)
		}
		switch {
		case order < 0:
			visit(a[0].base, a[0].exponent, 0)
			a = a[1:]
		case order > 0:
			visit(b[0].base, 0, b[0].exponent)
			b = b[1:]
		default:
			visit(a[0].base, a[0].exponent, b[0].exponent)
			a, b = a[1:], b[1:]
		}
	}
}

func with(powers []power, base *big.Int, exponent int64) []power {
	if exponent == 0 {
		return powers
	}
	return append(powers, power{base, exponent})
}

// merge returns a·b^e.
func merge(a, b []power, e int64) []power {
	if len(b) == 0 {
		return a
	}
	merged := make([]power, 0, len(a)+len(b))
	align(a, b, func(base *big.Int, inA, inB int64) { merged = with(merged, base, inA+inB*e) })
	return merged
}

// IsZero reports whether x is 0.
func (x Factored) IsZero() bool { return x.rest == nil }

// RestBits returns the length of the part of x that is multiplied out.
func (x Factored) RestBits() int {
	if x.IsZero() {
		return 0
	}
	return x.rest.BitLen()
}

// Height returns the bits that x would take as a fraction: in powers of 2, and in all else.
func (x Factored) Height() (twos, others float64) {
	if x.IsZero() {
		return 0, 0
	}
	others = float64(x.rest.BitLen() - 1)
	for _, p := range x.powers {
		size, times := float64(p.base.BitLen()), math.Abs(float64(p.exponent))
		if size == 2 && p.base.Bit(0) == 0 {
			twos += times
		} else {
			others += times * (size - 0.5)
		}
	}
	return twos, others
}

// Times returns x·y.
func (c Calc) Times(x, y Factored) Factored { return c.TimesPower(x, y, 1) }

// TimesPower returns x·y^e, with 0^0 = 1. A negative e needs a y other than 0.
func (c Calc) TimesPower(x, y Factored, e int64) Factored {
	switch {
	case e == 0 || x.IsZero():
		return x
	case y.IsZero():
		return y
	case e < 0 && y.rest.BitLen() > 1:
		y = Factored{big.NewInt(int64(y.rest.Sign())), merge(y.powers, factorise(y.rest), 1)}
	}
	z, factor := Factored{x.rest, merge(x.powers, y.powers, e)}, y.rest
	switch {
	case factor.BitLen() == 1 && (factor.Sign() > 0 || e%2 == 0):
		return z
	case factor.BitLen() > 1 && e > 1:
		factor = c.Pow(factor, uint64(e))
	}
	z.rest = factor
	if x.rest.Cmp(one) != 0 {
		z.rest = c.Mul(x.rest, factor)
	}
	return z
}

// Plus returns x + y.
func (c Calc) Plus(x, y Factored) Factored {
	switch {
	case x.IsZero():
		return y
	case y.IsZero():
		return x
	}
	var shared, ofX, ofY []power
	align(x.powers, y.powers, func(base *big.Int, inX, inY int64) {
		least := min(inX, inY)
		shared, ofX, ofY = with(shared, base, least), with(ofX, base, inX-least), with(ofY, base, inY-least)
	})
	var left, right *big.Int
	c.Both(min(words(x.rest), words(y.rest)), func() { left = c.expand(x.rest, ofX) }, func() { right = c.expand(y.rest, ofY) })
	sum := left
	if sum == x.rest {
		sum = right
	}
	if sum == y.rest {
		sum = new(big.Int)
	}
	if sum.Add(left, right).Sign() == 0 {
		return Factored{}
	}
	return Factored{sum, shared}
}

// expand multiplies x by powers with positive exponents. Without any it returns x itself.
func (c Calc) expand(x *big.Int, powers []power) *big.Int {
	shift := uint(0)
	var factors []*big.Int
	for _, p := range powers {
		if p.base.Cmp(two) == 0 {
			shift = uint(p.exponent)
		} else {
			factors = append(factors, c.Pow(p.base, uint64(p.exponent)))
		}
	}
	if len(factors) > 0 {
		x = c.Mul(x, c.Product(factors))
	}
	if shift > 0 {
		x = new(big.Int).Lsh(x, shift)
	}
	return x
}

// Integer returns x multiplied out, which must not be changed, or nil if x is no integer.
func (c Calc) Integer(x Factored) *big.Int {
	if x.IsZero() {
		return new(big.Int)
	}
	var above, below []power
	for _, p := range x.powers {
		above, below = with(above, p.base, max(p.exponent, 0)), with(below, p.base, max(-p.exponent, 0))
	}
	z := c.expand(x.rest, above)
	if len(below) > 0 && below[0].base.Cmp(two) == 0 {
		if int64(z.TrailingZeroBits()) < below[0].exponent {
			return nil
		}
		z, below = new(big.Int).Rsh(z, uint(below[0].exponent)), below[1:]
	}
	if len(below) == 0 {
		return z
	}
	z, rest := c.QuoRem(z, c.expand(one, below))
	if rest.Sign() != 0 {
		return nil
	}
	return z
}

// Scale returns the least s, among products of their bases, for which each xs[i]·s^degrees[i] has no negative exponent.
func Scale(xs []Factored, degrees []int) Factored {
	s := Factored{rest: one}
	for i, x := range xs {
		var raised []power
		align(s.powers, x.powers, func(base *big.Int, inS, inX int64) {
			raised = with(raised, base, max(inS, (int64(degrees[i])-1-inX)/int64(degrees[i])))
		})
		s.powers = raised
	}
	return s
}

// Append encodes x: the number of its powers, the exponent and the base of each, and its integer.
// An exponent is a signed varint. An integer is its length in bytes with its sign, and those bytes, most significant first.
func (x Factored) Append(data []byte) []byte {
	appendInt := func(z *big.Int) {
		length := (z.BitLen() + 7) / 8
		data = slices.Grow(binary.AppendVarint(data, int64(z.Sign()*length)), length)
		data = data[:len(data)+length]
		z.FillBytes(data[len(data)-length:])
	}
	data = binary.AppendVarint(data, int64(len(x.powers)))
	for _, p := range x.powers {
		data = binary.AppendVarint(data, p.exponent)
		appendInt(p.base)
	}
	if x.IsZero() {
		return append(data, 0)
	}
	appendInt(x.rest)
	return data
}

// DecodeFactored reads what Append wrote, and returns the data after it.
func DecodeFactored(data []byte) (x Factored, rest []byte, ok bool) {
	ok = true
	readSmall := func() int64 {
		value, length := binary.Varint(data)
		ok = ok && length > 0 && value > math.MinInt64
		data = data[max(length, 0):]
		return value
	}
	readInt := func() *big.Int {
		signed := readSmall()
		length := max(signed, -signed)
		ok = ok && length <= int64(len(data))
		if !ok {
			return new(big.Int)
		}
		z := new(big.Int).SetBytes(data[:length])
		data = data[length:]
		if signed < 0 {
			z.Neg(z)
		}
		return z
	}
	var powers []power
	for count, last := readSmall(), one; ok && count != 0; count-- {
		exponent := readSmall()
		base := readInt()
		ok = ok && exponent != 0 && base.Cmp(last) > 0
		powers, last = append(powers, power{base, exponent}), base
	}
	x = Unfactored(readInt())
	if !x.IsZero() {
		x.powers = powers
	}
	return x, data, ok
}
