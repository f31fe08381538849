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
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/ground"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes/internal/encode"
	"github.com/c2gen/c2gen/passes/internal/logic"
	"github.com/c2gen/c2gen/passes/internal/planner"
	"github.com/c2gen/c2gen/passes/internal/reduce"
)

func at(p poly.Poly, n int) *big.Rat { return planner.Text(p).At(n) }

// tableValue follows the definition of a table: it tries every cell for every
// element, and returns a polynomial in the markers.
func tableValue(t *table.Table, n int) poly.Poly {
	var total poly.Poly
	cells, left := make([]int, n), slices.Clone(t.Sorts)
	left = append(left, int(at(t.SortSize(len(t.Sorts)), n).Num().Int64()))
	placings := big.NewRat(1, new(big.Int).MulRange(1, int64(n)).Int64())
	for _, size := range left {
		placings.Mul(placings, new(big.Rat).SetInt(new(big.Int).MulRange(1, int64(size))))
	}
	var place func(element int)
	place = func(element int) {
		if element == n {
			total = total.Add(placementWeight(t, cells))
			return
		}
		for i, c := range t.Cells {
			if left[c.Sort] > 0 {
				cells[element] = i
				left[c.Sort]--
				place(element + 1)
				left[c.Sort]++
			}
		}
	}
	place(0)
	for _, f := range t.Factors {
		total = total.Mul(f.Base.Pow(int(at(f.Exponent, n).Num().Int64())))
	}
	return t.Algebra.Reduce(total.Mul(poly.Rat(placings)))
}

// placementWeight gives each element's counters a letter of their own, and takes the term where all cancel.
func placementWeight(t *table.Table, cells []int) poly.Poly {
	const letters = "ABCD"
	weight := poly.One
	var steps []plan.Step
	for _, step := range t.Steps {
		steps = append(steps, plan.Step(step))
	}
	for a, i := range cells {
		weight = weight.Mul(t.Cells[i].Weight.Map(func(m poly.Monomial) poly.Monomial {
			accepted, rest := m.Split("u")
			return rest.Times(accepted.Rename("u", letters[a:a+1]), -1)
		}))
		for b, j := range cells[:a] {
			stepSet := slices.Index(t.StepSets, plan.StepsAt(steps, a-b, len(cells)))
			weight = weight.Mul(t.Pool.Poly(t.Pairs[stepSet][j][i]).Rename("uv", letters[b:b+1]+letters[a:a+1]))
		}
	}
	return weight.Without(letters)
}

// factorValue returns the weight of the structures that pass a factor's tests, by one table of its piece.
func factorValue(f *factor, s *encode.Sentence, t *table.Table, n int) poly.Poly {
	value := tableValue(t, n).Filter(func(m poly.Monomial) bool {
		size := func(statistic int) int { return m.Degree(table.Marker(statistic)) }
		return passesAll(f.tests, n, func(s logic.Statistic) int { return size(f.piece.Statistic(s)) }) &&
			!slices.ContainsFunc(s.Targets, func(target encode.Target) bool {
				return at(target.Value, n).Cmp(big.NewRat(int64(size(target.Statistic)), 1)) != 0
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
		difference := new(big.Rat).Sub(big.NewRat(int64(size(atom.Test.Statistic)), 1), at(atom.Test.Right, n))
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
		c, err := run(theory, Options{Encoding: encoding}, &plan.Today, pipeline[:last+1], nil)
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
