package ball

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A Field is a plan.Field with a ball in each lane. Its Err reports only an
// exponent out of range: dividing by a ball that holds 0 gives an unbounded one.
type Field struct {
	arithmetic
	lanes        int
	memory       []Ball // freed registers stay beyond its length, to be used again
	parent       *Field
	roots        map[int]*Ball // by order, with guard bits; shared with the parent
	product, sum Ball          // scratch
}

var _ plan.Field = (*Field)(nil)

// NewField returns a field whose midpoints have the given bits, or 64 if that
// is more.
func NewField(lanes, precisionBits int) *Field {
	return &Field{arithmetic: arithmetic{precision: max(precisionBits, 64), err: new(error)}, lanes: lanes, roots: map[int]*Ball{}}
}

// Lanes implements plan.Field.
func (f *Field) Lanes() int { return f.lanes }

// Err implements plan.Field.
func (f *Field) Err() error { return *f.err }

// Alloc implements plan.Field.
func (f *Field) Alloc(count int) plan.Vec {
	first := plan.Vec(len(f.memory) / f.lanes)
	f.memory = slices.Grow(f.memory, count*f.lanes)[:len(f.memory)+count*f.lanes]
	f.Clear(first, count)
	return first
}

// Free implements plan.Field.
func (f *Field) Free(v plan.Vec) { f.memory = f.memory[:min(int(v)*f.lanes, len(f.memory))] }

func (f *Field) at(v plan.Vec, lane int) *Ball { return &f.memory[int(v)*f.lanes+lane] }

// Load sets dst to the given balls, one a lane.
func (f *Field) Load(dst plan.Vec, lanes []Ball) {
	for i := range f.lanes {
		f.round(f.at(dst, i), &lanes[i])
	}
}

// Store writes copies of the balls of src to lanes.
func (f *Field) Store(lanes []Ball, src plan.Vec) {
	for i := range f.lanes {
		lanes[i] = Ball{}
		lanes[i].set(f.at(src, i))
	}
}

// repeat copies the first lane of v to the others.
func (f *Field) repeat(v plan.Vec) {
	for i := 1; i < f.lanes; i++ {
		f.at(v, i).set(f.at(v, 0))
	}
}

// SetInt implements plan.Field.
func (f *Field) SetInt(dst plan.Vec, x int64) {
	f.at(dst, 0).setGaussian(x, 0)
	f.repeat(dst)
}

// SetRat implements plan.Field.
func (f *Field) SetRat(dst plan.Vec, x *big.Rat) {
	if x.IsInt() {
		f.round(f.at(dst, 0), fromInt(x.Num()))
	} else {
		f.quo(f.at(dst, 0), fromInt(x.Num()), x.Denom())
	}
	f.repeat(dst)
}

// SetExp implements plan.Field.
func (f *Field) SetExp(dst plan.Vec, x *big.Rat) {
	f.expOfRat(f.at(dst, 0), x)
	f.repeat(dst)
}

// SetRoot implements plan.Field, with ω = e^(2πi/order). ±1 and ±i are exact.
func (f *Field) SetRoot(dst plan.Vec, order int, powers []int) {
	fine := f.finer(guardBits)
	for i := range f.lanes {
		power := 1
		if powers != nil {
			power = powers[i]
		}
		power = (power%order + order) % order
		if 4*power%order == 0 {
			unit := [...][2]int64{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}[4*power/order]
			f.at(dst, i).setGaussian(unit[0], unit[1])
			continue
		}
		if f.roots[order] == nil {
			f.roots[order] = new(Ball)
			fine.root(f.roots[order], order)
		}
		fine.pow(&f.product, f.roots[order], uint64(power))
		f.round(f.at(dst, i), &f.product)
	}
}

// Clear implements plan.Field.
func (f *Field) Clear(dst plan.Vec, count int) {
	for i := range count * f.lanes {
		f.at(dst, i).setGaussian(0, 0)
	}
}

// Copy implements plan.Field.
func (f *Field) Copy(dst, a plan.Vec) {
	for i := range f.lanes {
		f.at(dst, i).set(f.at(a, i))
	}
}

