package passes

import (
	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/logic"
	"github.com/c2gen/c2gen/passes/internal/lower"
)

const (
	mostRootOrder = 420
	mostPieces    = 20_000
)

func (c *compilation) translate() error {
	c.problem = lower.Translate(c.b, c.theory)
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
	add := func(name string, extra *logic.Node, isTable bool) {
		g := &goal{name: name}
		for _, one := range c.problem.Cases(extra) {
			onSize, components := c.problem.Components(one, isTable, c.uses("components"))
			t := &term{coef: one.Coef, onSize: onSize}
			for _, component := range components {
				key := component.Key()
				if pieces[key] == nil {
					pieces[key] = &piece{Component: component, index: len(c.pieces)}
					c.pieces = append(c.pieces, pieces[key])
					limit.Check("the number of different tables", len(c.pieces), mostPieces)
				}
				t.factors = append(t.factors, &factor{piece: pieces[key], tests: component.Tests})
			}
			g.terms = append(g.terms, t)
		}
		c.goals = append(c.goals, g)
	}
	add("value", c.b.True, false)
	for i, query := range c.problem.Queries {
		add("query "+c.theory.Queries[i].Name, query, false)
	}
	if len(c.problem.Distribution) > 0 {
		add("distribution", c.b.True, true)
	}
	return nil
}
