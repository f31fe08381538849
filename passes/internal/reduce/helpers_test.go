package reduce_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/dev/tables"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
)

func TestMain(m *testing.M) {
	tables.Seed()
	m.Run()
}

var anything = tables.Features{
	Cells: 4, Counters: true, Markers: true, Fractions: true, Roots: true, Order: true, Sorts: true, Factors: true,
}

// drawSize returns an n with room for the named elements, at which the defining sum is quick.
func drawSize(t *rapid.T, in *table.Table) int {
	return max(in.Named(), tables.QuickSize(in)-rapid.SampledFrom([]int{0, 0, 0, 1, 2}).Draw(t, "fewer"))
}

func expectTable(t *testing.T, got *table.Table, want string) {
	t.Helper()
	wanted := tables.Parse(want)
	if got.String() != wanted.String() {
		t.Errorf("got\n%vwant\n%v", got, wanted)
	}
}

func expectPoly(t *testing.T, what string, got poly.Poly, want string) {
	t.Helper()
	if !got.Equal(tables.Poly(want)) {
		t.Errorf("%s: got %v, want %s", what, got, want)
	}
}
