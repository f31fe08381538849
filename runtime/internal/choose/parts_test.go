package choose

import (
	"sync"
	"testing"

	"github.com/c2gen/c2gen/internal/dev/random"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes"
	"github.com/c2gen/c2gen/runtime/internal/engine"
)

const (
	cubicGraphs   = "forall x: ~E(x, x)\nforall x, y: E(x, y) -> E(y, x)\nforall x: exists=3 y: E(x, y)\n"
	cubicColoured = cubicGraphs + "forall x: oneof(R(x), G(x), B(x))\nforall x, y: E(x, y) -> ~(R(x) & R(y) | G(x) & G(y) | B(x) & B(y))"
)

func TestThePartsOfASearchAddUpToTheWhole(t *testing.T) {
	looks := []string{"", "forall x, y: E(x, y) -> P(x) | P(y)", "soft ln(2): P(x) & E(x, y) -> P(y)\ndistribution P"}
	divided := 0
	for seed := range 90 {
		text := random.Graph().Example(seed) + "\n" + looks[seed%3]
		p := compile(t, text, passes.Options{Kernel: "residual"})
		if p == nil || p.Numbers == plan.Real {
			continue
		}
		c, err := choose(plan.WithBudget(t.Context(), 1e7), p, engine.Request{From: max(p.Constants, seed%2*6), To: 6})
		if err != nil {
			continue
		}
		want, changed := describe(finishTwin(t, p, c)), false
		for _, choice := range c.Spec.Choices {
			for i, cut := range choice.Cuts {
				choice.Cuts[i].Split = plan.Split{Parts: 2 + seed%5, Rule: plan.ByLastLook}
				j, err := engine.NewProblem(p, c.Request).Restore(t.Context(), c.Spec)
				if err != nil {
					choice.Cuts[i] = cut
					continue
				}
				c.Job, changed = j, true
			}
		}
		if !changed {
			continue
		}
		divided++
		got := describe(finishTwin(t, p, c))
		if got != want {
			t.Errorf("%s\ngot %s, want %s", text, got, want)
		}
	}
	if divided < 15 {
		t.Errorf("only %d searches were divided", divided)
	}
}

func TestOnlyALongSearchWhoseStartsShareLittleIsDivided(t *testing.T) {
	for _, c := range []struct {
		text    string
		n       int
		divided bool
	}{
		{cubicColoured, 24, true},
		{cubicColoured, 8, false},
		{cubicGraphs, 1000, false},
	} {
		choice, err := choose(t.Context(), compile(t, c.text, passes.Options{Kernel: "residual"}), engine.Request{From: c.n, To: c.n})
		if err != nil {
			t.Fatal(err)
		}
		split := choice.Spec.Choices[0].Cuts[0].Split
		if split.Parts > 8 != c.divided {
			t.Errorf("%s at n = %d: got %+v", c.text, c.n, split)
		}
	}
}

// runAtOnce starts all units together, within some memory.
func runAtOnce(t *testing.T, p *plan.Program, c *Choice, memory int64) (string, error) {
	request := c.Request
	request.Memory = memory
	j, err := engine.NewProblem(p, request).Restore(t.Context(), c.Spec)
	if err != nil {
		t.Fatal(err)
	}
	units, results, errs := make([]int, j.Units()), make([][]byte, j.Units()), make([]error, j.Units())
	for unit := range units {
		units[unit] = unit
	}
	err = j.Prepare(t.Context(), units)
	if err != nil {
		return "", err
	}
	var group sync.WaitGroup
	for unit := range units {
		group.Add(1)
		go func() {
			defer group.Done()
			results[unit], errs[unit] = j.Run(t.Context(), unit, 1)
		}()
	}
	group.Wait()
	for unit, result := range results {
		if errs[unit] != nil {
			return "", errs[unit]
		}
		err = j.Add(unit, result)
		if err != nil {
			t.Fatal(err)
		}
	}
	all, _, err := j.Finish(t.Context())
	return describe(all), err
}

func TestPartsTakeTurnsWhereTheyDoNotFitSideBySide(t *testing.T) {
	request := engine.Request{From: 20, To: 20}
	other := compile(t, cubicColoured, passes.Options{Kernel: "moments"})
	c, err := choose(t.Context(), other, request)
	if err != nil {
		t.Fatal(err)
	}
	want := describe(finishTwin(t, other, c))
	p := compile(t, cubicColoured, passes.Options{Kernel: "residual"})
	c, err = choose(t.Context(), p, request)
	if err != nil {
		t.Fatal(err)
	}
	const little = 6 << 20
	got, err := runAtOnce(t, p, c, little)
	if got != want || err != nil {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
	_, err = runAtOnce(t, p, c, little/4)
	if !isForMemory(err) {
		t.Errorf("with no room for one part: got %v", err)
	}
	c.Spec.Choices[0].Cuts[0].Split = plan.Split{Parts: 1, Rule: plan.Whole}
	_, err = runAtOnce(t, p, c, little)
	if !isForMemory(err) {
		t.Errorf("undivided: got %v", err)
	}
}
