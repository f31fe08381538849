package choose

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/dev/random"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes"
	"github.com/c2gen/c2gen/runtime/internal/engine"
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

func choose(ctx context.Context, p *plan.Program, r engine.Request) (*Choice, error) {
	return chooseBy(ctx, p, r, &plan.Today)
}

func chooseBy(ctx context.Context, p *plan.Program, r engine.Request, rules *plan.Rules) (*Choice, error) {
	r.Queries, r.Distribution, r.Memory, r.Threads = true, true, cmp.Or(r.Memory, plenty), 2
	r.Path, _ = modular.ChoosePath("")
	return New(engine.NewProblem(p, r), rules).Job(ctx, r.From, r.To, 0)
}

// compute returns the result of each unit, in little memory.
func compute(t *testing.T, j *engine.Job) (results [][]byte) {
	units := make([]int, j.Units())
	for unit := range units {
		units[unit] = unit
	}
	if err := j.Prepare(t.Context(), units); err != nil {
		t.Fatal(err)
	}
	for unit := range j.Units() {
		result, err := j.Run(t.Context(), unit, 1)
		if err != nil {
			t.Fatal(err)
		}
		results = append(results, result)
	}
	return results
}

// answers gives up on a request that is not quick.
func answers(t *testing.T, p *plan.Program, r engine.Request) (text string, units int) {
	c, err := choose(plan.WithBudget(t.Context(), 1.5e7), p, r)
	if plan.AsRefusal(err) != nil {
		return "", 0
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, result := range finishTwin(t, p, c) {
		text += fmt.Sprintln(result.N, result.Count.Fraction(), len(result.Distribution))
	}
	return text, c.Units()
}

// finishTwin computes the units by one job, and adds them backwards to its restored twin.
func finishTwin(t *testing.T, p *plan.Program, c *Choice) []engine.Result {
	var spec plan.Job
	if err := plan.Decode(plan.Encode(c.Spec), &spec); err != nil {
		t.Fatal(err)
	}
	twin, err := engine.NewProblem(p, c.Request).Restore(t.Context(), spec)
	if err != nil {
		t.Fatal(err)
	}
	for unit, result := range slices.Backward(compute(t, c.Job)) {
		if err := twin.Add(unit, result); err != nil {
			t.Fatal(err)
		}
	}
	results, _, err := twin.Finish(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return results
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
		request := engine.Request{From: 6 + seed%2, To: 7 + seed%2}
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
	if got, _ := answers(t, p, engine.Request{To: 1, Stored: true}); got != "0 1 0\n1 0 0\n" {
		t.Errorf("got %q", got)
	}
}

const digraphs = "forall x: exists=2 y: E(x, y)\nforall x: exists=2 y: E(y, x)"

func TestAWrongUnitIsNeverAnAnswer(t *testing.T) {
	c, err := choose(t.Context(), compile(t, digraphs, passes.Options{}), engine.Request{From: 30, To: 30, Stored: true})
	if err != nil {
		t.Fatal(err)
	}
	for unit, result := range compute(t, c.Job) {
		if _, _, err := c.Finish(t.Context()); err == nil || !strings.Contains(err.Error(), "exactly once") {
			t.Errorf("without unit %d: %v", unit, err)
		}
		if c.Add(unit, result[1:]) == nil {
			t.Error("a short result was taken")
		}
		if unit == 0 {
			result[0] ^= 1
		}
		if err := c.Add(unit, result); err != nil || c.Add(unit, result) == nil {
			t.Fatalf("unit %d was not taken once: %v", unit, err)
		}
	}
	if results, _, err := c.Finish(t.Context()); err == nil || !strings.Contains(err.Error(), "a further prime") {
		t.Errorf("got %v, %v", results, err)
	}
}

func TestMemoryNeverChangesAJob(t *testing.T) {
	same, refused := 0, 0
	for seed := range 60 {
		p := compile(t, random.Graph().Example(seed), passes.Options{})
		request, ctx := engine.Request{From: 12 + seed%9, To: 12 + seed%9, Stored: true}, plan.WithBudget(t.Context(), 1e8)
		want, err := choose(ctx, p, request)
		for request.Memory = 1 << 20; err == nil; request.Memory /= 4 {
			var got *Choice
			if got, err = choose(ctx, p, request); isForMemory(err) {
				refused++
			} else if same++; err != nil || !reflect.DeepEqual(got.Spec, want.Spec) {
				t.Fatalf("seed %d in %d bytes: got %+v, %v", seed, request.Memory, got, err)
			} else if request.Memory == 1 {
				break
			}
		}
	}
	if same < 100 || refused < 20 {
		t.Errorf("%d jobs were the same, and %d refused", same, refused)
	}
}

func TestTheBoundIsTight(t *testing.T) {
	p := compile(t, "forall x: ~E(x, x)\nforall x, y: E(x, y) -> E(y, x)\nforall x: exists=5 y: E(x, y)", passes.Options{})
	// The count itself has about 20,200 bits.
	c, err := choose(t.Context(), p, engine.Request{From: 1000, To: 1000, EstimateOnly: true})
	if err != nil || c.Bits < 20200 || c.Bits > 1.15*20200 {
		t.Errorf("got %+v, %v", c, err)
	}
}
