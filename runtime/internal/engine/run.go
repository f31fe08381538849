package engine

import (
	"context"
	"encoding/binary"
	"errors"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
	"github.com/c2gen/c2gen/runtime/internal/modular"
)

const wideLanes = 32 // what a kernel that widens its field aims at

func (p *Problem) residueField(primes []modular.Prime) *modular.Field {
	f := modular.NewField(p.Request.Path, primes)
	f.SetExpDenominator(p.denominator)
	return f
}

// Run computes a unit within about the given bytes, once it is prepared. Its result lists,
// lane by lane, the value of each size vector: a residue as 8 bytes, least first, or an
// encoded ball. On integers it lists the encoded numbers of its part. That is the same on every machine.
// It is safe from many goroutines.
func (j *Job) Run(ctx context.Context, unit int, memory int64) (result []byte, err error) {
	b, first, end, part := j.locate(unit)
	err = j.Blame(b.sum.Line, func() {
		switch {
		case b.integers != nil:
			result = j.runOnIntegers(ctx, b, part)
		case b.searchesApart():
			result = j.runApart(ctx, b, int(first), int(end), part)
		default:
			result = j.runLanes(ctx, b, b.Task, int(first), int(end), part, b.lanesAtOnce(memory))
		}
	})
	return result, err
}

// runLanes computes a part in some lanes, so many at a time.
func (j *Job) runLanes(ctx context.Context, b *batch, task kernel.Task, first, end, part, step int) (result []byte) {
	for from := first; from < end; from += step {
		lanes := min(step, end-from)
		if b.precision > 0 {
			f := ball.NewField(lanes, b.precision)
			out := j.evaluate(ctx, f, b, task, from, part)
			result = appendLanes(result, f, out, len(b.Vectors), func(data []byte, x ball.Ball) []byte { return x.Append(data) })
			continue
		}
		primes, all := make([]modular.Prime, lanes), j.findPrimes(ctx)
		for i := range primes {
			primes[i] = all[(from+i)/b.Points]
		}
		f := j.residueField(primes)
		out := j.evaluate(ctx, f, b, task, from, part)
		result = appendLanes(result, f, out, len(b.Vectors), binary.LittleEndian.AppendUint64)
		j.products.Add(int64(f.Release()))
	}
	return result
}

// Products returns the modular products that Run has done so far, over all lanes.
func (j *Job) Products() int64 { return j.products.Load() }

// lanesAtOnce returns how many lanes fit the memory.
func (b *batch) lanesAtOnce(memory int64) int {
	cost := b.cost()
	least, most := b.laneLimits(cost)
	fit := int(min(float64(memory)/(mustFit.register*b.numberBytes()*(cost.Registers+1)), float64(most)))
	return max(least, fit/least*least)
}

// A laneField is a field whose numbers can be read and written.
type laneField[T any] interface {
	plan.Field
	Load(dst plan.Vec, lanes []T)
	Store(lanes []T, src plan.Vec)
}

func appendLanes[T any](data []byte, f laneField[T], out plan.Vec, count int, encode func([]byte, T) []byte) []byte {
	lanes := f.Lanes()
	values := make([]T, count*lanes)
	for i := range count {
		f.Store(values[i*lanes:][:lanes], out.At(i))
	}
	data = slices.Grow(data, 8*len(values))
	for lane := range lanes {
		for i := range count {
			data = encode(data, values[i*lanes+lane])
		}
	}
	return data
}

