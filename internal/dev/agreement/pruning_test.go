package agreement

import (
	"context"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/dev/random"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes"
)

func init() { firing["peaks"], firing["observe"] = random.SmallNetworks(), random.SmallNetworks() }

// onlyPruning returns a program whose sums are pruned wherever they can be, and whether any is.
func onlyPruning(p *plan.Program) (*plan.Program, bool) {
	only, prunes := *p, false
	only.Sums = slices.Clone(p.Sums)
	for i, sum := range p.Sums {
		methods := slices.DeleteFunc(slices.Clone(sum.Methods), func(m plan.Method) bool { return !m.Prunes() })
		if len(methods) > 0 {
			only.Sums[i].Methods, prunes = methods, true
		}
	}
	return &only, prunes
}

// expectRounding compares an answer to some digits with the exact one.
func expectRounding(t failer, got, exact answer, digits int) {
	t.Helper()
	isRight := func(got, exact string) bool {
		x, isNumber := new(big.Rat).SetString(got)
		y, _ := new(big.Rat).SetString(exact)
		return got == exact || isNumber && isRounding(x, y, digits)
	}
	if !slices.EqualFunc(got, exact, isRight) {
		t.Fatalf("to %d digits:\n got %.70q\nwant %.70q", digits, got, exact)
	}
}

// Little is negligible at the sizes that grounding reaches.
func TestPrunedDigitsAreThoseOfTheExactCount(t *testing.T) {
	t.Parallel()
	made := census{}
	rapid.Check(t, func(t *rapid.T) {
		theory := parse(t, "random.c2", random.SmallNetworks().Draw(t, "file"), nil)
		n, digits := rapid.SampledFrom([]int{9, 12, 16, 3, 24}).Draw(t, "n"), rapid.SampledFrom([]int{15, 2, 6, 40}).Draw(t, "digits")
		pruned, prunes := onlyPruning(compile(t, theory, passes.Options{}))
		exact := solveIfCheap(t, compile(t, theory, passes.Options{Without: []string{"peaks", "observe"}}), n, n)
		if exact == nil || !prunes {
			return
		}
		got, err := solve(plan.WithBudget(context.Background(), 3e9**patience), pruned, n, n, digits)
		if plan.AsRefusal(err) != nil {
			made["refused"]++
			return
		}
		if err != nil {
			t.Fatal(err)
		}
		expectRounding(t, answerOf(got[0]), answerOf(exact[0]), digits)
		made["compared"]++
		made["rows"] += min(len(got[0].Distribution), 1)
		made["proxies"] += min(len(pruned.Sums[0].Proxies), 1)
	})
	made.require(t, 5, "compared", "rows", "proxies")
}
