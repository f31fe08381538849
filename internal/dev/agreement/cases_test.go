package agreement

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/passes"
)

func power(base *big.Int, exponent int) *big.Int {
	return new(big.Int).Exp(base, big.NewInt(int64(exponent)), nil)
}

func small(x int) *big.Int { return big.NewInt(int64(x)) }

func binomial(n, k int) *big.Int { return new(big.Int).Binomial(int64(n), int64(k)) }

// pascalRow returns k ↦ C(n, k).
func pascalRow(n int) func(int) *big.Int {
	row := []*big.Int{small(1)}
	for k := range n {
		row = append(row, new(big.Int).Quo(product(row[k], small(n-k)), small(k+1)))
	}
	return func(k int) *big.Int { return row[k] }
}

func product(factors ...*big.Int) *big.Int {
	result := small(1)
	for _, factor := range factors {
		result.Mul(result, factor)
	}
	return result
}

func sum(from, to, step int, term func(i int) *big.Int) *big.Int {
	total := new(big.Int)
	for i := from; i <= to; i += step {
		total.Add(total, term(i))
	}
	return total
}

func repeat(count int, separator, format string) string {
	items := make([]string, count)
	for i := range items {
		items[i] = fmt.Sprintf(format, i)
	}
	return strings.Join(items, separator)
}

const graph = "forall x: ~E(x, x)\nforall x, y: E(x, y) -> E(y, x)\n"

// fourColourings counts graphs with a proper colouring, by the sizes of the colour classes.
func fourColourings(n int) *big.Int {
	// join splits some vertices in two, with any edges between the sides.
	join := func(size int, side func(int) *big.Int) *big.Int {
		ways := pascalRow(size)
		return sum(0, size, 1, func(k int) *big.Int {
			return new(big.Int).Lsh(product(ways(k), side(k), side(size-k)), uint(k*(size-k)))
		})
	}
	return join(n, func(size int) *big.Int { return join(size, func(int) *big.Int { return small(1) }) })
}

// smokers is the weight of friends and smokers with the factor p/q, times q^(n²),
// where some known people do not smoke. With s smokers, s·(n−s) arcs weigh p + q and the others 2p.
func smokers(n, known, p, q int) *big.Int {
	total, crossing, cut := small(0), small(1), 0
	for s := 0; s <= n/2 && s <= n-known; s++ {
		step := s*(n-s) - cut
		total.Mul(total, power(small(2*p), step))
		crossing.Mul(crossing, power(small(p+q), step))
		ways := binomial(n-known, s)
		if cut += step; 2*s != n && s >= known {
			ways.Add(ways, binomial(n-known, n-s))
		}
		total.Add(total, product(ways, crossing))
	}
	return product(total, power(small(2*p), n*n-cut))
}

// overPowerOfTwo writes x/2^exponent in lowest terms.
func overPowerOfTwo(x *big.Int, exponent uint) string {
	common := min(x.TrailingZeroBits(), exponent)
	return fmt.Sprint(new(big.Int).Rsh(x, common), "/", new(big.Int).Lsh(small(1), exponent-common))
}

