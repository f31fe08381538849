package engine

import (
	"fmt"
	"testing"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/internal/random"
	"github.com/c2gen/c2gen/passes"
	"github.com/c2gen/c2gen/runtime/internal/modular"
)

const plenty = 1 << 30

func compile(t *testing.T, text string, o passes.Options) *plan.Program {
	theory, err := frontend.Parse("test.c2", []byte(text), nil)
	if err != nil {
		t.Fatal(err)
	}
	compiled, err := passes.Compile(theory, o)
	if err != nil {
		return nil
	}
	return compiled.Program
}

// answers runs the units backwards, in little memory. It gives up on a request that is not quick.
func answers(t *testing.T, p *plan.Program, r Request) (text string, units int) {
	r.Queries, r.Distribution, r.Memory, r.Threads = true, true, plenty, 2
	r.Path, _ = modular.ChoosePath("")
	for job, err := range Jobs(t.Context(), p, r) {
		if err != nil || job.seconds() > 0.005 {
			return "", 0
		}
		for unit := job.Units() - 1; unit >= 0; unit-- {
			result, err := job.Run(t.Context(), unit, 1)
			if err == nil {
				err = job.Add(unit, result)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		results, _, err := job.Finish(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for _, result := range results {
			text += fmt.Sprintln(result.N, result.Count.Fraction(), len(result.Distribution))
		}
		units += job.Units()
	}
	return text, units
}

func TestNoCutChangesAResult(t *testing.T) {
	features := random.All
	features.Irrational, features.Arities, features.Nesting = false, false, false
	finer := 0
	for seed := range 120 {
		text := random.Graph().Example(seed)
		if seed%2 == 0 {
			text = random.Theory(features).Example(seed)
		}
		p := compile(t, text, passes.Options{Kernel: []string{"auto", "cells", "moments"}[seed%3]})
		if p == nil {
			continue
		}
		request := Request{From: 6 + seed%2, To: 7 + seed%2}
		want, few := answers(t, p, request)
		request.Stored = true
		if got, many := answers(t, p, request); got != want {
			t.Errorf("in %d units:\n%sin %d:\n%s%s", many, got, few, want, text)
		} else if many > 4*few {
			finer++
		}
	}
	if finer < 30 {
		t.Errorf("only %d jobs were cut finer", finer)
	}
}

func TestAnEmptyTableCanBeStored(t *testing.T) {
	p := compile(t, "forall x: A(x) | B(x)\nforall x: ~A(x)\nforall x: ~B(x)", passes.Options{Kernel: "moments"})
	if got, _ := answers(t, p, Request{To: 1, Stored: true}); got != "0 1 0\n1 0 0\n" {
		t.Errorf("got %q", got)
	}
}

func TestAWrongUnitIsNeverAnAnswer(t *testing.T) {
	p := compile(t, "forall x: exists=2 y: E(x, y)\nforall x: exists=2 y: E(y, x)", passes.Options{})
	for job, err := range Jobs(t.Context(), p, Request{From: 30, To: 30, Memory: plenty, Threads: 1}) {
		if err != nil {
			t.Fatal(err)
		}
		for unit := range job.Units() {
			result, err := job.Run(t.Context(), unit, plenty)
			if err != nil {
				t.Fatal(err)
			}
			if job.Add(unit, result[1:]) == nil {
				t.Error("a short result was taken")
			}
			if unit == 0 {
				result[0] ^= 1
			}
			if err := job.Add(unit, result); err != nil {
				t.Fatal(err)
			}
		}
		if results, _, err := job.Finish(t.Context()); err != errCheckPrime {
			t.Errorf("got %v, %v", results, err)
		}
	}
}

func TestTheBoundIsTight(t *testing.T) {
	p := compile(t, "forall x: ~E(x, x)\nforall x, y: E(x, y) -> E(y, x)\nforall x: exists=5 y: E(x, y)", passes.Options{})
	// The count itself has about 20,200 bits.
	for job, err := range Jobs(t.Context(), p, Request{From: 1000, To: 1000, Memory: plenty, EstimateOnly: true}) {
		if err != nil || job.bits < 20200 || job.bits > 1.15*20200 {
			t.Errorf("got %v bits, %v", job.bits, err)
		}
	}
}
