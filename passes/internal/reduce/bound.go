package reduce

import (
	"math"
	"math/big"
	"math/cmplx"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
)

// farAndNear returns the weights of the pairs that are quadratically many, those
// of the others, and how many of the others there are at most, over n.
func farAndNear(t *table.Table) (far, near []poly.Poly, nearPairs int) {
	unnamed := len(t.Sorts)
	isFar := func(k, i, j int) bool { return k == 0 && t.Cells[i].Sort == unnamed && t.Cells[j].Sort == unnamed }
	far = t.PairWeights(isFar)
	if len(far) == 0 {
		return t.PairWeights(table.AllPairs), nil, 0
	}
	return far, t.PairWeights(func(k, i, j int) bool { return !isFar(k, i, j) }), 2*len(t.Steps) + t.Named()
}

// Least returns a lower bound on an additive measure of the terms of the
// table's value, such as a degree or the exponent of a prime.
//
// Pairs feed in all exactly what the cells accept. So a charge for each feed can
// be moved from the pairs to the cells, until the pairs that feed nothing are the
// cheapest. That keeps the part of the bound that grows as n² exact.
func Least(t *table.Table, measure func(poly.Term) *big.Rat) poly.Poly {
	least := func(weights []poly.Poly, of func(poly.Term) *big.Rat) *big.Rat {
		var least *big.Rat
		for _, term := range slices.Concat(weights...) {
			if value := of(term); value != nil && (least == nil || value.Cmp(least) < 0) {
				least = value
			}
		}
		return least
	}
	fed := func(term poly.Term) *big.Rat { return big.NewRat(int64(term.Mono.Total("uv")), 1) }
	plain := func(term poly.Term) *big.Rat {
		if fed(term).Sign() > 0 {
			return nil
		}
		return measure(term)
	}
	far, near, nearPairs := farAndNear(t)
	zero := new(big.Rat)
	floor := firstSet(least(far, plain), least(far, measure), zero)
	charge := firstSet(least(slices.Concat(far, near), func(term poly.Term) *big.Rat {
		if fed(term).Sign() == 0 {
			return nil
		}
		excess := new(big.Rat).Sub(measure(term), floor)
		return excess.Quo(excess, fed(term))
	}), zero)

	bound := poly.Pairs.Mul(poly.Rat(floor))
	if nearFloor := least(near, plain); nearFloor != nil && nearFloor.Cmp(floor) < 0 {
		bound = bound.Add(poly.Rat(nearFloor).Sub(poly.Rat(floor)).Mul(poly.Int(nearPairs)).Mul(poly.Of(poly.N)))
	}
	for sort, weights := range cellWeights(t) {
		each := least(weights, func(term poly.Term) *big.Rat {
			charged := new(big.Rat).Mul(charge, fed(term))
			return charged.Add(charged, measure(term))
		})
		bound = bound.Add(t.SortSize(sort).Mul(poly.Rat(firstSet(each, zero))))
	}
	for _, f := range t.Factors {
		bound = bound.Add(f.Exponent.Mul(poly.Rat(firstSet(least([]poly.Poly{f.Base}, measure), zero))))
	}
	return bound
}

func firstSet(values ...*big.Rat) *big.Rat {
	return values[slices.IndexFunc(values, func(r *big.Rat) bool { return r != nil })]
}

// Divisors returns the numbers whose prime factors may divide the table's
// value many times, or may divide its denominator.
func Divisors(t *table.Table) []*big.Int {
	far, near, _ := farAndNear(t)
	groups := append(cellWeights(t), far, near, []poly.Poly{slices.Concat(far...).Without("uv")})
	for _, f := range t.Factors {
		groups = append(groups, []poly.Poly{f.Base})
	}
	var divisors []*big.Int
	for _, weights := range groups {
		terms := slices.Concat(weights...)
		if len(terms) > 0 {
			divisors = append(divisors, new(big.Int).Abs(terms.Content().Num()))
		}
		for _, term := range terms {
			if !term.Coef.IsInt() {
				divisors = append(divisors, term.Coef.Denom())
			}
		}
	}
	return divisors
}

// A Bound is plan.Bound before it is written out.
type Bound struct {
	Cells, Pairs, Near []poly.Poly
	NearPairs          int
	Factors            []table.Factor
}

// BoundOf returns polynomials that bound the table's value.
func BoundOf(t *table.Table) Bound {
	var e Bound
	for _, weights := range cellWeights(t) {
		var sum poly.Poly
		for _, weight := range weights {
			sum = sum.Add(magnitude(t, weight))
		}
		e.Cells = append(e.Cells, sum.Map(func(m poly.Monomial) poly.Monomial {
			accepted, _ := m.Split("u")
			return m.Times(accepted, -2)
		}))
	}
	far, near, nearPairs := farAndNear(t)
	e.Pairs = largest(t, far)
	all := largest(t, slices.Concat(far, near))
	if !slices.EqualFunc(all, e.Pairs, poly.Poly.Equal) {
		e.Near, e.NearPairs = all, nearPairs
	}
	for _, f := range t.Factors {
		e.Factors = append(e.Factors, table.Factor{Base: magnitude(t, f.Base), Exponent: f.Exponent})
	}
	return e
}

// largest returns the magnitudes of pair weights, less those that another bounds term by term.
func largest(t *table.Table, weights []poly.Poly) []poly.Poly {
	const mostKept = 32
	bounds := func(a, b poly.Poly) bool {
		return !slices.ContainsFunc(a.Sub(b), func(term poly.Term) bool { return term.Coef.Sign() < 0 })
	}
	var kept []poly.Poly
	for _, weight := range weights {
		size := magnitude(t, weight).Rename("v", "u")
		if slices.ContainsFunc(kept, func(other poly.Poly) bool { return bounds(other, size) }) {
			continue
		}
		kept = slices.DeleteFunc(kept, func(other poly.Poly) bool { return bounds(size, other) })
		if len(kept) == mostKept {
			last := kept[mostKept-1]
			excess := slices.DeleteFunc(slices.Clone(size.Sub(last)), func(term poly.Term) bool { return term.Coef.Sign() < 0 })
			kept, size = kept[:mostKept-1], last.Add(excess)
		}
		kept = append(kept, size)
	}
	return kept
}

// magnitude replaces each coefficient, a polynomial in w, by a bound on its absolute value.
func magnitude(t *table.Table, weight poly.Poly) poly.Poly {
	var terms []poly.Term
	for _, piece := range weight.CollectBy(func(v poly.Var) bool { return v != poly.Root }) {
		size := new(big.Rat)
		for _, term := range piece.Coef {
			size.Add(size, new(big.Rat).Abs(term.Coef))
		}
		var value complex128
		for _, term := range piece.Coef {
			fraction, _ := new(big.Rat).Quo(term.Coef, size).Float64()
			value += cmplx.Rect(fraction, 2*math.Pi*float64(term.Mono.Degree(poly.Root))/float64(t.Algebra.Roots.Order))
		}
		// The grid is coarse and offset, so that no machine's rounding changes the result.
		const grid, offset = 1024, 0.37
		steps := min(grid, int64(math.Ceil(cmplx.Abs(value)*grid+offset)))
		terms = append(terms, poly.Term{Coef: size.Mul(size, big.NewRat(steps, grid)), Mono: piece.Mono})
	}
	return poly.Sum(terms)
}
