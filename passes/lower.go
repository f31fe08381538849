package passes

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes/internal/encode"
	"github.com/c2gen/c2gen/passes/internal/logic"
	"github.com/c2gen/c2gen/passes/internal/lower"
	"github.com/c2gen/c2gen/passes/internal/unfold"
)

// A goal is a number, or a distribution, that the program prints.
type goal struct {
	name  string
	rows  lower.Rows
	terms []*term
}

// A term is a coefficient times the product of its factors, at the sizes that pass some tests.
type term struct {
	coef    poly.Poly
	ways    poly.Poly // a factor in the sizes, or nil
	onSize  []*logic.Node
	factors []*factor
}

// A factor is the weight of those structures of a piece that pass some tests.
type factor struct {
	piece *piece
	tests []*logic.Node

	sum     *sum // set by the reduce pass
	reading int
}

// A piece is a component on its way to a table.
type piece struct {
	*lower.Component
	index  int
	leads  bool // it has the problem's Lead among its facts
	normal *lower.Normal
	// The direct encoding comes first, and always bounds the result. Any
	// others are the paper's, and then they do the computing.
	encodings []*encode.Sentence
	tables    []ir.Table
	automaton *unfold.Result // if there is one, it stands in for the tables
}

func (c *compilation) normalise() error {
	for _, p := range c.pieces {
		c.b.Pos = p.Pos
		p.leads = c.problem.Lead != nil && p.Has(func(n *logic.Node) bool { return n.Op == logic.OpStep })
		if p.leads {
			p.Facts = append(p.Facts, c.problem.Lead)
		}
		p.normal = lower.Normalise(c.b, p.Component)
		if c.uses("guards") {
			p.normal.JoinGuards()
		}
	}
	return nil
}

func (c *compilation) encode() error {
	for _, p := range c.pieces {
		c.b.Pos = p.Pos
		p.encodings = []*encode.Sentence{encode.Direct(c.b, p.normal)}
		encoding := c.encodingOf(p)
		if encoding == "direct" {
			continue
		}
		if p.hasGraph() {
			return limit.Unsupported("the " + encoding + " encoding cannot serve a graph property; use --encoding auto")
		}
		for _, q := range p.normal.Quantifiers {
			if q.Node.Condition.Modulus > 0 {
				return c.theory.Source.Errorf(q.Node.Pos, "the %s encoding %w", encoding, limit.Unsupported(
					"has no rule for mod on a quantifier inside another; use --encoding direct, with --kernel auto, residual or moments"))
			}
		}
		p.encodings = append(p.encodings, encode.Paper(c.b, p.normal, encoding == "canonical")...)
	}
	return nil
}

// encodingOf resolves auto. The direct encoding is the cheapest, but the cells
// kernel cannot keep its counters.
func (c *compilation) encodingOf(p *piece) string {
	needsCounter := func(q lower.Quantifier) bool { return q.Node.Condition.K > 0 && q.Node.Condition.Modulus == 0 }
	switch {
	case len(p.normal.Quantifiers) == 0:
		return "direct"
	case c.options.Encoding != "auto":
		return c.options.Encoding
	case c.options.Kernel == "cells" && !p.hasGraph() && slices.ContainsFunc(p.normal.Quantifiers, needsCounter):
		return "canonical"
	}
	return "direct"
}

func (c *compilation) tabulate() error {
	for _, p := range c.pieces {
		c.b.Pos = p.Pos
		// An automaton knows neither domains nor sorts within others.
		isNested := func(n *logic.Node) bool { return n.Op == logic.OpMember && n.Sorts[0].Within != nil }
		if c.uses("automaton") && c.options.Kernel == "auto" && len(p.encodings) == 1 && c.problem.Lead == nil && !p.Has(isNested) && !p.hasGraph() {
			p.automaton = unfold.Automaton(c.b, p.normal)
		}
		if p.automaton != nil {
			continue
		}
		for _, sentence := range p.encodings {
			c.b.Pos = p.Pos
			_, build := c.tabulator(p, sentence)
			t := build()
			if p.hasGraph() {
				t = withEdges(p, t)
			}
			p.tables = append(p.tables, ir.Table(t.Seal()))
		}
	}
	return nil
}
