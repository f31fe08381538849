package kernel_test

import (
	"context"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// boxByProducts multiplies a power out, and adds up the coefficients in a box of two dimensions.
func boxByProducts(a *ball.Arithmetic, terms []plan.TorusTerm, coefs []int64, box []int) (sum ball.Ball) {
	product := map[[2]int]ball.Ball{{}: ball.Int(1)}
	for range box[0] {
		next := map[[2]int]ball.Ball{}
		for at, x := range product {
			for i, term := range terms {
				to := [2]int{at[0] + term.Powers[0], at[1] + term.Powers[1]}
				next[to] = a.Add(next[to], a.Mul(x, ball.Int(coefs[i])))
			}
		}
		product = next
	}
	for at, x := range product {
		if box[1] <= at[0] && at[0] <= box[3] && box[2] <= at[1] && at[1] <= box[4] {
			sum = a.Add(sum, x)
		}
	}
	return sum
}

func TestBallsFromTheTorusHoldTheirValues(t *testing.T) {
	accurate := 0
	rapid.Check(t, func(t *rapid.T) {
		w, n, a := newWeights(), rapid.SampledFrom([]int{40, 25, 1, 0}).Draw(t, "n"), ball.NewArithmetic(1000)
		coefs := rapid.SliceOfN(rapid.SampledFrom([]int64{1, 2, 7, 1000, -1, -3}), 2, 4).Draw(t, "coefs")
		power := plan.TorusPower{Exponent: "n"}
		for i, coef := range coefs {
			powers := []int{i, rapid.IntRange(0, 2).Draw(t, "power")}
			power.Terms = append(power.Terms, plan.TorusTerm{Weight: w.of(plan.Poly(fmt.Sprint(coef))), Powers: powers})
		}
		low, high := rapid.SliceOfN(rapid.IntRange(0, n), 2, 2).Draw(t, "low"), rapid.SliceOfN(rapid.IntRange(0, 2*n), 2, 2).Draw(t, "widths")
		box, bits := []int{n, low[0], low[1], low[0] + high[0], low[1] + high[1]}, rapid.SampledFrom([]int{1, 12, 58}).Draw(t, "bits")
		m := &plan.Method{Weights: *w, Carried: make([]plan.Marker, 2), Torus: &plan.Torus{Powers: []plan.TorusPower{power}}}
		task := kernel.NewPruner(kernel.Pruning{Program: &plan.Program{}, Method: m, Constants: kernel.ReadConstants(m), Pools: []kernel.Pool{{Vectors: [][]int{box}}}})
		var got ball.Ball
		for part, parts := 0, rapid.IntRange(1, 3).Draw(t, "parts"); part < parts; part++ {
			values, _ := task.Values(context.Background(), bits, task.Split(parts, plan.Cutting{}), part)
			got = a.Add(got, values[0])
		}
		if _, _, isApart := a.Sub(got, boxByProducts(a, power.Terms, coefs, box)).Round(1); isApart {
			t.Fatal("the ball misses its value")
		}
		if got.Accuracy() >= bits {
			accurate++
		}
	})
	if accurate < 12 {
		t.Errorf("only %d had their bits", accurate)
	}
}
