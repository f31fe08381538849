// Package planner turns a reduced cell table into the data of a kernel: cells,
// residual or moments.
package planner

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// An Input is a table whose cells lie in groups of known sizes.
type Input struct {
	*table.Table
	GroupOf []int
	Groups  int
}

// constants collects the weights of one method.
type constants struct {
	algebra  *table.Algebra
	weights  *poly.Pool
	inverses []poly.Poly
}

func newConstants(in Input) *constants {
	return &constants{algebra: in.Algebra, weights: poly.NewPool()}
}

func (c *constants) weight(p poly.Poly) plan.Weight { return c.weights.Number(c.simplify(p)) }

// divide returns a/b for b ≠ 0, by a symbol for 1/b where b is no factor of a.
func (c *constants) divide(a, b poly.Poly) poly.Poly {
	quotient, ok := a.Quotient(b)
	if ok && !slices.ContainsFunc(quotient, hasNegativeInverse) {
		return c.algebra.Reduce(quotient)
	}
	i := slices.IndexFunc(c.inverses, b.Equal)
	if i < 0 {
		i, c.inverses = len(c.inverses), append(c.inverses, b)
	}
	return a.Shift(poly.Power(poly.NewVar('q', i), 1))
}

func hasNegativeInverse(term poly.Term) bool {
	inverses, _ := term.Mono.Split("q")
	return !inverses.Times(inverses, -2).Divides("")
}

// simplify returns p reduced, and as 0 exactly where its value is 0.
func (c *constants) simplify(p poly.Poly) poly.Poly {
	p = c.algebra.Reduce(p)
	cleared := p
	for i := len(c.inverses) - 1; i >= 0; i-- {
		q := poly.NewVar('q', i)
		degree := cleared.Degree(q)
		if degree == 0 {
			continue
		}
		var sum poly.Poly
		for _, piece := range cleared.CollectBy(func(v poly.Var) bool { return v == q }) {
			sum = sum.Add(piece.Coef.Mul(c.inverses[i].Pow(degree - piece.Mono.Degree(q))))
		}
		cleared = c.algebra.Reduce(sum)
		if cleared.IsZero() {
			return nil
		}
	}
	return p
}

// A Method is a plan's, with the polynomials that it was written from.
type Method struct {
	plan.Method
	Constants []poly.Poly
}

func (c *constants) method(name string) Method {
	m := plan.Method{Name: name, Weights: Texts(c.weights.All()), Inverses: Texts(c.inverses)}
	return Method{m, slices.Concat(c.weights.All(), c.inverses)}
}

// Growth writes a power of n.
func Growth(degree int) string {
	if degree < 2 {
		return []string{"O(1)", "O(n)"}[degree]
	}
	return fmt.Sprintf("O(n^%d)", degree)
}

func count(number int, noun string) string {
	if number != 1 {
		noun += "s"
	}
	return fmt.Sprint(number, " ", noun)
}

// Text writes a polynomial into a plan.
func Text(p poly.Poly) plan.Poly { return plan.Poly(p.String()) }

// Texts writes polynomials into a plan.
func Texts(polys []poly.Poly) []plan.Poly {
	var texts []plan.Poly
	for _, p := range polys {
		texts = append(texts, Text(p))
	}
	return texts
}

func matrix[T any](rows, columns int, entry func(i, j int) T) [][]T {
	m := make([][]T, rows)
	for i := range m {
		m[i] = make([]T, columns)
		for j := range m[i] {
			m[i][j] = entry(i, j)
		}
	}
	return m
}
