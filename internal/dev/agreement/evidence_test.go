package agreement

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/dev/random"
	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes"
)

// ofEvidence names the optimisations that are tested here, on files that have a database.
var ofEvidence = []string{"network", "singles", "spell"}

func withDatabase(c random.Case) (o frontend.Options) {
	if c.Database != "" {
		o.Evidence = []frontend.Database{{Name: "random.db", Data: []byte(c.Database)}}
	}
	return o
}

func parseCase(t *rapid.T, c random.Case) *ir.Theory {
	theory, err := withDatabase(c).Parse("random.c2", []byte(c.Text))
	if err != nil && strings.Contains(err.Error(), "both true and false") {
		t.Skip("a sentence happens to be a fact that the database contradicts")
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, c.Text)
	}
	theory.Source.Text += "# with\n" + c.Database
	return theory
}

func TestDomainsEvidenceAndMarginalsAgreeWithGrounding(t *testing.T) {
	t.Parallel()
	for name, o := range map[string]passes.Options{
		"auto":        {},
		"network":     {Without: []string{"singles"}},
		"by residual": {Without: []string{"singles", "spell"}, Kernel: "residual"},
		"gaussian":    {Without: []string{"singles"}, Kernel: "moments"},
		"sorts":       {Without: []string{"network", "spell"}},
		"canonical":   choices["canonical"],
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			made := census{}
			rapid.Check(t, func(t *rapid.T) {
				rapid.SliceOfN(rapid.Bool(), len(name), len(name)).Draw(t, "what makes the cases of each choice its own")
				theory := parseCase(t, random.Evidence().Draw(t, "case"))
				agreeWithGrounding(t, theory, facts.LeastN(theory)+2, func(yield func(candidate) bool) {
					compiled, err := passes.Compile(theory, o)
					switch {
					case err == nil && isVast(compiled.Program):
						made["vast"]++
					case err == nil:
						p := compiled.Program
						for what, has := range map[string]bool{
							"networks": slices.Contains(p.Kernels(), "network"), "spelt": p.Spelt != nil, "domains": len(p.Domains) > 1,
							"picked": slices.ContainsFunc(p.Shares, func(s plan.Share) bool { return len(s.Terms) > 0 && s.Terms[0].Ways != "" }),
						} {
							if has {
								made[what]++
							}
						}
						yield(candidate{name, p})
					case errors.As(err, new(*limit.Error)), o.Kernel != "" && errors.Is(err, errors.ErrUnsupported):
						yield(candidate{name, nil})
					default:
						t.Fatalf("%v\n%s", err, theory.Source.Text)
					}
				}, made)
			})
			made.require(t, 40, name, "domains")
			if name == "sorts" {
				made.require(t, 3, "picked")
			}
			if name == "network" {
				made.require(t, 40, "networks")
				made.require(t, 8, "spelt")
			}
		})
	}
}

func TestAWarningOfBrokenRulesMeansTheValue0(t *testing.T) {
	t.Parallel()
	made := census{}
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			theory := parseCase(t, random.Evidence().Draw(t, "case"))
			if !slices.ContainsFunc(theory.Warnings, func(w *ir.Error) bool { return strings.Contains(w.Message, "breaks") }) {
				continue
			}
			_, results := grounded(t, theory, facts.LeastN(theory)+2)
			for _, want := range results {
				if made["warned"]++; !want.Value.IsZero() {
					t.Fatalf("%v, but the value is %v\n%s", theory.Warnings, want.Value, theory.Source.Text)
				}
			}
		}
	})
	made.require(t, 30, "warned")
}

func TestFormattingKeepsTheValueOfAFileWithADatabase(t *testing.T) {
	t.Parallel()
	made := census{}
	rapid.Check(t, func(t *rapid.T) {
		c := random.Evidence().Draw(t, "case")
		theory := parseCase(t, c)
		text, err := withDatabase(c).Format("random.c2", []byte(c.Text))
		if err != nil {
			t.Fatal(err)
		}
		_, want := grounded(t, theory, facts.LeastN(theory)+1)
		_, got := grounded(t, parse(t, "tidy.c2", text, nil), facts.LeastN(theory)+1)
		for i := range min(len(want), len(got)) {
			if made["compared"]++; fmt.Sprint(*got[i]) != fmt.Sprint(*want[i]) {
				t.Fatalf("got %v, want %v\n%s\nbecame\n%s", *got[i], *want[i], theory.Source.Text, text)
			}
		}
	})
	made.require(t, 100, "compared")
}
