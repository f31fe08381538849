package bigmath

import (
	"math/big"
	"math/bits"
)

// convolve returns x·y. It cuts both into digits so narrow that each
// coefficient of the product is fixed by its residues modulo the two primes.
func (c Calc) convolve(x, y []big.Word) []big.Word {
	points, width := 2, 0
	for ; ; points *= 2 {
		// A coefficient is a sum of at most points/2 products of two digits.
		width = (productBits - bits.TrailingZeros(uint(points/2))) / 2
		if digitCount(x, width)+digitCount(y, width) <= points {
			break
		}
	}
	first, second := rings()[0], rings()[1]
	var u, v []uint64
	c.Both(len(x),
		func() { u = first.convolve(c, x, y, points, width) },
		func() { v = second.convolve(c, x, y, points, width) })

	p, q := first.p, second.p // q < p < 2q
	lift := newTwiddle(powMod(p-q, q-2, q), q)
	z := make([]big.Word, len(x)+len(y)+1)
	var carryHigh, carryLow uint64
	for i, at := 0, 0; at < 64*(len(z)-1); i, at = i+1, at+width {
		c.pollAt(i)
		multiple := lift.times(v[i]+2*q-u[i], q)
		high, low := bits.Mul64(min(multiple, multiple-q), p)
		low, carry := bits.Add64(low, u[i], 0)
		high += carry
		low, carry = bits.Add64(low, carryLow, 0)
		high += carryHigh + carry
		digit := low & (1<<width - 1)
		carryHigh, carryLow = high>>width, high<<(64-width)|low>>width
		z[at/64] |= big.Word(digit << (at % 64))
		z[at/64+1] |= big.Word(digit >> (64 - at%64))
	}
	return z
}

// convolve returns the coefficients of x·y, in [0, p).
func (r *ring) convolve(c Calc, x, y []big.Word, points, width int) []uint64 {
	forward, reverse := r.tables(c, points/2)
	a := c.digits(x, points, width)
	r.transform(c, a, 0, forward)
	b := a
	if &x[0] != &y[0] || len(x) != len(y) {
		b = c.digits(y, points, width)
		r.transform(c, b, 0, forward)
	}
	p, inverse := r.p, r.inverse
	for i := range a {
		c.pollAt(i)
		// Montgomery's product: both factors are below 2p, so high < p.
		high, low := bits.Mul64(min(a[i], a[i]-2*p), min(b[i], b[i]-2*p))
		excess, _ := bits.Mul64(low*inverse, p)
		a[i] = high + p - excess
	}
	r.restore(c, a, 0, reverse)
	scale := newTwiddle(mulMod(-p%p, powMod(uint64(points), p-2, p), p), p) // 2^64/points
	for i := range a {
		c.pollAt(i)
		w := scale.times(a[i], p)
		a[i] = min(w, w-p)
	}
	return a
}

func digitCount(x []big.Word, width int) int { return (64*len(x) + width - 1) / width }

// digits returns the digits of x, of width bits each, padded with zeros.
func (c Calc) digits(x []big.Word, points, width int) []uint64 {
	a := make([]uint64, points)
	for i := range digitCount(x, width) {
		c.pollAt(i)
		word, shift := i*width/64, uint(i*width%64)
		digit := uint64(x[word]) >> shift
		if word+1 < len(x) {
			digit |= uint64(x[word+1]) << (64 - shift)
		}
		a[i] = digit & (1<<width - 1)
	}
	return a
}
