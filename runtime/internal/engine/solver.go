package engine

import (
	"math/big"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// A solver holds what all jobs of one request share. Only planning changes it.
type solver struct {
	*plan.Program
	request     Request
	goals       [][]plan.Term // the value, then those queries and the distribution that are asked for
	bases       []*big.Int
	avoid       []*big.Int
	denominator *big.Int // of the powers of e

	polys     map[plan.Poly][]plan.Monomial
	constants map[*plan.Method]*kernel.Constants
	envelopes map[int]*envelope
	trials    kernel.Trials
}

func newSolver(p *plan.Program, r Request) *solver {
	s := &solver{
		Program: p, request: r, goals: [][]plan.Term{p.Value}, denominator: big.NewInt(1),
		polys: map[plan.Poly][]plan.Monomial{}, constants: map[*plan.Method]*kernel.Constants{}, envelopes: map[int]*envelope{},
		trials: kernel.Trials{},
	}
	if r.Queries {
		s.goals = append(s.goals, p.Shares...)
	}
	if r.Distribution && len(p.Distribution) > 0 {
		s.goals = append(s.goals, p.Table)
		s.goals[0] = p.Table // its rows add up to the value
	}
	for _, base := range p.Bases {
		s.bases = append(s.bases, base.Rat().Num())
	}
	for _, number := range p.Avoid {
		s.avoid = append(s.avoid, number.Rat().Num())
	}
	for _, exponent := range p.Exponents {
		s.denominator = plan.CommonDenominator(s.denominator, exponent.Rat())
	}
	return s
}

// isTable reports whether a goal is the distribution.
func (s *solver) isTable(goal int) bool {
	return s.request.Distribution && len(s.Distribution) > 0 && goal == len(s.goals)-1
}

// at returns the value of a polynomial in n.
func (s *solver) at(p plan.Poly, n int) *big.Rat {
	terms, ok := s.polys[p]
	if !ok {
		terms = p.Monomials()
		s.polys[p] = terms
	}
	return plan.ValueAt(terms, n)
}

func (s *solver) constantsOf(m *plan.Method) *kernel.Constants {
	if s.constants[m] == nil {
		s.constants[m] = kernel.ReadConstants(m)
	}
	return s.constants[m]
}
