package reduce

import (
	"math"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// extremes holds the least of sign·(the exponent of a marker) in each part of a table.
type extremes struct {
	marker  poly.Var
	sign    int
	sorts   []int
	blocks  []table.Block
	blockOf func(stepSet, i, j int) int
	pairs   []int // by block
	factors []int
}

func (e *extremes) of(weights ...poly.Poly) int {
	least := math.MaxInt
	for _, weight := range weights {
		for _, term := range weight {
			least = min(least, e.sign*term.Mono.Degree(e.marker))
		}
	}
	if least == math.MaxInt {
		return 0
	}
	return least * e.sign
}

func extremesOf(t *table.Table, statistic, sign int) *extremes {
	e := &extremes{marker: table.Marker(statistic), sign: sign}
	for _, weights := range cellWeights(t) {
		e.sorts = append(e.sorts, e.of(weights...))
	}
	e.blocks, e.blockOf = t.Blocks()
	for _, block := range e.blocks {
		e.pairs = append(e.pairs, e.of(block.Weights...))
	}
	for _, f := range t.Factors {
		e.factors = append(e.factors, e.of(f.Base))
	}
	return e
}

// cellWeights returns the weights of each sort's cells.
func cellWeights(t *table.Table) [][]poly.Poly {
	weights := make([][]poly.Poly, len(t.Sorts)+1)
	for _, c := range t.Cells {
		weights[c.Sort] = append(weights[c.Sort], c.Weight)
	}
	return weights
}

// total returns the statistic where every weight takes its extreme term.
func (e *extremes) total(t *table.Table) poly.Poly {
	var total poly.Poly
	for i, block := range e.blocks {
		total = total.Add(block.Count.Mul(poly.Int(e.pairs[i])))
	}
	for sort, exponent := range e.sorts {
		total = total.Add(t.SortSize(sort).Mul(poly.Int(exponent)))
	}
	for i, exponent := range e.factors {
		total = total.Add(t.Factors[i].Exponent.Mul(poly.Int(exponent)))
	}
	return total
}

// apply changes every weight, given its part's extreme exponent.
func (e *extremes) apply(t *table.Table, change func(weight poly.Poly, extreme int) poly.Poly) *table.Table {
	changed := table.Memo(func(key [2]int) int { return t.Pool.Number(change(t.Pool.Poly(key[0]), key[1])) })
	next := t.MapCells(func(c table.Cell) poly.Poly { return change(c.Weight, e.sorts[c.Sort]) }).
		WithPairs(len(t.Cells), func(k, i, j int) int { return changed([2]int{t.Pairs[k][i][j], e.pairs[e.blockOf(k, i, j)]}) })
	next.Factors = nil
	for i, f := range t.Factors {
		next = next.Times(change(f.Base, e.factors[i]), f.Exponent)
	}
	return next
}

// Extreme returns the least (sign 1) or greatest (sign -1) value that the
// weights give a statistic.
func Extreme(t *table.Table, statistic, sign int) poly.Poly {
	return extremesOf(t, statistic, sign).total(t)
}

// Pin keeps the structures in which a statistic is at its Extreme.
func Pin(t *table.Table, statistic, sign int) *table.Table {
	e := extremesOf(t, statistic, sign)
	return e.apply(t, func(weight poly.Poly, extreme int) poly.Poly {
		return weight.Filter(func(m poly.Monomial) bool { return m.Degree(e.marker) == extreme })
	})
}

// A Range says what the powers of a marker mean: z^j stands for the value
// Offset + Stride·j of its statistic, which lies in Low … High.
type Range struct {
	Offset, Low, High poly.Poly
	Stride            int
}

// Compress gives a statistic's marker the smallest exponents that tell its values apart.
func Compress(t *table.Table, statistic int) (*table.Table, Range) {
	e := extremesOf(t, statistic, 1)
	degree := func(sign int64) poly.Poly {
		return Least(t, func(term poly.Term) *big.Rat { return big.NewRat(sign*int64(term.Mono.Degree(e.marker)), 1) })
	}
	r := Range{Offset: e.total(t), Low: degree(1), High: degree(-1).Neg()}
	e.apply(t, func(weight poly.Poly, least int) poly.Poly {
		for _, term := range weight {
			r.Stride = plan.GCD(r.Stride, term.Mono.Degree(e.marker)-least)
		}
		return weight
	})
	r.Stride = max(r.Stride, 1)
	return e.apply(t, func(weight poly.Poly, least int) poly.Poly {
		return weight.Map(func(m poly.Monomial) poly.Monomial {
			old := m.Degree(e.marker)
			return m.Times(poly.Power(e.marker, (old-least)/r.Stride-old), 1)
		})
	}), r
}

// IsUnary reports whether the cells alone determine a statistic.
func IsUnary(t *table.Table, statistic int) bool {
	weights := t.PairWeights(table.AllPairs)
	for _, f := range t.Factors {
		weights = append(weights, f.Base)
	}
	return !slices.ContainsFunc(weights, func(p poly.Poly) bool { return slices.Contains(p.Vars("z"), table.Marker(statistic)) })
}

// A Group is the cells of one sort that add the same to some statistics.
type Group struct {
	Sort  int
	Tally poly.Monomial
}

// Split takes the markers of some unary statistics out of the weights, by
// splitting cells. It returns the groups, and the group of each new cell.
func Split(t *table.Table, statistics []int) (split *table.Table, groups []Group, groupOf []int) {
	var cells []table.Cell
	var rows []int
	numbers := table.Numbering[Group]{}
	for i, c := range t.Cells {
		for _, piece := range c.Weight.CollectBy(func(v poly.Var) bool { return v.Letter() == 'z' && slices.Contains(statistics, v.Index()) }) {
			group := Group{c.Sort, piece.Mono}
			number, isNew := numbers.Of(group)
			if isNew {
				groups = append(groups, group)
			}
			cells, rows, groupOf = append(cells, table.Cell{Sort: c.Sort, Weight: piece.Coef}), append(rows, i), append(groupOf, number)
		}
	}
	if len(cells) > table.MostCells {
		return nil, nil, nil
	}
	return t.Select(cells, rows), groups, groupOf
}
