package bigmath

import (
	"math/big"
	"math/bits"
)

const guardBits = 16

// newtonWords returns the size of divisor and quotient from which Newton's
// method beats math/big; see BenchmarkQuoRem.
func newtonWords() int { return min(6*longWords(), 6000) }

// QuoRem returns x/y, truncated towards zero, and the remainder, like big.Int.
func (c Calc) QuoRem(x, y *big.Int) (q, r *big.Int) {
	q, r = (&divisor{value: new(big.Int).SetBits(y.Bits())}).divide(c, new(big.Int).SetBits(x.Bits()))
	if x.Sign() != y.Sign() {
		q.Neg(q)
	}
	if x.Sign() < 0 {
		r.Neg(r)
	}
	return q, r
}

// A divisor is a positive number that remembers its reciprocal.
type divisor struct {
	value      *big.Int
	reciprocal *big.Int // near 2^(value's bits + precision) / value
	precision  int
}

// divide takes x ≥ 0. It changes d only if prepare has not covered x.
func (d *divisor) divide(c Calc, x *big.Int) (q, r *big.Int) {
	c.Poll()
	size := words(d.value)
	excess := words(x) - size
	if size > 1 && excess > 2*max(size, newtonWords()) {
		high, low := split(x, excess/2)
		upper, rest := d.divide(c, high)
		lower, r := d.divide(c, join(rest, low, excess/2))
		return join(upper, lower, excess/2), r
	}
	if size < newtonWords() || excess < 16 || excess < newtonWords() && size <= pieceWords {
		return new(big.Int).QuoRem(x, d.value, new(big.Int))
	}
	length := d.value.BitLen()
	precision := x.BitLen() - length + guardBits
	d.prepare(c, precision)
	reciprocal := new(big.Int).Rsh(d.reciprocal, uint(d.precision-precision))
	q = c.Mul(new(big.Int).Rsh(x, uint(length-guardBits)), reciprocal)
	q.Rsh(q, uint(precision+guardBits))
	r = c.Mul(q, d.value)
	// The estimate is off by at most one; this makes it right whatever it is.
	correction, r := new(big.Int).DivMod(r.Sub(x, r), d.value, new(big.Int))
	return q.Add(q, correction), r
}

// prepare readies d for quotients of up to precision-guardBits bits.
func (d *divisor) prepare(c Calc, precision int) {
	if d.precision < precision && words(d.value) >= newtonWords() {
		d.reciprocal, d.precision = c.reciprocal(d.value, precision), precision
	}
}

// reciprocal returns 2^(y's bits + precision) / y, within a few units.
func (c Calc) reciprocal(y *big.Int, precision int) *big.Int {
	y = new(big.Int).Rsh(y, uint(max(0, y.BitLen()-precision-guardBits)))
	length := y.BitLen()
	if precision < longWords()*bits.UintSize {
		return new(big.Int).Quo(powerOfTwo(length+precision), y)
	}
	half := precision/2 + guardBits
	rough := c.reciprocal(y, half)
	defect := c.Mul(y, rough)
	defect.Sub(powerOfTwo(length+half), defect)
	dropped := max(0, length-(precision-half)-guardBits)
	step := c.Mul(rough, defect.Rsh(defect, uint(dropped)))
	step.Rsh(step, uint(length+2*half-precision-dropped))
	return step.Add(step, rough.Lsh(rough, uint(precision-half)))
}
