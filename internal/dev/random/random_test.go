package random

import (
	"flag"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/ground"
	"github.com/c2gen/c2gen/ir"
)

var samples = flag.Int("samples", 300, "the number of files to draw for each test")

func parse(t *testing.T, text string) *ir.Theory {
	t.Helper()
	theory, err := frontend.Parse("random.c2", []byte(text), nil)
	if err != nil {
		t.Fatalf("%v\nin\n%s", err, text)
	}
	return theory
}

func value(t *testing.T, theory *ir.Theory, n int) ground.Number {
	t.Helper()
	result, err := ground.Count(t.Context(), theory, n)
	if err != nil {
		t.Fatalf("%v\nin\n%s", err, theory.Source.Text)
	}
	return result.Value
}

// A file is telling if its sentences leave some weight and remove some.
func TestMostFilesAreTelling(t *testing.T) {
	for name, c := range map[string]struct {
		files *rapid.Generator[string]
		n     int
	}{"none": {Theory(Options{}), 3}, "all": {Theory(All), 3}, "graph": {Graph(), 4}} {
		zero, telling := 0, 0
		for seed := range *samples {
			theory := parse(t, c.files.Example(seed))
			constrained := value(t, theory, c.n)
			theory.Sentences = nil
			if constrained.IsZero() {
				zero++
			} else if constrained.String() != value(t, theory, c.n).String() {
				telling++
			}
		}
		t.Logf("%s: of %d files, %d are telling and %d have the value 0", name, *samples, telling, zero)
		if 3*telling < 2**samples {
			t.Errorf("%s: fewer than two files in three are telling", name)
		}
	}
}

func TestSplitsAddUp(t *testing.T) {
	exact := All
	exact.Irrational = false
	for _, splits := range []*rapid.Generator[Split]{TheorySplit(exact), GraphSplit()} {
		for seed := range *samples {
			split := splits.Example(seed)
			whole, ok := value(t, parse(t, split.Text), 2).Rat()
			with, _ := value(t, parse(t, split.With()), 2).Rat()
			without, _ := value(t, parse(t, split.Without()), 2).Rat()
			if !ok || new(big.Rat).Add(with, without).Cmp(whole) != 0 {
				t.Fatalf("%v + %v is not %v for\n%s", with, without, whole, split.With())
			}
		}
	}
}

func TestOptionsSwitchFeatures(t *testing.T) {
	draw := func(o Options) string {
		var files strings.Builder
		for seed := range *samples {
			files.WriteString(Theory(o).Example(seed))
		}
		return files.String()
	}
	plain := draw(Options{})
	for mark, o := range map[string]Options{
		"exists=":      {Counting: true},
		"exists<=":     {ClosedCounting: true},
		" mod ":        {Counting: true, Mod: true},
		" z:":          {Nesting: true},
		"x != y":       {Equality: true},
		"oneof":        {OneOf: true},
		"W(":           {Arities: true},
		"|E|":          {Cardinalities: true},
		"(x, a)":       {Constants: true},
		"x < y":        {Order: true},
		"+ 1 mod n":    {Order: true, Steps: true},
		"weight ~":     {Weights: true},
		"soft ln(":     {Soft: true},
		"soft 1.5":     {Irrational: true},
		"query":        {Queries: true},
		"distribution": {Distributions: true},
	} {
		if strings.Contains(plain, mark) || !strings.Contains(draw(o), mark) {
			t.Errorf("%q should appear with %+v, and not without", mark, o)
		}
	}
}