// Each of these is far past grounding, or once went wrong.
func TestClosedForms(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, text string
		n          int
		want       any
	}{
		{"predicates that touch no pair", "forall x: " + repeat(40, " | ", "P%d(x)"), 50, power(big.NewInt(1<<40-1), 50)},
		{"no model", "forall x: P(x) & ~P(x)", 30, 0},
		{"no cell and no element", "forall x: A(x) | B(x)\nforall x: ~A(x)\nforall x: ~B(x)", 0, 1},
		{"functions", "forall x: exists=1 y: F(x, y)", 3000, power(small(3000), 3000)},
		{"a large out-degree", "forall x: exists=40 y: F(x, y)", 90, power(binomial(90, 40), 90)},
		{"a one-sided modulus", "forall x: exists=1 mod 12 y: E(x, y)", 40, power(sum(1, 40, 12, pascalRow(40)), 40)},
		{"a large modulus", "forall x: exists=2 mod 31 y: E(x, y)", 70, power(sum(2, 70, 31, pascalRow(70)), 70)},
		{"even degrees", graph + "forall x: exists=0 mod 2 y: E(x, y)", 300, power(small(2), 299*298/2)},
		{"few edges", graph + "|E| = 2*n", 60, binomial(60*59/2, 60)},
		{"edges modulo 11", "predicate E/2\n|E| = 2 mod 11", 100, sum(2, 100*100, 11, pascalRow(100*100))},
		{
			// Half of the graphs have an even number, if any edge is possible.
			"an even number of edges across", graph + "forall x, y: E(x, y) -> (A(x) <-> ~A(y))\n|E| = 0 mod 4", 200,
			sum(0, 200, 1, func(a int) *big.Int { return new(big.Int).Lsh(binomial(200, a), uint(max(a*(200-a)-1, 0))) }),
		},
		{"a long step", "order fixed\nforall x, y: y = x + 30 -> (A(x) -> A(y))", 31, 3 << 29},
		{"a step past the end", "order fixed\nforall x, y: y = x + 40 -> (A(x) -> A(y))", 30, 1 << 30},
		{"terms that merge", "weight P = 1/143\nweight ~P = 10/143\nP -> forall x: A(x)\n~P -> forall x: ~A(x)", 2, "1/13"},
		{"a weight that is a prime in use", "weight P = 1/1125899906842597\nforall x: P(x)", 2, "1/" + power(big.NewInt(1125899906842597), 2).String()},
		{
			"four colours",
			graph + "forall x: oneof(" + repeat(4, ", ", "C%d(x)") + ")\n" + repeat(4, "\n", "forall x, y: E(x, y) -> ~(C%d(x) & C%[1]d(y))"),
			500, fourColourings(500),
		},
		{
			"friends and smokers", "soft ln(3/2): Sm(x) & Fr(x, y) -> Sm(y)",
			1000, overPowerOfTwo(smokers(1000, 0, 3, 2), 1000*1000),
		},
		{
			"evidence on many constants",
			"constant " + repeat(1000, ", ", "c%d") + "\n" + repeat(1000, "\n", "~Sm(c%d)") + "\nsoft ln(2): Sm(x) & Fr(x, y) -> Sm(y)",
			1004, smokers(1004, 1000, 2, 1),
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			expectValue(t, parse(t, "case.c2", c.text, nil), passes.Options{}, c.n, fmt.Sprint(c.want))
		})
	}
}

