package ball

import (
	"math"
	"math/big"
)

// guardBits is the extra precision inside a function of many steps.
const guardBits = 64

// expOfRat sets z = e^x.
func (m *arithmetic) expOfRat(z *Ball, x *big.Rat) {
	// Every bit of x before the point is a bit lost from the result.
	whole := max(0, x.Num().BitLen()-x.Denom().BitLen()+1)
	if whole > 64 {
		m.overflow(z)
		return
	}
	var argument Ball
	m.finer(whole+guardBits).quo(&argument, fromInt(x.Num()), x.Denom())
	m.exp(z, &argument)
}

// exp sets z = e^x, for a narrow ball x: it sums the series at x/2^k, and
// squares k times.
func (m *arithmetic) exp(z, x *Ball) {
	if x.length() == 0 && x.isExact() {
		z.setGaussian(1, 0)
		return
	}
	halvings := int(max(0, x.top()+4+int64(math.Sqrt(float64(m.precision)))))
	fine := m.finer(halvings + guardBits)
	var small, term, sum Ball
	small.set(x)
	small.scale(int64(-halvings))
	term.setGaussian(1, 0)
	for k := int64(1); term.top() > int64(-fine.precision); k++ {
		fine.add(&sum, &sum, &term)
		fine.mul(&term, &term, &small)
		fine.quo(&term, &term, big.NewInt(k))
	}
	// Each term is less than half the one before, so the rest is at most twice this one.
	rest := term.magnitude().add(term.radius)
	sum.radius = sum.radius.add(rest).add(rest)
	for range halvings {
		fine.mul(&sum, &sum, &sum)
	}
	m.round(z, &sum)
}

// root sets z = e^(2πi/order).
func (m *arithmetic) root(z *Ball, order int) {
	// Machin's formula: 2π = 32·arccot 5 - 8·arccot 239.
	fine := m.finer(guardBits)
	angle, correction := fine.arccot(5), fine.arccot(239)
	angle.scale(5)
	correction.scale(3)
	fine.sub(angle, angle, correction)
	fine.quo(angle, angle, big.NewInt(int64(order)))
	angle.im.Set(&angle.re)
	angle.re.SetInt64(0)
	m.exp(z, angle)
}

// arccot sums an alternating series in fixed point. Each term is cut by less
// than a unit, and the rest is less than one.
func (m *arithmetic) arccot(x int64) *Ball {
	sum := &Ball{exponent: int64(-m.precision)}
	power := new(big.Int).Lsh(big.NewInt(1), uint(m.precision))
	power.Quo(power, big.NewInt(x))
	var terms int64
	for factor := big.NewInt(-x * x); power.Sign() != 0; terms++ {
		sum.re.Add(&sum.re, m.term.Quo(power, big.NewInt(2*terms+1)))
		power.Quo(power, factor)
	}
	sum.radius = newBound(uint64(terms+1), sum.exponent)
	return sum
}
