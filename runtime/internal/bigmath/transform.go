package bigmath

import (
	"math/big"
	"math/bits"
	"sync"
)

// A ring does number-theoretic transforms modulo a prime between 2^61 and
// 2^62 that is 1 modulo 2^rootBits.
type ring struct {
	p, inverse uint64 // inverse·p = 1 modulo 2^64
	root       uint64 // of order 2^rootBits

	mutex            sync.Mutex
	forward, reverse []twiddle
}

const (
	rootBits = 40
	// productBits is a lower bound on log2 of the product of the two primes.
	productBits = 123
	// cachedPoints is the length of transform that is done level by level.
	cachedPoints = 1 << 11
	// keptTwiddles bounds the tables that outlive a product.
	keptTwiddles = 1 << 17
	// pollPoints is how many points a long pass handles between polls.
	pollPoints = 1 << 16
)

var rings = sync.OnceValue(func() (found [2]*ring) {
	p := uint64(1<<62 + 1)
	for i := range found {
		for p -= 1 << rootBits; !new(big.Int).SetUint64(p).ProbablyPrime(0); {
			p -= 1 << rootBits
		}
		nonSquare := uint64(2)
		for powMod(nonSquare, p/2, p) == 1 {
			nonSquare++
		}
		found[i] = &ring{p: p, inverse: WordInverse(p), root: powMod(nonSquare, p>>rootBits, p)}
	}
	return found
})

// A twiddle is a constant factor w < p beside floor(w·2^64/p).
type twiddle struct{ w, quotient uint64 }

func newTwiddle(w, p uint64) twiddle {
	quotient, _ := bits.Div64(w, 0, p)
	return twiddle{w, quotient}
}

// times returns x·w modulo p, in [0, 2p), for any x (Shoup's method).
func (t twiddle) times(x, p uint64) uint64 {
	q, _ := bits.Mul64(x, t.quotient)
	return x*t.w - q*p
}

// tables returns at least count powers of the root and of its inverse, in
// bit-reversed order. A table is then a prefix of every longer one.
func (r *ring) tables(c Calc, count int) (forward, reverse []twiddle) {
	r.mutex.Lock()
	forward, reverse = r.forward, r.reverse
	r.mutex.Unlock()
	if len(forward) >= count {
		return forward, reverse
	}
	forward = r.extend(c, forward, r.root, count)
	reverse = r.extend(c, reverse, powMod(r.root, r.p-2, r.p), count)
	if count <= keptTwiddles {
		r.mutex.Lock()
		if count > len(r.forward) {
			r.forward, r.reverse = forward, reverse
		}
		r.mutex.Unlock()
	}
	return forward, reverse
}

func (r *ring) extend(c Calc, old []twiddle, root uint64, count int) []twiddle {
	table := make([]twiddle, count)
	table[0] = newTwiddle(1, r.p)
	for known := max(copy(table, old), 1); known < count; known *= 2 {
		step := newTwiddle(powMod(root, 1<<rootBits/uint64(4*known), r.p), r.p)
		for i, t := range table[:known] {
			c.pollAt(i)
			w := step.times(t.w, r.p)
			table[known+i] = newTwiddle(min(w, w-r.p), r.p)
		}
	}
	return table
}

func (c Calc) pollAt(point int) {
	if point&(pollPoints-1) == 0 {
		c.Poll()
	}
}

// spread does two levels of the forward transform on each block of 4·quarter
// points of a, the first of which has the given index. Points stay below 4p.
func spread(a []uint64, quarter, index int, table []twiddle, p uint64) {
	for ; len(a) > 0; a, index = a[4*quarter:], index+1 {
		outer, inner := &table[index], (*[2]twiddle)(table[2*index:])
		a0, a1, a2, a3 := a[:quarter], a[quarter:][:quarter], a[2*quarter:][:quarter], a[3*quarter:][:quarter]
		for i := range a0 {
			x0, x2 := butterfly(a0[i], outer.times(a2[i], p), 2*p)
			x1, x3 := butterfly(a1[i], outer.times(a3[i], p), 2*p)
			a0[i], a1[i] = butterfly(x0, inner[0].times(x1, p), 2*p)
			a2[i], a3[i] = butterfly(x2, inner[1].times(x3, p), 2*p)
		}
	}
}

func butterfly(x, y, twice uint64) (sum, difference uint64) {
	x = min(x, x-twice)
	return x + y, x - y + twice
}

// gather undoes spread, but for a factor of 4. Points stay below 2p.
func gather(a []uint64, quarter, index int, table []twiddle, p uint64) {
	for ; len(a) > 0; a, index = a[4*quarter:], index+1 {
		outer, inner := &table[index], (*[2]twiddle)(table[2*index:])
		a0, a1, a2, a3 := a[:quarter], a[quarter:][:quarter], a[2*quarter:][:quarter], a[3*quarter:][:quarter]
		for i := range a0 {
			x0, x1 := inner[0].unfold(a0[i], a1[i], p)
			x2, x3 := inner[1].unfold(a2[i], a3[i], p)
			a0[i], a2[i] = outer.unfold(x0, x2, p)
			a1[i], a3[i] = outer.unfold(x1, x3, p)
		}
	}
}

func (t twiddle) unfold(x, y, p uint64) (sum, difference uint64) {
	return min(x+y, x+y-2*p), t.times(x-y+2*p, p)
}

// transform evaluates the block a, whose length is a power of two.
func (r *ring) transform(c Calc, a []uint64, index int, table []twiddle) {
	if len(a) <= cachedPoints && isPowerOfFour(len(a)) {
		for quarter := len(a) / 4; quarter > 0; quarter, index = quarter/4, index*4 {
			spread(a, quarter, index, table, r.p)
		}
		return
	}
	low, high := a[:len(a)/2], a[len(a)/2:]
	t, p := table[index], r.p
	for i := range low {
		c.pollAt(i)
		low[i], high[i] = butterfly(low[i], t.times(high[i], p), 2*p)
	}
	r.transform(c, low, 2*index, table)
	r.transform(c, high, 2*index+1, table)
}

// restore undoes transform, but for a factor of len(a).
func (r *ring) restore(c Calc, a []uint64, index int, table []twiddle) {
	if len(a) <= cachedPoints && isPowerOfFour(len(a)) {
		for quarter := 1; quarter < len(a); quarter *= 4 {
			gather(a, quarter, index*(len(a)/(4*quarter)), table, r.p)
		}
		return
	}
	low, high := a[:len(a)/2], a[len(a)/2:]
	r.restore(c, low, 2*index, table)
	r.restore(c, high, 2*index+1, table)
	t, p := table[index], r.p
	for i := range low {
		c.pollAt(i)
		low[i], high[i] = t.unfold(low[i], high[i], p)
	}
}

func isPowerOfFour(powerOfTwo int) bool { return bits.TrailingZeros(uint(powerOfTwo))%2 == 0 }