func TestEveryPrintedDigitIsRight(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, text string
		n, digits  int
		want       string // the value, and then each query
	}{
		{"huge", "soft 1000: P(x)\nforall x: P(x)", 1000, 15, "3.03321539680209e+434294"},
		{"tiny", "soft -1000: P(x)\nforall x: P(x)", 2, 15, "2.57653587296115e-869"},
		{"exactly 0 by cancelling", "soft 1: P(x)\nsoft -1: P(x)\nweight P = -1", 5, 15, "0"},
		{"nearly 0 by cancelling", "soft 1e-40: P(x)\nweight ~P = -1", 1, 15, "1e-40"},
		{"a tie", "soft 1: A(x)\nquery q: B & C & D\npredicate B/0, C/0, D/0", 1, 2, "30 0.12"},
		{
			"0 modulo the largest primes",
			"exists x: A(x)\nweight ~A = 803469022129363830983252105549824829335932177525781212830538\nsoft 1: B(x)",
			2, 15, "2.22169143711284e+61",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := mustSolve(t, compile(t, parse(t, "case.c2", c.text, nil), passes.Options{}), c.n, c.n, c.digits)[0]
			got := r.Count.Fraction()
			for _, q := range r.Queries {
				got += " " + q.Fraction()
			}
			if got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

// The value rises with each weight, so exact factors just below and above e^1.1 and
// e^1.5 bracket it. The query's two weights then bracket its probability.
func TestIrrationalDigitsLieBetweenExactOnes(t *testing.T) {
	t.Parallel()
	const n, text = 40, "constant a\nsoft %s: Sm(x) & Fr(x, y) -> Sm(y)\nsoft %s: Sm(x) -> Ca(x)\nquery q: Sm(a)"
	exact := func(first, second string) (value, share *big.Rat) {
		r := mustSolve(t, compile(t, parse(t, "exact.c2", fmt.Sprintf(text, first, second), nil), passes.Options{}), n, n, 0)[0]
		return r.Count.Rat(), new(big.Rat).Mul(r.Count.Rat(), r.Queries[0].Rat())
	}
	low, lowShare := exact("ln(3.004166023946433112058407)", "ln(4.481689070338064822602055)")
	high, highShare := exact("ln(3.004166023946433112058408)", "ln(4.481689070338064822602056)")
	r := mustSolve(t, compile(t, parse(t, "real.c2", fmt.Sprintf(text, "1.1", "1.5"), nil), passes.Options{}), n, n, 15)[0]
	for _, bound := range []*big.Rat{low, high} {
		if !isRounding(r.Count.Rat(), bound, 15) {
			t.Errorf("the value %s is not within its bounds", r.Count.Decimal(15))
		}
	}
	for _, bound := range []*big.Rat{new(big.Rat).Quo(lowShare, high), new(big.Rat).Quo(highShare, low)} {
		if !isRounding(r.Queries[0].Rat(), bound, 15) {
			t.Errorf("the probability %s is not within its bounds", r.Queries[0].Decimal(15))
		}
	}
}

func TestRefusalsNameTheirCause(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		text    string
		options passes.Options
		want    string
	}{
		{graph + "forall x: exists=1 mod 2 y: E(x, y)", passes.Options{Encoding: "classic"}, "f.c2:3:11: the classic encoding has no rule for mod"},
		{graph + "forall x: exists=2 y: E(x, y)", passes.Options{Encoding: "direct", Kernel: "cells"}, "leaves counters in its table"},
		{"order fixed\nforall x: P(x) | Q(x)\nforall x, y: P(x) & Q(y) -> x < y", passes.Options{Kernel: "moments"}, "f.c2:3:29: the moments kernel cannot serve this sentence: the weight of a pair depends on the order"},
		{"forall x, y: x != y -> (E(x, y) <-> ~E(y, x))\nforall x: exists=2 y: E(x, y)", passes.Options{Kernel: "moments"}, "has no logarithm"},
		{"forall x, y: " + repeat(20, " & ", "(P%d(x) & E(x, y) -> P%[1]d(y))"), passes.Options{}, "f.c2:1:1: the number of cells reaches 4097, and the limit is 4096"},
		{repeat(20, "\n", "exists x: P%d(x)"), passes.Options{Without: []string{"tangles", "alike"}}, "the limit is 20000"},
		{"forall x: exists<=999 y: E(x, y)\nforall x: exists<=999 y: E(y, x)", passes.Options{}, "combinations of counts"},
		{repeat(400, "\n", "forall x: (exists>=%d y: E(x, y)) -> exists>=%[1]d y: E(y, x)"), passes.Options{}, "the number of thresholds"},
		{"forall x: P(x)", passes.Options{Without: []string{"nothing"}}, `there is no optimisation "nothing"`},
	} {
		if _, err := passes.Compile(parse(t, "f.c2", c.text, nil), c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s\ngot %v, want %s", c.text, err, c.want)
		}
	}
	for _, c := range []struct {
		text string
		n    int
		want string
	}{
		{"constant a, b\nP(a)", 1, "n must be at least 2"},
		{"forall x: exists=2 mod 31 y: E(x, y)", 126, "the limit is 125"},
		{graph + "forall x: exists=5 y: E(x, y)", 1_000_000_000, "the limit"},
	} {
		if _, err := solve(t.Context(), compile(t, parse(t, "f.c2", c.text, nil), passes.Options{}), c.n, c.n, 0); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s\ngot %v, want %s", c.text, err, c.want)
		}
	}
}
