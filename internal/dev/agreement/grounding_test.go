package agreement

import (
	"errors"
	"flag"
	"iter"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/dev/random"
	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes"
)

var optimisations = plan.Today.Optimisations

var choices = map[string]passes.Options{
	"auto":      {},
	"cells":     {Encoding: "direct", Kernel: "cells"},
	"residual":  {Kernel: "residual"},
	"moments":   {Kernel: "moments"},
	"classic":   {Encoding: "classic"},
	"canonical": {Encoding: "canonical", Kernel: "cells"},
}

var choiceNames = []string{"auto", "cells", "residual", "moments", "classic", "canonical"}

// anyTheory covers the whole language. Constants inside atoms of three places
// make thousands of cells, so few files have both.
var anyTheory = func() *rapid.Generator[string] {
	narrow, unnamed := random.All, random.All
	narrow.Arities, unnamed.Constants = false, false
	return rapid.Custom(func(t *rapid.T) string {
		options := append(slices.Repeat([]random.Options{narrow, unnamed}, 7), random.All)
		return random.Theory(rapid.SampledFrom(options).Draw(t, "features")).Draw(t, "text")
	})
}()

// A candidate is a plan of a random file, or nil where its options refuse the file.
type candidate struct {
	name    string
	program *plan.Program
}

// agreeWithGrounding compares each candidate with grounding, over a range and at its last size alone.
func agreeWithGrounding(t *rapid.T, theory *ir.Theory, most int, candidates iter.Seq[candidate], made census) {
	from, want := grounded(t, theory, most)
	if made["sentences"]++; len(want) == 0 {
		return
	}
	for c := range candidates {
		if c.program == nil {
			made[c.name+" refused"]++
			continue
		}
		to := from + len(want) - 1
		results := solveIfCheap(t, c.program, from, to)
		if results == nil {
			made[c.name+" too costly"]++
			results = solveIfCheap(t, c.program, from, max(from, to-2))
		} else {
			made[c.name]++
			results = append(results, solveIfCheap(t, c.program, to, to)...)
		}
		for _, r := range results {
			if got := answerOf(r); !got.matches(want[r.N-from], c.program.Numbers == plan.Real) {
				t.Fatalf("%s, n=%d:\n got %v\nwant %v\n%s", c.name, r.N, got, *want[r.N-from], theory.Source.Text)
			}
		}
	}
}

func choicesAgreeWithGrounding(t *testing.T, files *rapid.Generator[string], names []string) {
	made := census{}
	rapid.Check(t, func(t *rapid.T) {
		theory := parse(t, "random.c2", files.Draw(t, "file"), nil)
		agreeWithGrounding(t, theory, 4, func(yield func(candidate) bool) {
			for _, name := range names {
				p := compile(t, theory, choices[name])
				if !yield(candidate{name, p}) || isVast(p) {
					return
				}
			}
		}, made)
	})
	made.require(t, 20, names...)
}

// isVast tells a plan whose file is not worth compiling again.
func isVast(p *plan.Program) bool { return p != nil && float64(len(plan.Encode(p))) > 3e5**patience }

func TestEveryChoiceAgreesWithGrounding(t *testing.T) {
	t.Parallel()
	choicesAgreeWithGrounding(t, anyTheory, choiceNames)
}

func TestGraphsAgreeWithGrounding(t *testing.T) {
	t.Parallel()
	choicesAgreeWithGrounding(t, random.Graph(), []string{"auto", "residual", "moments"})
}

// firing holds generators for the optimisations that the general ones seldom reach.
var firing = map[string]*rapid.Generator[string]{}

var enoughFired = flag.Int("fired", 45, "the comparisons after which an optimisation is tested enough")

func TestEachOptimisationAgreesWithGroundingWhereItFires(t *testing.T) {
	t.Parallel()
	const attempts = 5
	for _, name := range optimisations {
		if slices.Contains(ofEvidence, name) {
			continue
		}
		files := rapid.OneOf(anyTheory, random.Graph(), random.Classes(), random.Classes())
		if firing[name] != nil {
			files = rapid.OneOf(anyTheory, firing[name], firing[name])
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			made, unfinished := census{}, 0 // after a failure, every case runs again as it shrinks
			rapid.Check(t, func(t *rapid.T) {
				for i := 0; i < attempts && (made["fired"] < *enoughFired || unfinished > 0); i++ {
					theory := parse(t, "random.c2", files.Draw(t, "file"), nil)
					kernel := rapid.SampledFrom([]string{"auto", "auto", "residual"}).Draw(t, "kernel")
					if candidates := whereItFires(t, theory, kernel, name); candidates != nil {
						unfinished++
						agreeWithGrounding(t, theory, 4, slices.Values(candidates), made)
						unfinished--
						return
					}
				}
			})
			made.require(t, 10, "fired")
		})
	}
}

// whereItFires returns the plans with and without an optimisation, if they differ. A run takes
// only the cheapest method of a sum, so the methods that the optimisation changed are forced.
func whereItFires(t failer, theory *ir.Theory, kernel, name string) []candidate {
	with := compile(t, theory, passes.Options{Kernel: kernel})
	if isVast(with) {
		return nil
	}
	without, err := passes.Compile(theory, passes.Options{Kernel: kernel, Without: []string{name}})
	var past *limit.Error
	switch {
	case errors.As(err, &past):
		return []candidate{{"fired", with}}
	case err != nil:
		t.Fatalf("%v", err)
	case with.Fingerprint == without.Program.Fingerprint:
		return nil
	}
	keepChangedMethods(with, without.Program)
	return []candidate{{"fired", with}, {"off", without.Program}}
}

// keepChangedMethods drops the methods of p that other has too, where the rest serve every n.
func keepChangedMethods(p, other *plan.Program) {
	known := map[string]bool{}
	for _, sum := range other.Sums {
		for _, m := range sum.Methods {
			known[plan.Hash(m)] = true
		}
	}
	for i, sum := range p.Sums {
		changed := slices.DeleteFunc(slices.Clone(sum.Methods), func(m plan.Method) bool { return known[plan.Hash(m)] })
		serves := p.Numbers == plan.Real || slices.ContainsFunc(changed, func(m plan.Method) bool { return !m.Prunes() })
		if len(changed) > 0 && serves && !slices.ContainsFunc(sum.Methods, func(m plan.Method) bool { return m.From > 0 || m.Below > 0 }) {
			p.Sums[i].Methods = changed
		}
	}
}
