package kernel_test

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// A plainTable has a row for each cell: its weight, and then its pairs with the cells up to itself.
type plainTable [][]plan.Poly

var hurtful = map[string]plainTable{
	"two equal peaks":     {{"1", "3"}, {"1", "1", "3"}, {"1", "2", "2", "2"}},
	"three equal peaks":   {{"1", "5/4"}, {"1", "1", "5/4"}, {"1", "1", "1", "5/4"}},
	"a flat ridge":        {{"1", "1"}, {"1", "1", "1"}, {"1", "3", "3", "1"}, {"1", "3", "3", "1", "1001/1000"}},
	"near a phase change": {{"1", "21/20"}, {"1", "1", "21/20"}},
	"a far, narrow peak":  {{"1", "1"}, {"1", "9/8", "1"}, {"1/1000000000000", "1/9", "1/9", "5"}},
	"zeros":               {{"2", "0"}, {"1", "2", "3"}, {"3", "5", "0", "3"}, {"1", "1", "2", "2", "1"}},
	"signs":               {{"1", "2"}, {"-1", "2", "1"}, {"3", "-1", "1/2", "-2"}},
	"a sum that is 0":     {{"1", "2"}, {"-1", "2", "2"}},
	"a product":           {{"1", "4"}, {"5", "6", "9"}, {"2", "2", "3", "1"}},
}

var anyPlainTable = rapid.Custom(func(t *rapid.T) (table plainTable) {
	weights := []plan.Poly{"1", "2", "3/2", "1/3", "9/8", "6", "4", "15/16", "1/50", "0", "-1", "-2"}
	weight := rapid.SampledFrom(weights[:rapid.IntRange(2, len(weights)).Draw(t, "weights")])
	for i := range rapid.IntRange(2, 5).Draw(t, "cells") {
		own := weight.Filter(func(w plan.Poly) bool { return w != "0" }).Draw(t, "own")
		table = append(table, append([]plan.Poly{own}, rapid.SliceOfN(weight, i+1, i+1).Draw(t, "pairs")...))
	}
	return table
})

// method observes that an element is in the first cell, and that another is in the last too.
func (table plainTable) method() *plan.Method {
	w, k := newWeights(), &plan.Peaks{}
	first, last := make([]plan.Weight, len(table)), make([]plan.Weight, len(table))
	for _, row := range table {
		k.Cells = append(k.Cells, plan.PlainCell{Weight: w.of(row[0]), Pairs: w.row(row[1:]...)})
	}
	first[0], last[len(table)-1] = k.Cells[0].Weight, k.Cells[len(table)-1].Weight
	observables := []plan.Observable{{Elements: []plan.Observed{{Weights: first}}}, {Elements: []plan.Observed{{Weights: first}, {Weights: last}}}}
	return &plan.Method{Weights: *w, Groups: []plan.Group{{}}, Peaks: k, Observables: observables}
}

// everyTerm returns the table's value and those of its observables, in balls that are all but exact.
func (table plainTable) everyTerm(a *ball.Arithmetic, n int) (sums [3]ball.Ball) {
	number := func(p plan.Poly) ball.Ball {
		return a.Mul(ball.Int(p.Rat().Num().Int64()), a.Inv(ball.Int(p.Rat().Denom().Int64())))
	}
	var rows [][]ball.Ball
	for i, row := range table {
		rows = append(rows, nil)
		for _, w := range row {
			rows[i] = append(rows[i], number(w))
		}
	}
	var fill func(counts []int, term ball.Ball)
	fill = func(counts []int, term ball.Ball) {
		i, left := len(counts), n-kernel.Total(counts)
		if i == len(table) {
			sums[0] = a.Add(sums[0], term)
			term = a.Mul(term, number(plan.Poly(fmt.Sprint(counts[0], "/", n))))
			sums[1] = a.Add(sums[1], term)
			sums[2] = a.Add(sums[2], a.Mul(term, number(plan.Poly(fmt.Sprint(counts[i-1], "/", n-1)))))
			return
		}
		each := rows[i][0]
		for j, count := range counts {
			each = a.Mul(each, a.Pow(rows[i][j+1], uint64(count)))
		}
		for k := 0; k <= left; k++ {
			if k == left || i < len(table)-1 {
				ways := ball.Int(new(big.Int).Binomial(int64(left), int64(k)).Int64())
				fill(append(slices.Clip(counts), k), a.Mul(term, ways))
			}
			term, each = a.Mul(term, each), a.Mul(each, rows[i][i+1])
		}
	}
	fill(nil, ball.Int(1))
	return sums
}

// expectToHold fails unless each ball of a pruned sum holds its true value. It returns what was skipped.
func expectToHold(t failer, table plainTable, n, bits, parts int) (skipped float64) {
	t.Helper()
	m, a, ctx := table.method(), ball.NewArithmetic(600), context.Background()
	pools := []kernel.Pool{{Vectors: [][]int{{n}}, Observables: []int{kernel.NoObservable, 0, 1}}}
	task := kernel.NewPruner(kernel.Pruning{Program: &plan.Program{}, Method: m, Constants: kernel.ReadConstants(m), Pools: pools})
	task.Survey(ctx, bits)
	split := kernel.Whole
	if parts > 1 {
		split = plan.Split{Parts: parts, Rule: plan.ByForks, Forks: "0:0;0 0:1;0 1:1 0"}
	}
	var sums [3]ball.Ball
	for part := range parts {
		values, tally := task.Values(ctx, bits, split, part)
		for i, value := range values {
			sums[i] = a.Add(sums[i], value)
		}
		skipped += tally.Skipped
	}
	want := table.everyTerm(a, n)
	for i, sum := range sums {
		if a.Sub(sum, want[i]).Accuracy() > 0 && a.Sub(sum, want[i]).Size() > want[0].Size()-500 {
			t.Fatalf("%v, n = %d, %d bits, %d parts: ball %d misses its value", table, n, bits, parts, i)
		}
	}
	isSigned := slices.ContainsFunc(m.Weights, func(w plan.Poly) bool { return w.Rat().Sign() < 0 })
	if !isSigned && sums[0].Accuracy() < bits-8 {
		t.Fatalf("%v, n = %d: only %d of %d bits", table, n, sums[0].Accuracy(), bits)
	}
	return skipped
}

func TestPrunedBallsHoldTheirValuesOnHurtfulTables(t *testing.T) {
	skipped := 0.0
	for _, table := range hurtful {
		for _, bits := range []int{1, 58, 140} {
			skipped += expectToHold(t, table, 2, bits, 1) + expectToHold(t, table, 23, bits, 3) + expectToHold(t, table, 60-6*len(table), bits, 1)
		}
	}
	if skipped == 0 {
		t.Error("nothing was skipped")
	}
}

func TestPrunedBallsHoldTheirValues(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table := anyPlainTable.Draw(t, "table")
		n := []int{2: 60, 3: 50, 4: 24, 5: 14}[len(table)] - rapid.IntRange(0, 12).Draw(t, "fewer")
		expectToHold(t, table, n, rapid.SampledFrom([]int{1, 10, 58, 100}).Draw(t, "bits"), rapid.IntRange(1, 3).Draw(t, "parts"))
	})
}
