package planner

import (
	"math"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// The halves of a cell's weight are what its own counters accept, and what the others do.
type halves struct{ row, column poly.Poly }

// Halved plans the residual kernel by arcs, with each element split into a row and a column where the two
// never interact. A column then need not remember whether its row is settled. It fails if no cell splits.
func Halved(in Input) (Method, bool) {
	own, ok := findArcCounters(in)
	if !ok {
		return Method{}, false
	}
	flipped := own.flipped(in)
	if flipped != 0 && namedStates(in, flipped) < namedStates(in, own) {
		own = flipped
	}
	p := newResidualPlanner(in, plan.ByArcs)
	p.own, p.halves = own, map[int]halves{}
	looks, gains := table.Numbering[[2]int]{}, false
	for cell := range in.Cells {
		h, ok := halve(in, cell, own)
		key := [2]int{p.focusLook[cell], 0}
		if ok {
			p.halves[cell], key[1], gains = h, 1, gains || table.Box(h.column) != ""
		}
		p.focusLook[cell], _ = looks.Of(key)
	}
	if !gains {
		return Method{}, false
	}
	return p.finish("one row is settled at a time"), true
}

// TiesArcCounters reports whether pairs split into arcs, while some cell ties its count of one direction to that of the other.
func TiesArcCounters(in Input) bool {
	own, ok := findArcCounters(in)
	for cell := 0; ok && cell < len(in.Cells); cell++ {
		_, withoutLoop := separate(in, in.Cells[cell].Weight, own)
		_, withLoop := halve(in, cell, own)
		if !withoutLoop && !withLoop {
			return true
		}
	}
	return false
}

// flipped returns the table's other counters, which split its pairs just as well.
func (s counterSet) flipped(in Input) counterSet {
	var others counterSet
	for _, c := range in.Cells {
		for _, v := range c.Weight.Vars("u") {
			others |= 1 << v.Index() &^ s
		}
	}
	return others
}

// namedStates bounds the number of histograms of columns. It is infinite if n has a say.
func namedStates(in Input, own counterSet) float64 {
	counted, classes := map[int]bool{}, 1.0
	for _, c := range in.Cells {
		each := 1.0
		for v, degree := range table.Box(c.Weight).Powers() {
			if !own.has(v) {
				each *= float64(degree + 1)
				counted[c.Sort] = true
			}
		}
		classes = max(classes, each)
	}
	if counted[len(in.Sorts)] {
		return math.Inf(1)
	}
	states, columns := 1.0, 0.0
	for sort, size := range in.Sorts {
		if counted[sort] && size > table.Many/2 {
			return math.Inf(1)
		}
		for i := 0; counted[sort] && i < size; i++ {
			columns++
			states = states * (columns + classes - 1) / columns
		}
	}
	return states
}

// halve splits a cell's weight, as it must be for an element that also has an arc to itself like any other.
func halve(in Input, cell int, own counterSet) (halves, bool) {
	const mostTerms = 200_000
	weight, pair := in.Cells[cell].Weight, in.Pair(cell, cell)
	if int64(len(weight))*int64(table.Box(weight).Total("u")) > mostTerms {
		return halves{}, false
	}
	var loops []poly.Piece
	if !pair.IsZero() {
		arc, ok := arcPart(pair, own).Quotient(pair.Without("uv"))
		if !ok {
			return halves{}, false
		}
		loops = in.Algebra.Reduce(arc).Rename("v", "u").Sub(poly.One).Collect("u")
	}
	// The loop's weight is 1 + L, which 1 − L + L² − … undoes. Each power of L leaves less to accept.
	for rest := weight; !rest.IsZero(); weight = weight.Add(rest) {
		var next poly.Poly
		for _, loop := range loops {
			next = next.Sub(rest.Filter(loop.Mono.Divides).Shift(loop.Mono.Times(loop.Mono, -2)).Mul(loop.Coef))
		}
		rest = in.Algebra.Reduce(next)
	}
	return separate(in, weight, own)
}

// separate writes a weight as a product of two halves, if it is one.
func separate(in Input, weight poly.Poly, own counterSet) (halves, bool) {
	pieces := weight.Collect("u")
	if len(pieces) == 0 {
		return halves{}, false
	}
	pivot := pieces[len(pieces)-1]
	// along returns the terms that differ from the pivot in some counters alone.
	along := func(counters counterSet) poly.Poly {
		var fixed poly.Monomial
		for v, degree := range pivot.Mono.Powers() {
			if !counters.has(v) {
				fixed = fixed.Times(poly.Power(v, degree), -1)
			}
		}
		return weight.Shift(fixed).Filter(func(m poly.Monomial) bool { return !(^counters).in(m, 'u') })
	}
	row := along(own)
	column, ok := along(^own).Quotient(pivot.Coef)
	ok = ok && len(row.Collect("u"))*len(column.Collect("u")) == len(pieces)
	return halves{row, in.Algebra.Reduce(column)}, ok && in.Algebra.Reduce(row.Mul(column).Sub(weight)).IsZero()
}

func (p *residualPlanner) isRow(c class) bool {
	_, halved := p.halves[c.cell]
	return halved && c.role == waiting
}

// rowRank orders the rows, ahead of all other classes: first the empty ones, which
// only seem to leave the columns time, and then the longest, while the columns are alike.
func (p *residualPlanner) rowRank(c class, room int) int {
	switch {
	case !p.isRow(c):
		return 0
	case room == 0:
		return -plan.Never
	}
	return -room
}
