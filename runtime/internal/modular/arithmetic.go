package modular

import (
	"errors"
	"math/bits"
	"unsafe"

	"github.com/c2gen/c2gen/internal/plan"
)

// callProducts bounds the work of one call into assembly, which the scheduler
// cannot interrupt. Tests lower it.
var callProducts = 1 << 19

var errDivision = errors.New("division by zero modulo a prime")

// Clear implements plan.Field.
func (f *Field) Clear(dst plan.Vec, count int) { clear(f.array(dst, count)) }

// Copy implements plan.Field.
func (f *Field) Copy(dst, a plan.Vec) { copy(f.array(dst, 1), f.array(a, 1)) }

// Add implements plan.Field.
func (f *Field) Add(dst, a, b plan.Vec) { f.add(f.moduli, f.at(dst), f.at(a), f.at(b), f.size) }

// Sub implements plan.Field.
func (f *Field) Sub(dst, a, b plan.Vec) { f.sub(f.moduli, f.at(dst), f.at(a), f.at(b), f.size) }

// Mul implements plan.Field.
func (f *Field) Mul(dst, a, b plan.Vec) {
	f.products++
	f.mul(f.moduli, f.at(dst), f.at(a), f.at(b), f.size)
}

// MulAdd implements plan.Field.
func (f *Field) MulAdd(dst, a, b, c plan.Vec) {
	f.products++
	f.mulAdd(f.moduli, f.at(dst), f.at(a), f.at(b), f.at(c), f.size)
}

// Pow implements plan.Field.
func (f *Field) Pow(dst, a plan.Vec, e uint64) {
	switch e {
	case 0:
		copy(f.array(dst, 1), f.one)
	case 1:
		f.Copy(dst, a)
	default:
		f.power(f.at(dst), f.at(a), e)
	}
}

// power sets dst = a^e for e ≥ 2.
func (f *Field) power(dst, a *uint64, e uint64) {
	count := bits.Len64(e) - 1
	f.products += int64(count + bits.OnesCount64(e) - 1)
	f.pow(f.moduli, dst, a, f.size, e<<(64-count), count)
}

// raise sets each lane of dst to that of a, raised to that of f.exponents. It
// spoils f.exponents and f.spare.
func (f *Field) raise(dst, a *uint64) {
	all := uint64(1)
	for _, e := range f.exponents[:len(f.lanes)] {
		all |= e
	}
	count := bits.Len64(all)
	for i := range f.exponents {
		f.exponents[i] <<= 64 - count
	}
	copy(f.spare, unsafe.Slice(a, f.stride))
	copy(unsafe.Slice(dst, f.stride), f.one)
	f.products += int64(2 * count)
	f.powLanes(f.moduli, dst, &f.spare[0], &f.exponents[0], f.size, count)
}

// Inv implements plan.Field.
func (f *Field) Inv(dst, a plan.Vec) { f.invert(f.at(dst), f.array(a, 1)) }

func (f *Field) invert(dst *uint64, a []uint64) {
	for i := range f.lanes {
		p := f.lanes[i].P
		if f.canonical(a[i], p) == 0 {
			f.fail(errDivision)
		}
		f.exponents[i] = p - 2
	}
	f.raise(dst, &a[0])
}

// Horner implements plan.Field.
func (f *Field) Horner(dst, x, a, b plan.Vec, count int) {
	if count < 1 || count > f.count-int(a) || a < 0 || int(b) >= f.count {
		panic(outOfRange)
	}
	if count*f.stride > callProducts && count > 2 {
		f.longHorner(dst, x, a, b, count)
		return
	}
	f.products += int64(2*count - 1)
	f.horner(f.moduli, f.at(dst), f.at(x), f.at(a.At(count-1)), f.at(b.At(1-count)), f.size, count)
}

// longHorner sums pieces of the polynomial, and joins them by a power of x.
func (f *Field) longHorner(dst, x, a, b plan.Vec, count int) {
	piece := max(callProducts/f.stride, 2)
	start := (count - 1) / piece * piece
	f.Horner(dst, x, a.At(start), b.At(-start), count-start)
	f.power(&f.spare[0], f.at(x), uint64(piece))
	for ; start > 0; start -= piece {
		f.products += int64(2 * piece)
		f.horner(f.moduli, &f.scratch[0], f.at(x), f.at(a.At(start-1)), f.at(b.At(1-start)), f.size, piece)
		f.mulAdd(f.moduli, f.at(dst), f.at(dst), &f.spare[0], &f.scratch[0], f.size)
	}
}

// Polynomial implements plan.Field.
func (f *Field) Polynomial(dst, x, a plan.Vec, count int) {
	if count < 1 || a < 0 {
		panic(outOfRange)
	}
	f.products += int64(count - 1)
	f.polynomial(f.moduli, f.at(dst), f.at(x), f.at(a.At(count-1)), f.size, count)
}

// Recur implements plan.Field.
func (f *Field) Recur(g, k, d, scale plan.Vec, order, slopes, steps int) {
	if steps == 0 {
		return
	}
	if slopes == 0 {
		d = k // never read, so the caller need not have one
	}
	if steps < 0 || slopes < 0 || slopes > order ||
		order > f.count-int(k) || slopes > f.count-int(d) || steps > f.count-int(scale) || order+steps > f.count-int(g) {
		panic(outOfRange)
	}
	switch {
	case order == 0:
		f.Clear(g, steps)
	case order > maxOrder:
		f.longRecur(g, k, d, scale, order, slopes, steps)
	case steps > 1 && int64(steps)*int64(order*f.stride) > int64(callProducts):
		half := steps / 2
		f.Recur(g, k, d, scale, order, slopes, half)
		f.Recur(g.At(half), k, d, scale.At(half), order, slopes, steps-half)
	default:
		f.products += int64(steps) * int64(order+1)
		f.recur(f.moduli, f.at(g), f.at(k), f.at(d), f.at(scale), f.size, order, slopes, steps)
	}
}

// longRecur reduces after every product.
func (f *Field) longRecur(g, k, d, scale plan.Vec, order, slopes, steps int) {
	for s := range steps {
		next := g.At(order + s)
		f.Clear(next, 1)
		for j := range order {
			f.MulAdd(next, k.At(j), next.At(-1-j), next)
		}
		f.Mul(next, next, scale.At(s))
		for j := range slopes {
			f.Sub(k.At(j), k.At(j), d.At(j))
		}
	}
}

// Scatter implements plan.Field. It is fastest when moves that follow each
// other differ in Dst.
func (f *Field) Scatter(dst, src, coef plan.Vec, moves []plan.Move) {
	if len(moves) > 1 && int64(len(moves))*int64(f.stride) > int64(callProducts) {
		f.Scatter(dst, src, coef, moves[:len(moves)/2])
		f.Scatter(dst, src, coef, moves[len(moves)/2:])
		return
	}
	f.products += int64(len(moves))
	if len(moves) > 0 && !f.scatter(f.moduli, f.at(dst), f.at(src), f.at(coef), f.size,
		&moves[0].Dst, len(moves), f.count-int(dst), f.count-int(src), f.count-int(coef)) {
		panic(outOfRange)
	}
}
