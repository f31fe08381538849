package reduce

import (
	"math"
	"math/big"
	"math/cmplx"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
)

// farAndNear returns the pairs that are quadratically many, the weights of the
// others, and how many of the others there are at most, over n.
func farAndNear(t *table.Table) (blocks []table.Block, near []poly.Poly, nearPairs int) {
	unnamed := len(t.Sorts)
	isFar := func(k, i, j int) bool { return k == 0 && t.Cells[i].Sort == unnamed && t.Cells[j].Sort == unnamed }
	far := t.PairWeights(isFar)
	if len(far) == 0 || t.IsSorted() {
		blocks, _ = t.Blocks()
		return blocks, nil, 0
	}
	return []table.Block{{Count: poly.Pairs, Weights: far}}, t.PairWeights(func(k, i, j int) bool { return !isFar(k, i, j) }), 2*len(t.Steps) + t.Named()
}

// Least returns a lower bound on an additive measure of the terms of the
// table's value, such as a degree or the exponent of a prime.
//
// Pairs feed in all exactly what the cells accept. So a charge for each feed can
// be moved from the pairs to the cells, until the pairs that feed nothing are the
// cheapest. That keeps the part of the bound that grows as n² exact.
func Least(t *table.Table, measure func(poly.Term) *big.Rat) poly.Poly { return LeastOf(t)(measure) }

// LeastOf returns Least for one table and many measures.
func LeastOf(t *table.Table) func(measure func(poly.Term) *big.Rat) poly.Poly {
	blocks, near, nearPairs := farAndNear(t)
	return func(measure func(poly.Term) *big.Rat) poly.Poly { return least(t, blocks, near, nearPairs, measure) }
}

func least(t *table.Table, blocks []table.Block, near []poly.Poly, nearPairs int, measure func(poly.Term) *big.Rat) poly.Poly {
	least := func(weights []poly.Poly, of func(poly.Term) *big.Rat) *big.Rat {
		var least *big.Rat
		for _, term := range slices.Concat(weights...) {
			least = lesser(least, of(term))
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
	unwatched := func(term poly.Term) *big.Rat {
		if term.Mono.Total(table.Watching) > 0 {
			return nil
		}
		return plain(term)
	}
	var bound poly.Poly
	var charge *big.Rat
	zero, once := new(big.Rat), new(big.Rat) // one pair at most takes a watched term
	for _, far := range blocks {
		floor := firstSet(least(far.Weights, unwatched), least(far.Weights, measure), zero)
		charge = lesser(charge, least(slices.Concat(far.Weights, near), func(term poly.Term) *big.Rat {
			if fed(term).Sign() == 0 {
				return nil
			}
			excess := new(big.Rat).Sub(measure(term), floor)
			return excess.Quo(excess, fed(term))
		}))
		bound, once = bound.Add(far.Count.Mul(poly.Rat(floor))), lesser(once, new(big.Rat).Sub(firstSet(least(far.Weights, plain), floor), floor))
		if nearFloor := least(near, plain); nearFloor != nil && nearFloor.Cmp(floor) < 0 {
			bound = bound.Add(poly.Rat(nearFloor).Sub(poly.Rat(floor)).Mul(poly.Int(nearPairs)).Mul(poly.Of(poly.N)))
		}
	}
	bound, charge = bound.Add(poly.Rat(once)), firstSet(charge, zero)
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

// lesser passes over a nil.
func lesser(a, b *big.Rat) *big.Rat {
	if a == nil || b != nil && b.Cmp(a) < 0 {
		return b
	}
	return a
}

func firstSet(values ...*big.Rat) *big.Rat {
	return values[slices.IndexFunc(values, func(r *big.Rat) bool { return r != nil })]
}

// Divisors returns the numbers whose prime factors may divide the table's
// value many times, or may divide its denominator.
func Divisors(t *table.Table) []*big.Int {
	blocks, near, _ := farAndNear(t)
	groups := append(cellWeights(t), near)
	for _, far := range blocks {
		groups = append(groups, far.Weights, []poly.Poly{slices.Concat(far.Weights...).Without("uv" + table.Watching)})
	}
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
	Blocks             []table.Block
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
			_, m = m.Split(table.Watching)
			accepted, _ := m.Split("u")
			return m.Times(accepted, -2)
		}))
	}
	for _, f := range t.Factors {
		e.Factors = append(e.Factors, table.Factor{Base: magnitude(t, f.Base), Exponent: f.Exponent})
	}
	blocks, near, nearPairs := farAndNear(t)
	if t.IsSorted() {
		for _, block := range blocks {
			var weights []poly.Poly
			for _, weight := range block.Weights {
				for _, piece := range weight.Collect(table.Watching) {
					weights = append(weights, piece.Coef)
				}
			}
			e.Blocks = append(e.Blocks, table.Block{Count: block.Count, Weights: largest(t, weights)})
		}
		return e
	}
	e.Pairs = largest(t, blocks[0].Weights)
	all := largest(t, slices.Concat(blocks[0].Weights, near))
	if !slices.EqualFunc(all, e.Pairs, poly.Poly.Equal) {
		e.Near, e.NearPairs = all, nearPairs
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
