package reduce

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
)

// A Tagged table has a text for each cell, which that of a matching cell must equal.
type Tagged struct {
	*table.Table
	Tags []string
}

// A view describes a table in terms that two tables can share.
type view struct {
	Tagged
	bySort  [][]int
	scales  []poly.Poly // for each sort, a factor of its weights
	pair    func(i, j int) int
	weights []string // of the cells: their tags, and their weights over those scales
	looks   []string // their tags, and their pairs with the unnamed cells
}

func newView(t Tagged, pairs table.Numbering[string]) *view {
	v := &view{Tagged: t, bySort: t.BySort(), weights: make([]string, len(t.Cells))}
	number := table.Memo(func(own int) int {
		shared, _ := pairs.Of(t.Pool.Poly(own).String())
		return shared
	})
	v.pair = func(i, j int) int { return number(t.Pairs[0][i][j]) }
	for sort, weights := range cellWeights(t.Table) {
		scale, sum := poly.One, t.Algebra.Reduce(poly.Sum(slices.Concat(weights...)))
		if !sum.IsZero() {
			scale = t.Algebra.Lowest(sum)
		}
		v.scales = append(v.scales, scale)
		for _, i := range v.bySort[sort] {
			scaled, _ := t.Cells[i].Weight.Quotient(scale)
			v.weights[i] = t.Tags[i] + t.Algebra.Reduce(scaled).String()
		}
	}
	// The unnamed cells get an order that does not depend on how they were found, but for ties.
	unnamed, keys := v.bySort[len(t.Sorts)], map[int]string{}
	for _, i := range unnamed {
		keys[i] = fmt.Sprint(v.weights[i], v.pair(i, i), slices.Sorted(slices.Values(v.row(i, unnamed))))
	}
	slices.SortStableFunc(unnamed, func(i, j int) int { return cmp.Compare(keys[i], keys[j]) })
	for i := range t.Cells {
		v.looks = append(v.looks, fmt.Sprint(t.Tags[i], v.row(i, unnamed)))
	}
	return v
}

func (v *view) row(i int, others []int) (row []int) {
	for _, j := range others {
		row = append(row, v.pair(i, j))
	}
	return row
}

func (v *view) signature(sort int) string {
	var cells []string
	for _, i := range v.bySort[sort] {
		cells = append(cells, v.looks[i]+v.weights[i])
	}
	slices.Sort(cells)
	return strings.Join(cells, ";")
}

// Observer returns a function that finds a table's observation on a base, or nil. Neither has an order or counters.
func Observer(base Tagged) func(other Tagged) *table.Observation {
	pairs := table.Numbering[string]{}
	b, sorts := newView(base, pairs), map[string]int{}
	for sort := range b.bySort {
		sorts[b.signature(sort)] = sort
	}
	match := func(other Tagged) matching {
		m := matching{base: b, other: newView(other, pairs)}
		for sort := range m.other.bySort {
			like, ok := sorts[m.other.signature(sort)]
			if !ok || !other.OpenPart(sort).Equal(base.OpenPart(like)) {
				like = unlike
			}
			m.sorts = append(m.sorts, like)
		}
		return m
	}
	return func(other Tagged) *table.Observation {
		m, named := match(other), len(other.Sorts)
		// A query can make its element like those of another sort, which then has too many.
		for sort, like := range m.sorts[:named] {
			if like != unlike && like < len(base.Sorts) && other.Sorts[sort] > base.Sorts[like] {
				other = other.peel(sort, other.Sorts[sort]-base.Sorts[like])
			}
		}
		if len(other.Sorts) > named {
			m = match(other)
			copy(m.sorts[named:], slices.Repeat([]int{unlike}, len(other.Sorts)-named))
		}
		if m.sorts[len(other.Sorts)] != len(base.Sorts) {
			return nil
		}
		return m.observation()
	}
}

// peel gives some elements of a sort a new one, which comes last among the named.
func (t Tagged) peel(sort, count int) Tagged {
	peeled, added := *t.Table, len(t.Sorts)
	peeled.Sorts, peeled.Cells = append(slices.Clone(t.Sorts), count), nil
	peeled.Sorts[sort] -= count
	var origins []int
	var tags []string
	for i, cell := range t.Cells {
		sorts := []int{cell.Sort}
		switch cell.Sort {
		case added:
			sorts[0]++
		case sort:
			sorts = append(sorts, added)
		}
		for _, cell.Sort = range sorts {
			peeled.Cells, origins, tags = append(peeled.Cells, cell), append(origins, i), append(tags, t.Tags[i])
		}
	}
	return Tagged{peeled.Select(peeled.Cells, origins), tags}
}

const unlike = -1

// A matching maps the sorts and the cells of a table to those of a base.
type matching struct {
	base, other  *view
	sorts, cells []int
}

// place maps the cells of a sort to those with their looks in a sort of the base, and reports whether each has its own.
// Cells can share a look, so in a sort that is not observed the weights must agree too.
func (m *matching) place(sort, into int) bool {
	open := slices.Clone(m.base.bySort[into])
	for _, i := range m.other.bySort[sort] {
		at := slices.IndexFunc(open, func(j int) bool {
			return m.base.looks[j] == m.other.looks[i] && (m.sorts[sort] == unlike || m.base.weights[j] == m.other.weights[i])
		})
		if at < 0 {
			return false
		}
		m.cells[i] = open[at]
		open = slices.Delete(open, at, at+1)
	}
	return true
}

