package kernel

import (
	"math"

	"github.com/c2gen/c2gen/runtime/internal/ball"
)

// counted is a sum of terms, and the same with each term weighted by the number of elements
// in a cell, or by that of the ordered pairs of elements in a cell and one that is not later.
type counted[T any] struct {
	total  T
	first  []T
	second [][]T
}

func newCounted[T any](t *peakTable) (c counted[T]) {
	for _, o := range t.Observables {
		if c.first == nil {
			c.first = make([]T, len(t.Cells))
		}
		for i := len(c.second); len(o.Elements) == 2 && i < len(t.Cells); i++ {
			c.second = append(c.second, make([]T, i+1))
		}
	}
	return c
}

// quadAccuracy bounds, in bits, the relative error of a sum in quads. A term's logarithm adds up fewer than
// 2(n + cells)² logarithms and level tests. The rest is for the counts, and for 2^40 additions.
func quadAccuracy(n, cells int) float64 {
	return min(levelBits-3-2*math.Log2(float64(n+cells+2)), ball.QuadBits-42)
}

// A quadSum adds up terms in floats of 128 bits, from exact sums of logarithms.
type quadSum struct {
	*peakTable
	factorials []ball.Log
	bySign     [2]counted[ball.Quad]
	expected   []expectation
}

// An expectation is the mean number of elements in a cell, among the terms of a branch.
type expectation struct {
	cell, set    int
	mean, others ball.Quad // the second if one element of the set is elsewhere
}

func newQuadSum(t *peakTable) *quadSum {
	return &quadSum{peakTable: t, factorials: t.factorials(), bySign: [2]counted[ball.Quad]{newCounted[ball.Quad](t), newCounted[ball.Quad](t)}}
}

// weigh returns the logarithm of the weight of some placed elements.
func (q *quadSum) weigh(done []placed) (log ball.Log) {
	for i, p := range done {
		each := q.field(p.cell, done[:i])
		log = log.Add(each.Times(uint64(p.count))).Add(q.pairs[p.cell][p.cell].Times(pairsOf(p.count))).Sub(q.factorials[p.count])
	}
	return log
}

func (q *quadSum) field(cell int, done []placed) ball.Log {
	log, row := q.logs[q.Cells[cell].Weight], q.pairs[cell]
	for _, p := range done {
		log = log.Add(row[p.cell].Times(uint64(p.count)))
	}
	return log
}

// add takes the first cell of each set as its anchor. For cells i and j with anchors a and b, r_ij = r_ib·r_aj/r_ab.
func (q *quadSum) add(b *branch, done []placed) {
	log, c := q.weigh(done), &q.bySign[q.negative(b, done)]
	q.expected = q.expected[:0]
	for g, set := range b.sets {
		size, sum, start := uint64(b.sizes[g]), ball.Quad{}, len(q.expected)
		for _, cell := range set {
			if math.IsInf(b.field[cell], -1) {
				continue
			}
			field := q.field(cell, done)
			for h, other := range b.sets {
				field = field.Add(q.pairs[cell][other[0]].Times(partners(b, g, h)))
			}
			weight := q.Exp(field)
			sum, q.expected = sum.Add(weight), append(q.expected, expectation{cell: cell, set: g, mean: weight})
		}
		each := q.Log(sum)
		log = log.Add(each.Times(size)).Sub(q.factorials[size]).Sub(q.pairs[set[0]][set[0]].Times(pairsOf(int(size))))
		for h, other := range b.sets[:g] {
			log = log.Sub(q.pairs[set[0]][other[0]].Times(size * uint64(b.sizes[h])))
		}
		if c.first != nil {
			inverse := q.Exp(ball.Log{}.Sub(each))
			all, others := inverse.Mul(ball.QuadOf(size)), inverse.Mul(ball.QuadOf(size-1))
			for i := start; i < len(q.expected); i++ {
				e := &q.expected[i]
				e.mean, e.others = e.mean.Mul(all), e.mean.Mul(others)
			}
		}
	}
	term := q.Exp(log)
	q.count(c, term, done)
	for i := 0; c.first != nil && i < len(q.expected); i++ {
		e := q.expected[i]
		weighted := term.Mul(e.mean)
		q.countWith(c, e.cell, weighted, done)
		for k := 0; c.second != nil && k <= i; k++ {
			if other := &q.expected[k]; other.set == e.set {
				addPair(c, e.cell, other.cell, weighted.Mul(other.others))
			} else {
				addPair(c, e.cell, other.cell, weighted.Mul(other.mean))
			}
		}
	}
}

// partners returns the number of elements of set h that one of set g is paired with.
func partners(b *branch, g, h int) uint64 {
	if g == h {
		return uint64(b.sizes[h] - 1)
	}
	return uint64(b.sizes[h])
}

