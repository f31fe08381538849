package plan

import "math/big"

// A Vec names a register of a Field: one number in each lane. Registers that
// were allocated together are consecutive, so v.At(i) indexes an array.
type Vec int32

// At returns the i-th register of the array that starts at v.
func (v Vec) At(i int) Vec { return v + Vec(i) }

// A Move is one term of a sparse product; its fields are array indexes.
type Move struct{ Dst, Src, Coef int32 }

// A Field does the same arithmetic in many lanes at once: modulo one prime a
// lane, or on floats with an error bound. It serves one goroutine. The
// destination of a method on single registers may be one of its operands.
type Field interface {
	// Lanes returns the number of lanes.
	Lanes() int
	// Alloc returns the first of count new registers, all zero.
	Alloc(count int) Vec
	// Free releases v and every register allocated after it.
	Free(v Vec)

	SetInt(dst Vec, x int64)
	SetRat(dst Vec, x *big.Rat)
	// SetExp sets dst to e^x. Modulo a prime, a pseudo-random number stands
	// for e, in such a way that e^x · e^y = e^(x+y) still holds.
	SetExp(dst Vec, x *big.Rat)
	// SetRoot sets lane i to ω^powers[i], where ω is a primitive root of unity
	// of the given order; nil powers mean 1. The roots agree among orders and
	// among fields: the root of order a·b, raised to b, is the root of order a.
	SetRoot(dst Vec, order int, powers []int)

	// Clear zeroes the array dst of count registers.
	Clear(dst Vec, count int)
	// Copy sets dst = a.
	Copy(dst, a Vec)
	// Add sets dst = a + b.
	Add(dst, a, b Vec)
	// Sub sets dst = a - b.
	Sub(dst, a, b Vec)
	// Mul sets dst = a·b.
	Mul(dst, a, b Vec)
	// MulAdd sets dst = a·b + c.
	MulAdd(dst, a, b, c Vec)
	// Pow sets dst = a^e, with 0^0 = 1.
	Pow(dst, a Vec, e uint64)
	// Inv sets dst = 1/a. A zero lane is reported by Err.
	Inv(dst, a Vec)

	// Horner sets dst = Σ a[i]·b[-i]·x^i over 0 ≤ i < count, for count ≥ 1:
	// a is read upwards and b downwards. dst is none of the operands.
	Horner(dst, x, a, b Vec, count int)
	// Polynomial sets dst = Σ a[i]·x^i over 0 ≤ i < count, for a count from 1 to
	// a few hundred. dst is none of the operands.
	Polynomial(dst, x, a Vec, count int)
	// Recur runs a linear recurrence whose coefficients change linearly. For
	// s = 0 … steps-1 it sets g[order+s] = scale[s] · Σ k[j]·g[order+s-1-j]
	// over 0 ≤ j < order, and then k[j] -= d[j] for 0 ≤ j < slopes ≤ order.
	Recur(g, k, d, scale Vec, order, slopes, steps int)
	// Scatter does dst[m.Dst] += src[m.Src]·coef[m.Coef] for each move in turn.
	// The array dst overlaps neither src nor coef.
	Scatter(dst, src, coef Vec, moves []Move)

	// Widen returns a new field whose lanes are several copies of these.
	Widen(copies int) Field
	// Spread, on a widened field, sets copy c of dst to the register src[c] of
	// the field that it came from. src has one entry a copy.
	Spread(dst Vec, src []Vec)
	// Fold, on a widened field, adds all copies of src to the register dst of
	// the field that it came from.
	Fold(dst, src Vec)

	// Release ends the field's use, so that another can have its memory. It
	// returns the products that it did over all lanes, and that the released
	// fields widened from it did.
	Release() float64
	// Err reports a division by zero in this field or one widened from it.
	Err() error
}
