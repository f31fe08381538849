package ball

import (
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A QuadField is one lane of quads, with as much of plan.Field as a sum of positive terms uses. Each register counts its roundings,
// which bounds its relative error. A number that is negative, or has too many, is spoilt, as is all that is made from it.
type QuadField struct {
	plan.Field
	memory   []counted
	balls    *Field
	products []counted // scratch
}

// A counted quad is within a relative roundings·2^-QuadBits of its value, to first order. Its
// exponent is at most about 2^exponentBits for each rounding, so it has not overflowed unless it is spoilt.
type counted struct {
	Quad
	roundings float64
}

const (
	mostRoundings = 1 << 50
	exponentBits  = 11
	// QuadFieldBits is the accuracy of a register that is not spoilt.
	QuadFieldBits = QuadBits - 52
)

var spoilt = counted{QuadOf(1), 1e300}

// NewQuadField returns an empty field.
func NewQuadField() *QuadField {
	f := &QuadField{balls: NewField(1, 192)}
	f.balls.Alloc(1)
	return f
}

// Lanes implements plan.Field.
func (f *QuadField) Lanes() int { return 1 }

// Err implements plan.Field.
func (f *QuadField) Err() error { return nil }

// Alloc implements plan.Field.
func (f *QuadField) Alloc(count int) plan.Vec {
	first := len(f.memory)
	f.memory = slices.Grow(f.memory, count)[:first+count]
	clear(f.memory[first:])
	return plan.Vec(first)
}

// Free implements plan.Field.
func (f *QuadField) Free(v plan.Vec) { f.memory = f.memory[:min(int(v), len(f.memory))] }

// Ball returns a register as a ball, unless it is spoilt.
func (f *QuadField) Ball(v plan.Vec) (b Ball, ok bool) {
	x := f.memory[v]
	if !(x.roundings < mostRoundings) {
		return b, false
	}
	b = x.Ball()
	if !x.IsZero() {
		b.radius = newBound(uint64(x.roundings)+1, x.exponent+2-QuadBits)
	}
	return b, true
}

// fromBall sets dst to the register of the balls.
func (f *QuadField) fromBall(dst plan.Vec, roundings float64) {
	b := f.balls.at(0, 0)
	size, sign := b.Quad()
	f.memory[dst] = counted{size, roundings + 2 + math.Abs(float64(size.exponent))/(1<<exponentBits)}
	if sign < 0 || b.Accuracy() < 128 || !b.isReal() {
		f.memory[dst] = spoilt
	}
}

// SetInt implements plan.Field.
func (f *QuadField) SetInt(dst plan.Vec, x int64) {
	f.memory[dst] = counted{Quad: QuadOf(uint64(x))}
	if x < 0 {
		f.memory[dst] = spoilt
	}
}

// SetRat implements plan.Field.
func (f *QuadField) SetRat(dst plan.Vec, x *big.Rat) {
	f.balls.SetRat(0, x)
	f.fromBall(dst, 0)
}

// SetExp implements plan.Field.
func (f *QuadField) SetExp(dst plan.Vec, x *big.Rat) {
	f.balls.SetExp(0, x)
	f.fromBall(dst, 0)
}

// SetRoot implements plan.Field.
func (f *QuadField) SetRoot(dst plan.Vec, order int, powers []int) {
	f.balls.SetRoot(0, order, powers)
	f.fromBall(dst, 0)
}

// Inv implements plan.Field.
func (f *QuadField) Inv(dst, a plan.Vec) {
	x := f.memory[a]
	if !(x.roundings < mostRoundings) {
		f.memory[dst] = spoilt
		return
	}
	f.balls.Load(0, []Ball{x.Ball()})
	f.balls.Inv(0, 0)
	f.fromBall(dst, x.roundings)
}

// Clear implements plan.Field.
func (f *QuadField) Clear(dst plan.Vec, count int) { clear(f.memory[dst:][:count]) }

// Copy implements plan.Field.
func (f *QuadField) Copy(dst, a plan.Vec) { f.memory[dst] = f.memory[a] }

func larger(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

// Add implements plan.Field.
func (f *QuadField) Add(dst, a, b plan.Vec) {
	x, y, z := &f.memory[a], &f.memory[b], &f.memory[dst]
	sum := x.Add(y.Quad)
	z.hi, z.lo, z.exponent, z.roundings = sum.hi, sum.lo, sum.exponent, larger(x.roundings, y.roundings)+1
}

// Sub implements plan.Field.
func (f *QuadField) Sub(dst, a, b plan.Vec) {
	x, y := f.memory[a], f.memory[b]
	gap := uint64(x.exponent - y.exponent)
	if y.IsZero() || x.IsZero() || gap >= 64 {
		y.roundings += float64(min(y.hi, 1)) * spoilt.roundings
		f.memory[dst] = counted{x.Quad, larger(x.roundings, y.roundings)}
		return
	}
	lo, borrow := bits.Sub64(x.lo, y.lo>>gap|y.hi<<1<<(63-gap), 0)
	hi, borrow := bits.Sub64(x.hi, y.hi>>gap, borrow)
	f.memory[dst] = spoilt
	if lost := bits.LeadingZeros64(hi); borrow == 0 && lost < 32 {
		roundings := ((x.roundings+1)*float64(x.hi) + y.roundings*(float64(y.hi>>gap)+1)) / float64(hi)
		f.memory[dst] = counted{Quad{hi<<lost | lo>>1>>(63-lost), lo << lost, x.exponent - int64(lost)}, roundings*(1+0x1p-30) + 1}
	}
}

// Mul implements plan.Field.
func (f *QuadField) Mul(dst, a, b plan.Vec) {
	x, y, z := &f.memory[a], &f.memory[b], &f.memory[dst]
	hi, lo := mulHigh(x.hi, x.lo, y.hi, y.lo)
	z.hi, z.lo, z.exponent = normalised(hi, lo, x.exponent+y.exponent)
	z.roundings = x.roundings + y.roundings + 1
}

// MulAdd implements plan.Field.
func (f *QuadField) MulAdd(dst, a, b, c plan.Vec) {
	x, y, addend, z := &f.memory[a], &f.memory[b], &f.memory[c], &f.memory[dst]
	hi, lo := mulHigh(x.hi, x.lo, y.hi, y.lo)
	hi, lo, exponent := normalised(hi, lo, x.exponent+y.exponent)
	z.roundings = larger(x.roundings+y.roundings, addend.roundings) + 2
	sum := addend.Add(Quad{hi, lo, exponent})
	z.hi, z.lo, z.exponent = sum.hi, sum.lo, sum.exponent
}

// Scatter implements plan.Field.
func (f *QuadField) Scatter(dst, src, coef plan.Vec, moves []plan.Move) {
	for _, move := range moves {
		sum := dst.At(int(move.Dst))
		f.MulAdd(sum, src.At(int(move.Src)), coef.At(int(move.Coef)), sum)
	}
}

// Pow implements plan.Field.
func (f *QuadField) Pow(dst, a plan.Vec, e uint64) {
	x, power := f.memory[a], QuadOf(1)
	for bit := bits.Len64(e) - 1; bit >= 0; bit-- {
		power = power.Mul(power)
		if e>>bit&1 == 1 {
			power = power.Mul(x.Quad)
		}
	}
	f.memory[dst] = counted{power, min(x.roundings+3, spoilt.roundings) * float64(e)}
}
