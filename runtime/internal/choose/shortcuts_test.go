package choose

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/dev/random"
	"github.com/c2gen/c2gen/internal/ground"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/modular"
)

// rounded follows a request through its retries, each from its stored form. It returns the first job too.
func rounded(t *testing.T, p *plan.Program, r engine.Request, prices func(*plan.Prices)) (results []engine.Result, first plan.Job) {
	rules := plan.Today
	prices(&rules.Prices)
	r.Queries, r.Distribution, r.Memory, r.Threads = true, true, plenty, 2
	r.Path, _ = modular.ChoosePath("")
	for attempt, precision := 0, 0; results == nil; attempt++ {
		c, err := New(engine.NewProblem(p, r), &rules).Job(t.Context(), r.From, r.To, precision)
		if plan.AsRefusal(err) != nil || err == nil && c.Expected.Residues+c.Expected.Search > 0.02 {
			return nil, first
		}
		var spec plan.Job
		if err == nil {
			err = plan.Decode(plan.Encode(c.Spec), &spec)
		}
		if err != nil {
			t.Fatal(err)
		}
		if attempt == 0 {
			first = spec
		}
		stored, err := engine.NewProblem(p, r).Restore(t.Context(), spec)
		if err != nil {
			t.Fatal(err)
		}
		for unit, result := range compute(t, c.Job) {
			if err := stored.Add(unit, result); err != nil {
				t.Fatal(err)
			}
		}
		if results, precision, err = stored.Finish(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	return results, first
}

// irrational gives a file weights that are powers of e. Some are powers of each other.
func irrational(seed int) string {
	const rules = "soft %s: E(x, y) & C(x)\nsoft %s: C(x)\nsoft %s: E(x, y) -> ~C(y)\n"
	pick := picker(seed / 4)
	weight := func() string { return pick("1.1", "-0.5", "1", "2", "-1.5", "0.37") }
	switch seed % 4 {
	case 0:
		return random.NamedInGraphs().Example(seed) + fmt.Sprintf(rules, weight(), weight(), weight())
	case 1:
		return regexp.MustCompile(`ln\((.*?)\):`).ReplaceAllString(random.SmallNetworks().Example(seed), "$1:")
	case 2:
		return random.Layers().Example(seed) + "soft " + weight() + ": E(x, y) & T1(x)\n"
	}
	features := random.All
	features.Arities = false
	return random.Theory(features).Example(seed) + "soft " + weight() + ": x = x\n"
}

func TestFractionsAndQuadsGiveTheDigitsOfBallsAndOfGrounding(t *testing.T) {
	t.Parallel()
	media := map[string]func(*plan.Prices){
		"fractions": func(p *plan.Prices) { p.Quad, p.Float, p.Unpruned = 0, 1e-3, 0 },
		"quads":     func(p *plan.Prices) { p.Unpruned = 1e9 },
	}
	balls, seen := func(p *plan.Prices) { p.Quad, p.Unpruned = 0, 1e9 }, map[string]int{}
	for seed := range 160 {
		text := irrational(seed)
		theory, err := frontend.Parse("test.c2", []byte(text), nil)
		if err != nil {
			t.Fatal(err)
		}
		p := compile(t, text, passes.Options{Without: []string{"peaks", "torus"}})
		if err := plan.Validate(p); err != nil {
			t.Fatal(err)
		}
		small := max(p.Constants, 3)
		for _, r := range []engine.Request{{From: p.Constants, To: small, Digits: 15}, {From: 7, To: 7, Digits: []int{15, 2, 19}[seed%3], Stored: true}} {
			if c, _ := chooseBy(plan.WithBudget(t.Context(), 2e6), p, r, &plan.Today); c == nil {
				continue
			}
			want, _ := rounded(t, p, r, balls)
			for name := range media {
				got, job := rounded(t, p, r, media[name])
				if got == nil || want == nil || job.StandIns == nil && !slices.ContainsFunc(job.Choices, func(c plan.Choice) bool { return c.Quads }) {
					continue
				}
				seen[name]++
				if describe(got) != describe(want) {
					t.Errorf("%s give\n%sand balls\n%s%s", name, describe(got), describe(want), text)
				}
				if name == "fractions" && len(p.Generators) < len(p.Exponents) {
					seen["related weights"]++
				}
				if exact, err := ground.CountWithin(t.Context(), theory, r.From, 3e4); err == nil && got[0].Count.Sign() != 0 {
					seen["grounded"]++
					if digits := exact.Value.Float(200).Text('e', r.Digits-1); got[0].Count.Rat().Cmp(plan.Poly(digits).Rat()) != 0 {
						t.Errorf("%s give %s at n = %d, want %s:\n%s", name, got[0].Count.Decimal(r.Digits), r.From, digits, text)
					}
				}
			}
		}
	}
	t.Log(seen)
	for _, name := range []string{"fractions", "quads", "related weights", "grounded"} {
		if seen[name] < 10 {
			t.Errorf("only %d cases of %s", seen[name], name)
		}
	}
}

func TestATieIsRoundedToEvenWhateverTheFirstMedium(t *testing.T) {
	const text = graphs + "forall x: exists<=2 y: E(x, y)\nsoft 0.3: E(x, y)\nconstant a\npredicate B/1\npredicate C/1\nquery q: A(a) & B(a) & C(a)\n" +
		"forall x, y: E(x, y) -> (A(x) <-> A(y))\n"
	for _, prices := range []func(*plan.Prices){func(p *plan.Prices) { p.Quad, p.Float, p.Unpruned = 0, 1e-3, 0 }, func(p *plan.Prices) { p.Unpruned = 1e9 }} {
		results, _ := rounded(t, compile(t, text, passes.Options{}), engine.Request{From: 5, To: 5, Digits: 2}, prices)
		if got := results[0].Queries[0].Decimal(2); got != "0.12" {
			t.Errorf("got %s for 1/8", got)
		}
	}
}

func TestStoredStandInsAreCheckedAsInput(t *testing.T) {
	p, r := compile(t, graphs+"forall x: exists<=2 y: E(x, y)\nsoft 0.3: E(x, y)", passes.Options{}), engine.Request{From: 9, To: 9, Digits: 15}
	_, spec := rounded(t, p, r, func(p *plan.Prices) { p.Quad, p.Float, p.Unpruned = 0, 1e-3, 0 })
	for _, standIns := range [][]plan.Poly{{"0"}, {"-4/3"}, {"4/0"}, {"1e999999999"}, {"e0"}, {"4/3", "4/3"}} {
		spec.StandIns = standIns
		if _, err := engine.NewProblem(p, r).Restore(t.Context(), spec); err == nil || !strings.Contains(err.Error(), "stand-ins") {
			t.Errorf("%v: got %v", standIns, err)
		}
	}
}

func TestCoarseStandInsGiveRightDigitsOrNone(t *testing.T) {
	p := compile(t, graphs+"forall x: exists<=2 y: E(x, y)\nsoft 0.3: E(x, y)", passes.Options{})
	settled := 0
	for digits := 1; digits < 12; digits++ {
		r := engine.Request{From: 9, To: 9, Digits: digits}
		want, spec := rounded(t, p, r, func(p *plan.Prices) { p.Quad, p.Float, p.Unpruned = 0, 1e-3, 0 })
		r.Memory, r.Threads, r.Queries = plenty, 1, true
		for _, standIn := range []plan.Poly{"4/3", "27/20", "13499/10000", "1349859/1000000"} {
			spec.StandIns, spec.Primes, spec.Choices[0].Cuts[0].Lanes = []plan.Poly{standIn}, 64, 64
			j, err := engine.NewProblem(p, r).Restore(t.Context(), spec)
			if err != nil {
				t.Fatal(err)
			}
			for unit, result := range compute(t, j) {
				err = errors.Join(err, j.Add(unit, result))
			}
			got, _, failure := j.Finish(t.Context())
			if err != nil || failure != nil || got != nil && describe(got) != describe(want) {
				t.Fatalf("%s, %d digits: got %s, want %s: %v %v", standIn, digits, describe(got), describe(want), err, failure)
			}
			settled += len(got)
		}
	}
	if settled < 3 || settled > 12 {
		t.Errorf("%d of 44 were settled", settled)
	}
}
