package choose

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/dev/random"
	"github.com/c2gen/c2gen/internal/ground"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// rulesFor returns rules that take integers wherever they can serve, or never.
func rulesFor(integers bool) *plan.Rules {
	rules := plan.Today
	rules.Prices.Word = 0
	if integers {
		rules.Prices.Word, rules.Prices.IntegerBits, rules.Prices.Rebuild = plan.Today.Prices.Word, 0, 1e6
	}
	return &rules
}

// quickJob returns nil for a request that is refused or is not quick.
func quickJob(t *testing.T, p *plan.Program, r engine.Request, rules *plan.Rules) *Choice {
	c, err := chooseBy(plan.WithBudget(t.Context(), 2e7), p, r, rules)
	if err != nil && plan.AsRefusal(err) == nil {
		t.Fatal(err)
	}
	return c
}

func describe(results []engine.Result) (text string) {
	for _, r := range results {
		text += fmt.Sprintln(r.N, r.Count.Fraction())
		for _, q := range r.Queries {
			text += fmt.Sprintln(q.Fraction())
		}
		for _, row := range r.Distribution {
			text += fmt.Sprintln(row.Sizes, row.Weight.Fraction())
		}
	}
	return text
}

const (
	bijections   = "forall x: exists=1 y: F(x, y)\nforall y: exists=1 x: F(x, y)\n"
	derangements = bijections + "forall x: ~F(x, x)\n"
	twoSides     = "forall x, y: E(x, y) -> E(y, x) & (Left(x) <-> ~Left(y))\n"
	tournaments  = "forall x: ~E(x, x)\nforall x, y: x != y -> (E(x, y) <-> ~E(y, x))\n"
	graphs       = "forall x: ~E(x, x)\nforall x, y: E(x, y) -> E(y, x)\n"
)

// picker returns a function that makes one choice after another by the digits of a seed.
func picker(seed int) func(choices ...string) string {
	return func(choices ...string) string {
		choice := choices[seed%len(choices)]
		seed /= len(choices)
		return choice
	}
}

// recurrent returns a sentence whose degrees are so small that the moments kernel needs no grid.
func recurrent(seed int) string {
	pick := picker(seed)
	return pick(
		strings.ReplaceAll(bijections, "F", "E"), "forall x: exists<=1 y: E(x, y)\nforall y: exists<=1 x: E(x, y)\n",
		graphs+"forall x: exists=2 y: E(x, y)\n", graphs+"forall x: exists=1 y: E(x, y)\n", graphs+"forall x: exists<=2 y: E(x, y)\n",
		"forall x: exists=1 y: E(x, y)\nforall x, y: E(x, y) -> E(y, x)\n", "forall x: exists=1 y: E(x, y)\nforall y: A(y) -> exists x: E(x, y)\n",
	) + pick("", "weight E = 2/3\n", "weight E = -1009/35\nweight ~E = 3/2\n") +
		pick("", "order all\n", "forall x: B(x) <-> E(x, x)\n|B| <= 2\n", "forall x, y: E(x, y) -> ~B(x) | B(y)\n", "query loop: exists x: E(x, x)\n")
}

// stepwise returns a sentence for an automaton, for the residual kernel under an order, for the series kernel, or of rows and columns.
func stepwise(seed int) string {
	pick := picker(seed)
	return pick(
		"order all\nforall x, y: y = x + 1 -> (E(x, y) <-> A(x) & ~A(y))\nforall x, y: E(x, y) -> y = x + 1\n",
		"order all\nforall x, y: y = x + 2 & A(x) -> ~A(y) & E(x, y)\nforall x, y: E(x, y) -> y = x + 2\n",
		"order all\nforall x, y: E(x, y) -> y < x & A(y)\nforall x: exists<=2 y: E(x, y)\n",
		"order all\nforall x, y: E(x, y) -> x < y\nforall x: exists<=1 y: E(x, y)\nforall y: exists<=1 x: E(x, y) & A(x)\n",
		graphs+"forall x, y: E(x, y) -> A(x) | A(y)\n|E| = 2*n\n",
		"forall x, y: A(x) & A(y) -> E(x, y) | E(y, x)\n|E| <= 3\n",
		"forall x, y: E(x, y) -> F(x, y) | A(y)\n|E| + 2*|F| = n + 1\n",
		"forall x: exists y: E(x, y)\nforall y: A(y) <-> exists x: E(x, y)\nweight A = 2\n",
	) + pick("", "weight E = 2/3\n", "weight E = -1009/35\nweight ~A = 3/2\n") + pick("", "query some: exists x: A(x)\n", "|A| = 2\n", "constant a\nA(a)\n")
}

