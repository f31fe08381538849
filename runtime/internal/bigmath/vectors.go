package bigmath

import (
	"math/big"
	"math/bits"
	"sync"
	"sync/atomic"
)

// A point is a residue modulo each of four primes, as an integer of either sign.
type point = [4]float64

// Vectors are the loops of a transform on points, in assembly. They trust their arguments, and
// each count is at least 1. They are given moduli: the primes, their reciprocals and 1.5·2^52.
type Vectors struct {
	// Spread and Gather are the functions spread and gather, on the first count points in each quarter of some blocks.
	Spread, Gather func(moduli, points, table *float64, quarter, index, blocks, count int)
	// Halve sets low, high = low + high, low − high.
	Halve func(moduli, low, high *float64, count int)
	// Enter makes a point of each two numbers: the first, plus radix times the second.
	Enter func(moduli, dst, halves, radix *float64, count int)
	// Scale multiplies by one point, and leaves the least residues.
	Scale func(moduli, dst, src, factor *float64, count int)
	// Multiply sets dst = a·b, and Accumulate adds that to it.
	Multiply, Accumulate func(moduli, dst, a, b *float64, count int)
}

var vectors atomic.Pointer[Vectors]

// Use has long products done by some loops, or in plain Go if they are nil. No result depends on it.
func Use(v *Vectors) { vectors.Store(v) }

// vectorPrimes are the largest below 2^49 that are 1 modulo 2^vectorRootBits, each with a number that is no square.
var vectorPrimes = [4]struct{ p, nonSquare uint64 }{{0x1fffe00000001, 11}, {0x1fffc00000001, 3}, {0x1ffe700000001, 3}, {0x1ffe100000001, 3}}

const (
	vectorRootBits = 32
	// coefficientBits bounds a coefficient of a product, which is rebuilt modulo 2^192.
	coefficientBits = 190
	// callPoints is how many points one call of a loop takes, as it cannot be interrupted.
	callPoints = 1 << 12
	// nearPoints is the length of transform that is done level by level.
	nearPoints = 1 << 10
)

// A wide is an integer modulo 2^192, least word first.
type wide [3]uint64

// lanes holds what follows from the primes.
type lanes struct {
	moduli    [3]point
	cofactors [4]wide   // the product of the other primes
	multiples [8]wide   // of minus the product of all
	radix     [48]point // the powers of 2
	unscale   [33]point // for 2^i points: the inverse of that number times the cofactor
	steps     [31]point // the roots of order 2^(i+2)
	table     atomic.Pointer[[]point]
}

var theLanes = sync.OnceValue(func() *lanes {
	l, all := &lanes{}, big.NewInt(1)
	toWide := func(x *big.Int) (w wide) {
		for i := range w {
			w[i] = lowBits(new(big.Int).Rsh(x, uint(64*i)), 64).Uint64()
		}
		return w
	}
	for _, prime := range vectorPrimes {
		all.Mul(all, new(big.Int).SetUint64(prime.p))
	}
	for k := range l.multiples {
		multiple := new(big.Int).Mul(all, big.NewInt(int64(k)))
		l.multiples[k] = toWide(multiple.Sub(powerOfTwo(256), multiple))
	}
	for lane, prime := range vectorPrimes {
		p := prime.p
		least := func(x uint64) float64 { return float64(int64((x+p/2)%p) - int64(p/2)) }
		cofactor := new(big.Int).Quo(all, new(big.Int).SetUint64(p))
		l.moduli[0][lane], l.moduli[1][lane], l.moduli[2][lane], l.cofactors[lane] = float64(p), 1/float64(p), 3<<51, toWide(cofactor)
		for i := range l.radix {
			l.radix[i][lane] = least(1 << i)
		}
		for i, x := 0, InverseMod(Residue(cofactor, p), p); i < len(l.unscale); i, x = i+1, mulMod(x, p/2+1, p) {
			l.unscale[i][lane] = least(x)
		}
		for i, x := len(l.steps)-1, powMod(prime.nonSquare, p>>vectorRootBits, p); i >= 0; i, x = i-1, mulMod(x, x, p) {
			l.steps[i][lane] = least(x)
		}
	}
	l.table.Store(&[]point{{1, 1, 1, 1}})
	return l
})

// A transformer takes integers to their values at 2^order points, and back.
type transformer struct {
	Calc
	*Vectors
	*lanes
	moduli      *float64
	order, half int // a digit has twice half bits
	twiddles    []point
}

// shape returns the least transform that holds a product of so many bits, or a sum of some.
func shape(length, terms int) (order, half int) {
	for order = 5; ; order++ {
		half = (coefficientBits - order - bits.Len(uint(terms-1))) / 4
		if (length-1)>>order < 2*half {
			return order, half
		}
	}
}

