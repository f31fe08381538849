package passes

import (
	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/evidence"
	"github.com/c2gen/c2gen/passes/internal/lower"
)

const (
	mostRootOrder = 420
	mostPieces    = 20_000
)

func (c *compilation) translate() error {
	c.base = evidence.Study(c.theory, c.linking(), c.uses("spell") && !facts.HasProperties(c.theory))
	c.problem = lower.Translate(c.b, c.theory, c.base)
	c.problem.Uses = c.uses
	if c.uses("exponent") {
		c.problem.ShareExponent()
	}
	order := 1
	for _, n := range c.problem.Moduli() {
		c.b.Pos, order = n.Pos, plan.LCM(order, n.Condition.Modulus)
		limit.Check("the least common multiple of the quantifiers' moduli", order, mostRootOrder)
	}
	c.algebra = table.NewAlgebra(order, c.problem.Exponents)
	return nil
}

func (c *compilation) split() error {
	pieces := map[string]*piece{}
	termsOf := func(s lower.Summand, rows lower.Rows) (terms []*term) {
		for _, one := range c.problem.Cases(s.Sentence) {
			onSize, components := c.problem.Components(one, rows, c.uses("components"))
			t := &term{coef: one.Coef.Mul(s.Times), ways: s.Ways, onSize: onSize}
			for _, component := range components {
				key := component.Key()
				if pieces[key] == nil {
					pieces[key] = &piece{Component: component, index: len(c.pieces)}
					c.pieces = append(c.pieces, pieces[key])
					limit.Check("the number of different tables", len(c.pieces), mostPieces)
				}
				t.factors = append(t.factors, &factor{piece: pieces[key], tests: component.Tests})
			}
			terms = append(terms, t)
		}
		return terms
	}
	add := func(name string, rows lower.Rows, summands ...lower.Summand) {
		g := &goal{name: name, rows: rows}
		for _, s := range summands {
			g.terms = append(g.terms, termsOf(s, rows)...)
		}
		c.goals = append(c.goals, g)
	}
	whole := lower.Summand{Sentence: c.b.True, Times: poly.One}
	add("value", lower.NoRows, whole)
	for i, query := range c.problem.Queries {
		add("query "+c.theory.Queries[i].Name, lower.NoRows, lower.Summand{Sentence: query, Times: poly.One})
	}
	for _, share := range c.problem.Shares {
		add(share.Name, lower.NoRows, share.Summands...)
	}
	if len(c.problem.Watched) > 0 {
		add("marginals and expectations", lower.ByAtoms, whole)
	}
	if len(c.problem.Distribution) > 0 {
		add("distribution", lower.BySizes, whole)
	}
	return nil
}
