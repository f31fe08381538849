package agreement

import (
	"slices"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes"
)

// A rule that stops firing leaves every value right, so only the plan can show it.
func TestEverySumKeepsItsExponent(t *testing.T) {
	t.Parallel()
	const (
		bounded = graph + "forall x: exists<=3 y: E(x, y)\nsoft 1.1: A(x) & E(x, y) -> A(y)\nsoft -0.5: A(x)\nconstant a, b\n"
		layers  = graph + "forall x: oneof(A(x), B(x), C(x), D(x), F(x), G(x), H(x), I(x))\nconstant a, b\nforall x, y: E(x, y) -> " +
			"A(x) & B(y) | B(x) & (A(y) | C(y)) | C(x) & (B(y) | D(y)) | D(x) & (C(y) | F(y)) | " +
			"F(x) & (D(y) | G(y)) | G(x) & (F(y) | H(y)) | H(x) & (G(y) | I(y)) | I(x) & H(y)\n"
	)
	for text, want := range map[string]string{
		"forall x: exists y: M(x, y)\nforall y: exists x: M(x, y)": "cells: O(n) terms",
		bounded + "query q: A(a)":                                  "moments: O(n^3) products",
		bounded + "query q: A(a) & ~A(b)":                          "moments: O(n^3) products",
		bounded + "query q: E(a, b)":                               "moments: O(n^3) products",
		layers + "query q: A(a)":                                   "elimination: O(n^3) terms",
		layers + "query q: E(a, b)":                                "elimination: O(n^3) terms",
	} {
		for i, sum := range compile(t, parse(t, "f.c2", text, nil), passes.Options{}).Sums {
			if !slices.ContainsFunc(sum.Methods, func(m plan.Method) bool { return strings.HasPrefix(m.Name, want) }) {
				t.Errorf("sum %d has no method %q:\n%s", i+1, want, text)
			}
		}
	}
}