func TestIntegersAgreeWithGroundingAndWithPrimes(t *testing.T) {
	features := random.All
	features.Irrational = false
	seen := map[string]int{}
	for seed := range 525 {
		text := recurrent(seed / 5)
		if seed%5 == 1 {
			text = random.Graph().Example(seed)
		} else if seed%5 == 4 && seed < 480 {
			text = stepwise(seed / 5)
		} else if seed%5 > 1 {
			text = random.Theory(features).Example(seed)
		}
		theory, err := frontend.Parse("test.c2", []byte(text), nil)
		if err != nil {
			t.Fatal(err)
		}
		compiled, err := passes.Compile(theory, passes.Options{})
		if err != nil {
			t.Fatal(err)
		}
		p, large := compiled.Program, []int{150, 9, 9, 12, 30}[seed%5]+seed%2
		for _, r := range []engine.Request{{From: p.Constants, To: 4}, {From: large, To: large, Stored: seed%4 < 3}, {From: large - 3, To: large, Stored: true}} {
			c := quickJob(t, p, r, rulesFor(true))
			if c == nil && seed%5 == 4 && slices.Contains(p.Kernels(), "residual") && quickJob(t, p, r, rulesFor(false)) != nil { // a search is priced on residues first
				c, _ = chooseBy(t.Context(), p, r, rulesFor(true))
			}
			if c == nil || !c.Spec.Integers || c.Units() == 0 {
				continue
			}
			got := finishTwin(t, p, c)
			if r.To > 4 {
				if other := quickJob(t, p, r, rulesFor(false)); other != nil && describe(finishTwin(t, p, other)) != describe(got) {
					t.Errorf("integers and primes differ at n = %d:\n%s", r.To, text)
				}
				for _, choice := range slices.DeleteFunc(c.Spec.Choices, func(c plan.Choice) bool { return c.Cuts == nil }) {
					seen[p.Sums[choice.Sum].Methods[choice.Method].Kernel()+" "+string(choice.Cuts[1].Split.Rule)]++
				}
				continue
			}
			for _, result := range got {
				want, err := ground.CountWithin(t.Context(), theory, result.N, 3e4)
				if err != nil {
					break
				}
				seen["grounded"]++
				if value, _ := want.Value.Rat(); value.Cmp(result.Count.Rat()) != 0 {
					t.Errorf("got %s at n = %d, want %v:\n%s", result.Count.Fraction(), result.N, value, text)
				}
			}
		}
	}
	t.Log(seen)
	for _, name := range []string{
		"grounded", "cells whole/1", "cells sizes/1", "moments whole/1", "moments sizes/1", "moments steps/1",
		"automaton whole/1", "residual whole/1", "series sizes/1",
	} {
		if seen[name] < 10 {
			t.Errorf("only %d cases of %s", seen[name], name)
		}
	}
}

func TestLongValuesOfFewTermsAreComputedOnIntegers(t *testing.T) {
	deranged, sides, binomial := big.NewInt(1), new(big.Int), big.NewInt(1)
	for m := range int64(30000) {
		deranged.Mul(deranged, big.NewInt(m+1)).Add(deranged, big.NewInt(2*(m%2)-1))
	}
	for k := range int64(701) {
		sides.Add(sides, new(big.Int).Lsh(binomial, uint(k*(700-k))))
		binomial.Mul(binomial, big.NewInt(700-k)).Quo(binomial, big.NewInt(k+1))
	}
	twoTo := func(exponent uint, times int64) *big.Int { return new(big.Int).Lsh(big.NewInt(times), exponent) }
	undecided := twoTo(499500, 1) // tournaments of 1000 without one who always wins, or always loses
	undecided.Sub(undecided, twoTo(498501, 2000)).Add(undecided, twoTo(497503, 999000))
	for _, c := range []struct {
		text string
		n    int
		want *big.Int
	}{
		{derangements, 30000, deranged},
		{derangements + "order all", 30000, new(big.Int).Mul(deranged, new(big.Int).MulRange(1, 30000))},
		{twoSides, 700, sides},
		{"forall x: exists=1 y: F(x, y)", 9999, new(big.Int).Exp(big.NewInt(9999), big.NewInt(9999), nil)},
		{"forall x: A(x) | B(x)\nforall x: ~A(x) | ~B(x)\n|A| = 9000", 30000, new(big.Int).Binomial(30000, 9000)},
		{graphs + "|E| = 2*n", 5000, new(big.Int).Binomial(5000*4999/2, 5000)},
		{tournaments + "forall x: (exists y: E(x, y)) & (exists y: E(y, x))", 1000, undecided},
	} {
		p := compile(t, c.text, passes.Options{})
		job, err := choose(t.Context(), p, engine.Request{From: c.n, To: c.n})
		if err != nil || !job.Spec.Integers {
			t.Fatalf("not on integers, or the error %v:\n%s", err, c.text)
		}
		if finishTwin(t, p, job)[0].Count.Fraction() != c.want.String() {
			t.Errorf("wrong value:\n%s", c.text)
		}
	}
}

