package ball

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/c2gen/c2gen/internal/plan"
)

func TestQuadRegistersHoldTheirValuesUnlessSpoilt(t *testing.T) {
	const registers = 44
	held, lost := 0, 0
	for seed := range uint64(300) {
		quads, balls := NewQuadField(), NewField(1, 600)
		for _, f := range []plan.Field{quads, balls} {
			r := rand.New(rand.NewPCG(seed, 0))
			some := func() plan.Vec { return plan.Vec(1 + r.IntN(8)) }
			f.Alloc(registers + 1)
			for i := range plan.Vec(registers) {
				f.SetRat(i, big.NewRat(r.Int64N(50)-int64(seed%8/7), 1+r.Int64N(40)))
			}
			for range 20 {
				dst, a, b, c := some(), some(), some(), some()
				[]func(){
					func() { f.Add(dst, a, b) }, func() { f.Mul(dst, a, b) }, func() { f.MulAdd(dst, a, b, c) },
					func() { f.Pow(dst, a, r.Uint64N(1<<r.IntN(9))) }, func() { f.Inv(dst, a) },
					func() { f.Add(registers, a, b); f.Sub(dst, registers, b) },
					func() { f.SetExp(dst, big.NewRat(r.Int64N(2000)-1000, 7)) }, func() { f.SetInt(dst, r.Int64N(3)) },
					func() { f.Polynomial(registers, a, b, 1+r.IntN(35)); f.Copy(dst, registers) },
					func() { f.Horner(registers, a, b, c.At(34), 1+r.IntN(35)); f.Copy(dst, registers) },
				}[r.IntN(10)]()
			}
		}
		for i := range plan.Vec(9) {
			got, ok := quads.Ball(i)
			if !ok {
				lost++
				continue
			}
			held++
			midpoint := got
			midpoint.radius = bound{}
			off := NewArithmetic(700).Sub(midpoint, *balls.at(i, 0))
			if off.Size() > (Ball{radius: got.radius}).Size() || got.Accuracy() < QuadFieldBits-1 {
				t.Fatalf("seed %d, register %d: off by 2^%g, with %d bits", seed, i, off.Size()-got.Size(), got.Accuracy())
			}
		}
	}
	if held < 2*lost || lost == 0 {
		t.Errorf("%d registers held, and %d were spoilt", held, lost)
	}
}

func BenchmarkPositive(b *testing.B) {
	const count = 16
	for name, field := range map[string]plan.Field{"quads": NewQuadField(), "balls": NewField(1, 132)} {
		dst, terms := field.Alloc(1), field.Alloc(count)
		for i := range count {
			field.SetExp(terms.At(i), big.NewRat(int64(i*i%7-3), 3))
		}
		for operation, run := range map[string]func() int{
			"Mul":        func() int { field.Mul(dst, terms, terms.At(1)); return 1 },
			"Polynomial": func() int { field.Polynomial(dst, terms.At(2), terms, count); return count - 1 },
			"Horner":     func() int { field.Horner(dst, terms.At(2), terms, terms.At(count-1), count); return 2*count - 1 },
		} {
			b.Run(operation+"/"+name, func(b *testing.B) {
				products := 0
				for b.Loop() {
					products += run()
				}
				b.ReportMetric(float64(products)/float64(b.Elapsed().Nanoseconds()), "Gproducts/s")
			})
		}
	}
}
