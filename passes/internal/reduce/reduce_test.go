package reduce_test

import (
	"cmp"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/dev/tables"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/passes/internal/reduce"
)

// An example without an out is left as it is.
type example struct{ name, in, out string }

func expectExamples(t *testing.T, reduction func(*table.Table) *table.Table, examples ...example) {
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			got := reduction(tables.Parse(e.in))
			expectTable(t, got, cmp.Or(e.out, e.in))
		})
	}
}

func TestDropZeros(t *testing.T) {
	expectExamples(t, reduce.DropZeros,
		example{name: "a cell of weight 0 goes with its row and column", in: `
			cell 1 weight 2  | 1 | 2 | 3
			cell 2 weight 0  | 4 | 5 | 6
			cell 3 weight -1 | 7 | 8 | 9`, out: `
			cell 1 weight 2  | 1 | 3
			cell 2 weight -1 | 7 | 9`},
		example{name: "pairs of weight 0 stay", in: `
			cell 1 weight 1 | 0`},
	)
}

func TestTrimCounters(t *testing.T) {
	expectExamples(t, reduce.TrimCounters,
		example{name: "a count that no pair feeds", in: `
			cell 1 weight u0 + 5*u0*u1 | 1 + u0*v0`, out: `
			cell 1 weight u0           | 1 + u0*v0`},
		example{name: "a feed above every count", in: `
			cell 1 weight u0 | 1 + u0*v0 + u0^2 + v0^2`, out: `
			cell 1 weight u0 | 1 + u0*v0`},
		example{name: "feeds in a table without counts", in: `
			cell 1 weight 3 | 2 + u0*v0`, out: `
			cell 1 weight 3 | 2`},
		example{name: "each side of a pair by its own cell", in: `
			cell 1 weight u0 | 1           | 1 + u0 + v0
			cell 2 weight 1  | 1 + u0 + v0 | 1`, out: `
			cell 1 weight u0 | 1           | 1 + u0
			cell 2 weight 1  | 1 + v0      | 1`},
		example{name: "a count that only a step feeds stays", in: `
			cell 1 weight 1 + u0 | 1
			where x < y and y = x + 1:
			cell 1 weight 1 + u0 | 1 + v0`},
	)
}

func TestMergeCells(t *testing.T) {
	expectExamples(t, reduce.MergeCells,
		example{name: "equal rows add up", in: `
			cell 1 weight 2  | 1 | 5 | 1
			cell 2 weight 7  | 5 | 3 | 5
			cell 3 weight z0 | 1 | 5 | 1`, out: `
			cell 1 weight 2 + z0 | 1 | 5
			cell 2 weight 7      | 5 | 3`},
		example{name: "weights may cancel", in: `
			cell 1 weight 1  | 2 | 2
			cell 2 weight -1 | 2 | 2`, out: `
			cell 1 weight 0  | 2`},
		example{name: "equal rows with different columns stay", in: `
			cell 1 weight 1 | 1 | 2
			cell 2 weight 1 | 1 | 2`},
		example{name: "cells of different sorts stay", in: `
			cell 1 weight 1 | 2 | 2 (named set 1, of 1)
			cell 2 weight 1 | 2 | 2`},
		example{name: "cells that a step tells apart stay", in: `
			cell 1 weight 1 | 1 | 1
			cell 2 weight 1 | 1 | 1
			where x < y and y = x + 1:
			cell 1 weight 1 | 1 | 1
			cell 2 weight 1 | 1 | 0`},
	)
}

func TestDropSteps(t *testing.T) {
	expectExamples(t, reduce.DropSteps,
		example{name: "a step that changes no weight", in: `
			cell 1 weight 1 | 2
			where x < y and y = x + 1:
			cell 1 weight 1 | 2`, out: `
			cell 1 weight 1 | 2`},
		example{name: "all stay if one matters", in: `
			cell 1 weight 1 | 2
			where x < y and y = x + 1:
			cell 1 weight 1 | 2
			where x < y and y = x + 2:
			cell 1 weight 1 | 3`},
	)
}

