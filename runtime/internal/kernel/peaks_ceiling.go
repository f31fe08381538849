package kernel

import (
	"math"
	"slices"
)

// A ceiling bounds the branches of a shape by weights that close it. For any vectors v and all cells i, j of sets G, H,
//
//	log r_ij + Σ v_i·v_j ≤ slope[i, H] + slope[j, G].
//
// The pairs then owe −(Σ n_i·v_i)²/2 for each v, which lies below its tangent at any point.
// So every choice of v and of the point gives a bound, and only its tightness rests on a search.
type ceiling struct {
	slopes  []float64   // by place and set
	offsets []float64   // by place: what does not grow with the sizes
	bends   [][]float64 // the v, by place
	points  []float64   // of the tangents, as last used
	largest float64     // of its numbers
}

type ceilingScratch struct {
	base, weights, means, matrix, gradient, tried []float64
	pairs, tangent                                []float64
}

func reused(x *[]float64, length int) []float64 {
	*x = slices.Grow((*x)[:0], length)[:length]
	return *x
}

// bind gives a branch its bound and shares. The ceiling is fitted anew once the work under it has been a few times that of a fit.
func (s *peakSearch) bind(b *branch) {
	if b.void || math.IsInf(b.log, -1) {
		b.bound = math.Inf(-1)
		return
	}
	if b.ceiling == nil {
		b.ceiling = s.plainCeiling(b)
	}
	s.under(b, b.ceiling)
	if b.closed || b.bound < s.floor || math.IsInf(b.bound, -1) {
		return
	}
	// A bound far above the highest term is loose, and foretells work.
	foretold := max(b.bound-s.found-4*float64(len(b.cells)), 0) * float64(10*Total(b.sizes)*len(b.cells))
	if float64(b.work)+foretold >= float64(4*fitWork(b)*(1+b.vain*b.vain)) {
		s.fit(b)
	}
}

// under bounds a branch by a ceiling, and moves the tangents by Newton's method while that may matter.
func (s *peakSearch) under(b *branch, c *ceiling) {
	const mostSteps, closeEnough = 40, 0.5
	base, sets := reused(&s.scratch.base, len(b.cells)), len(b.sizes)
	for place, cell := range b.cells {
		x := b.field[cell] + c.offsets[place]
		for h, slope := range c.slopes[place*sets:][:sets] {
			x += float64(b.sizes[h]) * slope
		}
		base[place] = x
	}
	s.touch(b, c, c.points)
	for range mostSteps {
		if len(c.bends) == 0 || b.bound < s.floor || math.IsInf(b.bound, -1) {
			return
		}
		step, gain := s.newton(b, c)
		before, tried := b.bound, reused(&s.scratch.tried, len(step))
		for length := 1.0; ; length /= 4 {
			if !(gain*length > closeEnough) {
				if length < 1 {
					s.touch(b, c, c.points)
				}
				return
			}
			for k := range tried {
				tried[k] = c.points[k] - length*step[k]
			}
			s.touch(b, c, tried)
			if b.bound < before {
				break
			}
		}
		copy(c.points, tried)
	}
}

// touch bounds a branch with the tangents at some points.
func (s *peakSearch) touch(b *branch, c *ceiling, points []float64) {
	shares, weights := b.shares[:len(b.cells)], reused(&s.scratch.weights, len(b.cells))
	copy(shares, s.scratch.base)
	bound, largest := b.log, c.largest*float64(s.n+1)*float64(s.n+1)
	for k, point := range points {
		bound, largest = bound+point*point/2, largest+point*point
		for place, v := range c.bends[k] {
			shares[place] -= point * v
		}
	}
	for g, size := range b.sizes {
		shares, weights := shares[b.starts[g]:b.starts[g+1]], weights[b.starts[g]:b.starts[g+1]]
		top, sum := shares[0], 0.0
		for _, x := range shares[1:] {
			if x > top {
				top = x
			}
		}
		if math.IsInf(top, -1) {
			b.bound = top
			return
		}
		for i, x := range shares {
			weights[i] = exp2(s.powers, x-top)
			sum += weights[i]
		}
		all, each := top, 1/sum
		if sum > 1 {
			all += math.Log(sum) * math.Log2E
		}
		for i := range shares {
			shares[i], weights[i] = shares[i]-all, weights[i]*each
		}
		bound += float64(size)*all - s.roughFactorials[size]
	}
	b.bound = bound + largest*float64(len(b.cells)+8)*0x1p-48
	s.spend(50 + len(b.cells)*(6+len(b.sizes)+len(points)) + 15*len(b.sizes))
}

// newton returns the step that the points should go back by, and about what the bound would gain.
func (s *peakSearch) newton(b *branch, c *ceiling) (step []float64, gain float64) {
	r, weights := len(c.bends), s.scratch.weights
	matrix, means, step := reused(&s.scratch.matrix, r*r), reused(&s.scratch.means, r), reused(&s.scratch.gradient, r)
	clear(matrix)
	copy(step, c.points)
	for g, size := range b.sizes {
		for k, v := range c.bends {
			means[k] = 0
			for place := b.starts[g]; place < b.starts[g+1]; place++ {
				means[k] += weights[place] * v[place]
			}
			step[k] -= float64(size) * means[k]
			for l, other := range c.bends[:k+1] {
				covariance := 0.0
				for place := b.starts[g]; place < b.starts[g+1]; place++ {
					covariance += weights[place] * (v[place] - means[k]) * (other[place] - means[l])
				}
				matrix[k*r+l] += float64(size) * math.Ln2 * covariance
			}
		}
	}
	for k := range r { // the matrix, plus the identity, becomes its Cholesky factor
		matrix[k*r+k]++
		for l := range k + 1 {
			x := matrix[k*r+l]
			for i := range l {
				x -= matrix[k*r+i] * matrix[l*r+i]
			}
			if l < k {
				matrix[k*r+l] = x / matrix[l*r+l]
				step[k] -= matrix[k*r+l] * step[l]
			} else {
				matrix[k*r+k] = math.Sqrt(max(x, 1))
			}
		}
		step[k] /= matrix[k*r+k]
		gain += step[k] * step[k] / 2
	}
	for k := r - 1; k >= 0; k-- {
		for l := k + 1; l < r; l++ {
			step[k] -= matrix[l*r+k] * step[l]
		}
		step[k] /= matrix[k*r+k]
	}
	s.spend(20 + len(b.cells)*r*r)
	return step, gain
}
