package planner

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
)

// A couple is two named elements whose pair has a weight r' of its own, as a query on both gives them. That would need
// Gaussians of its own, or have no logarithm. So it gets the ordinary weight r instead, and each term of the series r'/r becomes
// a factor between two new cells, which accept so much less.

// A coupling is a term of r'/r for two cells.
type coupling struct {
	first, second lessened
	factor        poly.Poly
}

// A lessened cell has been fed some counts already.
type lessened struct {
	cell int
	fed  poly.Monomial
}

// uncouple rewrites the table if it has a couple, and no other sort of one or two elements.
func (f *momentForm) uncouple() {
	var few []int
	for sort, size := range f.Sorts {
		if size <= 2 {
			few = append(few, slices.Repeat([]int{sort}, size)...)
		}
	}
	if len(few) != 2 || few[0] == few[1] {
		return
	}
	like, couplings, isOdd := f.likeUnnamed(few), []coupling(nil), false
	for i, first := range f.Cells {
		for j, second := range f.Cells {
			if first.Sort != few[0] || second.Sort != few[1] {
				continue
			}
			fits := table.Within(table.Box(first.Weight), table.Box(second.Weight))
			ordinary := f.Pair(like[i], like[j]).Filter(fits)
			if like[i] == i || like[j] == j || ordinary.Without("uv").IsZero() {
				return
			}
			isOdd = isOdd || !ordinary.Equal(f.Pair(i, j))
			for _, piece := range f.ratio(f.Pair(i, j), ordinary, table.Box(first.Weight.Mul(second.Weight)).Total("u"), fits).Collect("uv") {
				toFirst, toSecond := piece.Mono.Split("u")
				if factor := f.simplify(piece.Coef); !factor.IsZero() {
					couplings = append(couplings, coupling{lessened{i, toFirst}, lessened{j, toSecond.Rename("v", "u")}, factor})
				}
			}
		}
	}
	if isOdd && len(couplings) > 0 {
		f.lessen(few, like, couplings)
	}
}

// likeUnnamed returns, for each cell of some sorts, an unnamed one with the same pairs to the unnamed, and else the cell itself.
func (f *momentForm) likeUnnamed(sorts []int) (like []int) {
	for i, cell := range f.Cells {
		like = append(like, i)
		for twin, other := range f.Cells {
			isLike := slices.Contains(sorts, cell.Sort) && other.Sort == len(f.Sorts) && like[i] == i
			for j := 0; isLike && j < len(f.Cells); j++ {
				fits := table.Within(table.Box(cell.Weight), table.Box(f.Cells[j].Weight))
				isLike = f.Cells[j].Sort < len(f.Sorts) || f.Pair(twin, j).Filter(fits).Equal(f.Pair(i, j))
			}
			if isLike {
				like[i] = twin
			}
		}
	}
	return like
}

// ratio returns the series of a/b in the counters.
func (f *momentForm) ratio(a, b poly.Poly, degree int, fits func(poly.Monomial) bool) poly.Poly {
	if a.Equal(b) {
		return poly.One
	}
	plain := b.Without("uv")
	log := f.budget.series(f.divide(b.Sub(plain), plain), true, degree, fits)
	return f.budget.mul(f.divide(a, plain), f.budget.series(log.Neg(), false, degree, fits), fits)
}

// lessen replaces the cells of the couple by those of its couplings.
func (f *momentForm) lessen(sorts, like []int, couplings []coupling) {
	var origins []lessened
	for i, cell := range f.Cells {
		if !slices.Contains(sorts, cell.Sort) {
			origins = append(origins, lessened{cell: i})
		}
	}
	placeOf := func(l lessened) int {
		if !slices.Contains(origins, l) {
			origins = append(origins, l)
		}
		return slices.Index(origins, l)
	}
	factors := map[[2]int]poly.Poly{}
	for _, c := range couplings {
		i, j := placeOf(c.first), placeOf(c.second)
		factors[[2]int{i, j}], factors[[2]int{j, i}] = c.factor, c.factor
	}
	for i, group := range f.GroupOf {
		if !slices.ContainsFunc(origins, func(o lessened) bool { return f.GroupOf[o.cell] == group }) {
			placeOf(lessened{cell: i}) // a group needs a kind, if only to have the weight 0
		}
	}
	var cells []table.Cell
	var groupOf []int
	for _, o := range origins {
		cell := f.Cells[o.cell]
		cell.Weight = cell.Weight.Filter(func(m poly.Monomial) bool {
			accepted, _ := m.Split("u")
			return o.fed.Divides(accepted)
		}).Shift(poly.Monomial("").Times(o.fed, -1))
		cells, groupOf = append(cells, cell), append(groupOf, f.GroupOf[o.cell])
	}
	areCouple := func(i, j int) bool {
		return cells[i].Sort != cells[j].Sort && slices.Contains(sorts, cells[i].Sort) && slices.Contains(sorts, cells[j].Sort)
	}
	t := f.WithPairs(len(cells), func(_, i, j int) int {
		first, second := origins[i].cell, origins[j].cell
		if slices.Contains(sorts, cells[i].Sort) && slices.Contains(sorts, cells[j].Sort) {
			first, second = like[first], like[second]
		}
		return f.Pool.Number(f.Pair(first, second).Filter(table.Within(table.Box(cells[i].Weight), table.Box(cells[j].Weight))))
	})
	t.Cells = cells
	f.Table, f.GroupOf = t, groupOf
	f.factor = func(i, j int) poly.Poly {
		if areCouple(i, j) {
			return factors[[2]int{i, j}]
		}
		return poly.One
	}
}