func TestARangeOfLongValuesIsOneWalkOnIntegers(t *testing.T) {
	const last = 700
	histories, words := []*big.Int{big.NewInt(1)}, []*big.Int{big.NewInt(1), big.NewInt(101)}
	for n := range int64(last) {
		histories = append(histories, new(big.Int).Mul(histories[n], big.NewInt(1+n+n*(n-1)/2)))
		next := new(big.Int).Add(words[n], words[n+1])
		words = append(words, next.Mul(next, big.NewInt(100)))
	}
	for text, want := range map[string][]*big.Int{
		"forall x, y: E(x, y) -> y < x\nforall x: exists<=2 y: E(x, y)": histories,
		"forall x, y: y = x + 1 -> ~(A(x) & A(y))\nweight ~A = 100":     words,
	} {
		p := compile(t, "order all\n"+text, passes.Options{})
		job, err := choose(t.Context(), p, engine.Request{From: 0, To: last})
		if err != nil || job == nil || !job.Spec.Integers {
			t.Fatalf("not one job on integers, or the error %v:\n%s", err, text)
		}
		for n, got := range finishTwin(t, p, job) {
			if got.Count.Fraction() != new(big.Int).Mul(want[n], new(big.Int).MulRange(1, int64(n))).String() {
				t.Fatalf("wrong value at n = %d:\n%s", n, text)
			}
		}
	}
}

func TestAWrongUnitOnIntegersIsNeverAnAnswer(t *testing.T) {
	for _, text := range []string{derangements, twoSides} {
		p, request := compile(t, text, passes.Options{}), engine.Request{From: 300, To: 300, Stored: true}
		results := compute(t, quickJob(t, p, request, rulesFor(true)).Job)
		for wrong, right := range results {
			for _, at := range []int{0, 1, 2, len(right) / 2, len(right) - 1} {
				c, failure := quickJob(t, p, request, rulesFor(true)), error(nil)
				if c.Add(wrong, right[:at]) == nil {
					t.Error("a short result was taken")
				}
				right[at] ^= 2
				for unit, result := range results {
					failure = errors.Join(failure, c.Add(unit, result))
				}
				right[at] ^= 2
				// The first of the two primes has no say, nor has a row that the last step drops.
				got, _, err := c.Finish(t.Context())
				if failure == nil && !errors.Is(err, kernel.ErrCheck) && describe(got) != describe(finishTwin(t, p, c)) {
					t.Errorf("a wrong byte %d of unit %d gave another value, or the error %v", at, wrong, err)
				}
			}
		}
	}
}

func TestStoredJobsOnIntegersAreCheckedAsInput(t *testing.T) {
	p := compile(t, derangements, passes.Options{})
	for name, spoil := range map[string]func(*plan.Job){
		"rule":      func(j *plan.Job) { j.Choices[0].Cuts[1].Split.Rule = plan.BySizes },
		"parts":     func(j *plan.Job) { j.Choices[0].Cuts[1].Split.Parts = 0 },
		"check":     func(j *plan.Job) { j.Choices[0].Cuts[0].Split = plan.Split{Parts: 2, Rule: plan.ByNodes} },
		"method":    func(j *plan.Job) { j.Choices[0].Method = 1 - j.Choices[0].Method },
		"cuts":      func(j *plan.Job) { j.Choices[0].Cuts = j.Choices[0].Cuts[:1] },
		"precision": func(j *plan.Job) { j.Precision = 100 },
	} {
		c := quickJob(t, p, engine.Request{From: 300, To: 300, Digits: 5, Stored: true}, rulesFor(false))
		spec := quickJob(t, p, engine.Request{From: 300, To: 300, Stored: true}, rulesFor(true)).Spec
		spoil(&spec)
		if _, err := c.Restore(t.Context(), spec); err == nil || !strings.Contains(err.Error(), "malformed") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
