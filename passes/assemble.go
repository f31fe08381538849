package passes

import (
	"fmt"
	"math/big"
	"path"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/internal/plan/format1"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes/internal/lower"
	"github.com/c2gen/c2gen/passes/internal/planner"
	"github.com/c2gen/c2gen/passes/internal/reduce"
)

// assemble writes the program, with the bounds that tell the runtime how many primes it needs.
func (c *compilation) assemble() error {
	t := c.theory
	p := &plan.Program{
		Numbers: c.numbers(), Constants: len(t.Constants), Domain: t.Domain, HasDomain: t.HasDomain,
		Below: c.problem.Below, BelowLine: c.problem.BelowPos.Line, Distribution: t.Distribution, AllOrders: t.Order == ir.OrderAll,
	}
	c.printDomains(p)
	if order := c.algebra.Roots.Order; order > 2 {
		p.RootOrder = order
	}
	for _, exponent := range c.problem.Exponents {
		p.Exponents = append(p.Exponents, planner.Text(poly.Rat(exponent)))
	}
	var known *knownFactors
	if generators := c.generators(); p.Numbers != plan.Real || generators != nil {
		known = c.findKnownFactors(generators)
		p.Bases = known.printBases()
		for _, g := range generators {
			p.Generators = append(p.Generators, plan.Generator{Exponent: planner.Text(poly.Rat(g.Exponent)), Powers: g.Powers})
		}
	}
	for _, s := range c.sums {
		c.b.Pos = s.Pos
		p.Sums = append(p.Sums, c.printSum(s, known != nil))
	}
	for i, g := range c.goals {
		terms := printTerms(g.terms, known)
		switch {
		case i == 0:
			p.Value = terms
		case i <= len(t.Queries):
			p.Queries, p.QueryValues = append(p.Queries, t.Queries[i-1].Name), append(p.QueryValues, terms)
		case g.rows == lower.NoRows:
			p.Shares = append(p.Shares, plan.Share{Key: c.problem.Shares[len(p.Shares)].Key, Terms: terms})
		case g.rows == lower.ByAtoms:
			p.Observed = terms
		default:
			p.Table = terms
		}
	}
	p.Avoid = c.largeConstants(known)
	fingerprint := plan.Hash(p)
	if slices.ContainsFunc(p.Sums, hasStages) {
		p.Unstaged = plan.Hash(format1.Unstaged(p))
	}
	p.Fingerprint = fingerprint
	p.File = path.Base(strings.ReplaceAll(t.Source.Name, `\`, "/"))
	p.Name, p.Origin = strings.TrimSuffix(p.File, path.Ext(p.File)), origin(t, c.options)
	c.program = p
	return nil
}

func (c *compilation) numbers() plan.Numbers {
	fractional := func(p ir.Predicate) bool { return !p.True.IsInt() || !p.False.IsInt() }
	switch {
	case len(c.problem.Exponents) > 0:
		return plan.Real
	case slices.ContainsFunc(c.theory.Predicates, fractional),
		slices.ContainsFunc(c.theory.Softs, func(s ir.Soft) bool { return !s.Weight.IsInt() }):
		return plan.Rational
	}
	return plan.Integer
}

// generators returns those of the powers of e, if fractions may stand in for them: where no
// weight is negative, so that a small error in them stays small, and where not all is pruned.
func (c *compilation) generators() []table.Generator {
	const mostBesideEvidence = 16 // each is bounded over every profile
	isCostly := func(s *sum) bool {
		return len(s.reduced[0].Cells)+len(s.Statistics) > 1 || s.automaton != nil || s.hasGraph() || s.reduced[0].HasCounters()
	}
	switch {
	case !c.uses("fractions"),
		c.base != nil && len(c.problem.Exponents) > mostBesideEvidence,
		slices.ContainsFunc(c.theory.Predicates, func(p ir.Predicate) bool { return p.True.Sign() < 0 || p.False.Sign() < 0 }),
		slices.ContainsFunc(c.theory.Softs, func(s ir.Soft) bool { return !s.Exponential && s.Weight.Sign() < 0 }),
		!slices.ContainsFunc(c.sums, func(s *sum) bool { return isCostly(s) && !s.methods[len(s.methods)-1].Prunes() }):
		return nil
	}
	return c.algebra.Generators()
}

func (c *compilation) printSum(s *sum, bounded bool) plan.Sum {
	printed := plan.Sum{Note: s.note(), Statistics: len(s.Statistics), Readings: s.readings, Proxies: s.proxies, Columns: s.Columns}
	for _, m := range s.methods {
		printed.Methods = append(printed.Methods, m.Method)
	}
	printed.Line = s.Pos.Line
	if s.automaton != nil {
		printed.States = s.automaton.String()
	}
	if len(s.Tests) > 0 {
		test, _ := s.Tests[0].Literal()
		printed.SizesLine = test.Pos.Line
	}
	if bounded {
		e := reduce.BoundOf(c.bounding(s))
		if s.hasGraph() {
			e = graphBound(s, e)
		}
		printed.Bound = plan.Bound{
			Cells: planner.Texts(e.Cells), Pairs: planner.Texts(e.Pairs),
			Near: planner.Texts(e.Near), NearPairs: e.NearPairs, Factors: printFactors(e.Factors),
		}
		printed.Bound.Sorts, printed.Bound.Sizes = printSorts(s.reduced[0])
		for _, block := range e.Blocks {
			printed.Bound.Blocks = append(printed.Bound.Blocks, plan.PairBlock{Count: planner.Text(block.Count), Pairs: planner.Texts(block.Weights)})
		}
	}
	return printed
}

// note recalls, for a reader of the generated code, what a sum counts.
func (s *sum) note() string {
	const mostLines, lineWidth = 12, 110
	lines := s.Shape.Lines()
	for _, fact := range s.Facts {
		lines = append(lines, fact.String())
	}
	for i, statistic := range s.Statistics {
		lines = append(lines, fmt.Sprintf("statistic %d is %v", i, statistic))
	}
	if len(lines) > mostLines {
		lines = append(lines[:mostLines], "…")
	}
	for i, line := range lines {
		if letters := []rune(line); len(letters) > lineWidth {
			lines[i] = string(letters[:lineWidth]) + "…"
		}
	}
	return strings.Join(lines, "\n")
}

func printTerms(terms []*term, known *knownFactors) []plan.Term {
	var printed []plan.Term
	for _, t := range terms {
		one := t.shape()
		one.Coef = planner.Text(t.coef)
		if known != nil {
			one.Divisor = known.divisor(t)
		}
		printed = append(printed, one)
	}
	return printed
}

// largeConstants lists the numerators and denominators that a prime in use could divide.
func (c *compilation) largeConstants(known *knownFactors) []plan.Poly {
	const leastPrimeBits = 40
	var polys []poly.Poly
	for i := 0; known != nil && i < len(known.bases); i++ {
		polys = append(polys, poly.Rat(new(big.Rat).SetInt(known.bases[i])))
	}
	for _, g := range c.goals {
		for _, t := range g.terms {
			polys = append(polys, t.coef)
		}
	}
	for _, s := range c.sums {
		for _, m := range s.methods {
			polys = append(polys, m.Constants...)
		}
	}
	var large []plan.Poly
	for _, m := range slices.Concat(polys...) {
		for _, x := range []*big.Int{new(big.Int).Abs(m.Coef.Num()), m.Coef.Denom()} {
			if x.BitLen() > leastPrimeBits {
				large = append(large, plan.Poly(x.String()))
			}
		}
	}
	slices.Sort(large)
	return slices.Compact(large)
}
