package tables

import (
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	Seed()
	m.Run()
}

func TestParseReadsWhatATablePrints(t *testing.T) {
	all := Features{Cells: 4, Counters: true, Markers: true, Fractions: true, Roots: true, Order: true, Sorts: true, Factors: true}
	rapid.Check(t, func(t *rapid.T) {
		drawn := Random(all).Draw(t, "table")
		read := Parse(drawn.String())
		if read.Key() != drawn.Key() {
			t.Fatalf("read as\n%v", read)
		}
	})
}

func TestARandomTableHasNoOrderUnasked(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		drawn := Random(Features{Cells: 4, Counters: true, Sorts: true}).Draw(t, "table")
		if drawn.Ordered() {
			t.Fatal("it is ordered")
		}
	})
}

func TestValueGivesKnownCounts(t *testing.T) {
	for _, c := range []struct {
		name, table string
		n           int
		want        string
	}{
		{"no elements", "cell 1 weight 0 | 0", 0, "1"},
		{"graphs by edges", "cell 1 weight 1 | 1 + z0", 3, "1 + 3*z0 + 3*z0^2 + z0^3"},
		{"2-regular graphs", "cell 1 weight u0^2 | 1 + u0*v0", 5, "12"},
		{"a factor", "factor (2)^(n^2) \n cell 1 weight 3 | 1", 2, "144"},
		{"subsets that hold two named elements", `
			cell 1 weight z0     | 1 | 1 (named set 1, of 2)
			cell 2 weight 1 + z0 | 1 | 1`, 3, "z0^2 + z0^3"},
		{"words without two ones in a row", `
			cell 1 weight 1 | 1 | 1
			cell 2 weight 1 | 1 | 1
			where x < y and y = x + 1:
			cell 1 weight 1 | 1 | 1
			cell 2 weight 1 | 1 | 0`, 5, "13"},
	} {
		got := Value(Parse(c.table), c.n)
		if !got.Equal(Poly(c.want)) {
			t.Errorf("%s: got %v, want %s", c.name, got, c.want)
		}
	}
}
