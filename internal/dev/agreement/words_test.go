package agreement

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/dev/random"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes"
)

func init() {
	firing["automaton"], firing["symmetry"] = random.Words(), random.Arrangements()
	firing["series"], firing["derive"] = random.Sparse(), random.Sparse()
}

// eachMethod returns the plan twice: with the first method of each sum alone, and with the last.
func eachMethod(p *plan.Program) (candidates []candidate) {
	for _, last := range []bool{false, true} {
		forced, name := *p, "table"
		forced.Sums = slices.Clone(p.Sums)
		for i, sum := range p.Sums {
			forced.Sums[i].Methods = sum.Methods[:1]
			if last {
				forced.Sums[i].Methods = sum.Methods[len(sum.Methods)-1:]
			}
			if m := forced.Sums[i].Methods[0]; m.Automaton != nil && m.Searches() {
				name = "countdown"
			} else if m.Automaton != nil && name == "table" {
				name = "words"
			}
		}
		candidates = append(candidates, candidate{name, &forced})
	}
	return candidates
}

func TestAutomataAgreeWithGrounding(t *testing.T) {
	t.Parallel()
	made := census{}
	rapid.Check(t, func(t *rapid.T) {
		theory := parse(t, "random.c2", rapid.OneOf(random.Words(), random.Words(), random.Arrangements()).Draw(t, "file"), nil)
		p := compile(t, theory, passes.Options{})
		var stored plan.Program
		err := plan.Decode(plan.Encode(p), &stored)
		if err != nil || plan.Validate(&stored) != nil {
			t.Fatalf("the stored plan is refused: %v, %v", err, plan.Validate(&stored))
		}
		agreeWithGrounding(t, theory, 7, slices.Values(eachMethod(p)), made)
	})
	made.require(t, 40, "words", "countdown")
}

// Grounding stops short of the sizes at which the kernel leaps, but a range takes every step.
func TestLeapsAgreeWithSteps(t *testing.T) {
	t.Parallel()
	const n = 300
	made := census{}
	rapid.Check(t, func(t *rapid.T) {
		theory := parse(t, "random.c2", random.Words().Draw(t, "file"), nil)
		p := compile(t, theory, passes.Options{})
		if slices.ContainsFunc(p.Sums, func(s plan.Sum) bool { return s.Statistics > 0 || s.Methods[0].Searches() }) {
			return
		}
		steps, leap := solveIfCheap(t, p, len(theory.Constants), n), solveIfCheap(t, p, n, n)
		if steps == nil || leap == nil {
			return
		}
		made["compared"]++
		if got, want := answerOf(leap[0]), answerOf(steps[len(steps)-1]); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
	made.require(t, 20, "compared")
}
