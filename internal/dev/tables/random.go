package tables

import (
	"slices"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// Features say what a random table may have, besides integer weights of either sign and zeros.
type Features struct {
	Cells     int  // the most, at least 1
	Counters  bool // u0 and u1
	Markers   bool // z0 anywhere, and z1 in the weights of cells alone
	Fractions bool
	Roots     bool // w
	Order     bool // pairs that depend on it, and steps
	Sorts     bool // up to two sets, of three named elements in all
	Factors   bool
}

// Random draws tables. Many have what reductions and planners look for, and chance alone
// would seldom give: equal rows, equal sorts, common factors, cliques, and weights that split.
func Random(f Features) *rapid.Generator[*table.Table] {
	return rapid.Custom(func(t *rapid.T) *table.Table {
		d := drawer{Features: f, t: t, table: empty()}
		d.Markers, d.Roots = f.Markers && !d.oneIn(3), f.Roots && d.oneIn(3)
		if f.Counters {
			d.counters = pick(d, 0, 1, 1, 2)
		}
		looks := d.drawCells()
		d.drawSteps()
		d.drawPairs(looks)
		if f.Factors && d.oneIn(3) {
			return d.table.Times(d.scalar(), pick(d, poly.Of(poly.N), poly.Pairs))
		}
		return d.table
	})
}

type drawer struct {
	Features
	t        *rapid.T
	table    *table.Table
	counters int
}

var coin = rapid.Bool()

// below is evenly spread, where rapid's own integers favour the ends of their range. It shrinks to 0.
func (d drawer) below(n int) int {
	const bits = 5
	value := 0
	for range bits {
		value *= 2
		if coin.Draw(d.t, "bit") {
			value++
		}
	}
	return value * n >> bits
}

func (d drawer) oneIn(n int) bool { return d.below(n) == n-1 }

func pick[T any](d drawer, choices ...T) T { return choices[d.below(len(choices))] }

// scalar returns a weight without counters that is not 0.
func (d drawer) scalar() poly.Poly {
	weight := poly.Int(pick(d, 1, 1, 2, 3, -1, -2))
	if d.Fractions && d.oneIn(4) {
		weight = weight.Mul(poly.Fraction(1, pick(d, 2, 3)))
	}
	if d.Markers && d.oneIn(4) {
		weight = weight.Mul(Poly(pick(d, "z0", "1 + z0", "z0^2", "2 - z0^2")))
	}
	if d.Roots && d.oneIn(3) {
		weight = weight.Mul(Poly(pick(d, "w", "1 + w", "1 - w")))
	}
	return d.table.Algebra.Reduce(weight)
}

// terms adds up one or two of the monomials, each times a scalar. It leaves out those of counters that the table lacks.
func (d drawer) terms(monomials ...string) (sum poly.Poly) {
	monomials = slices.DeleteFunc(monomials, func(text string) bool {
		return slices.ContainsFunc(Poly(text).Vars("uv"), func(v poly.Var) bool { return v.Index() >= d.counters })
	})
	for range min(len(monomials), pick(d, 1, 2)) {
		sum = sum.Add(d.scalar().Mul(Poly(pick(d, monomials...))))
	}
	return sum
}

func (d drawer) cellWeight() poly.Poly {
	if d.oneIn(10) {
		return nil
	}
	weight := d.terms("1", "u0", "u0", "u0^2", "u1", "u0*u1")
	if d.Markers && d.oneIn(3) {
		weight = weight.Mul(Poly(pick(d, "z1", "1 + z1")))
	}
	return weight
}

// drawCells gives every sort a cell, and returns each cell's look: those of one look get equal rows.
func (d drawer) drawCells() (looks []int) {
	t := d.table
	if d.Sorts {
		t.Sorts = pick(d, nil, nil, []int{1}, []int{2}, []int{1, 1}, []int{2, 1})
		t.Sorts = t.Sorts[:min(len(t.Sorts), d.Cells-1)]
	}
	sorts := len(t.Sorts) + 1
	for sort := range sorts {
		most := (d.Cells - len(t.Cells)) / (sorts - sort)
		if sort > 0 && d.oneIn(2) {
			scale := poly.Int(pick(d, 1, 2, -3))
			for i, c := range t.Cells {
				if c.Sort == sort-1 {
					t.Cells, looks = append(t.Cells, table.Cell{Sort: sort, Weight: c.Weight.Mul(scale)}), append(looks, looks[i])
				}
			}
			continue
		}
		for range 1 + max(d.below(most), d.below(most)) {
			look := len(looks)
			if look > 0 && d.oneIn(4) {
				look = pick(d, looks...)
			}
			t.Cells, looks = append(t.Cells, table.Cell{Sort: sort, Weight: d.cellWeight()}), append(looks, look)
		}
	}
	return looks
}

func (d drawer) drawSteps() {
	if !d.Order || !d.oneIn(2) {
		return
	}
	t := d.table
	t.Steps = pick(d, []table.Step{{Offset: 1}}, []table.Step{{Offset: 2}}, []table.Step{{Offset: 1, Cyclic: true}}, []table.Step{{Offset: 1}, {Offset: 2}})
	for n := range len(letters) + 1 {
		for distance := 1; distance < n; distance++ {
			stepSet := plan.StepsAt(planSteps(t.Steps), distance, n)
			if !slices.Contains(t.StepSets, stepSet) {
				t.StepSets = append(t.StepSets, stepSet)
			}
		}
	}
}

func (d drawer) drawPairs(looks []int) {
	common, stepsMatter := poly.One, !d.oneIn(3)
	if d.oneIn(3) {
		common = d.scalar()
	}
	matrices := table.Memo(func(int) func([2]int) poly.Poly { return d.matrix() })
	t := d.table
	t.Pairs = t.WithPairs(len(looks), func(stepSet, i, j int) int {
		if !stepsMatter {
			stepSet = 0
		}
		return t.Pool.Number(t.Algebra.Reduce(matrices(stepSet)([2]int{looks[i], looks[j]}).Mul(common)))
	}).Pairs
}

// matrix returns the weight between two looks, drawn when it is first asked for.
func (d drawer) matrix() func(looks [2]int) poly.Poly {
	if d.Order && d.oneIn(2) {
		return table.Memo(func([2]int) poly.Poly { return d.pairWeight(false) })
	}
	upper := table.Memo(pick(d, d.anyPairs, d.anyPairs, d.clique, d.arcs, d.arcs)())
	return func(looks [2]int) poly.Poly {
		if looks[0] > looks[1] {
			return reversed(upper([2]int{looks[1], looks[0]}))
		}
		return upper(looks)
	}
}

func reversed(weight poly.Poly) poly.Poly { return weight.Rename("uv", "vu") }

func (d drawer) pairWeight(symmetric bool) poly.Poly {
	if d.oneIn(8) {
		return nil
	}
	feeds := d.terms("u0*v0", "u0*v0", "u0", "v0", "u0^2*v0", "u0*v1", "u1*v0", "u1*v1")
	if symmetric && !feeds.Equal(reversed(feeds)) {
		feeds = feeds.Add(reversed(feeds))
	}
	if d.counters > 0 && d.oneIn(12) {
		return feeds
	}
	return feeds.Add(d.scalar())
}

func (d drawer) anyPairs() func([2]int) poly.Poly {
	return func(looks [2]int) poly.Poly { return d.pairWeight(looks[0] == looks[1]) }
}

// clique gives one weight to all pairs of different looks.
func (d drawer) clique() func([2]int) poly.Poly {
	between := d.pairWeight(true)
	return func(looks [2]int) poly.Poly {
		if looks[0] == looks[1] {
			return d.pairWeight(true)
		}
		return between
	}
}

// arcs makes a pair's weight a product of one factor for each element, but for some pairs of the first look.
func (d drawer) arcs() func([2]int) poly.Poly {
	feed := Poly([]string{"0", "u0", "u0*v1"}[d.counters])
	arc := table.Memo(func(int) poly.Poly { return d.scalar().Add(d.scalar().Mul(feed)) })
	return func(looks [2]int) poly.Poly {
		weight := arc(looks[0]).Mul(reversed(arc(looks[1])))
		if looks[0] == 0 {
			return weight.Mul(poly.Int(pick(d, 1, 2, -1)))
		}
		return weight
	}
}