func (c Calc) newTransformer(v *Vectors, length, terms int) *transformer {
	t := &transformer{Calc: c, Vectors: v, lanes: theLanes()}
	t.moduli, t.twiddles = &t.lanes.moduli[0][0], *t.table.Load()
	t.order, t.half = shape(length, terms)
	known, count := len(t.twiddles), 1<<t.order/2
	if known >= count {
		return t
	}
	table := make([]point, count) // in bit-reversed order, so that it is a prefix of every longer one
	for copy(table, t.twiddles); known < count; known *= 2 {
		t.inCalls(known, func(at, count int) {
			t.Scale(t.moduli, &table[known+at][0], &table[at][0], &t.steps[bits.Len(uint(known))-1][0], count)
		})
	}
	t.twiddles = table
	if count <= keptTwiddles {
		t.table.Store(&table)
	}
	return t
}

// inCalls covers some points with stretches that are short enough for one call.
func (t *transformer) inCalls(points int, call func(at, count int)) {
	t.Each(0, (points+callPoints-1)/callPoints, parallelWords/8, func(i int) { call(i*callPoints, min(callPoints, points-i*callPoints)) })
}

// spectra keeps arrays of points by their order, since fresh memory costs as much as a transform.
var spectra [vectorRootBits + 1]sync.Pool

func (t *transformer) obtain() []point {
	a, ok := spectra[t.order].Get().(*[]point)
	if ok {
		return *a
	}
	return make([]point, 1<<t.order)
}

func (t *transformer) release(a []point) {
	if a != nil {
		spectra[t.order].Put(&a)
	}
}

// forward returns the spectrum of x.
func (t *transformer) forward(x *big.Int) []point {
	a, w, sign := t.obtain(), x.Bits(), int64(x.Sign())
	digits := (x.BitLen() + 2*t.half - 1) / (2 * t.half)
	t.inCalls(digits, func(first, count int) {
		// The halves of the digits wait at the far end of their stretch, which Enter reaches last.
		half, mask := uint(t.half), uint64(1)<<t.half-1
		stretch := a[first:][:count]
		halves := stretch[count/2:]
		for i, at := 2*(count%2), uint(first)*2*half; i < 4*len(halves); i, at = i+1, at+half {
			var value uint64
			if word := at / 64; word+1 < uint(len(w)) {
				value = uint64(w[word])>>(at%64) | uint64(w[word+1])<<1<<(63-at%64)
			} else if word < uint(len(w)) {
				value = uint64(w[word]) >> (at % 64)
			}
			halves[i>>2][i&3] = float64(sign * int64(value&mask))
		}
		t.Enter(t.moduli, &stretch[0][0], &halves[0][2*(count%2)], &t.radix[half][0], count)
	})
	clear(a[digits:])
	if t.order%2 == 0 {
		t.spread(a, 0)
		return a
	}
	low, high := t.halve(a)
	t.Both(len(low), func() { t.spread(low, 0) }, func() { t.spread(high, 1) })
	return a
}

// halve does the outermost level, whose twiddle is 1, in either direction.
func (t *transformer) halve(a []point) (low, high []point) {
	low, high = a[:len(a)/2], a[len(a)/2:]
	t.inCalls(len(low), func(at, count int) { t.Halve(t.moduli, &low[at][0], &high[at][0], count) })
	return low, high
}

// spread evaluates a block whose length is a power of four.
func (t *transformer) spread(a []point, index int) {
	quarter, table := len(a)/4, &t.twiddles[0][0]
	if len(a) <= nearPoints {
		for blocks := 1; quarter > 0; quarter, blocks = quarter/4, blocks*4 {
			t.Spread(t.moduli, &a[0][0], table, quarter, index*blocks, blocks, quarter)
		}
		return
	}
	t.inCalls(quarter, func(at, count int) { t.Spread(t.moduli, &a[at][0], table, quarter, index, 1, count) })
	t.Each(0, 4, quarter/4, func(i int) { t.spread(a[i*quarter:][:quarter], 4*index+i) })
}

// gather undoes spread. As it takes the same twiddles, and not their inverses, a whole
// transform leaves coefficient i at −i, times the number of points.
func (t *transformer) gather(a []point, index int) {
	quarter, table := len(a)/4, &t.twiddles[0][0]
	if len(a) <= nearPoints {
		for blocks, quarter := quarter, 1; blocks > 0; quarter, blocks = quarter*4, blocks/4 {
			t.Gather(t.moduli, &a[0][0], table, quarter, index*blocks, blocks, quarter)
		}
		return
	}
	t.Each(0, 4, quarter/4, func(i int) { t.gather(a[i*quarter:][:quarter], 4*index+i) })
	t.inCalls(quarter, func(at, count int) { t.Gather(t.moduli, &a[at][0], table, quarter, index, 1, count) })
}