// oddPairs visits the sorts of the pairs of mapped cells whose weights are not those of the base.
func (m *matching) oddPairs(visit func(first, second int)) {
	o := m.other
	for i, c := range o.Cells {
		for j, d := range o.Cells[:i+1] {
			exists := c.Sort != d.Sort || c.Sort == len(o.Sorts) || o.Sorts[c.Sort] > 1
			if exists && m.cells[i] != unlike && m.cells[j] != unlike && o.pair(i, j) != m.base.pair(m.cells[i], m.cells[j]) {
				visit(c.Sort, d.Sort)
			}
		}
	}
}

// observation takes as observed the elements of the sorts that are unlike the base's, or have odd pairs.
func (m *matching) observation() *table.Observation {
	o, unnamed := m.other, len(m.base.Sorts)
	m.cells = slices.Repeat([]int{unlike}, len(o.Cells))
	for sort, like := range m.sorts {
		for into := unnamed; like == unlike && into >= 0 && !m.place(sort, into); into-- {
		}
		if like != unlike && !m.place(sort, like) {
			return nil
		}
	}
	if slices.Contains(m.cells, unlike) {
		return nil
	}
	m.oddPairs(func(first, second int) { m.sorts[first], m.sorts[second] = unlike, unlike })
	var elements, homes []int // their sorts, in the table and in the base
	left := append(slices.Clone(m.base.Sorts), 0)
	for sort, size := range o.Sorts {
		if m.sorts[sort] == unlike {
			elements = append(elements, slices.Repeat([]int{sort}, min(size, 3))...)
		} else {
			left[m.sorts[sort]] -= size
		}
	}
	for sort, size := range left[:unnamed] {
		if size < 0 {
			return nil
		}
		homes = append(homes, slices.Repeat([]int{sort}, min(size, 3))...)
	}
	if len(elements) == 0 || len(elements) > 2 || len(homes) > len(elements) || m.sorts[len(o.Sorts)] == unlike {
		return nil
	}
	homes = append(homes, unnamed, unnamed)[:len(elements)]
	found := m.observe(elements, homes)
	if found == nil {
		slices.Reverse(homes)
		found = m.observe(elements, homes)
	}
	return found
}

// observe checks that the elements of some sorts can be seen as those of some sorts of the base.
func (m *matching) observe(elements, homes []int) *table.Observation {
	o, b, found := m.other, m.base, &table.Observation{}
	factor, ok := m.factor()
	placed := make([][]int, len(elements))
	fits := func(first, second int) { ok = ok && m.sorts[first] == unlike && m.sorts[second] == unlike }
	for e, sort := range elements {
		ok = ok && m.place(sort, homes[e])
		if !ok {
			return nil
		}
		m.oddPairs(fits)
		placed[e] = slices.Clone(m.cells)
		weights := make([]poly.Poly, len(b.Cells))
		for _, i := range o.bySort[sort] {
			weights[m.cells[i]] = o.Cells[i].Weight.Mul(factor)
		}
		found.Elements, factor = append(found.Elements, table.Observed{Sort: homes[e], Weights: weights}), poly.One
	}
	for _, i := range o.bySort[elements[0]] {
		for k := 0; len(elements) == 2 && k < len(o.bySort[elements[1]]); k++ {
			j := o.bySort[elements[1]][k]
			first, second := placed[0][i], placed[1][j]
			if o.pair(i, j) != b.pair(first, second) {
				ok = ok && !b.Pair(first, second).IsZero() // the base has no term with such a pair
				setBetween(found, b.Table, first, second, o.Pair(i, j))
			}
		}
	}
	if !ok {
		return nil
	}
	return found
}

func setBetween(o *table.Observation, base *table.Table, first, second int, weight poly.Poly) {
	for i := len(o.Between); i < len(base.Cells); i++ {
		o.Between = append(o.Between, nil)
		for j := range base.Cells {
			o.Between[i] = append(o.Between[i], base.Pair(i, j))
		}
	}
	o.Between[first][second] = weight
}

// factor returns the ratio of all that lies outside the cells of the two tables, if it is the same at every n.
func (m *matching) factor() (poly.Poly, bool) {
	ratio := m.other.Table
	for _, f := range m.base.Factors {
		ratio = ratio.Times(f.Base, f.Exponent.Neg())
	}
	for sort, like := range m.sorts {
		if like != unlike {
			ratio = ratio.Times(m.other.scales[sort], m.other.SortSize(sort)).Times(m.base.scales[like], m.other.SortSize(sort).Neg())
		}
	}
	byPower := map[poly.Monomial]poly.Poly{} // the ratio is the product of these, each raised to its power of n
	for _, f := range ratio.Factors {
		for _, term := range f.Exponent {
			const mostTimes = 1 << 16
			times := term.Coef.Num()
			if len(f.Base) != 1 || !term.Coef.IsInt() || times.CmpAbs(big.NewInt(mostTimes)) > 0 {
				return nil, false
			}
			base := f.Base
			if times.Sign() < 0 {
				base, _ = poly.One.Quotient(base)
			}
			if byPower[term.Mono] == nil {
				byPower[term.Mono] = poly.One
			}
			byPower[term.Mono] = byPower[term.Mono].Mul(base.Pow(int(new(big.Int).Abs(times).Int64())))
		}
	}
	factor := poly.One
	for power, product := range byPower {
		if power == "" {
			factor = product
		} else if !ratio.Algebra.Reduce(product).IsOne() {
			return nil, false
		}
	}
	return factor, true
}
