package passes

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes/internal/encode"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

const legend = `Names with ' are invented. In weights, z marks a size, e and w are a power of e and a root
of unity, u and v count what a pair gives its first and its second element, and g is Gaussian.

`

// Explain describes a theory after each pass, and the methods of its plan with their costs.
func Explain(t *ir.Theory, o Options) (string, error) {
	var text strings.Builder
	text.WriteString(legend)
	_, err := run(t, o, &plan.Today, pipeline, func(c *compilation, p pass) {
		if p.show != nil {
			fmt.Fprintf(&text, "== %s\n", p.name)
			p.show(c, &text)
			text.WriteString("\n")
		}
	})
	return text.String(), err
}

// Cells describes the valid cells of a theory, before any are merged. The first
// line gives their number, summed over the cases if there are several.
func Cells(t *ir.Theory, o Options) (string, error) {
	plain := *t
	plain.Queries, plain.Distribution, plain.Marginals, plain.Expectations = nil, nil, nil, nil
	o.Without = append(slices.Clone(o.Without), "components")
	var text strings.Builder
	total := new(big.Int)
	list := func(c *compilation) error {
		for _, p := range c.pieces {
			c.b.Pos = p.Pos
			if len(c.pieces) > 1 {
				fmt.Fprintf(&text, "case %d:\n", p.index+1)
				writeLines(&text, p.Facts)
			}
			tabulator, build := c.tabulator(p, p.encodings[len(p.encodings)-1])
			total.Add(total, tabulator.Valid())
			text.WriteString(tabulator.List() + "as pairs see them, with the weights of their pairs:\n")
			err := limit.Catch(func() error { text.WriteString(build().String()); return nil })
			if err != nil {
				fmt.Fprintf(&text, "  not shown: %v\n", err)
			}
		}
		return nil
	}
	last := slices.IndexFunc(pipeline, func(p pass) bool { return p.name == "tabulate" })
	_, err := run(&plain, o, &plan.Today, append(slices.Clone(pipeline[:last]), pass{name: "list", run: list}), nil)
	return fmt.Sprintf("%v valid cells\n%s", total, &text), err
}

func writeLines[T any](text *strings.Builder, lines []T) {
	for _, line := range lines {
		fmt.Fprintf(text, "  %v\n", line)
	}
}

func writeWeights(text *strings.Builder, preds []*logic.Pred) {
	for _, p := range preds {
		if !p.True.IsOne() || !p.False.IsOne() {
			fmt.Fprintf(text, "  weight %s = %v, weight ~%[1]s = %[3]v\n", p.Name, p.True, p.False)
		}
	}
}

func (c *compilation) showProblem(text *strings.Builder) {
	if domains := c.theory.Domains; domains != nil {
		text.WriteString("  n is the number of all elements, and m what -n gives\n")
		for i, d := range domains[:len(domains)-1] {
			fmt.Fprintf(text, "  d%d of them are in %s\n", i, d.Name)
		}
		fmt.Fprintf(text, "  the rest are in %s\n", domains[len(domains)-1].Name)
	}
	if c.base != nil && len(c.base.Digits) > 0 {
		fmt.Fprintf(text, "  constants that are spelt out, and are no elements: %d\n", len(c.base.Digits))
	}
	if c.base != nil && c.base.IsNetwork {
		fmt.Fprintf(text, "  links: %d, of %d kinds\n", len(c.base.Links), len(c.base.Kinds))
	}
	writeLines(text, c.problem.Sentences)
	writeWeights(text, c.problem.Preds)
	for i, exponent := range c.problem.Exponents {
		fmt.Fprintf(text, "  e%d = exp(%s)\n", i, exponent.RatString())
	}
}

func (c *compilation) showTerms(text *strings.Builder) {
	for _, g := range c.goals {
		fmt.Fprintf(text, "%s, the sum of:\n", g.name)
		for _, t := range g.terms {
			fmt.Fprintf(text, "  (%v)", t.coef)
			if t.ways != nil {
				fmt.Fprintf(text, " · (%v)", t.ways)
			}
			for _, f := range t.factors {
				fmt.Fprintf(text, " · piece %d", f.piece.index+1)
				if len(f.tests) > 0 {
					fmt.Fprintf(text, " [%v]", c.b.And(f.tests...))
				}
			}
			if len(t.onSize) > 0 {
				fmt.Fprintf(text, ", if %v", c.b.And(t.onSize...))
			}
			text.WriteString("\n")
		}
	}
	c.eachPiece(text, func(p *piece) {
		writeLines(text, p.Facts)
		writeLines(text, p.Shape.Lines())
	})
}

func (c *compilation) eachPiece(text *strings.Builder, show func(*piece)) {
	for _, p := range c.pieces {
		fmt.Fprintf(text, "piece %d:\n", p.index+1)
		show(p)
	}
}

func (c *compilation) showNormal(text *strings.Builder) {
	c.eachPiece(text, func(p *piece) {
		writeLines(text, p.normal.Clauses)
		for _, q := range p.normal.Quantifiers {
			fmt.Fprintf(text, "  %s(x) <-> exists%v y: %v\n", q.Name.Name, q.Node.Condition, q.Body)
		}
	})
}

func (c *compilation) showEncoded(text *strings.Builder) {
	c.eachPiece(text, func(p *piece) {
		fmt.Fprintf(text, "  encoding: %s\n", c.encodingOf(p))
		showSentence(text, p.encodings[len(p.encodings)-1])
	})
}

func showSentence(text *strings.Builder, s *encode.Sentence) {
	writeLines(text, s.Clauses)
	writeWeights(text, s.Preds)
	for i, counter := range s.Counters {
		fmt.Fprintf(text, "  u%d and v%[1]d count %s(x, y) and %[2]s(y, x)\n", i, counter.Feed.Name)
	}
	for i, statistic := range s.Statistics {
		fmt.Fprintf(text, "  z%d marks %v\n", i, statistic)
	}
	for _, target := range s.Targets {
		fmt.Fprintf(text, "  %v = %v\n", s.Statistics[target.Statistic], target.Value)
	}
	if !s.Overcount.IsOne() {
		fmt.Fprintf(text, "  divide by %v^n\n", s.Overcount)
	}
	for _, k := range s.Choices {
		fmt.Fprintf(text, "  divide by C(n, %d)\n", k)
	}
}

func (c *compilation) showTables(text *strings.Builder) {
	c.eachPiece(text, func(p *piece) {
		if p.automaton != nil {
			text.WriteString(p.automaton.String())
		} else {
			text.WriteString(p.tables[len(p.tables)-1].String())
		}
	})
}

func (c *compilation) showSums(text *strings.Builder) {
	for i, s := range c.sums {
		if s.automaton != nil {
			fmt.Fprintf(text, "sum %d, of piece %d: its automaton\n", i+1, s.index+1)
		} else {
			fmt.Fprintf(text, "sum %d, of piece %d:\n%v", i+1, s.index+1, s.reduced[len(s.reduced)-1])
		}
	}
}

func (c *compilation) showMethods(text *strings.Builder) {
	for i, s := range c.sums {
		fmt.Fprintf(text, "sum %d", i+1)
		if len(s.methods) > 1 {
			text.WriteString(", by whichever is cheapest at n")
		}
		text.WriteString(":\n")
		for _, m := range s.methods {
			fmt.Fprintf(text, "  %s\n", m.Name)
			for line := range strings.Lines(m.Note) {
				fmt.Fprintf(text, "    %s\n", strings.TrimSpace(line))
			}
		}
	}
}
