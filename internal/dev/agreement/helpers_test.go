package agreement

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/big"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/ground"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes"
	"github.com/c2gen/c2gen/runtime"
)

const digits = 20

var patience = flag.Float64("patience", 1, "scales the budgets, in operations, past which a random case is counted as too costly")

// The properties are seeded, unless -rapid.seed says otherwise.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "2404"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func parse(t failer, name, text string, defines map[string]string) *ir.Theory {
	t.Helper()
	theory, err := frontend.Parse(name, []byte(text), defines)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return theory
}

// compile returns nil where a forced choice may refuse the theory and does.
func compile(t failer, theory *ir.Theory, o passes.Options) *plan.Program {
	t.Helper()
	compiled, err := passes.Compile(theory, o)
	if err == nil {
		return compiled.Program
	}
	var past *limit.Error
	isPaper := o.Kernel == "cells" || o.Encoding == "classic" || o.Encoding == "canonical"
	if !isPaper && o.Kernel != "moments" || !errors.As(err, &past) && !errors.Is(err, errors.ErrUnsupported) {
		t.Fatalf("%+v: %v\n%s", o, err, theory.Source.Text)
	}
	return nil
}

func solve(ctx context.Context, p *plan.Program, from, to, digits int) ([]runtime.Result, error) {
	var results []runtime.Result
	for r, err := range runtime.Solve(ctx, p, from, to, runtime.Options{Digits: digits, Queries: true, Distribution: true, Marginals: true}) {
		if err != nil {
			return nil, err
		}
		results = append(results, r)
	}
	return results, nil
}

// solveIfCheap returns nil for a run that is refused, by a limit or by the budget. One that hangs fails.
func solveIfCheap(t failer, p *plan.Program, from, to int) []runtime.Result {
	t.Helper()
	const products, hang = 2e8, 2 * time.Minute
	ctx, cancel := context.WithTimeout(plan.WithBudget(context.Background(), products**patience), hang)
	defer cancel()
	wanted := 0
	if p.Numbers == plan.Real {
		wanted = digits
	}
	results, err := solve(ctx, p, from, to, wanted)
	if err != nil && plan.AsRefusal(err) == nil {
		t.Fatalf("n=%d..%d: %v", from, to, err)
	}
	return results
}

// An answer is a result in text: the value, each query, expectation and marginal, and each row of the distribution.
type answer []string

func answerOf(r runtime.Result) answer {
	a := answer{r.Count.Fraction()}
	for _, q := range r.Queries {
		a = append(a, q.Fraction())
	}
	for _, e := range r.Expectations {
		a = append(a, e.Fraction())
	}
	for _, m := range r.Marginals {
		a = append(a, m.Atom, m.Probability.Fraction())
	}
	for _, row := range r.Distribution {
		a = append(a, fmt.Sprint(row.Sizes), row.Weight.Fraction(), row.Probability.Fraction())
	}
	return a
}

// matches reports whether an answer is that of grounding: exactly, or correctly rounded.
func (a answer) matches(want *ground.Result, rounded bool) bool {
	const precision = 400
	ok, rest := true, a
	take := func() string {
		if ok = ok && len(rest) > 0; !ok {
			return ""
		}
		word := rest[0]
		rest = rest[1:]
		return word
	}
	expect := func(x ground.Number, isShare bool) {
		got, valid := new(big.Rat).SetString(take())
		exact, _ := x.Rat()
		whole, _ := want.Value.Rat()
		if rounded {
			exact, _ = x.Float(precision).Rat(nil)
			whole, _ = want.Value.Float(precision).Rat(nil)
		}
		if isShare {
			exact = new(big.Rat).Quo(exact, whole)
		}
		ok = ok && valid && (got.Cmp(exact) == 0 || rounded && isRounding(got, exact, digits))
	}
	if expect(want.Value, false); !want.Value.IsZero() {
		for _, q := range slices.Concat(want.Queries, want.Expectations) {
			expect(q, true)
		}
		for _, m := range want.Marginals {
			ok = take() == m.Atom && ok
			expect(m.Weight, true)
		}
		for _, row := range want.Distribution {
			ok = take() == fmt.Sprint(row.Sizes) && ok
			expect(row.Weight, false)
			expect(row.Weight, true)
		}
	}
	return ok && len(rest) == 0
}

// isRounding reports whether got is exact to the digits given; at a tie either way will do.
func isRounding(got, exact *big.Rat, digits int) bool {
	const precision = 300
	return slices.ContainsFunc([]float64{-1e-70, 1e-70}, func(nudge float64) bool {
		x := new(big.Float).SetPrec(precision).SetRat(exact)
		x.Add(x, new(big.Float).Mul(x, big.NewFloat(nudge)))
		want, _ := new(big.Rat).SetString(x.Text('e', digits-1))
		return got.Cmp(want) == 0
	})
}

// grounded returns the results by grounding from the least n on, as far as that is cheap.
func grounded(t failer, theory *ir.Theory, most int) (from int, results []*ground.Result) {
	const steps = 3e5
	for n := facts.LeastN(theory); n <= most; n++ {
		if _, err := ground.Sizes(theory, n); err != nil { // a domain that shrinks
			break
		}
		want, err := ground.CountWithin(context.Background(), theory, n, int64(steps**patience))
		if errors.Is(err, ground.ErrTooLarge) {
			break
		}
		if err != nil {
			t.Fatalf("%v", err)
		}
		results = append(results, want)
	}
	return facts.LeastN(theory), results
}

// A census counts the comparisons that a test made, so that it cannot pass by skipping them all.
type census map[string]int

func (c census) require(t *testing.T, least int, names ...string) {
	t.Log(map[string]int(c))
	for _, name := range names {
		if c[name] < least && !t.Failed() {
			t.Errorf("only %d comparisons for %s", c[name], name)
		}
	}
}
