package planner

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// A look is all that usual pairs see of an element: a cell whose row is like its own, and what they must feed it.
type look struct {
	cell int
	need poly.Monomial
}

type networkPlanner struct {
	Input
	*constants
	bySort  [][]int
	usual   func(i, j int) poly.Poly // without watched terms
	like    []int                    // for each cell, the first whose row is proportional to its own
	looks   []look
	states  []table.Numbering[look] // for each sort: its cells, with what links have fed them
	known   map[ratioKey][]feeding
	network plan.Network
}

// Network plans the elimination of a table's links, and returns the table of the usual pairs, for the inner kernel.
// The table must have passed Divisible.
func Network(t *table.Table) (Method, Input) {
	in := Input{Table: t}
	p := &networkPlanner{Input: in, constants: newConstants(in), bySort: t.BySort(), usual: usualOf(t), known: map[ratioKey][]feeding{}}
	p.network.SortOf = t.Graph.SortOf
	p.findLikes()
	bonds := bondsOf(t)
	fed := p.fedByLinks(bonds)
	for sort := range p.bySort {
		p.addSort(sort, fed[sort])
	}
	for _, bond := range bonds {
		p.addBond(bond)
	}
	inner := p.innerTable()
	m := p.method(fmt.Sprintf("network: linked elements are summed out one by one, with %s carried", count(len(p.looks), "look")))
	m.Network = &p.network
	return m, inner
}

func usualOf(t *table.Table) func(i, j int) poly.Poly {
	plain := table.Memo(func(number int) poly.Poly { return t.Pool.Poly(number).Without(table.Watching) })
	return func(i, j int) poly.Poly { return plain(t.Pairs[0][i][j]) }
}

// bondsOf returns those of a table's links, and one of kind 0 for each two sorts whose usual pairs have watched terms.
func bondsOf(t *table.Table) []table.Bond {
	bonds, seen := slices.Clone(t.Graph.Bonds), table.Numbering[[2]int]{}
	isWatched := table.Memo(func(number int) bool { return len(t.Pool.Poly(number).Vars(table.Watching)) > 0 })
	for i, row := range t.Pairs[0] {
		for j, number := range row {
			sorts := [2]int{t.Cells[i].Sort, t.Cells[j].Sort}
			if !isWatched(number) {
				continue
			}
			_, isNew := seen.Of(sorts)
			if isNew {
				bonds = append(bonds, table.Bond{Sorts: sorts})
			}
		}
	}
	return bonds
}

// findLikes joins the cells of a domain whose usual rows differ by one factor for each domain.
func (p *networkPlanner) findLikes() {
	var firsts []int
	same := table.Memo(func(n [4]int) bool {
		a, b, c, d := p.Pool.Poly(n[0]).Without(table.Watching), p.lead(n[1]), p.Pool.Poly(n[2]).Without(table.Watching), p.lead(n[3])
		return p.algebra.Reduce(a.Mul(b).Sub(c.Mul(d))).IsZero()
	})
	pivots := table.Memo(p.pivots)
	isLike := func(i, k int) bool {
		if p.domainOf(i) != p.domainOf(k) || !slices.Equal(pivots(i), pivots(k)) {
			return false
		}
		own, other := p.Pairs[0][i], p.Pairs[0][k]
		for j := range p.Cells {
			pivot := pivots(i)[p.domainOf(j)]
			if pivot >= 0 && (own[j] != other[j] || own[pivot] != other[pivot]) && !same([4]int{own[j], other[pivot], other[j], own[pivot]}) {
				return false
			}
		}
		return true
	}
	for i := range p.Cells {
		at := slices.IndexFunc(firsts, func(k int) bool { return isLike(i, k) })
		if at < 0 {
			at, firsts = len(firsts), append(firsts, i)
		}
		p.like = append(p.like, firsts[at])
	}
}

