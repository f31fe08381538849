package passes

import (
	"context"
	"flag"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/dev/random"
	"github.com/c2gen/c2gen/internal/dev/tables"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/ground"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes/internal/encode"
	"github.com/c2gen/c2gen/passes/internal/logic"
	"github.com/c2gen/c2gen/passes/internal/reduce"
)

// factorValue returns the weight of the structures that pass a factor's tests, by one table of its piece.
func factorValue(f *factor, s *encode.Sentence, t *table.Table, n int) poly.Poly {
	value := tables.Value(t, n).Filter(func(m poly.Monomial) bool {
		size := func(statistic int) int { return m.Degree(table.Marker(statistic)) }
		return passesAll(f.tests, n, func(s logic.Statistic) int { return size(f.piece.Statistic(s)) }) &&
			!slices.ContainsFunc(s.Targets, func(target encode.Target) bool {
				return tables.At(target.Value, n).Cmp(big.NewRat(int64(size(target.Statistic)), 1)) != 0
			})
	}).Map(func(m poly.Monomial) poly.Monomial { _, rest := m.Split("z"); return rest })
	overcount := s.Overcount.Pow(n)
	for _, k := range s.Choices {
		overcount = overcount.Mul(poly.Int(int(new(big.Int).Binomial(int64(n), int64(k)).Int64())))
	}
	value, _ = value.Quotient(overcount)
	return value
}

func passesAll(tests []*logic.Node, n int, size func(logic.Statistic) int) bool {
	return !slices.ContainsFunc(tests, func(literal *logic.Node) bool {
		atom, positive := literal.Literal()
		difference := new(big.Rat).Sub(big.NewRat(int64(size(atom.Test.Statistic)), 1), tables.At(atom.Test.Right, n))
		return atom.Test.Rel.Holds(difference, atom.Test.Modulus) != positive
	})
}

// value adds up the first goal from the tables that change makes of those that serve n.
func (c *compilation) value(n int, change func(*factor, *table.Table) *table.Table) *big.Rat {
	var total poly.Poly
	for _, t := range c.goals[0].terms {
		if !passesAll(t.onSize, n, func(logic.Statistic) int { return 0 }) {
			continue
		}
		product := t.coef
		for _, f := range t.factors {
			i := len(f.piece.encodings) - 1
			for f.piece.encodings[i].From > n {
				i--
			}
			product = product.Mul(factorValue(f, f.piece.encodings[i], change(f, table.Sealed(f.piece.tables[i]).Open()), n))
		}
		total = total.Add(product)
	}
	if c.theory.Order == ir.OrderAll {
		total = total.Mul(poly.Falling(poly.Int(n), n))
	}
	value, _ := c.algebra.Reduce(total).Constant()
	return value
}

func TestTheTableAfterEachStepAgreesWithGrounding(t *testing.T) {
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == seed.DefValue {
		if err := seed.Value.Set("2404"); err != nil {
			t.Fatal(err)
		}
	}
	const mostCells = 8 // the reference takes cells^n steps
	features := random.All
	features.Irrational, features.Queries, features.Distributions = false, false, false
	last := slices.IndexFunc(pipeline, func(p pass) bool { return p.name == "tabulate" })
	compared := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		features.Arities = rapid.Bool().Draw(t, "arities")
		features.Constants = !features.Arities
		theory, err := frontend.Parse("random.c2", []byte(random.Theory(features).Draw(t, "file")), nil)
		if err != nil {
			t.Fatal(err)
		}
		encoding := rapid.SampledFrom([]string{"direct", "classic", "canonical"}).Draw(t, "encoding")
		c, err := run(theory, Options{Without: []string{"automaton"}, Encoding: encoding}, &plan.Today, pipeline[:last+1], nil)
		if err != nil || slices.ContainsFunc(c.pieces, func(p *piece) bool { return p.tables[len(p.tables)-1].Cells() > mostCells }) {
			return
		}
		steps := append([]reduction{{"none", func(t *table.Table) *table.Table { return t }}}, reductions...)
		steps = append(steps, reduction{"all", c.simplify}, reduction{"factor", reduce.PullFactor})
		n := rapid.IntRange(len(theory.Constants), 3).Draw(t, "n")
		result, err := ground.Count(context.Background(), theory, n)
		if err != nil {
			t.Fatal(err)
		}
		want, _ := result.Value.Rat()
		expect := func(step string, change func(*factor, *table.Table) *table.Table) {
			if got := c.value(n, change); got.Cmp(want) != 0 {
				t.Fatalf("%s, after %s, at n=%d: got %v, want %v\n%s", encoding, step, n, got, want, theory.Source.Text)
			}
		}
		for _, step := range steps {
			expect(step.name, func(_ *factor, t *table.Table) *table.Table { return step.apply(reduce.DropZeros(t)) })
		}
		expect("pin", func(f *factor, t *table.Table) *table.Table { t, _ = c.pinned(t, pinsOf(f)); return t })
		compared[encoding]++
	})
	if t.Log(compared); len(compared) < 3 {
		t.Error("some encoding was never compared")
	}
}
