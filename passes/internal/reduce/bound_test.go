package reduce_test

import (
	"fmt"
	"math"
	"math/big"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/dev/tables"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/passes/internal/reduce"
)

// twos measures a term by the exponent of 2 in its coefficient.
func twos(term poly.Term) *big.Rat {
	return big.NewRat(int64(term.Coef.Num().TrailingZeroBits())-int64(term.Coef.Denom().TrailingZeroBits()), 1)
}

func TestLeastBoundsThePowerOfTwo(t *testing.T) {
	for _, c := range []struct{ name, table, want string }{
		{"cells and pairs", "cell 1 weight 2 | 4", "n^2"},
		{"a denominator", "cell 1 weight 1/8 | 1", "-3*n"},
		{"a factor", "factor (12)^(n^3) \n cell 1 weight 1 | 1", "2*n^3"},
		{"the least of the cells", "cell 1 weight 8 | 1 | 1 \n cell 2 weight 2 | 1 | 1", "n"},
		{"a regular graph pays for its edges, and not for all pairs", "cell 1 weight u0^3 | 1 + 1/2*u0*v0", "-3/2*n"},
		{"the pairs of a named element are linearly many", `
			cell 1 weight 1 | 1   | 1/2 (named set 1, of 1)
			cell 2 weight 1 | 1/2 | 1`, "-n"},
		{"so are those of a step", `
			cell 1 weight 1 | 1
			where x < y and y = x + 1:
			cell 1 weight 1 | 1/2`, "-2*n"},
	} {
		expectPoly(t, c.name, reduce.Least(tables.Parse(c.table), twos), c.want)
	}
}

func TestDivisorsAreContentsAndDenominators(t *testing.T) {
	divisors := reduce.Divisors(tables.Parse(`
		factor (13)^(n)
		cell 1 weight 6*u0 | 35 + 5/11*u0*v0 | 35
		cell 2 weight -9   | 35              | 70`))
	slices.SortFunc(divisors, (*big.Int).Cmp)
	const want = "[3 5 11 13 35]"
	if fmt.Sprint(divisors) != want {
		t.Errorf("got %v, want %s", divisors, want)
	}
}

