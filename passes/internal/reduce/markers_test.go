package reduce_test

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/dev/tables"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/passes/internal/reduce"
)

const least, greatest = 1, -1

// reflexive marks each atom of a relation that holds on the diagonal, and is free elsewhere.
const reflexive = "cell 1 weight z0 | 1 + 2*z0 + z0^2"

func TestExtremeAddsUpCellsPairsAndFactors(t *testing.T) {
	for _, c := range []struct{ name, table, least, greatest string }{
		{"a reflexive relation", reflexive, "n", "n^2"},
		{"no marker", "cell 1 weight z1 | 2", "0", "0"},
		{"negative powers", "cell 1 weight z0^-1 + z0 | 1", "-n", "n"},
		{"a factor", "factor (z0 + z0^2)^(n^3) \n cell 1 weight 1 | 1", "n^3", "2*n^3"},
		{"each sort by itself", `
			cell 1 weight z0^5   | 1 | 1 (named set 1, of 2)
			cell 2 weight 1 + z0 | 1 | 1`, "10", "8 + n"},
	} {
		in := tables.Parse(c.table)
		expectPoly(t, c.name+", least", reduce.Extreme(in, 0, least), c.least)
		expectPoly(t, c.name+", greatest", reduce.Extreme(in, 0, greatest), c.greatest)
	}
}

func TestPinKeepsTheExtremeTerms(t *testing.T) {
	in := tables.Parse(`
		cell 1 weight 2*z0 + z0^2 | 3 + z0 | z0
		cell 2 weight 5*z0^2      | z0     | 7`)
	expectTable(t, reduce.Pin(in, 0, least), `
		cell 1 weight 2*z0 | 3 | 0
		cell 2 weight 0    | 0 | 7`)
	expectTable(t, reduce.Pin(in, 0, greatest), `
		cell 1 weight z0^2   | z0 | z0
		cell 2 weight 5*z0^2 | z0 | 0`)
}

func TestCompress(t *testing.T) {
	for _, c := range []struct {
		name, in, out     string
		offset, low, high string
		stride            int
	}{
		{"the diagonal goes into the offset", reflexive, "cell 1 weight 1 | 1 + 2*z0 + z0^2", "n", "n", "n^2", 1},
		{"a symmetric relation moves in twos", "cell 1 weight 1 | 1 + z0^2", "cell 1 weight 1 | 1 + z0", "0", "0", "n^2 - n", 2},
		{"a fixed statistic loses its marker", "cell 1 weight z0*z1 | z0^2", "cell 1 weight z1 | 1", "n^2", "n^2", "n^2", 1},
		{"counters narrow the range", "cell 1 weight u0^3 | 1 + u0*v0*z0^2", "cell 1 weight u0^3 | 1 + u0*v0*z0", "0", "3*n", "3*n", 2},
	} {
		t.Run(c.name, func(t *testing.T) {
			out, r := reduce.Compress(tables.Parse(c.in), 0)
			expectTable(t, out, c.out)
			expectPoly(t, "offset", r.Offset, c.offset)
			expectPoly(t, "low", r.Low, c.low)
			expectPoly(t, "high", r.High, c.high)
			if r.Stride != c.stride {
				t.Errorf("stride: got %d, want %d", r.Stride, c.stride)
			}
		})
	}
}

func TestIsUnaryLooksAtPairsStepsAndFactors(t *testing.T) {
	in := tables.Parse(`
		factor (1 + z3)^(n)
		cell 1 weight z0*z1*z2*z3 | 1 + z1
		where x < y and y = x + 1:
		cell 1 weight z0*z1*z2*z3 | z2`)
	for statistic, want := range []bool{true, false, false, false} {
		got := reduce.IsUnary(in, statistic)
		if got != want {
			t.Errorf("statistic %d: got %v", statistic, got)
		}
	}
}

func TestSplitGroupsCellsBySortAndTally(t *testing.T) {
	out, groups, groupOf := reduce.Split(tables.Parse(`
		cell 1 weight 2 + 3*z0*z1 | 1 | 2 | 3
		cell 2 weight 5*z0        | 2 | 4 | 6
		cell 3 weight 7*z0        | 3 | 6 | 9 (named set 1, of 1)`), []int{0})
	expectTable(t, out, `
		cell 1 weight 2    | 1 | 1 | 2 | 3
		cell 2 weight 3*z1 | 1 | 1 | 2 | 3
		cell 3 weight 5    | 2 | 2 | 4 | 6
		cell 4 weight 7    | 3 | 3 | 6 | 9 (named set 1, of 1)`)
	z0 := poly.Power(table.Marker(0), 1)
	want := []reduce.Group{{Sort: 1}, {Sort: 1, Tally: z0}, {Sort: 0, Tally: z0}}
	if !slices.Equal(groups, want) || !slices.Equal(groupOf, []int{0, 1, 1, 2}) {
		t.Errorf("got the groups %v, and the cells in %v", groups, groupOf)
	}
}

