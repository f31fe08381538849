package modular

import (
	"math/bits"
	"unsafe"

	"github.com/c2gen/c2gen/internal/plan"
)

var plainKernels = kernels{
	format: plainFormat,
	add:    addPlain, sub: subPlain, mul: mulPlain, mulAdd: mulAddPlain, pow: powPlain, powLanes: powLanesPlain,
	horner: hornerPlain, polynomial: polynomialPlain, recur: recurPlain, scatter: scatterPlain, spin: spinPlain,
}

// A modulus is one lane's part of the table of moduli. Its methods work on
// Montgomery residues with R = 2^64, in [0, 2p).
type modulus struct{ p, inverse, twice uint64 }

// reduce returns T/R modulo p for T = high·R + low < p·R, which allows a sum
// of 4096 products. With m = low/p modulo R, (T - m·p)/R is exact and lies in
// (-p, p).
func (m *modulus) reduce(high, low uint64) uint64 {
	excess, _ := bits.Mul64(low*m.inverse, m.p)
	return high + m.p - excess
}

func (m *modulus) mul(a, b uint64) uint64 { return m.reduce(bits.Mul64(a, b)) }
func (m *modulus) add(a, b uint64) uint64 { return min(a+b, a+b-m.twice) }
func (m *modulus) sub(a, b uint64) uint64 { return min(a-b, a-b+m.twice) }

func addProduct(high, low, a, b uint64) (uint64, uint64) {
	h, l := bits.Mul64(a, b)
	low, carry := bits.Add64(low, l, 0)
	high, _ = bits.Add64(high, h, carry)
	return high, low
}

// word returns the word at a distance in bytes. Field has checked the bounds.
func word(start *uint64, offset int) *uint64 {
	return (*uint64)(unsafe.Add(unsafe.Pointer(start), offset))
}

// lane returns the modulus of the lane at a distance in bytes.
func lane(moduli *uint64, offset int) *modulus {
	return (*modulus)(unsafe.Add(unsafe.Pointer(moduli), moduliRows*offset))
}

func addPlain(moduli, dst, a, b *uint64, size int) {
	for i := 0; i < size; i += 8 {
		*word(dst, i) = lane(moduli, i).add(*word(a, i), *word(b, i))
	}
}

func subPlain(moduli, dst, a, b *uint64, size int) {
	for i := 0; i < size; i += 8 {
		*word(dst, i) = lane(moduli, i).sub(*word(a, i), *word(b, i))
	}
}

func mulPlain(moduli, dst, a, b *uint64, size int) {
	for i := 0; i < size; i += 8 {
		*word(dst, i) = lane(moduli, i).mul(*word(a, i), *word(b, i))
	}
}

func mulAddPlain(moduli, dst, a, b, c *uint64, size int) {
	for i := 0; i < size; i += 8 {
		m := lane(moduli, i)
		*word(dst, i) = m.add(m.mul(*word(a, i), *word(b, i)), *word(c, i))
	}
}

// powPlain takes a few lanes at a time, so that their products overlap.
func powPlain(moduli, dst, a *uint64, size int, exponent uint64, count int) {
	var base [32]uint64
	for at := 0; at < size; at += 8 * len(base) {
		part := min(size-at, 8*len(base))
		m, z := &lane(moduli, at).p, word(dst, at)
		copy(base[:], unsafe.Slice(word(a, at), part/8))
		copy(unsafe.Slice(z, part/8), base[:])
		for bit := range count {
			mulPlain(m, z, z, z, part)
			if int64(exponent<<bit) < 0 {
				mulPlain(m, z, z, &base[0], part)
			}
		}
	}
}

func powLanesPlain(moduli, dst, a, exponents *uint64, size, count int) {
	for range count {
		for i := 0; i < size; i += 8 {
			m, e := lane(moduli, i), word(exponents, i)
			z := m.mul(*word(dst, i), *word(dst, i))
			if int64(*e) < 0 {
				z = m.mul(z, *word(a, i))
			}
			*word(dst, i), *e = z, *e<<1
		}
	}
}

func hornerPlain(moduli, dst, x, a, b *uint64, size, count int) {
	mulPlain(moduli, dst, a, b, size)
	for range count - 1 {
		a, b = word(a, -size), word(b, size)
		hornerStepPlain(moduli, dst, x, a, b, size)
	}
}

func hornerStepPlain(moduli, dst, x, a, b *uint64, size int) {
	for i := 0; i < size; i += 8 {
		high, low := bits.Mul64(*word(a, i), *word(b, i))
		*word(dst, i) = lane(moduli, i).reduce(addProduct(high, low, *word(dst, i), *word(x, i)))
	}
}

func polynomialPlain(moduli, dst, x, a *uint64, size, count int) {
	copy(unsafe.Slice(dst, size/8), unsafe.Slice(a, size/8))
	for range count - 1 {
		a = word(a, -size)
		mulAddPlain(moduli, dst, dst, x, a, size)
	}
}

func recurPlain(moduli, g, k, d, scale *uint64, size, order, slopes, steps int) {
	for s := range steps {
		recurStepPlain(moduli, word(g, (order+s)*size), k, word(scale, s*size), size, order*size)
		for j := range slopes {
			subPlain(moduli, word(k, j*size), word(k, j*size), word(d, j*size), size)
		}
	}
}

func recurStepPlain(moduli, next, k, scale *uint64, size, span int) {
	for i := 0; i < size; i += 8 {
		coefficient, term := word(k, i), word(next, i-size)
		high, low := bits.Mul64(*coefficient, *term)
		for j := size; j < span; j += size {
			high, low = addProduct(high, low, *word(coefficient, j), *word(term, -j))
		}
		m := lane(moduli, i)
		*word(next, i) = m.mul(m.reduce(high, low), *word(scale, i))
	}
}

func scatterPlain(moduli, dst, src, coef *uint64, size int, moves *int32, count, dstLimit, srcLimit, coefLimit int) bool {
	for _, move := range unsafe.Slice((*plan.Move)(unsafe.Pointer(moves)), count) {
		if uint(move.Dst) >= uint(dstLimit) || uint(move.Src) >= uint(srcLimit) || uint(move.Coef) >= uint(coefLimit) {
			return false
		}
		sum := word(dst, int(move.Dst)*size)
		mulAddPlain(moduli, sum, word(src, int(move.Src)*size), word(coef, int(move.Coef)*size), sum, size)
	}
	return true
}

func spinPlain(moduli, dst *uint64, count int) {
	m, v := lane(moduli, 0), (*[spinVectors]uint64)(unsafe.Pointer(dst))
	for range count {
		v[0], v[1], v[2], v[3], v[4] = m.mul(v[0], v[0]), m.mul(v[1], v[1]), m.mul(v[2], v[2]), m.mul(v[3], v[3]), m.mul(v[4], v[4])
		v[5], v[6], v[7], v[8], v[9] = m.mul(v[5], v[5]), m.mul(v[6], v[6]), m.mul(v[7], v[7]), m.mul(v[8], v[8]), m.mul(v[9], v[9])
	}
}