func TestMergeSorts(t *testing.T) {
	expectExamples(t, reduce.MergeSorts,
		example{name: "named elements join the unnamed, and leave their factor", in: `
			cell 1 weight 3 | 1 | 5 | 1 | 5 (named set 1, of 2)
			cell 2 weight 6 | 5 | 7 | 5 | 7 (named set 1, of 2)
			cell 3 weight 1 | 1 | 5 | 1 | 5
			cell 4 weight 2 | 5 | 7 | 5 | 7`, out: `
			factor (3)^(2)
			cell 1 weight 1 | 1 | 5
			cell 2 weight 2 | 5 | 7`},
		example{name: "two named sets join each other", in: `
			cell 1 weight 1  | 2 | 2 | 3 (named set 1, of 2)
			cell 2 weight e0 | 2 | 2 | 3 (named set 2, of 3)
			cell 3 weight 1  | 3 | 3 | 5`, out: `
			factor (e0)^(3)
			cell 1 weight 1 | 2 | 3 (named set 1, of 5)
			cell 2 weight 1 | 3 | 5`},
		example{name: "weights out of proportion stay", in: `
			cell 1 weight 3 | 1 | 5 | 1 | 5 (named set 1, of 2)
			cell 2 weight 5 | 5 | 7 | 5 | 7 (named set 1, of 2)
			cell 3 weight 1 | 1 | 5 | 1 | 5
			cell 4 weight 2 | 5 | 7 | 5 | 7`},
		example{name: "different rows stay", in: `
			cell 1 weight 1 | 2 | 3 (named set 1, of 1)
			cell 2 weight 1 | 3 | 5`},
	)
}

func TestPullFactor(t *testing.T) {
	expectExamples(t, reduce.PullFactor,
		example{name: "the most common weight", in: `
			cell 1 weight 1 | 6 | 2
			cell 2 weight 1 | 2 | 0`, out: `
			factor (2)^(1/2*n^2 - 1/2*n)
			cell 1 weight 1 | 3 | 1
			cell 2 weight 1 | 1 | 0`},
		example{name: "the part that feeds nothing", in: `
			cell 1 weight u0 | 1 + z0 + u0*v0 + u0*v0*z0`, out: `
			factor (1 + z0)^(1/2*n^2 - 1/2*n)
			cell 1 weight u0 | 1 + u0*v0`},
		example{name: "a weight that does not divide all stays", in: `
			cell 1 weight 1 | 1 + z0 | 1 + z0
			cell 2 weight 1 | 1 + z0 | 2 + z0`},
		example{name: "pairs that all feed stay", in: `
			cell 1 weight u0 | 2*u0 + 2*v0`},
	)
}

func TestScaleIsTheSignedContentWithThePowersOfE(t *testing.T) {
	for weight, want := range map[string]string{"4 + 6*z0": "2", "-1/2 + 1/3*u0": "-1/6", "2*e0*z0 + 4*e0^2": "2*e0"} {
		expectPoly(t, weight, reduce.Scale(tables.Poly(weight)), want)
	}
}

func TestAReductionKeepsTheValue(t *testing.T) {
	for name, reduction := range map[string]func(*table.Table) *table.Table{
		"DropZeros": reduce.DropZeros, "TrimCounters": reduce.TrimCounters, "MergeCells": reduce.MergeCells,
		"DropSteps": reduce.DropSteps, "MergeSorts": reduce.MergeSorts, "PullFactor": reduce.PullFactor,
	} {
		t.Run(name, func(t *testing.T) {
			tables.Check(t, func(t *rapid.T) bool {
				in := tables.Random(anything).Draw(t, "table")
				if name != "DropZeros" {
					in = reduce.DropZeros(in) // as the passes do before each
				}
				before := in.Key()
				out := reduction(in)
				if in.Key() != before {
					t.Fatalf("the argument became\n%v", in)
				}
				if out.Key() == before {
					return false
				}
				n := drawSize(t, in)
				got, want := tables.Value(out, n), tables.Value(in, n)
				if !got.Equal(want) {
					t.Fatalf("%v has the value %v, but\n%v has %v", in, want, out, got)
				}
				return !want.IsZero()
			})
		})
	}
}
