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

	"github.com/c2gen/c2gen/ir"
)

// A Result holds all that a theory asks for at one domain size.
type Result struct {
	Value        Number
	Queries      []Number // the weight of the models that satisfy each query, not divided by Value
	Distribution []Row    // the rows of weight other than 0, in rising order
}

// A Row is the weight of the models in which the predicates of the
// distribution have the given sizes.
type Row struct {
	Sizes  []int
	Weight Number
}

// Count returns the exact result of t on n elements. The error wraps
// ErrTooLarge if the count would take too much memory, and is ctx's if ctx ends.
func Count(ctx context.Context, t *ir.Theory, n int) (*Result, error) {
	return CountWithin(ctx, t, n, 0)
}

// CountWithin is Count in at most so many steps, which is the same on every machine.
func CountWithin(ctx context.Context, t *ir.Theory, n int, steps int64) (*Result, error) {
	return countWithin(&budget{ctx: ctx, limit: memoryLimit, mostCalls: steps}, t, n)
}

func countWithin(b *budget, t *ir.Theory, n int) (*Result, error) {
	switch {
	case n < 0:
		return nil, fmt.Errorf("n = %d is negative", n)
	case n < len(t.Constants):
		return nil, fmt.Errorf("n = %d is below the number of constants, %d", n, len(t.Constants))
	case n > maxElements:
		return nil, fmt.Errorf("%w: n = %d, and the limit is %d", ErrTooLarge, n, maxElements)
	}
	rows, err := weigh(b, t, n, t.Sentences, t.Distribution)
	if err != nil {
		return nil, err
	}
	result := &Result{Value: total(rows)}
	if len(t.Distribution) > 0 {
		result.Distribution = rows
	}
	for _, q := range t.Queries {
		rows, err := weigh(b, t, n, append([]*ir.Formula{q.Sentence}, t.Sentences...), nil)
		if err != nil {
			return nil, err
		}
		result.Queries = append(result.Queries, total(rows))
	}
	return result, nil
}

// weigh returns the weight of the models of sentences under t's vocabulary,
// order and soft rules, split by the sizes of the predicates in tabled.
func weigh(b *budget, t *ir.Theory, n int, sentences []*ir.Formula, tabled []string) ([]Row, error) {
	b.used = 0
	if b.ctx.Err() != nil {
		return nil, b.ctx.Err()
	}
	g := newGrounder(b, t, n)
	root := g.root(sentences)
	for _, name := range tabled {
		g.allAtoms(name)
	}
	scale := g.unmentionedWeight()
	if b.err != nil {
		return nil, b.err
	}
	if t.Order == ir.OrderAll {
		// The formula chooses places for the constants; the rest come in any order.
		orders := new(big.Int).MulRange(1, int64(n-len(t.Constants)))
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