func TestBoundOf(t *testing.T) {
	for _, c := range []struct{ name, table, want string }{
		{"regular graphs", "cell 1 weight u0^3 | 1 + u0*v0", "cells [u0^-3], pairs [1 + u0^2]"},
		{"signs go, and so do the pairs that another bounds", `
			cell 1 weight -2     | 1 - z0 | -3
			cell 2 weight 2 - z0 | -3     | 2`, "cells [4 + z0], pairs [1 + z0 3]"},
		{"1 + w has size 1, and is rounded up", "cell 1 weight 1 + w | 1", "cells [513/512], pairs [1]"},
		{"a factor", "factor (-2)^(n) \n cell 1 weight 1 | 1", "cells [1], pairs [1], factors [{2 n}]"},
		{"the larger pairs of named elements are kept apart", `
			cell 1 weight 5 | 1 | 9 (named set 1, of 2)
			cell 2 weight 1 | 9 | 2`, "cells [5 1], pairs [2], [9] on 2n"},
	} {
		b := reduce.BoundOf(tables.Parse(c.table))
		got := fmt.Sprintf("cells %v, pairs %v", b.Cells, b.Pairs)
		if b.Near != nil {
			got += fmt.Sprintf(", %v on %dn", b.Near, b.NearPairs)
		}
		if b.Factors != nil {
			got += fmt.Sprintf(", factors %v", b.Factors)
		}
		if got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestBoundOfCoversManyPairWeightsByFew(t *testing.T) {
	const cells = 7
	var text strings.Builder
	for i := range cells {
		fmt.Fprintf(&text, "\ncell %d weight 1", i+1)
		for j := range cells {
			fmt.Fprintf(&text, " | z0^%d", cells*i+j)
		}
	}
	in := tables.Parse(text.String())
	pairs := reduce.BoundOf(in).Pairs
	if len(pairs) >= cells*cells {
		t.Errorf("all %d are kept", len(pairs))
	}
	for _, weight := range in.PairWeights(table.AllPairs) {
		covered := slices.ContainsFunc(slices.Concat(pairs...), func(term poly.Term) bool { return weight.Equal(poly.Poly{term}) })
		if !covered {
			t.Errorf("nothing in %v bounds %v", pairs, weight)
		}
	}
}

// drawUnaveraged leaves out named elements under an order, whose mean has a denominator that no weight explains.
func drawUnaveraged(t *rapid.T) *table.Table {
	features := anything
	features.Order = rapid.Bool().Draw(t, "order")
	features.Sorts = !features.Order
	return tables.Random(features).Draw(t, "table")
}

func TestNoTermOfTheValueIsBelowLeast(t *testing.T) {
	tables.Check(t, func(t *rapid.T) bool {
		in := drawUnaveraged(t)
		n := drawSize(t, in)
		bound, value, reached := tables.At(reduce.Least(in, twos), n), tables.Value(in, n), false
		for _, term := range value {
			if twos(term).Cmp(bound) < 0 {
				t.Fatalf("%v has the value %v, which 2^(%v) does not divide", in, value, bound)
			}
			reached = reached || twos(term).Cmp(bound) == 0
		}
		return reached
	})
}

func TestDivisorsHoldEveryPrimeOfTheDenominator(t *testing.T) {
	tables.Check(t, func(t *rapid.T) bool {
		in := drawUnaveraged(t)
		value := tables.Value(in, drawSize(t, in))
		if value.IsZero() {
			return false
		}
		product, denominator := big.NewInt(1), value.Content().Denom()
		for _, divisor := range reduce.Divisors(in) {
			product.Mul(product, divisor)
		}
		rest := new(big.Int).Exp(product, big.NewInt(int64(denominator.BitLen())), denominator)
		if rest.Sign() != 0 {
			t.Fatalf("%v has the value %v, but its divisors multiply to %v", in, value, product)
		}
		return denominator.BitLen() > 1
	})
}

func TestTheValueIsWithinItsBoundAtAnyPoint(t *testing.T) {
	tables.Check(t, func(t *rapid.T) bool {
		in := tables.Random(anything).Draw(t, "table")
		n, x := drawSize(t, in), rapid.SampledFrom([]float64{1, 0.5, 2}).Draw(t, "x")
		size, bound := sizeAt(tables.Value(in, n), x), boundAt(reduce.BoundOf(in), in, n, x)
		if size > bound*(1+1e-9) {
			t.Fatalf("%v has a value of size %g, past the bound %g", in, size, bound)
		}
		return size > bound/16
	})
}

// sizeAt adds up the absolute values of p's terms, where every counter and marker is x.
func sizeAt(p poly.Poly, x float64) (size float64) {
	for _, piece := range p.Collect("uz") {
		var sum complex128
		for _, term := range piece.Coef {
			coef, _ := term.Coef.Float64()
			sum += cmplx.Rect(coef, 2*math.Pi*float64(term.Mono.Degree(poly.Root))/tables.RootOrder)
		}
		size += cmplx.Abs(sum) * math.Pow(x, float64(piece.Mono.Total("uz")))
	}
	return size
}

// boundAt reads a bound as plan.Bound describes it.
func boundAt(b reduce.Bound, in *table.Table, n int, x float64) float64 {
	bound := 1.0
	timesLargest := func(exponent int, weights ...poly.Poly) {
		largest := 0.0
		for _, weight := range weights {
			largest = max(largest, sizeAt(weight, x))
		}
		bound *= math.Pow(largest, float64(exponent))
	}
	for sort, weight := range b.Cells {
		timesLargest(intAt(in.SortSize(sort), n), weight)
	}
	pairs := intAt(poly.Pairs, n)
	near := min(pairs, b.NearPairs*n)
	timesLargest(near, b.Near...)
	timesLargest(pairs-near, b.Pairs...)
	for _, f := range b.Factors {
		timesLargest(intAt(f.Exponent, n), f.Base)
	}
	return bound
}