// negative returns 1 if the terms of a closed branch are so, and else 0.
func (t *peakTable) negative(b *branch, done []placed) (odd uint64) {
	if t.positive {
		return 0
	}
	all := append([]placed(nil), done...)
	for g, set := range b.sets {
		all = append(all, placed{set[0], b.sizes[g]})
	}
	note := func(w int, times uint64) {
		if t.signs[w] < 0 {
			odd ^= times & 1
		}
	}
	for i, p := range all {
		note(t.Cells[p.cell].Weight, uint64(p.count))
		note(t.Pair(p.cell, p.cell), pairsOf(p.count))
		for _, other := range all[:i] {
			note(t.Pair(p.cell, other.cell), uint64(p.count)*uint64(other.count))
		}
	}
	return odd
}

func addPair(c *counted[ball.Quad], i, j int, x ball.Quad) {
	sum := &c.second[max(i, j)][min(i, j)]
	*sum = sum.Add(x)
}

// count adds a sum of terms to the total, and to the counts of the placed cells.
func (q *quadSum) count(c *counted[ball.Quad], sum ball.Quad, done []placed) {
	c.total = c.total.Add(sum)
	for i := 0; c.first != nil && i < len(done); i++ {
		p := done[i]
		weighted := sum.Mul(ball.QuadOf(uint64(p.count)))
		q.countWith(c, p.cell, weighted, done[:i])
		if c.second != nil {
			addPair(c, p.cell, p.cell, weighted.Mul(ball.QuadOf(uint64(p.count-1))))
		}
	}
}

// countWith takes a sum of terms that are weighted by the count of a cell.
func (q *quadSum) countWith(c *counted[ball.Quad], cell int, weighted ball.Quad, done []placed) {
	c.first[cell] = c.first[cell].Add(weighted)
	for i := 0; c.second != nil && i < len(done); i++ {
		addPair(c, cell, done[i].cell, weighted.Mul(ball.QuadOf(uint64(done[i].count))))
	}
}

// addLine finds each logarithm from the last by its first and second differences.
func (q *quadSum) addLine(b *branch, done []placed, from, to int) {
	i, j, size, c := b.cells[0], b.cells[1], b.sizes[0], &q.bySign[0]
	ii, ij, jj, x, y := q.pairs[i][i], q.pairs[i][j], q.pairs[j][j], uint64(from), uint64(size-from)
	first, second := q.field(i, done), q.field(j, done)
	log := q.weigh(done).Add(first.Times(x)).Add(second.Times(y)).Add(ii.Times(pairsOf(from))).Add(ij.Times(x * y)).Add(jj.Times(pairsOf(size - from)))
	slope := first.Sub(second).Add(ii.Sub(ij).Times(x)).Add(ij.Sub(jj).Times(y)).Sub(ij).Add(jj)
	curve := ii.Add(jj).Sub(ij).Sub(ij)
	var sum, byFirst, bySecond ball.Quad
	for k := from; k <= to; k++ {
		term := q.Exp(log.Sub(q.factorials[k]).Sub(q.factorials[size-k]))
		sum, log, slope = sum.Add(term), log.Add(slope), slope.Add(curve)
		if c.first == nil {
			continue
		}
		x, y := uint64(k), uint64(size-k)
		byFirst, bySecond = byFirst.Add(term.Mul(ball.QuadOf(x))), bySecond.Add(term.Mul(ball.QuadOf(y)))
		if c.second != nil {
			addPair(c, i, i, term.Mul(ball.QuadOf(x*x-x)))
			addPair(c, i, j, term.Mul(ball.QuadOf(x*y)))
			addPair(c, j, j, term.Mul(ball.QuadOf(y*y-y)))
		}
	}
	q.count(c, sum, done)
	if c.first != nil {
		q.countWith(c, i, byFirst, done)
		q.countWith(c, j, bySecond, done)
	}
}

func (q *quadSum) result(a *ball.Arithmetic) (c counted[ball.Ball], lost float64) {
	plus, minus := q.bySign[0], q.bySign[1]
	difference := func(x, y ball.Quad) ball.Ball { return a.Sub(x.Ball(), y.Ball()) }
	c = newCounted[ball.Ball](q.peakTable)
	c.total = difference(plus.total, minus.total)
	for i := range c.first {
		c.first[i] = difference(plus.first[i], minus.first[i])
	}
	for i, row := range c.second {
		for j := range row {
			row[j] = difference(plus.second[i][j], minus.second[i][j])
		}
	}
	return c, plus.total.Add(minus.total).Ball().Size() - quadAccuracy(q.n, len(q.Cells))
}
