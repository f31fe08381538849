package ball

import (
	"math"
	"math/bits"

	"github.com/c2gen/c2gen/internal/plan"
)

// Horner implements plan.Field.
func (f *QuadField) Horner(dst, x, a, b plan.Vec, count int) {
	if len(f.products) < count {
		f.products = make([]counted, 2*count)
	}
	rising, falling, products := f.memory[a:][:count], f.memory[b.At(1-count):][:count], f.products[:count]
	for i := range products {
		first, second, z := &rising[i], &falling[count-1-i], &products[i]
		z.hi, z.lo = mulHigh(first.hi, first.lo, second.hi, second.lo)
		z.exponent, z.roundings = first.exponent+second.exponent+1, first.roundings+second.roundings+1
	}
	f.memory[dst].setPolynomial(&f.memory[x], products)
}

// Polynomial implements plan.Field.
func (f *QuadField) Polynomial(dst, x, a plan.Vec, count int) {
	f.memory[dst].setPolynomial(&f.memory[x], f.memory[a:][:count])
}

// A block of coefficients is summed in fixed point. Each step is off by 4 units, and the
// mantissa of x may halve the largest term at each, which leaves that at least 2^107 units.
const blockLength, blockRoundings = 16, 1 << (QuadBits - 101)

// setPolynomial takes coefficients whose mantissas may be as low as a half.
func (z *counted) setPolynomial(x *counted, coefs []counted) {
	if len(coefs) <= blockLength {
		z.setBlock(x, coefs)
		return
	}
	stride := x.Quad
	for power := 1; power < blockLength; power *= 2 {
		stride = stride.Mul(stride)
	}
	sum, roundings := Quad{}, 0.0
	for from := (len(coefs) - 1) / blockLength * blockLength; from >= 0; from -= blockLength {
		z.setBlock(x, coefs[from:min(from+blockLength, len(coefs))])
		sum, roundings = sum.Mul(stride).Add(z.Quad), larger(roundings, z.roundings)
	}
	*z = counted{sum, roundings + float64(len(coefs))*(x.roundings+2)}
}

func (z *counted) setBlock(x *counted, coefs []counted) {
	const spare = 4 // bits, for the carries of a block
	count := float64(len(coefs))
	if x.hi == 0 {
		coefs = coefs[:1]
	}
	top, roundings := highest(coefs, x.exponent+1)
	hi, lo := fixedHorner(coefs, &x.Quad, top+spare)
	lost := bits.LeadingZeros64(hi) & 63
	z.hi, z.lo, z.exponent = hi<<lost|lo>>1>>(63-lost), lo<<lost, top+spare-int64(lost)
	if hi == 0 {
		z.Quad = Quad{}
	}
	z.roundings = roundings + count*x.roundings + blockRoundings
}

// highest returns the largest exponent of a term, and the most roundings of a coefficient.
func highest(coefs []counted, step int64) (top int64, roundings float64) {
	top, rise := math.MinInt64, int64(0)
	most := uint64(0) // floats that are not negative compare as their bits do
	for i := range coefs {
		c, exponent := &coefs[i], int64(math.MinInt64)
		if c.hi != 0 {
			exponent = c.exponent + rise
		}
		top, most, rise = max(top, exponent), max(most, math.Float64bits(c.roundings)), rise+step
	}
	return top, math.Float64frombits(most)
}

// fixedHorner returns the mantissa of a polynomial's value, for a given exponent.
func fixedHorner(coefs []counted, x *Quad, exponent int64) (hi, lo uint64) {
	exponent -= int64(len(coefs)) * (x.exponent + 1)
	for i := len(coefs) - 1; i >= 0; i-- {
		exponent += x.exponent + 1
		c := &coefs[i]
		shift, high, low := uint64(exponent-c.exponent), c.hi, c.lo
		if shift >= 64 {
			high, low = 0, high>>(shift&^127)
		}
		high, low = high>>(shift&63), low>>(shift&63)|high<<1<<(^shift&63)
		hi, lo = mulHigh(hi, lo, x.hi, x.lo)
		var carry uint64
		lo, carry = bits.Add64(lo, low, 0)
		hi, _ = bits.Add64(hi, high, carry)
	}
	return hi, lo
}
