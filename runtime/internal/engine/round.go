package engine

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
	"github.com/c2gen/c2gen/runtime/internal/number"
)

// round returns the results to the digits asked for, or else the precision to try next.
//
// No precision tells a ball around 0, or around a tie between two roundings,
// from one that is very near. There the residues decide: the outputs were also
// computed modulo a few primes, with a pseudo-random number for e.
func (j *Job) round(ctx context.Context, r *readout, residues [][]uint64) (results []Result, precision int) {
	f := ball.NewField(1, j.Spec.Precision)
	env := kernel.NewEnv(ctx, f, j.Program)
	outputs := r.follow(env, j.batchesIn(j.Spec.Precision), func(dst plan.Vec, b *batch, vector, point int) {
		f.Load(dst, b.ballSums[vector*int(b.lanes)+point:][:1])
	})
	orders, quotient, ordered := f.Alloc(1), f.Alloc(1), 0
	inverse, inverted := f.Alloc(1), -1
	f.SetInt(orders, 1)

	wanted, least := int(float64(j.Request.Digits)*math.Ln10/math.Ln2)+1, math.MaxInt32
	// settle rounds a register. equals says whether its residues are those of a decimal.
	settle := func(v plan.Vec, equals func(mantissa *big.Int, exponent int64) bool) number.Number {
		var x [1]ball.Ball
		f.Store(x[:], v)
		low, high, ok := x[0].Round(j.Request.Digits)
		switch {
		case ok && low.Equal(high):
			return low
		case !ok && equals(new(big.Int), 0):
			return number.FromDecimal(new(big.Int), 0)
		case ok && x[0].Accuracy() > wanted+8: // so low and high are neighbours
			if mantissa, exponent := midpoint(low, high); equals(mantissa, exponent) {
				if digits := j.Request.Digits; number.FromDecimal(mantissa, exponent).Decimal(digits) == low.Decimal(digits) {
					return low
				}
				return high
			}
		}
		least = min(least, x[0].Accuracy())
		return number.FromDecimal(big.NewInt(1), 0) // never shown
	}
	results = j.collect(r, func(i int) number.Number {
		for size, _ := j.ordering(r.outputs[i].n); j.AllOrders && ordered < size; ordered++ {
			env.MulInt(orders, ordered+1)
		}
		f.Mul(quotient, outputs.At(i), orders)
		return settle(quotient, func(mantissa *big.Int, exponent int64) bool {
			return j.congruent(ctx, residues[i], ordered, nil, mantissa, exponent)
		})
	}, func(i, whole int) number.Number {
		env.Tick(1)
		if inverted != whole {
			f.Inv(inverse, outputs.At(whole))
		}
		inverted = whole
		f.Mul(quotient, inverse, outputs.At(i))
		return settle(quotient, func(mantissa *big.Int, exponent int64) bool {
			return j.congruent(ctx, residues[i], 0, residues[whole], mantissa, exponent)
		})
	})
	kernel.Must(f.Err())
	switch {
	case least == math.MaxInt32:
		return results, 0
	case j.Prunes(): // where every bit costs
		bits := PrunedBits(j.Spec.Precision, j.Most)
		if least <= 0 {
			return nil, j.Spec.Precision + bits
		}
		return nil, j.Spec.Precision + max(wanted+12-least, bits-wanted+4)
	case least <= 0:
		return nil, 3 * j.Spec.Precision
	}
	return nil, j.Spec.Precision + max(wanted-least+64, j.Spec.Precision/4)
}

// midpoint returns the decimal halfway between two that are near each other.
func midpoint(a, b number.Number) (mantissa *big.Int, exponent int64) {
	x, ex := a.Parts()
	y, ey := b.Parts()
	exponent = min(ex, ey)
	aligned := func(m *big.Int, e int64) *big.Int {
		return new(big.Int).Mul(m, new(big.Int).Exp(big.NewInt(10), big.NewInt(e-exponent), nil))
	}
	sum := new(big.Int).Add(aligned(x, ex), aligned(y, ey))
	return sum.Mul(sum, big.NewInt(5)), exponent - 1
}

// congruent reports whether x·factorial! = whole·mantissa·10^exponent modulo every prime. A nil whole is 1.
func (j *Job) congruent(ctx context.Context, x []uint64, factorial int, whole []uint64, mantissa *big.Int, exponent int64) bool {
	f := j.residueField(j.findPrimes(ctx))
	env := kernel.NewEnv(ctx, f, j.Program)
	left, right, factor := f.Alloc(1), f.Alloc(1), f.Alloc(1)
	f.Load(left, x)
	for k := 2; k <= factorial && mantissa.Sign() != 0; k++ {
		env.MulInt(left, k)
	}
	f.SetInt(factor, 10)
	env.Raise(right, factor, exponent)
	f.SetRat(factor, new(big.Rat).SetInt(mantissa))
	f.Mul(right, right, factor)
	if whole != nil {
		f.Load(factor, whole)
		f.Mul(right, right, factor)
	}
	f.Sub(left, left, right)
	difference := make([]uint64, len(x))
	f.Store(difference, left)
	return slices.Max(difference) == 0
}
