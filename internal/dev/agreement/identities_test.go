package agreement

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/dev/random"
	"github.com/c2gen/c2gen/passes"
)

var exactOnly = func() random.Options { o := random.All; o.Irrational = false; return o }()

func TestASentenceAndItsNegationAddUp(t *testing.T) {
	t.Parallel()
	made := census{}
	rapid.Check(t, func(t *rapid.T) {
		split := rapid.OneOf(random.TheorySplit(exactOnly), random.GraphSplit()).Draw(t, "file")
		n := rapid.IntRange(5, 9).Draw(t, "n")
		var values []*big.Rat
		for _, text := range []string{split.Text, split.With(), split.Without()} {
			results := solveIfCheap(t, compile(t, parse(t, "random.c2", text, nil), passes.Options{}), n, n)
			if results == nil {
				return
			}
			values = append(values, results[0].Count.Rat())
		}
		if made["sums"]++; values[0].Cmp(new(big.Rat).Add(values[1], values[2])) != 0 {
			t.Fatalf("n=%d: %v is not %v + %v\n%s", n, values[0], values[1], values[2], split.With())
		}
	})
	made.require(t, 50, "sums")
}

func TestKernelsAgreeBeyondGrounding(t *testing.T) {
	t.Parallel()
	made, others := census{}, []string{"moments", "canonical"}
	rapid.Check(t, func(t *rapid.T) {
		theory := parse(t, "random.c2", random.Graph().Draw(t, "file"), nil)
		n := rapid.IntRange(10, 30).Draw(t, "n")
		want := solveIfCheap(t, compile(t, theory, choices["residual"]), n, n)
		for _, name := range others {
			p := compile(t, theory, choices[name])
			if want == nil || p == nil {
				continue
			}
			if got := solveIfCheap(t, p, n, n); got != nil {
				if made[name]++; !slices.Equal(answerOf(got[0]), answerOf(want[0])) {
					t.Fatalf("n=%d: %s gives %v, residual %v\n%s", n, name, answerOf(got[0]), answerOf(want[0]), theory.Source.Text)
				}
			}
		}
	})
	made.require(t, 10, others...)
}