func (p *networkPlanner) domainOf(cell int) int { return p.Graph.Domains[p.Cells[cell].Sort] }

// pivots returns, for each domain, the first cell whose usual pair with a given one is not 0, or -1.
func (p *networkPlanner) pivots(cell int) []int {
	pivots := slices.Repeat([]int{-1}, slices.Max(p.Graph.Domains)+1)
	for j := range p.Cells {
		if pivots[p.domainOf(j)] < 0 && !p.usual(cell, j).IsZero() {
			pivots[p.domainOf(j)] = j
		}
	}
	return pivots
}

// lead returns the coefficient of the first way in which a weight other than 0 feeds.
func (p *networkPlanner) lead(number int) poly.Poly {
	pieces := p.Pool.Poly(number).Without(table.Watching).Collect("uv")
	return slices.MinFunc(pieces, func(a, b poly.Piece) int { return cmp.Compare(a.Mono, b.Mono) }).Coef
}

// fedByLinks returns, for each sort, the counters that some ratio may feed.
func (p *networkPlanner) fedByLinks(bonds []table.Bond) []map[int]bool {
	fed := make([]map[int]bool, len(p.bySort))
	counters := table.Memo(func(number int) []poly.Var { return p.Pool.Poly(number).Vars("uv") })
	for sort := range fed {
		fed[sort] = map[int]bool{}
	}
	for _, bond := range bonds {
		for _, i := range p.bySort[bond.Sorts[0]] {
			for _, j := range p.bySort[bond.Sorts[1]] {
				for _, v := range slices.Concat(counters(p.Pairs[0][i][j]), counters(p.Pairs[bond.Kind][i][j])) {
					fed[bond.Sorts[v.Letter()-'u']][v.Index()] = true
				}
			}
		}
	}
	return fed
}

func (p *networkPlanner) addSort(sort int, fed map[int]bool) {
	const mostStates = 4096
	s, states := plan.Sort{Domain: p.Graph.Domains[sort], Group: plan.NoGroup}, table.Numbering[look]{}
	counters := slices.Sorted(maps.Keys(fed))
	for place, cell := range p.bySort[sort] {
		var scales []plan.Weight
		for _, pivot := range p.pivots(cell) {
			scale := poly.One
			if pivot >= 0 {
				scale = p.divide(p.lead(p.Pairs[0][cell][pivot]), p.lead(p.Pairs[0][p.like[cell]][pivot]))
			}
			scales = append(scales, p.weight(scale))
		}
		s.Scales = append(s.Scales, scales)
		box, endings := table.Box(p.Cells[cell].Weight), p.endings(cell)
		var choose func(amounts []int, total poly.Monomial)
		choose = func(amounts []int, total poly.Monomial) {
			if len(amounts) < len(counters) {
				counter := poly.NewVar('u', counters[len(amounts)])
				for amount := range box.Degree(counter) + 1 {
					choose(append(amounts, amount), total.Times(poly.Power(counter, amount), 1))
				}
				return
			}
			state, _ := states.Of(look{cell, total})
			limit.Check("the number of cells of a linked element, times the ways to feed its counters,", len(states), mostStates)
			s.States, s.Endings = append(s.States, plan.State{Cell: place, Fed: slices.Clone(amounts)}), append(s.Endings, endings(state, total)...)
		}
		choose(nil, "")
	}
	p.states, p.network.Sorts = append(p.states, states), append(p.network.Sorts, s)
}

