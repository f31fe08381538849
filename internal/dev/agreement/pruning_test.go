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

func init() {
	firing["peaks"], firing["observe"] = random.SmallNetworks(), random.SmallNetworks()
	firing["torus"], firing["taps"] = random.Tallies(), random.NamedInGraphs()
	firing["fractions"] = rapid.Map(random.Graph(), func(graph string) string { return graph + "soft 0.7: E(x, y)\n" })
}

// preferring returns a program whose sums keep only some methods where they have any of those, and whether one has.
func preferring(p *plan.Program, wanted func(plan.Method) bool) (*plan.Program, bool) {
	only, found := *p, false
	only.Sums = slices.Clone(p.Sums)
	for i, sum := range p.Sums {
		methods := slices.DeleteFunc(slices.Clone(sum.Methods), func(m plan.Method) bool { return !wanted(m) })
		if len(methods) > 0 {
			only.Sums[i].Methods, found = methods, true
		}
	}
	return &only, found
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

// prunedDigitsAreExact goes past grounding, at whose sizes little is negligible.
func prunedDigitsAreExact(t *testing.T, files *rapid.Generator[string], kernel string, sizes ...int) census {
	made := census{}
	rapid.Check(t, func(t *rapid.T) {
		theory := parse(t, "random.c2", files.Draw(t, "file"), nil)
		n, digits := rapid.SampledFrom(sizes).Draw(t, "n"), rapid.SampledFrom([]int{15, 2, 6, 40}).Draw(t, "digits")
		pruned, prunes := preferring(compile(t, theory, passes.Options{}), func(m plan.Method) bool { return m.Kernel() == kernel })
		exact := solveIfCheap(t, compile(t, theory, passes.Options{Without: []string{"peaks", "torus", "observe"}}), n, n)
		if exact == nil || !prunes {
			return
		}
		got, err := solve(plan.WithBudget(context.Background(), 5e8**patience), pruned, n, n, digits)
		if plan.AsRefusal(err) != nil { // for a tie or an exact 0, which only the other methods can show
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
	return made
}

func TestPeaksGiveTheDigitsOfTheExactCount(t *testing.T) {
	t.Parallel()
	prunedDigitsAreExact(t, random.SmallNetworks(), "peaks", 9, 12, 16, 5, 24).require(t, 5, "compared", "rows", "proxies")
}

func TestTheTorusGivesTheDigitsOfTheExactCount(t *testing.T) {
	t.Parallel()
	prunedDigitsAreExact(t, random.Tallies(), "torus", 12, 40, 5, 24, 120).require(t, 30, "compared")
}

// Grounding stops before the loops and the recurrences are under way.
func TestQueriesAreTheSameHoweverTheyAreRead(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		files  *rapid.Generator[string]
		wanted func(plan.Method) bool
	}{
		"observe": {rapid.OneOf(random.SmallNetworks(), random.SmallNetworks(), random.Layers()), func(m plan.Method) bool { return m.Observables != nil && !m.Prunes() }},
		"taps":    {random.NamedInGraphs(), func(m plan.Method) bool { return m.Moments != nil && m.Moments.Taps != nil }},
	} {
		made := census{}
		rapid.Check(t, func(t *rapid.T) {
			theory := parse(t, "random.c2", c.files.Draw(t, "file"), nil)
			with, found := preferring(compile(t, theory, passes.Options{}), c.wanted)
			if !found {
				return
			}
			if err := plan.Validate(with); err != nil {
				t.Fatal(err)
			}
			got, want := solveIfCheap(t, with, 5, 8), solveIfCheap(t, compile(t, theory, passes.Options{Without: []string{name}}), 5, 8)
			for i := range min(len(got), len(want)) {
				if a, b := answerOf(got[i]), answerOf(want[i]); !slices.Equal(a, b) {
					t.Fatalf("n=%d: got %v, want %v", got[i].N, a, b)
				}
			}
			made[name] += min(len(got), len(want), 1)
		})
		made.require(t, 20, name)
	}
}
