package agreement

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/internal/random"
	"github.com/c2gen/c2gen/passes"
)

var optimisations = []string{
	"components", "trim", "steps", "merge", "sorts", "pin", "share", "tally", "factor", "cliques", "independent", "rows",
}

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

// agreeWithGrounding compares each of the options with grounding, over a range and at its last size alone.
func agreeWithGrounding(t *rapid.T, text string, most int, names []string, options func(name string) passes.Options, made census) {
	theory := parse(t, "random.c2", text, nil)
	from, want := grounded(t, theory, most)
	if made["sentences"]++; len(want) == 0 {
		return
	}
	for i := 0; i < len(names); i++ {
		name := names[i]
		start := time.Now()
		p := compile(t, theory, options(name))
		if time.Since(start) > *patience {
			names = nil // the next choice would be as slow to compile
		}
		if p == nil {
			made[name+" refused"]++
			continue
		}
		to := from + len(want) - 1
		results := solveIfCheap(t, p, from, to)
		if results == nil {
			made[name+" too costly"]++
			results = solveIfCheap(t, p, from, max(from, to-2))
		} else {
			made[name]++
			results = append(results, solveIfCheap(t, p, to, to)...)
		}
		for _, r := range results {
			if got := answerOf(r); !got.matches(want[r.N-from], p.Kind == plan.Real) {
				t.Fatalf("%s, n=%d:\n got %v\nwant %v\n%s", name, r.N, got, *want[r.N-from], text)
			}
		}
	}
}

func TestEveryChoiceAgreesWithGrounding(t *testing.T) {
	made := census{}
	rapid.Check(t, func(t *rapid.T) {
		agreeWithGrounding(t, anyTheory.Draw(t, "file"), 4, choiceNames, func(name string) passes.Options { return choices[name] }, made)
	})
	made.require(t, 20, choiceNames...)
}

func TestGraphsAgreeWithGrounding(t *testing.T) {
	made, names := census{}, []string{"auto", "residual", "moments"}
	rapid.Check(t, func(t *rapid.T) {
		agreeWithGrounding(t, random.Graph().Draw(t, "file"), 4, names, func(name string) passes.Options { return choices[name] }, made)
	})
	made.require(t, 20, names...)
}

func TestNoOptimisationChangesAResult(t *testing.T) {
	made := census{}
	rapid.Check(t, func(t *rapid.T) {
		kernel := rapid.SampledFrom([]string{"auto", "residual"}).Draw(t, "kernel")
		agreeWithGrounding(t, anyTheory.Draw(t, "file"), 3, optimisations, func(name string) passes.Options {
			return passes.Options{Kernel: kernel, Without: []string{name}}
		}, made)
	})
	made.require(t, 50, optimisations...)
}
