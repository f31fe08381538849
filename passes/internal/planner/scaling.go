package planner

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// A scaling writes the weight of a pair as common·scales[i]·scales[j], times a link where that is not all.
type scaling struct {
	*table.Table
	common ratio
	scales []ratio
	linked [][]bool
}

// A ratio is a product of pair weights over another, by their numbers. None below the line is 0.
type ratio struct {
	pool        *poly.Pool
	over, under []int
}

func (r ratio) by(other ratio) ratio {
	over, under := slices.Concat(r.over, other.under), slices.Concat(r.under, other.over)
	r.over = slices.DeleteFunc(over, func(number int) bool {
		at := slices.Index(under, number)
		if at >= 0 {
			under = slices.Delete(under, at, at+1)
		}
		return at >= 0
	})
	r.under = under
	return r
}

func (r ratio) product(numbers []int) poly.Poly {
	product := poly.One
	for _, number := range numbers {
		product = product.Mul(r.pool.Poly(number))
	}
	return product
}

func (r ratio) value(c *constants) poly.Poly {
	value := r.product(r.over)
	for _, number := range r.under {
		value = c.divide(value, r.pool.Poly(number))
	}
	return value
}

func (s *scaling) pair(i, j int) ratio { return ratio{pool: s.Pool, over: []int{s.Pairs[0][i][j]}} }

func (s *scaling) link(i, j int) ratio {
	return s.pair(i, j).by(s.common).by(s.scales[i]).by(s.scales[j])
}

// scalings returns some that leave few links: one without scales, and others that scale each row to agree with one row
// in the most places. Floats suggest which ratios are equal, and the polynomials decide.
func scalings(t *table.Table) (found []*scaling) {
	const mostSeeds = 4
	size, one := len(t.Cells), ratio{pool: t.Pool}
	sample := table.Memo(func(number int) complex128 { return sampleOf(t.Algebra, t.Pool.Poly(number)) })
	sampled := func(r ratio) complex128 {
		value := complex(1, 0)
		for _, number := range r.over {
			value *= sample(number)
		}
		for _, number := range r.under {
			value /= sample(number)
		}
		return value
	}
	commonest := func(ratios []ratio) ratio {
		best, votes, most := one, map[complex64]int{}, 0
		for _, r := range ratios {
			if key := complex64(sampled(r) + 1i); !slices.Contains(r.over, plan.Zero) && !slices.Contains(r.under, plan.Zero) {
				votes[key]++
				if votes[key] > most {
					best, most = r, votes[key]
				}
			}
		}
		return best
	}
	for seed := -1; seed < min(size, mostSeeds); seed++ {
		s := &scaling{Table: t, common: one, scales: slices.Repeat([]ratio{one}, size)}
		for i := 0; seed >= 0 && i < size; i++ {
			var ratios []ratio
			for j := range size {
				if j != i && j != seed {
					ratios = append(ratios, s.pair(i, j).by(s.pair(seed, j)))
				}
			}
			s.scales[i] = commonest(ratios)
		}
		var rests []ratio
		for i := range size {
			for j := range i {
				rests = append(rests, s.link(i, j))
			}
		}
		s.common = commonest(rests)
		s.linked = matrix(size, size, func(i, j int) bool {
			link := s.link(i, j)
			if i == j || len(link.over)+len(link.under) == 0 {
				return false
			}
			return cmplx.Abs(sampled(link)-1) > 1e-9 || !t.Algebra.Reduce(link.product(link.over)).Equal(t.Algebra.Reduce(link.product(link.under)))
		})
		for i := range size {
			for j := range i {
				s.linked[i][j] = s.linked[j][i] // rounding may have told them apart
			}
		}
		found = append(found, s)
	}
	return found
}

// sampleOf returns a weight's value where each marker is some number near 1.
func sampleOf(a *table.Algebra, p poly.Poly) (sum complex128) {
	for _, term := range p {
		coefficient, _ := term.Coef.Float64()
		var log complex128
		for v, times := range term.Mono.Powers() {
			each := complex(0.1*math.Sin(float64(v.Index()+1)), 0)
			switch v.Letter() {
			case 'e':
				exponent, _ := a.Exponents[v.Index()].Float64()
				each = complex(exponent, 0)
			case 'w':
				each = complex(0, 2*math.Pi/float64(a.Roots.Order))
			}
			log += each * complex(float64(times), 0)
		}
		sum += complex(coefficient, 0) * cmplx.Exp(log)
	}
	return sum
}
