package planner

import (
	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
)

// A budget limits the algebra that planning one kernel may do.
type budget struct{ spent, most int }

func (b *budget) mul(p, q poly.Poly, keep func(poly.Monomial) bool) poly.Poly {
	b.spent += int(min(int64(len(p))*int64(len(q)), 1<<30)) // far past any budget, and within 32 bits
	limit.Check("the number of terms in the expansion of φ", b.spent, b.most)
	return p.MulWithin(q, keep)
}

func everything(poly.Monomial) bool { return true }

// graded returns the parts of p by their total degree in the counters, up to a degree.
func graded(p poly.Poly, degree int) []poly.Poly {
	parts := make([]poly.Poly, degree+1)
	for _, term := range p {
		if d := term.Mono.Total("uv"); d <= degree {
			parts[d] = append(parts[d], term)
		}
	}
	return parts
}

// series solves E' = L'·E, degree by degree in the counters: for E = exp L given
// L, or with inverse set for L = log E given E. L has no constant term.
func (b *budget) series(given poly.Poly, inverse bool, degree int, keep func(poly.Monomial) bool) poly.Poly {
	known, found := graded(given, degree), make([]poly.Poly, degree+1)
	logs, exps := known, found
	if inverse {
		logs, exps = found, known
	}
	exps[0] = poly.One
	var all []poly.Term
	for d := 1; d <= degree; d++ {
		var terms []poly.Term
		for e := 1; e <= d; e++ {
			if len(logs[e]) > 0 && len(exps[d-e]) > 0 {
				terms = append(terms, b.mul(logs[e].Mul(poly.Fraction(e, d)), exps[d-e], keep)...)
			}
		}
		found[d] = poly.Sum(terms)
		if inverse {
			found[d] = known[d].Sub(found[d])
		}
		all = append(all, found[d]...)
	}
	return poly.Sum(append(all, found[0]...))
}
