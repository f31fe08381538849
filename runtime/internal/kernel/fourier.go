package kernel

import (
	"math/big"

	"github.com/c2gen/c2gen/internal/plan"
)

// oddOrder is the odd part of every order of a root of unity that Smooth gives.
const oddOrder = 3 * 3 * 5 * 7

// Smooth returns a number of points, at least the given one, for which
// Interpolate is fast and primes with such a root of unity are plenty.
func Smooth(least int64) int64 {
	best := 2 * max(least, 1)
	for odd := int64(1); odd <= oddOrder; odd += 2 {
		if oddOrder%odd == 0 {
			points := odd
			for points < least {
				points *= 2
			}
			best = min(best, points)
		}
	}
	return best
}

// Interpolate turns the values of a polynomial into its coefficients, in place.
// The array has one dimension a variable, the first varying fastest; entry i
// of a dimension of size N is first the value at ω^i, for ω of order N, and then
// the sum of the coefficients of the powers that are i modulo N.
func (e *Env) Interpolate(data plan.Vec, dimensions []int) {
	total := 1
	for _, size := range dimensions {
		total *= size
	}
	stride := 1
	for _, size := range dimensions {
		if size > 1 {
			e.interpolateAlong(data, total, size, stride)
		}
		stride *= size
	}
}

func (e *Env) interpolateAlong(data plan.Vec, total, size, stride int) {
	scale := e.Alloc(1)
	defer e.Free(scale)
	e.SetRoot(scale, size, nil)
	t := transform{e, e.powers(scale, size), e.Alloc(largestFactor(size)), size}
	line := e.Alloc(size)
	e.SetRat(scale, big.NewRat(1, int64(size)))
	for outer := 0; outer < total; outer += size * stride {
		for start := outer; start < outer+stride; start++ {
			t.run(line, data.At(start), size, stride)
			for i := range size {
				e.Mul(data.At(start+i*stride), line.At((size-i)%size), scale)
			}
		}
	}
}

func largestFactor(size int) int {
	for factor := 2; factor < size; {
		if size%factor == 0 {
			size /= factor
		} else {
			factor++
		}
	}
	return size
}

// A transform is the mixed-radix fast Fourier transform of one size.
type transform struct {
	*Env
	roots, sums plan.Vec
	order       int
}

func (t transform) run(dst, src plan.Vec, size, stride int) {
	if size == 1 {
		t.Copy(dst, src)
		return
	}
	radix := 2
	for size%radix != 0 {
		radix++
	}
	part := size / radix
	for r := range radix {
		t.run(dst.At(r*part), src.At(r*stride), part, stride*radix)
	}
	for k := range part {
		t.Tick(radix * radix)
		for q := range radix {
			sum := dst.At(k)
			for r := 1; r < radix; r++ {
				t.MulAdd(t.sums.At(q), dst.At(r*part+k), t.roots.At(r*(k+q*part)%size*(t.order/size)), sum)
				sum = t.sums.At(q)
			}
		}
		for q := range radix {
			t.Copy(dst.At(q*part+k), t.sums.At(q))
		}
	}
}
