package modular

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/c2gen/c2gen/internal/plan"
)

// benchmark times an operation on each path and number of lanes. Its field
// has the given registers, all random, and a call does the given products a lane.
func benchmark(b *testing.B, name string, laneCounts []int, registers, products int, call func(f plan.Field)) {
	for path, k := range available {
		for _, lanes := range laneCounts {
			if k == nil {
				continue
			}
			b.Run(fmt.Sprintf("%s/%v/lanes=%d", name, Path(path), lanes), func(b *testing.B) {
				f := newField(k, mustPrimes(b, 720, lanes))
				residues := make([]uint64, lanes)
				for range registers {
					for i := range residues {
						residues[i] = rand.Uint64()
					}
					f.Load(f.Alloc(1), residues)
				}
				for b.Loop() {
					call(f)
				}
				reportProducts(b, products*lanes)
			})
		}
	}
}

func reportProducts(b *testing.B, each int) {
	if each > 0 {
		b.ReportMetric(float64(each)*float64(b.N)/b.Elapsed().Seconds()/1e9, "Gproducts/s")
	}
}

var wideLanes = []int{16, 32, 64, 128}

// BenchmarkLimit is the most that a path can do: products in registers alone.
func BenchmarkLimit(b *testing.B) {
	for path, k := range available {
		if k == nil {
			continue
		}
		b.Run(Path(path).String(), func(b *testing.B) {
			const rounds = 10000
			f := newField(k, mustPrimes(b, 1, k.width))
			for i := range spinVectors {
				f.SetInt(f.Alloc(1), int64(i+2))
			}
			for b.Loop() {
				f.spin(f.moduli, f.at(0), rounds)
			}
			reportProducts(b, rounds*spinVectors*k.width)
		})
	}
}

func BenchmarkHorner(b *testing.B) {
	for _, count := range []int{8, 100, 1000} {
		benchmark(b, fmt.Sprint("count=", count), wideLanes, 2+2*count, 2*count-1, func(f plan.Field) {
			f.Horner(0, 1, 2, plan.Vec(1+2*count), count)
		})
	}
}

func BenchmarkPolynomial(b *testing.B) {
	benchmark(b, "count=8", wideLanes, 10, 7, func(f plan.Field) { f.Polynomial(0, 1, 2, 8) })
}

func BenchmarkRecur(b *testing.B) {
	const steps = 48
	for _, order := range []int{2, 6, 24} {
		benchmark(b, fmt.Sprint("order=", order), wideLanes, 3*order+2*steps, (order+1)*steps, func(f plan.Field) {
			f.Recur(plan.Vec(2*order+steps), 0, plan.Vec(order), plan.Vec(2*order), order, order-2, steps) // as the planner shapes it
		})
	}
}

func BenchmarkScatter(b *testing.B) {
	const states = 100
	moves := make([]plan.Move, 1000)
	for i := range moves {
		moves[i] = plan.Move{Dst: rand.Int32N(states), Src: int32(i * states / len(moves)), Coef: rand.Int32N(states)}
	}
	benchmark(b, "moves=1000", []int{4, 8, 16, 32}, 3*states, len(moves), func(f plan.Field) { f.Scatter(0, states, 2*states, moves) })
}

func BenchmarkPow(b *testing.B) {
	benchmark(b, "e=1000", wideLanes, 2, 9+5, func(f plan.Field) { f.Pow(0, 1, 1000) })
}

func BenchmarkSingle(b *testing.B) {
	lanes := []int{4, 64}
	benchmark(b, "Mul", lanes, 3, 1, func(f plan.Field) { f.Mul(0, 1, 2) })
	benchmark(b, "MulAdd", lanes, 4, 1, func(f plan.Field) { f.MulAdd(0, 1, 2, 3) })
	benchmark(b, "Copy", lanes, 2, 0, func(f plan.Field) { f.Copy(0, 1) })
	benchmark(b, "SetInt", lanes, 1, 0, func(f plan.Field) { f.SetInt(0, -12345) })
	benchmark(b, "Inv", lanes, 2, 0, func(f plan.Field) { f.Inv(0, 1) })
	fraction, powers := big.NewRat(-7, 12), rand.Perm(720)
	benchmark(b, "SetRat", lanes, 1, 0, func(f plan.Field) { f.SetRat(0, fraction) })
	benchmark(b, "SetRoot", lanes, 1, 0, func(f plan.Field) { f.SetRoot(0, 720, powers) })
}

func BenchmarkPrimes(b *testing.B) {
	for _, order := range []uint64{1, 720} {
		for _, count := range []int{10, 30000} {
			b.Run(fmt.Sprintf("order=%d/count=%d", order, count), func(b *testing.B) {
				for b.Loop() {
					mustPrimes(b, order, count)
				}
			})
		}
	}
}

func BenchmarkSelfTest(b *testing.B) {
	path, _ := ChoosePath("")
	for b.Loop() {
		agreesWithPlain(available[path])
	}
}
