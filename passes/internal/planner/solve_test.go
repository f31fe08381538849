package planner_test

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/dev/tables"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/planner"
	"github.com/c2gen/c2gen/runtime"
)

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// The runtime gives numbers, so the markers are put to tests: z0 as a marker, and z1 as a tally of groups.
var reading = []plan.Test{{Statistic: 0, Rel: plan.AtMost, Right: "n"}, {Statistic: 1, Rel: plan.AtMost, Right: "2"}}

// read adds up the terms of a value that pass the reading.
func read(value poly.Poly, n int) *big.Rat {
	sum := new(big.Rat)
	for _, term := range value {
		fails := func(test plan.Test) bool {
			return int64(term.Mono.Degree(table.Marker(test.Statistic))) > test.Right.At(n).Num().Int64()
		}
		if !slices.ContainsFunc(reading, fails) {
			sum.Add(sum, term.Coef)
		}
	}
	return sum
}

// programOf wraps a method, which has its groups already, for a table with integer coefficients.
func programOf(in *table.Table, m plan.Method) *plan.Program {
	const ample = "100000" // more than the coefficients of any weights here add up to
	weights := slices.Concat(in.PairWeights(table.AllPairs)...)
	for _, c := range in.Cells {
		weights = append(weights, c.Weight...)
	}
	high := plan.Poly(fmt.Sprintf("%d*n^2", weights.Degree(table.Marker(0))))
	m.Statistics, m.Sorts = len(reading), in.Sorts
	m.Markers = []plan.Marker{{Statistic: 0, Offset: "0", Low: "0", High: high, Stride: 1}}
	bound := plan.Bound{Sorts: in.Sorts, Cells: slices.Repeat([]plan.Poly{ample}, len(in.Sorts)+1), Pairs: []plan.Poly{ample}}
	return &plan.Program{
		Constants: in.Named(),
		Value:     []plan.Term{{Coef: "1", Parts: []plan.Part{{}}}},
		Sums:      []plan.Sum{{Statistics: len(reading), Readings: [][]plan.Test{reading}, Bound: bound, Methods: []plan.Method{m}}},
	}
}

func solve(t failer, in *table.Table, m plan.Method, from, to int) (results []runtime.Result) {
	t.Helper()
	program := programOf(in, m)
	err := plan.Validate(program)
	if err != nil {
		t.Fatalf("%s, for\n%v is malformed: %v", m.Name, in, err)
	}
	for result, err := range runtime.Solve(context.Background(), program, from, to, runtime.Options{Threads: 1}) {
		if err != nil {
			t.Fatalf("%s, for\n%v fails: %v", m.Name, in, err)
		}
		results = append(results, result)
	}
	return results
}

// expectDefiningSum runs a method at every n up to the last, and reports whether some value for two or more elements was not 0.
func expectDefiningSum(t failer, in *table.Table, m plan.Method, last int) (nonzero bool) {
	t.Helper()
	for _, result := range solve(t, in, m, in.Named(), last) {
		want := read(tables.Value(in, result.N), result.N)
		if result.Count.Rat().Cmp(want) != 0 {
			t.Fatalf("%s, for\n%v at n = %d: got %s, want %s", m.Name, in, result.N, result.Count.Fraction(), want.RatString())
		}
		nonzero = nonzero || result.N >= 2 && want.Sign() != 0
	}
	return nonzero
}

// expectValues is expectDefiningSum for an input whose groups are its sorts.
func expectValues(t failer, in planner.Input, m planner.Method, last int) {
	t.Helper()
	for sort := range in.Groups {
		m.Groups = append(m.Groups, plan.Group{Sort: sort})
	}
	expectDefiningSum(t, in.Table, m.Method, last)
}
