package planner

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
)

// recurrence returns the coefficients of plan.Moments at a node. In the closed
// variables z, of covariance S, φ = c + bᵀz + ½zᵀMz. With A = SM,
//
//	G(t) = Σ tᵐ/m!·E[φᵐ] = exp(tc + P/D)/√D,  D = det(I − tA),  P/D = ½t²·bᵀ(I − tA)⁻¹Sb,
//
// and so D²·G' = (cD² − DD'/2 + P'D − PD')·G, which is read term by term.
func (g *grid) recurrence(phi poly.Poly) (k, d []value) {
	code := g.code
	c, b, m := g.quadraticForm(phi)
	rank := structuralRank(m, code.zero)
	limit.Check("the rank of the quadratic part of φ", rank, mostRank)
	covary := func(i int, of func(j int) value) value {
		v := g.variables[g.closed[i]]
		return code.mul(code.constant(v.variance), of(slices.Index(g.closed, v.partner)))
	}
	code.formula = "A = S·M, where S is the covariance of z"
	a := matrix(len(b), len(b), func(i, j int) value { return covary(i, func(partner int) value { return m[partner][j] }) })
	for i, row := range a {
		code.name(fmt.Sprint("a", i, "_"), row)
	}
	code.formula = "D = det(I − tA) = Σ det_j·t^j, from the traces of the powers of A"
	det := code.determinant(a, rank)
	code.name("det", det)

	code.formula = "mu_j = bᵀ·A^j·S·b"
	vector, moments := make([]value, len(b)), make([]value, rank+1)
	for i := range vector {
		vector[i] = covary(i, func(partner int) value { return b[partner] })
	}
	for power := range moments {
		moments[power] = code.dot(b, vector)
		vector = code.apply(a, vector)
	}
	code.name("mu", moments)
	code.formula = fmt.Sprintf("P = Σ p_j·t^j = t²/2 · D · Σ mu_j·t^j, up to t^%d", rank+2)
	p := slices.Concat([]value{code.zero, code.zero}, code.times(det, moments)[:rank+1])
	p = code.scaled(p, poly.Fraction(1, 2))
	code.name("p", p)

	code.formula = "Q = c·D − D'/2"
	if g.tapped != nil {
		c, det, p = g.findTaps(c, det, p)
		code.formula = fmt.Sprintf("Q = c·D − %d/2·D', which gives G/D^%d in the place of G", 1+4*g.depth, 2*g.depth)
	}
	left, right := det, code.plus(code.times(det, []value{c}), code.scaled(code.derivative(det), poly.Fraction(-1-4*g.depth, 2)))
	code.name("q", right)
	code.formula = "k_j = q_j + j·d_j, where d_j = det_(j+1)"
	if slices.ContainsFunc(p, func(v value) bool { return v != code.zero }) {
		code.formula = "D² = 1 + Σ d_j·t^(j+1)"
		left = code.times(det, det)
		code.name("d", left[1:])
		code.formula = "R = Σ r_j·t^j = D·(Q + P') − P·D', so that D²·G' = R·G"
		right = code.plus(code.times(det, code.plus(right, code.derivative(p))), code.times(p, code.scaled(code.derivative(det), poly.Int(-1))))
		code.name("r", right)
		code.formula = "k_j = r_j + j·d_j"
	}
	d = code.trim(left[1:])
	k = code.trim(code.plus(right, slices.Concat([]value{code.zero}, code.derivative(d))))
	for len(k) < max(len(d), 1) {
		k = append(k, code.zero)
	}
	code.name("k", k)
	return k, d
}

func (g *grid) quadraticForm(phi poly.Poly) (c value, b []value, m [][]value) {
	code, size := g.code, len(g.closed)
	c, b, m = code.zero, slices.Repeat([]value{code.zero}, size), matrix(size, size, func(_, _ int) value { return code.zero })
	for _, piece := range phi.Collect("g") {
		var at []int
		for v, exponent := range piece.Mono.Powers() {
			at = append(at, slices.Repeat([]int{slices.Index(g.closed, v.Index())}, exponent)...)
		}
		switch {
		case len(at) == 0:
			c = code.define("c", piece.Coef)
		case len(at) == 1:
			b[at[0]] = code.define(fmt.Sprint("b", at[0]), piece.Coef)
		case at[0] == at[1]:
			m[at[0]][at[0]] = code.define(fmt.Sprint("m", at[0], "_", at[0]), piece.Coef.Mul(poly.Int(2)))
		default:
			m[at[0]][at[1]] = code.define(fmt.Sprint("m", at[0], "_", at[1]), piece.Coef)
			m[at[1]][at[0]] = m[at[0]][at[1]]
		}
	}
	return c, b, m
}

// structuralRank bounds a matrix's rank by the most nonzero entries in distinct rows and columns.
func structuralRank(m [][]value, zero value) int {
	owner, rank := map[int]int{}, 0
	var match func(row int, seen map[int]bool) bool
	match = func(row int, seen map[int]bool) bool {
		for column, entry := range m[row] {
			if entry != zero && !seen[column] {
				seen[column] = true
				if other, taken := owner[column]; !taken || match(other, seen) {
					owner[column] = row
					return true
				}
			}
		}
		return false
	}
	for row := range m {
		if match(row, map[int]bool{}) {
			rank++
		}
	}
	return rank
}

// determinant returns det(I − tA) up to a degree, from traces by Newton's identities.
func (c *code) determinant(a [][]value, degree int) []value {
	size := len(a)
	// powers[e] holds the columns of A^e; the trace of A^(e+f) needs no more.
	powers := [][][]value{matrix(size, size, func(i, j int) value {
		if i == j {
			return c.one
		}
		return c.zero
	})}
	det, traces := []value{c.one}, []value(nil)
	for m := 1; m <= degree; m++ {
		if m%2 == 1 {
			var next [][]value
			for _, column := range powers[len(powers)-1] {
				next = append(next, c.apply(a, column))
			}
			powers = append(powers, next)
		}
		transposed := matrix(size, size, func(i, j int) value { return powers[m/2][j][i] })
		traces = slices.Insert(traces, 0, c.dot(slices.Concat(powers[(m+1)/2]...), slices.Concat(transposed...)))
		det = append(det, c.mul(c.dot(det, traces), c.constant(poly.Fraction(-1, m))))
	}
	return det
}

func (c *code) apply(m [][]value, vector []value) []value {
	result := make([]value, len(m))
	for i, row := range m {
		result[i] = c.dot(row, vector)
	}
	return result
}

// The rest is arithmetic on polynomials in t, constant term first.

func (c *code) times(p, q []value) []value {
	product := slices.Repeat([]value{c.zero}, max(len(p)+len(q)-1, 0))
	for i, a := range p {
		for j, b := range q {
			product[i+j] = c.mulAdd(a, b, product[i+j])
		}
	}
	return product
}

func (c *code) plus(p, q []value) []value {
	if len(p) < len(q) {
		p, q = q, p
	}
	sum := slices.Clone(p)
	for i, b := range q {
		sum[i] = c.mulAdd(c.one, sum[i], b)
	}
	return sum
}

func (c *code) scaled(p []value, factor poly.Poly) []value {
	return c.times(p, []value{c.constant(factor)})
}

func (c *code) derivative(p []value) []value {
	var derivative []value
	for i := 1; i < len(p); i++ {
		derivative = append(derivative, c.mul(p[i], c.constant(poly.Int(i))))
	}
	return derivative
}

func (c *code) trim(p []value) []value {
	for len(p) > 0 && p[len(p)-1] == c.zero {
		p = p[:len(p)-1]
	}
	return p
}
