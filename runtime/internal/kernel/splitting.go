package kernel

import (
	"math"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

// A recurrence is that of plan.Moments or plan.Series without a division. The integers h[m] = scale^m·E[φ^m] obey
// h[m+1] = Σ (k[j] − m·d[j])·m(m−1)…(m−j+1)·h[m−j], once k[j] and d[j] are multiplied by scale^(j+1).
// A window has the rows h[m], h[m−1], …, and a column for each start.
type recurrence struct {
	k, d  []*big.Int
	scale bigmath.Factored
}

// leafSteps is as many as are taken faster one by one than by halves.
const leafSteps = 64

func newRecurrence(c bigmath.Calc, k, d []bigmath.Factored) *recurrence {
	all, degrees := slices.Concat(k, d), make([]int, 2*len(k))
	for i := range degrees {
		degrees[i] = i%len(k) + 1
	}
	scale, integers := bigmath.Scale(all, degrees), make([]*big.Int, len(all))
	for i, x := range all {
		integers[i] = c.Integer(c.TimesPower(x, scale, int64(degrees[i])))
	}
	return &recurrence{integers[:len(k)], integers[len(k):], scale}
}

func (r *recurrence) unscale(c bigmath.Calc, h *big.Int, power int) bigmath.Factored {
	return c.TimesPower(bigmath.Unfactored(h), r.scale, -int64(power))
}

// identity returns the first columns of the identity matrix. One is the window at m = 0.
func (r *recurrence) identity(columns int) bigmath.Matrix {
	m := bigmath.NewMatrix(len(r.k), columns)
	for i := range columns {
		m[i][i].SetInt64(1)
	}
	return m
}

// means returns E[φ^m] for some rising powers.
func (r *recurrence) means(c bigmath.Calc, powers []int) (means []bigmath.Factored) {
	window, last := r.identity(1), 0
	for _, power := range powers {
		window, last = r.advance(c, window, last, power), power
		means = append(means, r.unscale(c, new(big.Int).Set(window[0][0]), power))
	}
	return means
}

// steps returns the matrix that takes a window from one m to another, by binary splitting.
func (r *recurrence) steps(c bigmath.Calc, from, to int) bigmath.Matrix {
	return r.advance(c, r.identity(len(r.k)), from, to)
}

// advance moves a window, which it spoils, from one m to another.
func (r *recurrence) advance(c bigmath.Calc, window bigmath.Matrix, from, to int) bigmath.Matrix {
	if to-from > leafSteps {
		var late bigmath.Matrix
		middle := from + (to-from)/2
		c.Both(to-from, func() { window = r.advance(c, window, from, middle) }, func() { late = r.steps(c, middle, to) })
		return c.MulMatrices(late, window)
	}
	c.Poll()
	var m, falling, factor, coefficient, product, spare big.Int
	last := len(window) - 1
	for step := from; step < to; step++ {
		m.SetInt64(int64(step))
		falling.SetInt64(1)
		next := window[last] // the oldest row gives way to the newest
		for j := range last {
			falling.Set(spare.Mul(&falling, factor.SetInt64(int64(step-j))))
		}
		r.coefficient(&coefficient, &spare, &m, &falling, last)
		for _, x := range next {
			x.Set(product.Mul(x, &coefficient))
		}
		falling.SetInt64(1)
		for j, row := range window[:last] {
			r.coefficient(&coefficient, &spare, &m, &falling, j)
			for i := 0; i < len(row) && coefficient.Sign() != 0; i++ {
				next[i].Add(next[i], product.Mul(row[i], &coefficient))
			}
			falling.Set(spare.Mul(&falling, factor.SetInt64(int64(step-j))))
		}
		copy(window[1:], window)
		window[0] = next
	}
	return window
}

// coefficient sets z = (k[j] − m·d[j])·falling.
func (r *recurrence) coefficient(z, spare, m, falling *big.Int, j int) {
	z.Mul(spare.Sub(r.k[j], spare.Mul(m, r.d[j])), falling)
}

// words returns about the length of h[m].
func (r *recurrence) words(m int) float64 {
	step, size := 1.0, math.Log2(float64(m)/math.E+1)
	for j := range r.k {
		coefficient := float64(r.k[j].BitLen())
		if r.d[j].Sign() != 0 {
			coefficient = max(coefficient, float64(r.d[j].BitLen())+size)
		}
		if coefficient > 0 {
			step = max(step, (coefficient-1+float64(j)*size)/float64(j+1))
		}
	}
	return float64(m) * step / 64
}

// work returns that of advance on one column.
func (r *recurrence) work(from, to int) float64 {
	order, steps, words := float64(len(r.k)), float64(to-from), r.words(to)
	if steps <= leafSteps {
		return 200 + steps*order*(60+2*words)
	}
	added := words * steps / float64(to)
	work := steps*order*(60+30*order) + order*ProductWork(words)
	for nodes := 2.0; nodes*leafSteps < steps; nodes *= 2 {
		work += (nodes - 1) * order * order * (1 + order/8) * ProductWork(added/nodes)
	}
	return work
}

// held returns the words that advance needs on the way to h[m].
func (r *recurrence) held(m int) float64 {
	order := float64(len(r.k))
	return (6 + 4*order*order) * r.words(m)
}
