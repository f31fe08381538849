package planner

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
)

// A variable is a Gaussian that is correlated with its partner alone: itself,
// or a neighbour, and then each of the two has variance 0.
type variable struct {
	loading  []poly.Poly // its coefficient in each source's Gaussian
	partner  int
	variance poly.Poly // the mean of its product with its partner
}

func (v variable) equal(other variable) bool {
	return v.partner == other.partner && slices.EqualFunc(v.loading, other.loading, poly.Poly.Equal)
}

// A strategy is a way to choose variables. Which gives the smallest grid
// depends on cancellations in φ, so all are tried.
type strategy struct {
	twins bool // first take the difference of sources that look alike to all others
	pairs bool // keep two sources of variance 0 as partners
}

var strategies = []strategy{{pairs: true}, {twins: true}, {twins: true, pairs: true}, {}}

// An elimination writes a covariance matrix as a sum of outer products.
type elimination struct {
	*momentForm
	rest      [][]poly.Poly
	variables []variable
}

func (f *momentForm) diagonalise(covariance [][]poly.Poly, s strategy) []variable {
	size := len(covariance)
	e := &elimination{momentForm: f, rest: matrix(size, size, func(a, b int) poly.Poly { return covariance[a][b] })}
	f.budget.spent = 0
	if s.twins {
		e.removeTwins()
	}
	for a := 0; a < size; {
		switch b := slices.IndexFunc(e.rest[a], func(p poly.Poly) bool { return !p.IsZero() }); {
		case b < 0:
			a++
		case a == b:
			e.removeOne(a, a, 0)
		case !e.rest[b][b].IsZero():
			e.removeOne(b, b, 0)
		case s.pairs:
			e.removePair(a, b)
		default:
			e.removeOne(a, b, 1)
		}
	}
	return e.variables
}

func (e *elimination) removeTwins() {
	used := make([]bool, len(e.rest))
	for a := range e.rest {
		for b := a + 1; b < len(e.rest) && !used[a]; b++ {
			alike := !used[b] && e.rest[a][a].Equal(e.rest[b][b]) && !e.simplify(e.rest[a][a].Sub(e.rest[a][b])).IsZero()
			for c := range e.rest {
				alike = alike && (c == a || c == b || e.rest[a][c].Equal(e.rest[b][c]))
			}
			if alike {
				used[a], used[b] = true, true
				e.removeOne(a, b, -1)
			}
		}
	}
}

// removeOne takes out the variable that is source a plus sign times source b.
func (e *elimination) removeOne(a, b, sign int) {
	row := make([]poly.Poly, len(e.rest))
	for c := range row {
		row[c] = e.simplify(e.rest[a][c].Add(e.rest[b][c].Mul(poly.Int(sign))))
	}
	variance := e.simplify(row[a].Add(row[b].Mul(poly.Int(sign))))
	e.remove(row, row, len(e.variables), variance)
}

func (e *elimination) removePair(a, b int) {
	first, second, variance := slices.Clone(e.rest[a]), slices.Clone(e.rest[b]), e.rest[a][b]
	e.remove(second, first, len(e.variables)+1, variance)
	e.remove(first, second, len(e.variables)-1, variance)
}

// remove adds the variable with loading row/variance, and subtracts loading·otherᵀ.
func (e *elimination) remove(row, other []poly.Poly, partner int, variance poly.Poly) {
	loading := make([]poly.Poly, len(row))
	for a, entry := range row {
		if entry.IsZero() {
			continue
		}
		loading[a] = e.divide(entry, variance)
		for b := range other {
			if !other[b].IsZero() {
				e.rest[a][b] = e.simplify(e.rest[a][b].Sub(e.budget.mul(loading[a], other[b], everything)))
			}
		}
	}
	e.variables = append(e.variables, variable{loading, partner, variance})
}
