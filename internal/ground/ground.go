// Package ground counts the models of a theory by grounding it, as a second
// opinion on the compiler. It reads ir.Theory and uses none of the passes, and
// it never treats elements as interchangeable, so its cost is exponential in n.
//
// The theory becomes one propositional formula. Its atoms are decided in a
// fixed order, and partial structures that leave the same residual formula are
// merged, their weights added.
package ground

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/ir"
)

// A Result holds all that a theory asks for at one domain size.
type Result struct {
	Value        Number
	Queries      []Number // the weight of the models that satisfy each query, not divided by Value
	Distribution []Row    // the rows of weight other than 0, in rising order

	// These, too, are not divided by Value.
	Expectations []Number
	Marginals    []Marginal
}

// A Row is the weight of the models in which the predicates of the
// distribution have the given sizes.
type Row struct {
	Sizes  []int
	Weight Number
}

// Count returns the exact result of t at n. The error wraps
// ErrTooLarge if the count would take too much memory, and is ctx's if ctx ends.
func Count(ctx context.Context, t *ir.Theory, n int) (*Result, error) {
	return CountWithin(ctx, t, n, 0)
}

// CountWithin is Count in at most so many steps, which is the same on every machine.
func CountWithin(ctx context.Context, t *ir.Theory, n int, steps int64) (*Result, error) {
	return countWithin(&budget{ctx: ctx, limit: memoryLimit, mostCalls: steps}, t, n)
}

func countWithin(b *budget, t *ir.Theory, n int) (*Result, error) {
	sizes, err := Sizes(t, n)
	if err != nil {
		return nil, err
	}
	elements := 0
	for _, size := range sizes {
		elements += size
	}
	if elements > maxElements {
		return nil, fmt.Errorf("%w: n = %d, and the limit is %d", ErrTooLarge, elements, maxElements)
	}
	c := counter{b, t, n, sizes}
	rows, err := c.weigh(holding(&ir.Formula{Op: ir.True}), t.Distribution)
	if err != nil {
		return nil, err
	}
	result := &Result{Value: total(rows)}
	if len(t.Distribution) > 0 {
		result.Distribution = rows
	}
	for _, q := range t.Queries {
		rows, err := c.weigh(holding(q.Sentence), nil)
		if err != nil {
			return nil, err
		}
		result.Queries = append(result.Queries, total(rows))
	}
	for _, e := range t.Expectations {
		sum, err := c.expectation(e)
		if err != nil {
			return nil, err
		}
		result.Expectations = append(result.Expectations, sum)
	}
	for _, name := range t.Marginals {
		if slices.Contains(t.Closed, name) {
			continue
		}
		found, err := c.marginals(t.Predicates[slices.IndexFunc(t.Predicates, func(p ir.Predicate) bool { return p.Name == name })])
		if err != nil {
			return nil, err
		}
		result.Marginals = append(result.Marginals, found...)
	}
	return result, nil
}

// A counter holds a theory at one size.
type counter struct {
	budget *budget
	theory *ir.Theory
	n      int
	sizes  []int // of the domains
}

func holding(f *ir.Formula) func(*grounder) ref {
	return func(g *grounder) ref { return g.ground(f) }
}

// weigh returns the weight of the models that meet a further condition, split by the sizes of the predicates in tabled.
func (c counter) weigh(condition func(*grounder) ref, tabled []string) ([]Row, error) {
	b, t := c.budget, c.theory
	for column, name := range tabled {
		_, _, isProperty := facts.Property(name)
		if isProperty {
			return c.weighByComponents(condition, tabled, column)
		}
	}
	b.used = 0
	if b.ctx.Err() != nil {
		return nil, b.ctx.Err()
	}
	g := c.newGrounder()
	root := g.root(condition)
	for _, name := range tabled {
		g.allAtoms(name)
	}
	scale := g.unmentionedWeight()
	if b.err != nil {
		return nil, b.err
	}
	if t.Order == ir.OrderAll {
		// The formula chooses places for the constants; the rest come in any order.
		orders := new(big.Int).MulRange(1, int64(c.sizes[t.Ordered]-facts.Named(t, t.Ordered)))
		scale.Mul(scale, new(big.Rat).SetInt(orders))
	}
	return g.decideAll(root, tabled, scale)
}

func total(rows []Row) Number {
	var terms []term
	for _, row := range rows {
		terms = append(terms, row.Weight.terms...)
	}
	return newNumber(terms)
}

// mapped returns what change gives for each item, in order.
func mapped[From, To any](items []From, change func(From) To) []To {
	changed := make([]To, len(items))
	for i, item := range items {
		changed[i] = change(item)
	}
	return changed
}
