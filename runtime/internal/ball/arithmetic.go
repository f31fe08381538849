package ball

import (
	"errors"
	"math/big"
	"math/bits"
)

var errOverflow = errors.New("a value lies outside the range of the floats, about 10^±(3·10^17)")

// An arithmetic does operations on balls at one precision. The result holds
// every value that numbers in the operands can give, and may be an operand.
type arithmetic struct {
	precision int
	err       *error

	re, im, term big.Int // scratch
}

// finer returns an arithmetic with more bits, which reports to the same error.
func (m *arithmetic) finer(extra int) *arithmetic {
	return &arithmetic{precision: m.precision + extra, err: m.err}
}

// finish sets z to the ball whose midpoint is in m.re and m.im, rounded.
func (m *arithmetic) finish(z *Ball, exponent int64, radius bound) {
	length := max(m.re.BitLen(), m.im.BitLen())
	excess := max(length-m.precision, 0)
	exponent += int64(excess)
	lost := cut(&z.re, &m.re, uint(excess)) + cut(&z.im, &m.im, uint(excess))
	radius = radius.add(newBound(lost, exponent))
	if length == 0 {
		exponent = 0
	}
	radius.exponent = max(radius.exponent, -maxExponent)
	z.exponent, z.radius, z.unbounded = exponent, radius, false
	if exponent > maxExponent || exponent < -maxExponent {
		m.overflow(z)
	} else if radius.exponent > maxExponent {
		z.setUnbounded()
	}
}

// cut sets z = x/2^count, rounded towards zero, and returns the error in units.
func cut(z, x *big.Int, count uint) (lost uint64) {
	sign := x.Sign()
	if count == 0 || sign == 0 {
		z.Set(x)
		return 0
	}
	if x.TrailingZeroBits() < count {
		lost = 1
	}
	z.Rsh(x.Abs(x), count)
	if sign < 0 {
		z.Neg(z)
	}
	return lost
}

func (m *arithmetic) overflow(z *Ball) {
	*m.err = errOverflow
	z.setUnbounded()
}

// round sets z = x at m's precision.
func (m *arithmetic) round(z, x *Ball) { m.add(z, x, &Ball{}) }

func (m *arithmetic) add(z, x, y *Ball) { m.combine(z, x, y, (*big.Int).Add) }
func (m *arithmetic) sub(z, x, y *Ball) { m.combine(z, x, y, (*big.Int).Sub) }

func (m *arithmetic) combine(z, x, y *Ball, op func(z, x, y *big.Int) *big.Int) {
	if x.unbounded || y.unbounded {
		z.setUnbounded()
		return
	}
	radius := x.radius.add(y.radius)
	// A midpoint far below the other's last bit goes into the radius, so that
	// no shift is longer than the precision calls for.
	far := int64(m.precision) + boundBits
	switch xLength, yLength := int64(x.length()), int64(y.length()); {
	case yLength == 0 || xLength != 0 && y.exponent+yLength < x.exponent+xLength-far:
		m.re.Set(&x.re)
		m.im.Set(&x.im)
		m.finish(z, x.exponent, radius.add(y.magnitude()))
	case xLength == 0 || x.exponent+xLength < y.exponent+yLength-far:
		op(&m.re, m.term.SetInt64(0), &y.re)
		op(&m.im, &m.term, &y.im)
		m.finish(z, y.exponent, radius.add(x.magnitude()))
	case x.exponent > y.exponent:
		gap := uint(x.exponent - y.exponent)
		op(&m.re, m.term.Lsh(&x.re, gap), &y.re)
		op(&m.im, m.term.Lsh(&x.im, gap), &y.im)
		m.finish(z, y.exponent, radius)
	default:
		gap := uint(y.exponent - x.exponent)
		op(&m.re, &x.re, m.term.Lsh(&y.re, gap))
		op(&m.im, &x.im, m.term.Lsh(&y.im, gap))
		m.finish(z, x.exponent, radius)
	}
}

func (m *arithmetic) mul(z, x, y *Ball) {
	if x.unbounded || y.unbounded {
		z.setUnbounded()
		return
	}
	var radius bound
	if !x.radius.isZero() {
		radius = x.radius.mul(y.magnitude().add(y.radius))
	}
	if !y.radius.isZero() {
		radius = radius.add(y.radius.mul(x.magnitude()))
	}
	m.re.Mul(&x.re, &y.re)
	if x.isReal() && y.isReal() {
		m.im.SetInt64(0)
	} else {
		m.re.Sub(&m.re, m.term.Mul(&x.im, &y.im))
		m.im.Add(m.im.Mul(&x.re, &y.im), m.term.Mul(&x.im, &y.re))
	}
	m.finish(z, x.exponent+y.exponent, radius)
}

// pow sets z = x^e. Here z must not be x.
func (m *arithmetic) pow(z, x *Ball, e uint64) {
	z.setGaussian(1, 0)
	for bit := bits.Len64(e) - 1; bit >= 0; bit-- {
		m.mul(z, z, z)
		if e>>bit&1 == 1 {
			m.mul(z, z, x)
		}
	}
}

// quo sets z = x/d for an integer d > 0, exactly if the result fits.
func (m *arithmetic) quo(z, x *Ball, d *big.Int) {
	if x.unbounded {
		z.setUnbounded()
		return
	}
	shift := max(0, m.precision+2+d.BitLen()-x.length())
	var lost uint64
	for _, part := range [][2]*big.Int{{&m.re, &x.re}, {&m.im, &x.im}} {
		part[0].QuoRem(part[0].Lsh(part[1], uint(shift)), d, &m.term)
		if m.term.Sign() != 0 {
			lost++
		}
	}
	dropped := max(0, d.BitLen()-boundBits)
	exponent := x.exponent - int64(shift)
	m.finish(z, exponent, x.radius.over(leading(d, dropped), int64(dropped)).add(newBound(lost, exponent)))
}

// inv sets z = 1/x. Within r of a midpoint c, that is within r/(|c|·(|c|-r))
// of 1/c.
func (m *arithmetic) inv(z, x *Ball) {
	low, _, exponent := x.modulus()
	var reach uint64 // the radius, in the units of low
	if !x.radius.isZero() {
		reach = low
		if x.radius.exponent <= exponent {
			reach = x.radius.inUnits(exponent)
		}
	}
	if reach >= low {
		z.setUnbounded()
		return
	}
	spread := x.radius.over(low, exponent).over(low-reach, exponent)
	conjugate := fromInt(&x.re)
	conjugate.im.Neg(&x.im)
	conjugate.exponent = -x.exponent
	norm := new(big.Int).Mul(&x.re, &x.re)
	m.quo(z, conjugate, norm.Add(norm, m.term.Mul(&x.im, &x.im)))
	m.add(z, z, &Ball{radius: spread})
}
