package tables

import (
	"math"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// Each element's counters get a letter of their own.
const letters = "ABCDEFGHIJKL"

// Value returns the value of a table at n, as a polynomial in its markers and constants.
// Under an order it is the mean over the places of the named elements.
func Value(t *table.Table, n int) poly.Poly {
	sizes := append(slices.Clone(t.Sorts), n-t.Named())
	share := new(big.Rat).Inv(factorial(n))
	for _, size := range sizes {
		share.Mul(share, factorial(size))
	}
	value := Sum(t, SortOf(t), sizes).Mul(poly.Rat(share))
	for _, f := range t.Factors {
		value = value.Mul(f.Base.Pow(int(At(f.Exponent, n).Num().Int64())))
	}
	return t.Algebra.Reduce(value)
}

// QuickSize returns the largest n, from 3 to 6, at which Value and Sum take about a millisecond.
func QuickSize(t *table.Table) int {
	const mostProducts = 2000
	cellTerms, pairTerms := 0, 1
	for _, c := range t.Cells {
		cellTerms += len(c.Weight)
	}
	for _, weight := range t.PairWeights(table.AllPairs) {
		pairTerms = max(pairTerms, len(weight))
	}
	n := 6
	for n > 3 && math.Pow(float64(cellTerms*pairTerms), float64(n)) > mostProducts {
		n--
	}
	return n
}

// SortOf returns the sort of each cell.
func SortOf(t *table.Table) []int {
	var sorts []int
	for _, c := range t.Cells {
		sorts = append(sorts, c.Sort)
	}
	return sorts
}

// Sum is what a kernel computes: the weight of all ways to give each element a cell,
// such that each group of cells has its size. It tries them all, and leaves out the table's factors.
func Sum(t *table.Table, groupOf, sizes []int) poly.Poly {
	s := summer{Table: t, groupOf: groupOf, left: slices.Clone(sizes)}
	for _, size := range sizes {
		s.n += size
	}
	return t.Algebra.Reduce(s.complete(nil, poly.One))
}

type summer struct {
	*table.Table
	groupOf, left []int
	n             int
}

// complete adds up the ways to go on from the cells of the first elements. A counter's exponent
// starts at minus the count that is accepted, and the terms in which all reach 0 are kept.
func (s *summer) complete(placed []int, weight poly.Poly) poly.Poly {
	if len(placed) == s.n || weight.IsZero() {
		return weight.Without(letters)
	}
	var total poly.Poly
	for cell, group := range s.groupOf {
		if s.left[group] > 0 {
			s.left[group]--
			total = total.Add(s.complete(append(placed, cell), s.place(placed, cell, weight)))
			s.left[group]++
		}
	}
	return total
}

// place multiplies a weight by that of one more element, and by those of its pairs with the earlier ones.
func (s *summer) place(placed []int, cell int, weight poly.Poly) poly.Poly {
	own := letters[len(placed):][:1]
	weight = weight.Mul(s.Cells[cell].Weight.Map(func(m poly.Monomial) poly.Monomial {
		accepted, rest := m.Split("u")
		return rest.Times(accepted.Rename("u", own), -1)
	}))
	steps := planSteps(s.Steps)
	for earlier, other := range placed {
		stepSet := slices.Index(s.StepSets, plan.StepsAt(steps, len(placed)-earlier, s.n))
		pair := s.Pool.Poly(s.Pairs[stepSet][other][cell])
		weight = weight.MulWithin(pair.Rename("uv", letters[earlier:][:1]+own), isNotOverfed)
	}
	return weight
}

func isNotOverfed(m poly.Monomial) bool {
	for v, exponent := range m.Powers() {
		if v.Letter() <= 'Z' && exponent > 0 {
			return false
		}
	}
	return true
}

func planSteps(steps []table.Step) []plan.Step {
	var converted []plan.Step
	for _, step := range steps {
		converted = append(converted, plan.Step(step))
	}
	return converted
}

// At returns the value of a polynomial whose only variable is n.
func At(p poly.Poly, n int) *big.Rat { return plan.Poly(p.String()).At(n) }

func factorial(n int) *big.Rat { return new(big.Rat).SetInt(new(big.Int).MulRange(1, int64(n))) }
