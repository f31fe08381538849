package engine

import (
	"context"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
	"github.com/c2gen/c2gen/runtime/internal/number"
)

// Where a goal is a polynomial in the generators with no negative coefficient, a relative error δ in one
// of degree k moves it by a relative kδ or so, whatever cancels in the kernels. So fractions may stand in for them.

// Approximate returns fractions that keep the goals at some sizes right to so many bits, or nil if there are none to be had.
func (p *Problem) Approximate(from, to, bits int) (standIns []plan.Poly) {
	const mostExponent = 2000
	// A divisor knows nothing of a polynomial that divides.
	divides := func(f plan.Factor) bool {
		if !strings.Contains(string(f.Base), " ") {
			return false
		}
		for n := from; n <= to; n++ {
			if p.at(f.Exponent, n).Sign() < 0 {
				return true
			}
		}
		return false
	}
	if slices.ContainsFunc(p.Sums, func(s plan.Sum) bool { return slices.ContainsFunc(s.Bound.Factors, divides) }) {
		return nil
	}
	for i, g := range p.Generators {
		if exponent, _ := g.Exponent.Rat().Float64(); math.Abs(exponent) > mostExponent {
			return nil
		}
		degree := int64(1)
		for _, t := range slices.Concat(p.goals...) {
			for _, entry := range t.Divisor[len(p.Bases)+2*i:][:2] {
				power := floor(p.at(entry, to))
				degree = max(degree, power, -power)
			}
		}
		standIns = append(standIns, nearExp(g.Exponent.Rat(), bits+2+big.NewInt(degree).BitLen()+big.NewInt(int64(len(p.Generators))).BitLen()))
	}
	return standIns
}

// nearExp returns the first convergent of e^x that is right to so many bits.
func nearExp(x *big.Rat, bits int) plan.Poly {
	f, value := ball.NewField(1, 2*bits+64), make([]ball.Ball, 1)
	f.SetExp(f.Alloc(1), x)
	f.Store(value, 0)
	decimal, _, _ := value[0].Round(bits/3 + 8)
	wanted, _ := new(big.Rat).SetString(decimal.Fraction())
	tolerance := new(big.Rat).Mul(wanted, new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Lsh(big.NewInt(1), uint(bits))))
	over, under := new(big.Int).Set(wanted.Num()), new(big.Int).Set(wanted.Denom())
	now, before := [2]*big.Int{big.NewInt(1), new(big.Int)}, [2]*big.Int{new(big.Int), big.NewInt(1)}
	for {
		whole, rest := new(big.Int).QuoRem(over, under, new(big.Int))
		for i := range now {
			now[i], before[i] = before[i].Add(before[i], new(big.Int).Mul(whole, now[i])), now[i]
		}
		over, under = under, rest
		near := new(big.Rat).SetFrac(now[0], now[1])
		if off := new(big.Rat).Sub(near, wanted); off.Abs(off).Cmp(tolerance) <= 0 {
			return plan.Poly(near.RatString())
		}
	}
}

// WithStandIns returns the rational problem in which a fraction replaces each generator.
func (p *Problem) WithStandIns(standIns []plan.Poly) *Problem {
	program := *p.Program
	program.Numbers, program.Generators = plan.Rational, slices.Clone(p.Generators)
	for i, standIn := range standIns {
		parts := []plan.Poly{plan.Poly(standIn.Rat().Num().String()), plan.Poly(standIn.Rat().Denom().String())}
		program.Generators[i].StandIn, program.Bases, program.Avoid = standIn, slices.Concat(program.Bases, parts), slices.Concat(program.Avoid, parts)
	}
	rational := NewProblem(&program, p.Request)
	rational.constants, rational.StandIns = p.constants, standIns
	return rational
}

// symbolSize returns the base-2 logarithm of what stands in for e<i>.
func (p *Problem) symbolSize(i int) (size float64) {
	for _, g := range p.Generators {
		value := g.StandIn.Rat()
		if near, _ := new(big.Rat).Sub(value, big.NewRat(1, 1)).Float64(); math.Abs(near) < 0.5 {
			size += float64(g.Powers[i]) * math.Log1p(near) / math.Ln2
		} else {
			size += float64(g.Powers[i]) * log2Rat(value)
		}
	}
	return size
}

// roundStandIns rounds the exact outputs, each over its scale. Where the stand-ins are too coarse it returns the precision to try next.
func (j *Job) roundStandIns(ctx context.Context, r *readout, integers []*big.Int) (results []Result, precision int) {
	bits := 0
	for _, base := range j.bases[len(j.bases)-2*len(j.Generators):] {
		bits = max(bits, 2*base.BitLen())
	}
	bits = max(bits, FirstPrecision(j.Request.Digits, j.Most)) + 128
	f, a := ball.NewField(1, bits), ball.NewArithmetic(bits)
	register, stored := f.Alloc(1), make([]ball.Ball, 1)
	ballOf := func(set func(plan.Vec, *big.Rat), x *big.Rat) ball.Ball {
		set(register, x)
		f.Store(stored, register)
		return stored[0]
	}
	var offs []float64 // the relative errors, as logarithms
	for _, g := range j.Generators {
		offs = append(offs, a.Sub(a.Mul(ballOf(f.SetRat, g.StandIn.Rat()), ballOf(f.SetExp, new(big.Rat).Neg(g.Exponent.Rat()))), ball.Int(1)).Size())
	}
	bases := make([]ball.Ball, len(j.bases))
	for b, base := range j.bases {
		bases[b] = ballOf(f.SetRat, new(big.Rat).SetInt(base))
	}
	values, finest := make([]ball.Ball, len(integers)), math.Inf(1)
	for i, x := range integers {
		kernel.Check(ctx)
		value, exponents := ballOf(f.SetRat, new(big.Rat).SetInt(x)), j.scaleAt(r.outputs[i]).exponents
		for b, exponent := range exponents {
			base := bases[b]
			if exponent < 0 {
				base = a.Inv(base)
			}
			value = a.Mul(value, a.Pow(base, uint64(max(exponent, -exponent))))
		}
		off := drift(exponents[len(exponents)-2*len(offs):], offs)
		if x.Sign() != 0 {
			values[i], finest = a.Mul(value, a.Add(ball.Int(1), ball.Around(off))), min(finest, -off)
		}
	}
	isSettled := true
	settle := func(x ball.Ball) number.Number {
		low, high, ok := x.Round(j.Request.Digits)
		isSettled = isSettled && ok && low.Equal(high)
		if !ok {
			return number.FromDecimal(big.NewInt(1), 0) // never shown
		}
		return low
	}
	results = j.collect(r, func(i int) number.Number { return settle(values[i]) },
		func(i, whole int) number.Number { return settle(a.Mul(values[i], a.Inv(values[whole]))) })
	kernel.Must(f.Err())
	kernel.Must(a.Err())
	if isSettled {
		return results, 0
	}
	first := FirstPrecision(j.Request.Digits, j.Most)
	return nil, first + 2*int(max(16, min(finest-float64(PrunedBits(first, j.Most))+16, 1e4)))
}

// drift returns the logarithm of a bound on the relative error of a goal, given its extreme degrees in each generator.
func drift(degrees []int64, offs []float64) float64 {
	sum := math.Inf(-1)
	for i, off := range offs {
		low, high := float64(degrees[2*i]), float64(degrees[2*i+1])
		sum = log2Sum(sum, off+math.Log2(max(math.Abs(low), math.Abs(high))))
	}
	if sum > -3 {
		return math.Inf(1)
	}
	return sum + 0.5 // e^x − 1 is below 1.2·x there
}