// evaluate runs one part of a kernel in the lanes from firstLane on, and returns its array of results.
func (j *Job) evaluate(ctx context.Context, f plan.Field, b *batch, task kernel.Task, firstLane, part int) plan.Vec {
	env := kernel.NewEnv(ctx, f, j.Program)
	if b.precision == 0 {
		env.Width = wideLanes
	}
	out, temporary := f.Alloc(len(b.Vectors)), f.Alloc(2)
	setMarkers(env, b.Method, b.Choice.Points, firstLane)
	switch {
	case b.precision == 0 && !b.IsWitnessed():
		j.setArbitrary(env, b, out)
	case b.Prunes():
		j.prune(ctx, f.(*ball.Field), b, part, out)
	case b.Choice.Quads:
		env.Load(b.Constants)
		kernel.RunInQuads(env, j.Program, task, b.Split, part, out, len(b.Vectors))
	default:
		env.Load(b.Constants)
		task.Run(env, b.Split, part, out)
	}
	base := f.Alloc(1)
	for i, factor := range b.Factors {
		env.Evaluate(base, kernel.Read(factor.Base))
		for _, frame := range b.frames {
			raise(env, temporary, base, frame.exponents[i])
			for vector := frame.vectors[0]; vector < frame.vectors[1]; vector++ {
				f.Mul(out.At(vector), out.At(vector), temporary)
			}
		}
	}
	kernel.Must(f.Err())
	return out
}

const digitBits = 61

// digitsOf writes an integer in base 2^digitBits, most significant digit first.
func digitsOf(x *big.Rat) []int64 {
	var digits []int64
	for rest := new(big.Int).Set(x.Num()); rest.Sign() != 0; {
		digit := new(big.Int)
		rest.QuoRem(rest, big.NewInt(1<<digitBits), digit)
		digits = append([]int64{digit.Int64()}, digits...)
	}
	return digits
}

// raise sets dst to base^exponent, and uses the register after dst.
func raise(env *kernel.Env, dst, base plan.Vec, exponent []int64) {
	env.SetInt(dst, 1)
	for i, digit := range exponent {
		env.Tick(digitBits)
		if i > 0 {
			env.Pow(dst, dst, 1<<digitBits)
		}
		env.Raise(dst.At(1), base, digit)
		env.Mul(dst, dst, dst.At(1))
	}
}

var (
	errMalformed = errors.New("the result of a unit does not fit its job")
	errTiling    = errors.New("the units do not cover their job exactly once, so no result is given")
)

// Add takes in the result of a unit: in any order, and from one goroutine at a time.
func (j *Job) Add(unit int, result []byte) error {
	if j.added[unit] {
		return errTiling
	}
	b, from, to, part := j.locate(unit)
	err := j.add(b, int(from), int(to), part, result)
	j.added[unit] = err == nil
	return err
}

func (j *Job) add(b *batch, from, to, part int, result []byte) error {
	if b.precision > 0 {
		return b.addBalls(from, to, result)
	}
	if b.integers != nil {
		return b.addIntegers(part, result)
	}
	if len(result) != 8*len(b.Vectors)*(to-from) {
		return errMalformed
	}
	if b.residueSums == nil {
		b.residueSums = make([]uint64, len(b.Vectors)*int(b.lanes))
	}
	var primes []modular.Prime
	err := kernel.Catch(func() { primes = j.findPrimes(context.Background()) })
	if err != nil {
		return err
	}
	for lane := from; lane < to; lane++ {
		for vector := range b.Vectors {
			x, p, sum := binary.LittleEndian.Uint64(result), primes[lane/b.Points].P, &b.residueSums[vector*int(b.lanes)+lane]
			result = result[8:]
			if x >= p {
				return errMalformed
			}
			*sum = min(*sum+x, *sum+x-p)
		}
	}
	return nil
}

// addBalls adds at a precision that rounds next to nothing, since parts come in any order.
func (b *batch) addBalls(from, to int, result []byte) error {
	if b.ballSums == nil {
		b.ballSums = make([]ball.Ball, len(b.Vectors)*int(b.lanes))
	}
	f := ball.NewField(1, b.precision+64)
	sum := f.Alloc(2)
	for lane := from; lane < to; lane++ {
		for vector := range b.Vectors {
			x, rest, err := ball.Decode(result)
			if err != nil {
				return errMalformed
			}
			total := b.ballSums[vector*int(b.lanes)+lane:][:1]
			f.Load(sum, total)
			f.Load(sum.At(1), []ball.Ball{x})
			f.Add(sum, sum, sum.At(1))
			f.Store(total, sum)
			result = rest
		}
	}
	if len(result) > 0 {
		return errMalformed
	}
	return f.Err()
}
