// Package reduce makes smaller tables of the same value, and bounds that value.
package reduce

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
)

// DropZeros removes the cells of weight 0.
func DropZeros(t *table.Table) *table.Table {
	return keep(t, func(c table.Cell) bool { return !c.Weight.IsZero() })
}

func keep(t *table.Table, wanted func(table.Cell) bool) *table.Table {
	var cells []table.Cell
	var rows []int
	for i, c := range t.Cells {
		if wanted(c) {
			cells, rows = append(cells, c), append(rows, i)
		}
	}
	if len(cells) == len(t.Cells) {
		return t
	}
	return t.Select(cells, rows)
}

// TrimCounters removes the counts that no pair feeds, and the feeds that no count accepts.
func TrimCounters(t *table.Table) *table.Table {
	if !t.HasCounters() && !slices.ContainsFunc(t.PairWeights(table.AllPairs), func(p poly.Poly) bool { return len(p.Vars("uv")) > 0 }) {
		return t
	}
	var known [][]poly.Var
	for _, weight := range t.Pool.All() {
		known = append(known, weight.Vars("uv"))
	}
	counters := func(number int) []poly.Var { return known[number] }
	fed := make([]map[int]bool, len(t.Cells))
	for i := range fed {
		fed[i] = map[int]bool{}
	}
	for _, matrix := range t.Pairs {
		for i, row := range matrix {
			for j, number := range row {
				for _, v := range counters(number) {
					if v.Letter() == 'u' {
						fed[i][v.Index()] = true
					} else {
						fed[j][v.Index()] = true
					}
				}
			}
		}
	}
	cells, boxes := slices.Clone(t.Cells), make([]poly.Monomial, len(t.Cells))
	for i := range cells {
		for _, v := range cells[i].Weight.Vars("u") {
			cells[i].Weight = cells[i].Weight.Filter(func(m poly.Monomial) bool { return fed[i][v.Index()] || m.Degree(v) == 0 })
		}
		boxes[i] = table.Box(cells[i].Weight)
	}
	type entry struct {
		number        int
		first, second poly.Monomial
	}
	cut := table.Memo(func(e entry) int { return t.Pool.Number(t.Pool.Poly(e.number).Filter(table.Within(e.first, e.second))) })
	next := t.WithPairs(len(cells), func(k, i, j int) int {
		if counters(t.Pairs[k][i][j]) == nil {
			return t.Pairs[k][i][j]
		}
		return cut(entry{t.Pairs[k][i][j], boxes[i], boxes[j]})
	})
	next.Cells = cells
	return next
}

// MergeCells adds up the cells of one sort that look alike.
func MergeCells(t *table.Table) *table.Table {
	var cells []table.Cell
	var kept []int
	merged := table.Numbering[[2]int]{}
	for i, look := range t.Looks() {
		at, isNew := merged.Of([2]int{t.Cells[i].Sort, look})
		if isNew {
			cells, kept = append(cells, t.Cells[i]), append(kept, i)
		} else {
			cells[at].Weight = cells[at].Weight.Add(t.Cells[i].Weight)
		}
	}
	if len(cells) == len(t.Cells) {
		return t
	}
	return t.Select(cells, kept)
}

// DropSteps forgets the steps if no weight depends on them.
func DropSteps(t *table.Table) *table.Table {
	for _, matrix := range t.Pairs[1:] {
		if !slices.EqualFunc(matrix, t.Pairs[0], slices.Equal) {
			return t
		}
	}
	next := *t
	next.Pairs, next.StepSets, next.Steps = t.Pairs[:1], t.StepSets[:1], nil
	return &next
}

// MergeSorts joins the sorts whose cells are the same up to a common factor.
func MergeSorts(t *table.Table) *table.Table {
	if len(t.Sorts) == 0 {
		return t
	}
	looks := t.Looks()
	bySort := make([][]int, len(t.Sorts)+1)
	for i, c := range t.Cells {
		bySort[c.Sort] = append(bySort[c.Sort], i)
	}
	next := *t
	next.Cells, next.Sorts, next.Open = slices.Clone(t.Cells), nil, nil
	open := make([]poly.Poly, len(t.Sorts))
	numbers := table.Numbering[string]{}
	const dropped = -1
	// The unnamed elements come first, as number 0, so that others can join them.
	for sort := len(t.Sorts); sort >= 0; sort-- {
		cells := bySort[sort]
		slices.SortStableFunc(cells, func(a, b int) int { return looks[a] - looks[b] })
		var key []byte
		for _, i := range cells {
			next.Cells[i].Weight, _ = t.Cells[i].Weight.Quotient(Scale(t.Cells[cells[0]].Weight))
			next.Cells[i].Weight = t.Algebra.Reduce(next.Cells[i].Weight)
			key = fmt.Append(key, looks[i], ":", next.Cells[i].Weight, ";")
		}
		if len(cells) > 0 {
			next.Factors = next.Times(Scale(t.Cells[cells[0]].Weight), t.SortSize(sort)).Factors
		}
		number, isNew := numbers.Of(string(key))
		if number > 0 {
			next.Sorts = append(next.Sorts, make([]int, max(0, number-len(next.Sorts)))...)
			next.Sorts[number-1] += t.Sorts[sort]
			if t.OpenPart(sort) != nil && open[number-1] != nil {
				next.Sorts[number-1] -= table.Many
			}
			open[number-1] = open[number-1].Add(t.OpenPart(sort))
			if open[number-1].IsZero() {
				open[number-1] = nil
			} else {
				next.Open = open
			}
		}
		for _, i := range cells {
			next.Cells[i].Sort = number
			if !isNew {
				next.Cells[i].Sort = dropped
			}
		}
	}
	if len(next.Sorts) == len(t.Sorts) {
		return t
	}
	next.Open = next.Open[:min(len(next.Open), len(next.Sorts))]
	merged := keep(&next, func(c table.Cell) bool { return c.Sort != dropped })
	for i, c := range merged.Cells {
		merged.Cells[i].Sort = (c.Sort + len(merged.Sorts)) % (len(merged.Sorts) + 1)
	}
	return merged
}

// Scale returns a nonzero constant that a weight has as a factor: its content,
// times the powers of e in its first term.
func Scale(weight poly.Poly) poly.Poly {
	powers, _ := weight[0].Mono.Split("e")
	return poly.Rat(weight.Content()).Shift(powers)
}

// PullFactor divides every pair's weight by the most common weight of a pair
// that feeds nothing, where that divides them all.
func PullFactor(t *table.Table) *table.Table {
	uses := map[int]int{}
	plain := table.Memo(func(number int) int { return t.Pool.Number(t.Pool.Poly(number).Without("uv")) })
	best := 0
	for _, row := range t.Pairs[0] {
		for _, number := range row {
			number = plain(number)
			if number != 0 {
				uses[number]++
				if uses[number] > uses[best] {
					best = number
				}
			}
		}
	}
	common := t.Pool.Poly(best)
	if common.IsZero() || common.IsOne() {
		return t
	}
	divides := true
	next := t.MapPairs(func(weight poly.Poly) poly.Poly {
		if divides {
			weight, divides = weight.Quotient(common)
		}
		return t.Algebra.Reduce(weight)
	})
	if !divides {
		return t
	}
	return next.Times(common, poly.Pairs)
}
