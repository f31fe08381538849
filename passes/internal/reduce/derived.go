package reduce

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// A Dependence says that a statistic is (Offset + Σ Of[i]·statistic i) / Divisor in every structure.
type Dependence struct {
	Statistic int
	Of        []int
	Offset    poly.Poly
	Divisor   int
}

// Derive finds the statistics that follow from those before them in an order, apart from the
// first few, which are kept. It returns the table without their markers.
//
// Every structure takes one term from each cell, pair and factor. So a relation holds if it does
// between the exponents of any two terms that can stand in for each other.
func Derive(t *table.Table, order []int, kept int) (*table.Table, []Dependence) {
	parts, counts := append(cellWeights(t), t.PairWeights(table.AllPairs)), []poly.Poly(nil)
	for sort := range len(t.Sorts) + 1 {
		counts = append(counts, t.SortSize(sort))
	}
	counts = append(counts, poly.Pairs)
	for _, f := range t.Factors {
		parts, counts = append(parts, []poly.Poly{f.Base}), append(counts, f.Exponent)
	}
	// A column has a statistic's differences, and then its place among the statistics.
	columns, offsets, seen := make([][]*big.Rat, len(order)), make([]poly.Poly, len(order)), table.Numbering[string]{}
	for part, weights := range parts {
		terms := slices.Concat(weights...)
		for index, term := range terms {
			difference := make([]int, len(order))
			for i, statistic := range order {
				first := terms[0].Mono.Degree(table.Marker(statistic))
				difference[i] = term.Mono.Degree(table.Marker(statistic)) - first
				if index == 0 {
					offsets[i] = offsets[i].Add(counts[part].Mul(poly.Int(first)))
				}
			}
			_, isNew := seen.Of(fmt.Sprint(difference))
			for i := 0; isNew && i < len(order); i++ {
				columns[i] = append(columns[i], big.NewRat(int64(difference[i]), 1))
			}
		}
	}
	var found []Dependence
	for i, relation := range relations(columns) {
		d, ok := dependence(order, offsets, i, relation)
		if ok && i >= kept {
			found, t = append(found, d), withoutMarker(t, order[i])
		}
	}
	return t, found
}

// relations returns, for each column that those before it span, the multiples of the independent ones that add up to it.
func relations(columns [][]*big.Rat) [][]*big.Rat {
	var basis [][]*big.Rat
	found, nonzero := make([][]*big.Rat, len(columns)), func(x *big.Rat) bool { return x.Sign() != 0 }
	for i, column := range columns {
		rest := slices.Concat(column, slices.Repeat([]*big.Rat{new(big.Rat)}, len(columns)))
		for _, known := range basis {
			pivot := slices.IndexFunc(known, nonzero)
			times := new(big.Rat).Quo(rest[pivot], known[pivot])
			for j := range rest {
				rest[j] = new(big.Rat).Sub(rest[j], new(big.Rat).Mul(times, known[j]))
			}
		}
		if slices.ContainsFunc(rest[:len(column)], nonzero) {
			rest[len(column)+i] = big.NewRat(-1, 1)
			basis = append(basis, rest)
		} else {
			found[i] = rest[len(column):]
		}
	}
	return found
}

func dependence(order []int, offsets []poly.Poly, i int, relation []*big.Rat) (d Dependence, ok bool) {
	const mostBits = 30
	divisor := big.NewInt(1)
	for _, times := range relation {
		divisor = plan.CommonDenominator(divisor, times)
	}
	scale := new(big.Rat).SetInt(divisor)
	d = Dependence{order[i], make([]int, slices.Max(order)+1), offsets[i].Mul(poly.Rat(scale)), int(divisor.Int64())}
	ok = relation != nil && divisor.BitLen() < mostBits
	for j, times := range relation {
		whole := new(big.Rat).Mul(times, scale)
		d.Of[order[j]], d.Offset = int(whole.Num().Int64()), d.Offset.Sub(offsets[j].Mul(poly.Rat(whole)))
		ok = ok && whole.Num().BitLen() < mostBits
	}
	return d, ok
}

func withoutMarker(t *table.Table, statistic int) *table.Table {
	e := extremesOf(t, statistic, 1)
	return e.apply(t, func(weight poly.Poly, _ int) poly.Poly {
		return weight.Map(func(m poly.Monomial) poly.Monomial { return m.Times(poly.Power(e.marker, m.Degree(e.marker)), -1) })
	})
}

// MarkCells moves a marker from the pairs to the cells, where what a pair adds to its statistic
// follows from what it feeds to the counters: the arcs of a relation are its elements' out-degrees.
func MarkCells(t *table.Table) *table.Table {
	weights := t.PairWeights(table.AllPairs)
	terms := poly.Poly(slices.Concat(weights...))
	var counters []int
	for _, v := range terms.Vars("uv") {
		counters = append(counters, v.Index())
	}
	slices.Sort(counters)
	counters = slices.Compact(counters)
	fed := func(m poly.Monomial, counter int) int {
		return m.Degree(poly.NewVar('u', counter)) + m.Degree(poly.NewVar('v', counter))
	}
	for _, marker := range terms.Vars("z") {
		columns, seen := make([][]*big.Rat, len(counters)+1), table.Numbering[poly.Monomial]{}
		for _, term := range terms {
			m, _ := term.Mono.Split("uvz")
			_, isNew := seen.Of(m)
			if !isNew {
				continue
			}
			for i, counter := range counters {
				columns[i] = append(columns[i], big.NewRat(int64(fed(m, counter)), 1))
			}
			columns[len(counters)] = append(columns[len(counters)], big.NewRat(int64(m.Degree(marker)), 1))
		}
		each := relations(columns)[len(counters)]
		if each == nil || slices.ContainsFunc(each, func(x *big.Rat) bool { return !x.IsInt() || x.Num().BitLen() > 20 }) {
			continue
		}
		moved := func(weight poly.Poly, sign int) poly.Poly {
			return weight.Map(func(m poly.Monomial) poly.Monomial {
				for i, counter := range counters {
					m = m.Times(poly.Power(marker, int(each[i].Num().Int64())*fed(m, counter)), sign)
				}
				return m
			})
		}
		t = t.MapCells(func(c table.Cell) poly.Poly { return moved(c.Weight, 1) }).MapPairs(func(weight poly.Poly) poly.Poly { return moved(weight, -1) })
	}
	return t
}