// endings returns a function that lists those of a cell's state, given what links have fed it.
func (p *networkPlanner) endings(cell int) func(state int, fed poly.Monomial) []plan.Ending {
	var usual poly.Poly
	for _, number := range slices.Compact(slices.Sorted(slices.Values(p.Pairs[0][cell]))) {
		usual = append(usual, p.Pool.Poly(number).Without(table.Watching)...)
	}
	feedable, accepted := usual.Vars("u"), p.Cells[cell].Weight.Collect("u")
	return func(state int, fed poly.Monomial) (endings []plan.Ending) {
		for _, piece := range accepted {
			need := piece.Mono.Times(fed, -1)
			if !fed.Divides(piece.Mono) || slices.ContainsFunc(poly.One.Shift(need).Vars("u"), func(v poly.Var) bool { return !slices.Contains(feedable, v) }) {
				continue
			}
			l := look{p.like[cell], need}
			if !slices.Contains(p.looks, l) {
				p.looks = append(p.looks, l)
				limit.Check("the number of looks that usual pairs tell apart", len(p.looks), table.MostCells/4)
			}
			endings = append(endings, plan.Ending{State: state, Look: slices.Index(p.looks, l), Entry: p.entry(piece.Coef)})
		}
		return endings
	}
}

func (p *networkPlanner) entry(weight poly.Poly) (e plan.Entry) {
	for _, piece := range weight.Collect(table.Watching) {
		number := p.weight(piece.Coef)
		if piece.Mono == "" {
			e.Weight = number
		}
		for v := range piece.Mono.Powers() {
			direction := 0
			if v.Letter() == 'r' {
				direction = 1
			}
			e.Holding = append(e.Holding, v.Index(), direction, number)
		}
	}
	return e
}

func (p *networkPlanner) feedersOf(l look) (printed plan.Look) {
	for counter := range l.need.Powers() {
		var sorts []int
		for j, c := range p.Cells {
			if p.usual(l.cell, j).Degree(counter) > 0 {
				sorts = append(sorts, c.Sort)
			}
		}
		printed.Feeders = append(printed.Feeders, slices.Compact(sorts))
	}
	return printed
}

// innerTable has a cell for each look, and the cells of each sort that has many elements whose looks can differ.
func (p *networkPlanner) innerTable() Input {
	plain := table.Memo(func(number int) int { return p.Pool.Number(p.Pool.Poly(number).Without(table.Watching)) })
	in := Input{Table: &table.Table{Algebra: p.Algebra, Pool: p.Pool, StepSets: []int{0}}}
	var rows []int
	add := func(row int, weight poly.Poly) {
		in.Cells, in.GroupOf, rows = append(in.Cells, table.Cell{Sort: in.Groups, Weight: weight}), append(in.GroupOf, in.Groups), append(rows, row)
	}
	for _, l := range p.looks {
		add(l.cell, poly.One.Shift(l.need))
		in.Groups, p.network.Looks = in.Groups+1, append(p.network.Looks, p.feedersOf(l))
	}
	for sort, cells := range p.bySort {
		s, before, weights := &p.network.Sorts[sort], len(rows), map[int]poly.Poly{}
		for i := 0; i < len(cells) && p.Graph.Pooled[sort] && !s.HasOneLook(); i++ {
			twin := slices.IndexFunc(cells, func(other int) bool {
				return slices.EqualFunc(p.Pairs[0][other], p.Pairs[0][cells[i]], func(a, b int) bool { return a == b || plain(a) == plain(b) })
			})
			weights[cells[twin]] = weights[cells[twin]].Add(p.Cells[cells[i]].Weight.Without(table.Watching))
		}
		for _, cell := range cells {
			if !weights[cell].IsZero() {
				add(cell, weights[cell])
			}
		}
		if len(rows) > before {
			s.Group, in.Groups = in.Groups, in.Groups+1
		}
	}
	if in.Groups == 0 { // no element can end, so the inner kernel is asked about none
		add(0, poly.One)
		return Input{Table: in.WithPairs(1, func(_, _, _ int) int { return plan.One }), GroupOf: in.GroupOf, Groups: 1}
	}
	in.Sorts = slices.Repeat([]int{table.Many}, in.Groups-1)
	in.Table = in.WithPairs(len(rows), func(_, i, j int) int { return plain(p.Pairs[0][rows[i]][rows[j]]) })
	return in
}
