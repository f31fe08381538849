package ground

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/big"
	"os"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/dev/random"
	"github.com/c2gen/c2gen/ir"
)

func TestMain(m *testing.M) {
	// A default, which the command line overrides.
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

const cubic = `forall x: ~E(x, x)
forall x, y: E(x, y) -> E(y, x)
forall x: exists=3 y: E(x, y)`

func parse(t rapid.TB, text string) *ir.Theory {
	t.Helper()
	theory, err := frontend.Parse("test.c2", []byte(text), nil)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return theory
}

func TestKnownResults(t *testing.T) {
	for _, c := range []struct {
		name, text string
		n          int
		want       string // the value, the queries and the distribution
	}{
		{"cubic graphs", cubic, 8, "19355 [] []"},
		{"empty domain", "predicate Z/0, P/1\nforall x: false", 0, "2 [] []"},
		{"no witness in the empty domain", "exists x: true", 0, "0 [] []"},
		{"unused variable", "exists=3 x: Z", 3, "1 [] []"},
		{"unmentioned atoms", "forall x, y: T(x, y, x)", 3, "262144 [] []"},
		{"weights that cancel", "predicate P/1\nweight P = -1\ndistribution P", 2, "0 [] [{[0] 1} {[1] -2} {[2] 1}]"},
		{"zero to the zero", "predicate P/1\nweight P = 0\nweight ~P = 0", 0, "1 [] []"},
		{"constants take every place", "order all\nconstant a, b\nb = a + 1", 4, "6 [] []"},
		{"an element follows itself", "order fixed\nforall x: x = x + 1 mod n", 1, "1 [] []"},
		{"soft and query", "soft 0.5: P(x)\nquery q: forall x: P(x)", 2, "1 + 2*e^(1/2) + 1*e^(1) [1*e^(1)] []"},
		{"negative congruence", "predicate P/1\n|P| - 5 = 2 mod 3", 4, "5 [] []"},
		{"fractional congruence", "predicate P/1\n1/2*|P| = 1 mod 2", 4, "6 [] []"},
		{"huge bound", "predicate P/1\n|P| < 1e30*n", 4, "16 [] []"},
		{"huge modulus", "predicate P/1\n0 - |P| = 999 mod 1000", 4, "4 [] []"},
		{"deep nesting", strings.Repeat("forall x: exists y: ", 40) + "E(x, y)", 3, "343 [] []"},
	} {
		t.Run(c.name, func(t *testing.T) {
			r, err := Count(t.Context(), parse(t, c.text), c.n)
			if err != nil {
				t.Fatal(err)
			}
			if got := fmt.Sprint(r.Value, r.Queries, r.Distribution); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestBadSizes(t *testing.T) {
	for n, want := range map[int]string{-1: "negative", 1: "below the number of constants"} {
		if _, err := Count(t.Context(), parse(t, "constant a, b\nP(a)"), n); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("n = %d: got error %v, want %q", n, err, want)
		}
	}
}

func TestRefusesWhatIsTooLarge(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		n    int
	}{
		"elements":     {"forall x: P(x)", 1_000_000_000},
		"grounding":    {cubic, 5000},
		"states":       {cubic, 30},
		"cardinality":  {"predicate T/9\n|T| = 1", 100},
		"free atoms":   {"predicate T/9", 100},
		"placements":   {"order all\nconstant a, b, c, d, e, f\nT(a, b, c, d, e, f)", 50},
		"coefficients": {"predicate P/1, Q/1\n|P| = 1e30*|Q|", 2},
		"exponent":     {"soft 1e6: E(x, y)", 11},
	} {
		if _, err := countWithin(&budget{ctx: t.Context(), limit: 4 << 20}, parse(t, c.text), c.n); !errors.Is(err, ErrTooLarge) {
			t.Errorf("%s: got error %v, want ErrTooLarge", name, err)
		}
	}
}

func TestStopsWithContext(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := Count(ctx, parse(t, cubic), 40); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got error %v, want the context's", err)
	}
}

// A small limit makes the count move to a new circuit often.
func TestDroppingGarbageKeepsTheResult(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		theory := parse(rt, random.Theory(random.All).Draw(rt, "file"))
		got, err := countWithin(&budget{ctx: t.Context(), limit: 1 << 20}, theory, 3)
		if errors.Is(err, ErrTooLarge) {
			rt.Skip(err)
		}
		want, wantErr := Count(t.Context(), theory, 3)
		if err != nil || wantErr != nil || fmt.Sprint(got) != fmt.Sprint(want) {
			rt.Fatalf("got %v, %v; want %v, %v", got, err, want, wantErr)
		}
	})
}

func TestFloat(t *testing.T) {
	tiny := new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Exp(big.NewInt(10), big.NewInt(200), nil))
	for want, terms := range map[string][]term{
		"0.000000000000000000000000000000e+00":    nil,
		"3.333333333333333333333333333333e-01":    {{big.NewRat(1, 3), rat(0)}},
		"2.718281828459045235360287471353e+00":    {{rat(1), rat(1)}},
		"-3.678794411714423215955237701615e-01":   {{rat(-1), rat(-1)}},
		"2.806663360426123179318385818572e+43429": {{rat(1), rat(100_000)}},
		// (e^tiny - 1)², in which 400 digits cancel.
		"1.000000000000000000000000000000e-400": {{rat(1), rat(0)}, {rat(-2), tiny}, {rat(1), new(big.Rat).Add(tiny, tiny)}},
	} {
		if got := newNumber(terms).Float(120).Text('e', 30); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
