package engine

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/bigmath"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// MostIntegerBits limits the numbers on the way to a result that is computed on integers, with their powers multiplied out.
const MostIntegerBits = 6 * MostDigits

// OnIntegers returns a layout as a task on big integers, and as the layout that checks it. They are nil where it cannot.
func (l *Layout) OnIntegers() (kernel.IntegerTask, *Layout) {
	for i, factor := range l.Factors {
		if slices.ContainsFunc(factor.Base.Monomials(), func(m plan.Monomial) bool { return len(m.Powers) > 0 }) {
			return nil, nil
		}
		twos, others := bigmath.Factor(factor.Base.Rat()).Height()
		for _, f := range l.frames {
			if e := f.exponents[i]; len(e) > 1 || len(e) == 1 && math.Abs(float64(e[0]))*(twos+others) > 4*MostIntegerBits {
				return nil, nil
			}
		}
	}
	task, check := kernel.OnIntegers(l.Method, l.Constants, l.Task, l.words)
	if task == nil || 64*task.Cost().Words > MostIntegerBits {
		return nil, nil
	}
	checking := *l
	checking.Task = check
	return task, &checking
}

// words returns about the length of the last value, without any known factorial.
func (s *Needs) words() float64 {
	bits := s.Digits * math.Ln10 / math.Ln2
	if size, placed := s.ordering(s.To); s.AllOrders {
		bits -= log2Factorial(size - placed)
	}
	return max(bits, 0)/64 + 1
}

// withFactorsIn returns the same needs, where scales only clear denominators: integers would have to divide by the other known factors.
func (s *Needs) withFactorsIn() *Needs {
	changed := *s
	changed.scales = nil
	for _, scales := range s.scales {
		scales = slices.Clone(scales)
		for goal := range scales {
			sc := &scales[goal]
			sc.exponents = slices.Clone(sc.exponents)
			for b, exponent := range sc.exponents {
				if exponent > 0 {
					size := float64(exponent) * log2Int(s.bases[b])
					sc.exponents[b], sc.bits = 0, withMargin(sc.bits+size, size)
				}
			}
		}
		changed.scales = append(changed.scales, scales)
	}
	return &changed
}

func (j *Job) runOnIntegers(ctx context.Context, b *batch, part int) (result []byte) {
	kernel.Must(j.team.Do(ctx, func(c bigmath.Calc) {
		values, bits := b.integers.Run(c, part, b.Split.Parts), 0
		for _, x := range values {
			bits += x.RestBits()
		}
		result = make([]byte, 0, bits/8+64*len(values))
		for _, x := range values {
			result = x.Append(result)
		}
	}))
	return result
}

func (b *batch) addIntegers(part int, result []byte) error {
	values := make([]bigmath.Factored, b.integers.Width(part, b.Split.Parts))
	for i := range values {
		x, rest, ok := bigmath.DecodeFactored(result)
		if twos, others := x.Height(); !ok || twos+others > 16*MostIntegerBits {
			return errMalformed
		}
		values[i], result = x, rest
	}
	if len(result) > 0 {
		return errMalformed
	}
	if b.parts == nil {
		b.parts = make([][]bigmath.Factored, b.Split.Parts)
	}
	b.parts[part] = values
	return nil
}

// join returns the value of each vector, with the method's factors.
func (b *batch) join(c bigmath.Calc) []bigmath.Factored {
	values := slices.Clone(b.integers.Join(c, b.parts))
	for i, factor := range b.Factors {
		base := bigmath.Factor(factor.Base.Rat())
		for _, frame := range b.frames {
			for vector := frame.vectors[0]; vector < frame.vectors[1] && len(frame.exponents[i]) > 0; vector++ {
				values[vector] = c.TimesPower(values[vector], base, frame.exponents[i][0])
			}
		}
	}
	return values
}

// fromIntegers joins the parts, and returns a function that gives an output over its scale, or nil if that is no integer.
func (j *Job) fromIntegers(ctx context.Context, r *readout) func(c bigmath.Calc, output int) *big.Int {
	batches := slices.DeleteFunc(slices.Clone(j.batches), func(b *batch) bool { return b.integers == nil })
	f, outputs := &exactField{}, plan.Vec(0)
	kernel.Must(j.team.Do(ctx, func(c bigmath.Calc) {
		values := map[*batch][]bigmath.Factored{}
		for _, b := range batches {
			values[b] = b.join(c)
		}
		f.calc = c
		env := kernel.NewEnv(ctx, f, &plan.Program{})
		outputs = r.follow(env, batches, func(dst plan.Vec, b *batch, vector, _ int) { f.registers[dst] = values[b][vector] })
		j.unscale(env, r, outputs)
	}))
	return func(c bigmath.Calc, output int) *big.Int {
		x := f.registers[outputs.At(output)]
		if twos, others := x.Height(); twos+others > 2*MostIntegerBits {
			return nil
		}
		return c.Integer(x)
	}
}

// An exactField is one lane of rational numbers, with as much of plan.Field as a readout without markers uses.
type exactField struct {
	plan.Field
	calc      bigmath.Calc
	registers []bigmath.Factored
}

var exactOne = bigmath.Unfactored(big.NewInt(1))

func (f *exactField) Lanes() int { return 1 }

func (f *exactField) Alloc(count int) plan.Vec {
	f.registers = append(f.registers, make([]bigmath.Factored, count)...)
	return plan.Vec(len(f.registers) - count)
}

func (f *exactField) Free(v plan.Vec) { f.registers = f.registers[:min(int(v), len(f.registers))] }

func (f *exactField) SetInt(dst plan.Vec, x int64) {
	f.registers[dst] = bigmath.Unfactored(big.NewInt(x))
}

func (f *exactField) SetRat(dst plan.Vec, x *big.Rat) { f.registers[dst] = bigmath.Factor(x) }

func (f *exactField) Clear(dst plan.Vec, count int) { clear(f.registers[dst:][:count]) }

func (f *exactField) Copy(dst, a plan.Vec) { f.registers[dst] = f.registers[a] }

func (f *exactField) Add(dst, a, b plan.Vec) {
	f.registers[dst] = f.calc.Plus(f.registers[a], f.registers[b])
}

func (f *exactField) Mul(dst, a, b plan.Vec) {
	f.registers[dst] = f.calc.Times(f.registers[a], f.registers[b])
}

func (f *exactField) MulAdd(dst, a, b, c plan.Vec) {
	f.registers[dst] = f.calc.Plus(f.calc.Times(f.registers[a], f.registers[b]), f.registers[c])
}

func (f *exactField) Pow(dst, a plan.Vec, e uint64) {
	f.registers[dst] = f.calc.TimesPower(exactOne, f.registers[a], int64(e))
}

// Inv need not report a 0: the residues, which come first, have met it.
func (f *exactField) Inv(dst, a plan.Vec) {
	f.registers[dst] = f.calc.TimesPower(exactOne, f.registers[a], -1)
}