// backward returns the integer of a spectrum, which it spoils, from the coefficients that begin below some bit.
func (t *transformer) backward(a []point, length int) *big.Int {
	if t.order%2 == 0 {
		t.gather(a, 0)
	} else {
		t.Both(len(a)/2, func() { t.gather(a[:len(a)/2], 0) }, func() { t.gather(a[len(a)/2:], 1) })
		t.halve(a)
	}
	t.inCalls(len(a), func(at, count int) { t.Scale(t.moduli, &a[at][0], &a[at][0], &t.unscale[t.order][0], count) })

	const aligned = 32 // so many digits fill whole words
	digits := min(len(a), ((length-1)/(2*t.half*aligned)+1)*aligned)
	z := make([]big.Word, digits/aligned*t.half+len(wide{}))
	carries := make([]wide, (digits+callPoints-1)/callPoints)
	t.inCalls(digits, func(at, count int) { carries[at/callPoints] = t.leave(z[at/aligned*t.half:], a, at, count) })
	var carry wide
	for i, own := range carries {
		stretch := z[i*callPoints/aligned*t.half : min((i+1)*callPoints, digits)/aligned*t.half]
		carry = own.plus(addSigned(stretch, carry))
	}
	for i, word := range carry {
		z[len(z)-len(carry)+i] = big.Word(word)
	}
	if int64(carry[2]) >= 0 {
		return new(big.Int).SetBits(z)
	}
	for i := range z {
		z[i] = ^z[i]
	}
	x := new(big.Int).SetBits(z)
	return x.Not(x)
}

func (w wide) plus(small int64) wide {
	low, carry := bits.Add64(w[0], uint64(small), 0)
	middle, carry := bits.Add64(w[1], uint64(small>>63), carry)
	return wide{low, middle, w[2] + uint64(small>>63) + carry}
}

// addSigned adds a number of either sign to more than three words, and returns what they pass on: −1, 0 or 1.
func addSigned(z []big.Word, w wide) int64 {
	extension, carry := uint64(int64(w[2])>>63), uint64(0)
	for i := range z {
		addend := extension
		if i < len(w) {
			addend = w[i]
		} else if extension+carry == 0 {
			break
		}
		var sum uint64
		sum, carry = bits.Add64(uint64(z[i]), addend, carry)
		z[i] = big.Word(sum)
	}
	return int64(extension + carry)
}

// leave rebuilds some coefficients by Chinese remainders, writes their digits, and returns the carry.
func (t *transformer) leave(z []big.Word, a []point, first, count int) wide {
	var s0, s1, s2, pending uint64
	l, over, filled, written := t.lanes, uint(2*t.half-64)&63, uint(0), 0
	for i := first; i < first+count; i++ {
		y, reciprocal := &a[-i&(len(a)-1)], &l.moduli[1]
		// A coefficient is far below the product of the primes, so the sum of the fractions is nearly whole.
		multiple := &l.multiples[int(y[0]*reciprocal[0]+y[1]*reciprocal[1]+(y[2]*reciprocal[2]+y[3]*reciprocal[3])+4.5)&7]
		var carry uint64
		s0, carry = bits.Add64(s0, multiple[0], 0)
		s1, carry = bits.Add64(s1, multiple[1], carry)
		s2, _ = bits.Add64(s2, multiple[2], carry)
		s0, s1, s2 = addMultiple(s0, s1, s2, uint64(int64(y[0]+l.moduli[0][0])), &l.cofactors[0])
		s0, s1, s2 = addMultiple(s0, s1, s2, uint64(int64(y[1]+l.moduli[0][1])), &l.cofactors[1])
		s0, s1, s2 = addMultiple(s0, s1, s2, uint64(int64(y[2]+l.moduli[0][2])), &l.cofactors[2])
		s0, s1, s2 = addMultiple(s0, s1, s2, uint64(int64(y[3]+l.moduli[0][3])), &l.cofactors[3])

		top := s1 & (1<<over - 1)
		z[written] = big.Word(pending | s0<<(filled&63))
		pending, written = s0>>1>>(^filled&63)|top<<(filled&63), written+1
		if filled+over >= 64 {
			z[written] = big.Word(pending)
			pending, written = top>>(-filled&63), written+1
		}
		filled = (filled + over) & 63
		s0, s1, s2 = s1>>over|s2<<(-over&63), uint64(int64(s2)>>over), uint64(int64(s2)>>63)
	}
	return wide{s0, s1, s2}
}

func addMultiple(s0, s1, s2, factor uint64, w *wide) (_, _, _ uint64) {
	h0, l0 := bits.Mul64(factor, w[0])
	h1, l1 := bits.Mul64(factor, w[1])
	s0, carry := bits.Add64(s0, l0, 0)
	s1, carry = bits.Add64(s1, h0, carry)
	s2, _ = bits.Add64(s2, h1, carry)
	s1, carry = bits.Add64(s1, l1, 0)
	s2, _ = bits.Add64(s2, factor*w[2], carry)
	return s0, s1, s2
}
