package planner

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// Elimination plans the summing out of cell after cell, for an unordered table without counters, and with at most two
// named elements. It returns the place of each cell in the kernel's order, or nil unless the power of n in its cost is below a limit.
func Elimination(in Input, below int) (m Method, places []int) {
	var best *scaling
	var cells []table.Cell
	bySort := in.BySort()
	unnamed := bySort[len(in.Sorts)]
	for _, i := range unnamed {
		cells = append(cells, in.Cells[i])
	}
	for _, s := range scalings(in.Select(cells, unnamed)) {
		_, k := eliminate(s.linked, nil)
		if degreeOf(k) < below {
			best, below = s, degreeOf(k)
		}
	}
	if best == nil {
		return m, nil
	}
	order, k := arrangeLinks(best.linked)
	c, places := newConstants(in), make([]int, len(order))
	k.Common = c.weight(best.common.value(c))
	for place, cell := range order {
		places[cell] = place
		printed := &k.Cells[place]
		printed.Weight, printed.Scale, printed.Self = c.weight(cells[cell].Weight), c.weight(best.scales[cell].value(c)), c.weight(best.link(cell, cell).value(c))
		for _, later := range printed.Later {
			printed.Links = append(printed.Links, c.weight(best.link(cell, order[later]).value(c)))
		}
	}
	var partners []int
	for sort, size := range in.Sorts {
		for range size {
			var choices []plan.NamedCell
			for _, i := range bySort[sort] {
				named := plan.NamedCell{Weight: c.weight(in.Cells[i].Weight)}
				for _, cell := range order {
					named.Pairs = append(named.Pairs, c.weight(in.Pair(i, unnamed[cell])))
				}
				for _, partner := range partners {
					named.Partners = append(named.Partners, c.weight(in.Pair(i, partner)))
				}
				choices = append(choices, named)
			}
			k.Named, partners = append(k.Named, choices), bySort[sort]
		}
	}
	m = c.method(fmt.Sprintf("elimination: %s terms over %s", Growth(degreeOf(k)), count(len(in.Cells), "cell")))
	m.Elimination = k
	return m, places
}

func degreeOf(k *plan.Elimination) (degree int) {
	for _, b := range k.Buckets() {
		degree = max(degree, k.Outer+k.Freedom(b)+min(len(b.Inputs), 1))
	}
	return degree
}

// arrangeLinks orders the cells. While a bucket goes by two sizes or more, it puts a cell outside where that costs no power of n.
func arrangeLinks(linked [][]bool) (order []int, k *plan.Elimination) {
	order, k = eliminate(linked, nil)
	for {
		buckets := k.Buckets()
		widest := slices.MaxFunc(buckets, func(a, b plan.Bucket) int { return k.Freedom(a) - k.Freedom(b) })
		if k.Freedom(widest) <= 2 {
			return order, k
		}
		outside := slices.IndexFunc(widest.Scope, func(place int) bool {
			tried, itsKernel := eliminate(linked, append([]int{order[place]}, order[len(order)-k.Outer:]...))
			if degreeOf(itsKernel) > degreeOf(k) {
				return false
			}
			order, k = tried, itsKernel
			return true
		})
		if outside < 0 {
			return order, k
		}
	}
}

// eliminate takes next the cell whose going links the fewest others, and returns the kernel without its weights.
// A tie goes to the cell touched last, so that few buckets wait to be multiplied.
func eliminate(linked [][]bool, outer []int) (order []int, k *plan.Elimination) {
	near, touched := make([][]int, len(linked)), make([]int, len(linked))
	var open []int
	for i, row := range linked {
		for j, isLinked := range row {
			if isLinked && !slices.Contains(outer, j) {
				near[i] = append(near[i], j)
			}
		}
		if !slices.Contains(outer, i) {
			open = append(open, i)
		}
	}
	for len(open) > 0 {
		best, least := 0, []int(nil)
		for at, cell := range open {
			if score := []int{missingLinks(near, cell), len(near[cell]), -touched[cell]}; least == nil || slices.Compare(score, least) < 0 {
				best, least = at, score
			}
		}
		cell := open[best]
		order, open = append(order, cell), slices.Delete(open, best, best+1)
		for _, other := range near[cell] {
			joined := slices.Compact(slices.Sorted(slices.Values(slices.Concat(near[other], near[cell]))))
			near[other], touched[other] = slices.DeleteFunc(joined, func(i int) bool { return i == cell || i == other }), len(order)
		}
	}
	order, k = append(order, outer...), &plan.Elimination{Cells: make([]plan.LinkedCell, len(linked)), Outer: len(outer)}
	for place, cell := range order {
		for later := place + 1; later < len(order); later++ {
			if linked[cell][order[later]] {
				k.Cells[place].Later = append(k.Cells[place].Later, later)
			}
		}
	}
	return order, k
}

// missingLinks counts the pairs of a cell's neighbours that are not neighbours themselves.
func missingLinks(near [][]int, cell int) (missing int) {
	for i, a := range near[cell] {
		for _, b := range near[cell][:i] {
			_, found := slices.BinarySearch(near[a], b)
			if !found {
				missing++
			}
		}
	}
	return missing
}
