package planner

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// A link's ratio is its weight over the usual one, as a power series in what the pair feeds.

// exactRatio divides by a usual weight that has no term without a feed.
func exactRatio(weight, usual poly.Poly) (poly.Poly, bool) {
	if weight.IsZero() || usual.IsZero() {
		return nil, weight.IsZero()
	}
	ratio, ok := weight.Quotient(usual)
	return ratio, ok && !slices.ContainsFunc(ratio, func(term poly.Term) bool {
		fed, _ := term.Mono.Split("uv")
		return !poly.Monomial("").Divides(fed)
	})
}

// Divisible returns a table in which every link has a ratio. Where a usual weight is in the way, it gives
// that a further term, a marker, and says so. The value is then that of the terms without the marker.
func Divisible(t *table.Table, marker poly.Var) (_ *table.Table, isMarked bool) {
	t = t.WithPairs(len(t.Cells), func(k, i, j int) int { return t.Pairs[k][i][j] })
	usual, bySort, pairs := usualOf(t), t.BySort(), t.Pairs[0]
	inTheWay := func(bond table.Bond) (entries [][2]int) {
		for _, i := range bySort[bond.Sorts[0]] {
			for _, j := range bySort[bond.Sorts[1]] {
				if !usual(i, j).Without("uv").IsZero() {
					continue
				}
				_, ok := exactRatio(t.Pool.Poly(t.Pairs[bond.Kind][i][j]), usual(i, j))
				if !ok {
					entries = append(entries, [2]int{i, j})
				}
			}
		}
		return entries
	}
	isSingle := func(sort int) bool { return sort < len(t.Sorts) && t.Sorts[sort] == 1 }
	for _, bond := range t.Graph.Bonds {
		if isSingle(bond.Sorts[0]) && isSingle(bond.Sorts[1]) { // so no pair has their usual weight
			for _, at := range inTheWay(bond) {
				pairs[at[0]][at[1]], pairs[at[1]][at[0]] = plan.One, plan.One
			}
		}
	}
	for _, bond := range bondsOf(t) {
		for _, at := range inTheWay(bond) {
			for _, at := range [][2]int{at, {at[1], at[0]}} {
				if weight := t.Pool.Poly(pairs[at[0]][at[1]]); weight.Degree(marker) == 0 {
					pairs[at[0]][at[1]], isMarked = t.Pool.Number(weight.Add(poly.Of(marker))), true
				}
			}
		}
	}
	return t, isMarked
}

func (p *networkPlanner) ratio(kind, i, j int) poly.Poly {
	weight, usual := p.Pool.Poly(p.Pairs[kind][i][j]), p.usual(i, j)
	var one poly.Poly
	if kind == 0 {
		weight, one = weight.Sub(usual), poly.One
	}
	plain, fits := usual.Without("uv"), table.Within(table.Box(p.Cells[i].Weight), table.Box(p.Cells[j].Weight))
	if plain.IsZero() {
		ratio, _ := exactRatio(weight, usual)
		return ratio.Filter(fits).Add(one)
	}
	// 1/usual = (1 − R + R² − …)/plain, where each power of R feeds more.
	minus, sum := p.divide(plain.Sub(usual), plain), one
	for term := p.divide(weight, plain).Filter(fits); !term.IsZero(); term = p.algebra.Reduce(term.MulWithin(minus, fits)) {
		sum = sum.Add(term)
	}
	return sum
}

func (p *networkPlanner) addBond(bond table.Bond) {
	printed := plan.Bond{Kind: bond.Kind, Sorts: bond.Sorts}
	firsts, seconds := p.bySort[bond.Sorts[0]], p.bySort[bond.Sorts[1]]
	isPlain := bond.Kind > 0
	for _, i := range firsts {
		for _, j := range seconds {
			for _, piece := range p.ratios(bond.Kind, i, j) {
				first, second := piece.fed.Split("u")
				states := [2]int{p.states[bond.Sorts[0]][look{i, first}], p.states[bond.Sorts[1]][look{j, second.Rename("v", "u")}]}
				printed.Ratios, isPlain = append(printed.Ratios, plan.Ratio{States: states, Entry: piece.Entry}), isPlain && piece.fed == "" && piece.Holding == nil
			}
		}
	}
	if isPlain && len(printed.Ratios) > 0 {
		printed.Halves = p.halvesOf(bond.Kind, firsts, seconds)
	}
	if printed.Halves[0] != nil {
		printed.Ratios = nil
	}
	p.network.Bonds = append(p.network.Bonds, printed)
}

// A feeding is one term of a ratio.
type feeding struct {
	fed poly.Monomial
	plan.Entry
}

type ratioKey struct {
	isUsual       bool
	weight, usual int
	first, second poly.Monomial // the boxes
}

// ratios returns the terms of a ratio that are not 0, which it works out once for all equal entries.
func (p *networkPlanner) ratios(kind, i, j int) []feeding {
	key := ratioKey{kind == 0, p.Pairs[kind][i][j], p.Pairs[0][i][j], table.Box(p.Cells[i].Weight), table.Box(p.Cells[j].Weight)}
	terms, ok := p.known[key]
	if ok {
		return terms
	}
	for _, piece := range p.ratio(kind, i, j).Collect("uv") {
		if entry := p.entry(piece.Coef); entry.Weight != plan.Zero || entry.Holding != nil {
			terms = append(terms, feeding{piece.Mono, entry})
		}
	}
	p.known[key] = terms
	return terms
}

// halvesOf writes ratios that feed nothing as products of a factor for each cell, if they are.
func (p *networkPlanner) halvesOf(kind int, firsts, seconds []int) (halves [2][]plan.Weight) {
	// A ratio is over/under.
	over := func(i, j int) poly.Poly { return p.Pool.Poly(p.Pairs[kind][i][j]).Without("uv") }
	under := func(i, j int) poly.Poly {
		if over(i, j).IsZero() {
			return poly.One
		}
		return p.usual(i, j).Without("uv")
	}
	row, column := -1, -1
	for _, i := range firsts {
		for _, j := range seconds {
			if over(i, j).IsZero() != (p.ratios(kind, i, j) == nil) {
				return halves
			}
			if row < 0 && !over(i, j).IsZero() {
				row, column = i, j
			}
		}
	}
	for _, i := range firsts {
		for _, j := range seconds {
			left, right := over(i, j).Mul(over(row, column)), over(i, column).Mul(over(row, j))
			if i != row && j != column && !p.algebra.Reduce(left.Mul(under(i, column)).Mul(under(row, j)).Sub(right.Mul(under(i, j)).Mul(under(row, column)))).IsZero() {
				return halves
			}
		}
	}
	for _, i := range firsts {
		halves[0] = append(halves[0], p.weight(p.divide(over(i, column), under(i, column))))
	}
	for _, j := range seconds {
		halves[1] = append(halves[1], p.weight(p.divide(over(row, j).Mul(under(row, column)), under(row, j).Mul(over(row, column)))))
	}
	return halves
}