func (f *Field) each(op func(m *arithmetic, z, x, y *Ball), dst, a, b plan.Vec) {
	for i := range f.lanes {
		op(&f.arithmetic, f.at(dst, i), f.at(a, i), f.at(b, i))
	}
}

// Add implements plan.Field.
func (f *Field) Add(dst, a, b plan.Vec) { f.each((*arithmetic).add, dst, a, b) }

// Sub implements plan.Field.
func (f *Field) Sub(dst, a, b plan.Vec) { f.each((*arithmetic).sub, dst, a, b) }

// Mul implements plan.Field.
func (f *Field) Mul(dst, a, b plan.Vec) { f.each((*arithmetic).mul, dst, a, b) }

// MulAdd implements plan.Field.
func (f *Field) MulAdd(dst, a, b, c plan.Vec) {
	for i := range f.lanes {
		f.mulAdd(f.at(dst, i), f.at(a, i), f.at(b, i), f.at(c, i))
	}
}

func (f *Field) mulAdd(z, a, b, c *Ball) {
	f.mul(&f.product, a, b)
	f.add(z, &f.product, c)
}

// Pow implements plan.Field.
func (f *Field) Pow(dst, a plan.Vec, e uint64) {
	// Each squaring doubles the rounding errors so far; extra bits absorb that.
	precision := f.precision
	for i := range f.lanes {
		f.precision = precision + bits.Len64(e)
		f.pow(&f.product, f.at(a, i), e)
		f.precision = precision
		f.round(f.at(dst, i), &f.product)
	}
}

// Inv implements plan.Field.
func (f *Field) Inv(dst, a plan.Vec) {
	for i := range f.lanes {
		f.inv(f.at(dst, i), f.at(a, i))
	}
}

// Horner implements plan.Field.
func (f *Field) Horner(dst, x, a, b plan.Vec, count int) {
	f.Mul(dst, a.At(count-1), b.At(1-count))
	for j := count - 2; j >= 0; j-- {
		f.Mul(dst, dst, x)
		f.MulAdd(dst, a.At(j), b.At(-j), dst)
	}
}

// Polynomial implements plan.Field.
func (f *Field) Polynomial(dst, x, a plan.Vec, count int) {
	f.Copy(dst, a.At(count-1))
	for j := count - 2; j >= 0; j-- {
		f.MulAdd(dst, dst, x, a.At(j))
	}
}

// Release implements plan.Field. Products of balls are not counted.
func (f *Field) Release() float64 { return 0 }

// Recur implements plan.Field.
func (f *Field) Recur(g, k, d, scale plan.Vec, order, slopes, steps int) {
	for s := range steps {
		for i := range f.lanes {
			f.sum.setGaussian(0, 0)
			for j := range order {
				f.mulAdd(&f.sum, f.at(k.At(j), i), f.at(g.At(order+s-1-j), i), &f.sum)
			}
			f.mul(f.at(g.At(order+s), i), &f.sum, f.at(scale.At(s), i))
		}
		for j := range slopes {
			f.Sub(k.At(j), k.At(j), d.At(j))
		}
	}
}

// Scatter implements plan.Field.
func (f *Field) Scatter(dst, src, coef plan.Vec, moves []plan.Move) {
	for _, move := range moves {
		sum := dst.At(int(move.Dst))
		f.MulAdd(sum, src.At(int(move.Src)), coef.At(int(move.Coef)), sum)
	}
}

// Widen implements plan.Field. Lane i of copy c is lane c·f.Lanes() + i.
func (f *Field) Widen(copies int) plan.Field {
	wide := NewField(copies*f.lanes, f.precision)
	wide.parent, wide.err, wide.roots = f, f.err, f.roots
	return wide
}

// Spread implements plan.Field.
func (f *Field) Spread(dst plan.Vec, src []plan.Vec) {
	narrow := f.parent
	for i := range f.lanes {
		f.at(dst, i).set(narrow.at(src[i/narrow.lanes], i%narrow.lanes))
	}
}

// Fold implements plan.Field.
func (f *Field) Fold(dst, src plan.Vec) {
	for i := range f.lanes {
		sum := f.parent.at(dst, i%f.parent.lanes)
		f.add(sum, sum, f.at(src, i))
	}
}
