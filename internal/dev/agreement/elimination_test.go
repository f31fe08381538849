package agreement

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/dev/random"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes"
)

func init() { firing["elimination"], firing["degrees"] = random.Layers(), random.Degrees() }

// Grounding stops before every cell can have an element.
func TestEliminationAgreesWithTheSumOverCells(t *testing.T) {
	t.Parallel()
	const n = 8
	made := census{}
	rapid.Check(t, func(t *rapid.T) {
		theory := parse(t, "random.c2", random.Layers().Draw(t, "file"), nil)
		with, without := compile(t, theory, passes.Options{Without: []string{"observe"}}), compile(t, theory, passes.Options{Without: []string{"elimination", "observe"}})
		if !slices.Contains(with.Kernels(), "elimination") {
			return
		}
		keepChangedMethods(with, without)
		err := plan.Validate(with)
		if err != nil {
			t.Fatal(err)
		}
		got, want := append(solveIfCheap(t, with, 2, n), solveIfCheap(t, with, n, n)...), solveIfCheap(t, without, 2, n)
		for i := 0; want != nil && i < len(got); i++ {
			if a, b := answerOf(got[i]), answerOf(want[got[i].N-2]); !slices.Equal(a, b) {
				t.Fatalf("n=%d: got %v, want %v", got[i].N, a, b)
			}
		}
		for _, sum := range with.Sums {
			if m := sum.Methods[0]; m.Elimination != nil && want != nil && len(got) >= n {
				made["compared"]++
				made["outer"] += min(m.Elimination.Outer, 1)
				made["named"] += min(len(m.Elimination.Named), 1)
				made["sieves"] += min(len(m.Sieves), 1)
				if slices.ContainsFunc(m.Elimination.Cells, func(c plan.LinkedCell) bool { return c.Scale != plan.One }) {
					made["scales"]++
				}
			}
		}
	})
	made.require(t, 2, "compared", "outer", "sieves", "scales", "named")
}