func TestSplitGivesUpPastTheMostCells(t *testing.T) {
	var terms []poly.Term
	for power := range table.MostCells + 1 {
		terms = append(terms, poly.Term{Coef: big.NewRat(1, 1), Mono: poly.Power(table.Marker(0), power)})
	}
	in := tables.Parse("cell 1 weight 1 | 1").MapCells(func(table.Cell) poly.Poly { return poly.Sum(terms) })
	out, _, _ := reduce.Split(in, []int{0})
	if out != nil {
		t.Errorf("got %d cells", len(out.Cells))
	}
}

func intAt(p poly.Poly, n int) int { return int(tables.At(p, n).Num().Int64()) }

func TestPinLeavesTheTermsOfTheValueAtTheExtreme(t *testing.T) {
	tables.Check(t, func(t *rapid.T) bool {
		in := tables.Random(anything).Draw(t, "table")
		statistic, sign := rapid.IntRange(0, 1).Draw(t, "statistic"), rapid.SampledFrom([]int{least, greatest}).Draw(t, "sign")
		out := reduce.Pin(in, statistic, sign)
		if out.Key() == in.Key() {
			return false
		}
		n := drawSize(t, in)
		extreme := intAt(reduce.Extreme(in, statistic, sign), n)
		// A term past the extreme would stay in want, and Pin has none.
		want := tables.Value(in, n).Filter(func(m poly.Monomial) bool { return sign*m.Degree(table.Marker(statistic)) <= sign*extreme })
		got := tables.Value(out, n)
		if !got.Equal(want) {
			t.Fatalf("the terms of degree %d of\n%v are %v, but\n%v has the value %v", extreme, in, want, out, got)
		}
		return !want.IsZero()
	})
}

func TestCompressKeepsTheValueWithinItsRange(t *testing.T) {
	z0 := table.Marker(0)
	tables.Check(t, func(t *rapid.T) bool {
		in := tables.Random(anything).Draw(t, "table")
		stride, shift := rapid.IntRange(1, 3).Draw(t, "stride"), rapid.IntRange(-1, 1).Draw(t, "shift")
		in = in.MapPairs(func(weight poly.Poly) poly.Poly { return stretch(weight, z0, shift, stride) }).
			MapCells(func(c table.Cell) poly.Poly { return stretch(c.Weight, z0, c.Sort, stride) })
		out, r := reduce.Compress(in, 0)
		n := drawSize(t, in)
		got, want := stretch(tables.Value(out, n), z0, intAt(r.Offset, n), r.Stride), tables.Value(in, n)
		if !got.Equal(want) {
			t.Fatalf("%v has the value %v, but\n%v with %+v stands for %v", in, want, out, r, got)
		}
		for _, term := range want {
			degree := big.NewRat(int64(term.Mono.Degree(z0)), 1)
			if degree.Cmp(tables.At(r.Low, n)) < 0 || degree.Cmp(tables.At(r.High, n)) > 0 {
				t.Fatalf("%v has the value %v, outside %v … %v", in, want, r.Low, r.High)
			}
		}
		return out.Key() != in.Key() && !want.IsZero()
	})
}

// stretch turns each v^j into v^(offset + stride·j).
func stretch(p poly.Poly, v poly.Var, offset, stride int) poly.Poly {
	return p.Map(func(m poly.Monomial) poly.Monomial { return m.Times(poly.Power(v, offset+(stride-1)*m.Degree(v)), 1) })
}

func TestSplitKeepsTheValueOnceTheTalliesArePutBack(t *testing.T) {
	tables.Check(t, func(t *rapid.T) bool {
		in := reduce.DropZeros(tables.Random(anything).Draw(t, "table"))
		out, groups, groupOf := reduce.Split(in, []int{1})
		if out.Key() == in.Key() {
			return false
		}
		for i, c := range out.Cells {
			group := groups[groupOf[i]]
			if c.Sort != group.Sort || c.Weight.Degree(table.Marker(1)) > 0 {
				t.Fatalf("cell %d of\n%v is in the group %v", i+1, out, group)
			}
			out.Cells[i].Weight = c.Weight.Shift(group.Tally)
		}
		n := drawSize(t, out)
		got, want := tables.Value(out, n), tables.Value(in, n)
		if !got.Equal(want) {
			t.Fatalf("%v has the value %v, but\n%v has %v", in, want, out, got)
		}
		return !want.IsZero()
	})
}
