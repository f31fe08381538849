package frontend_test

import (
	"strings"
	"testing"

	"github.com/c2gen/c2gen/frontend"
)

func TestWarnings(t *testing.T) {
	for _, c := range []struct {
		name, text string
		want       []string
	}{
		{"a.c2", "forall x: P(x)\nn = 10", []string{`a.c2:2:1: warning: "n = 10" is a sentence`}},
		{"a.c2", "param k = 3\nn = k\nn = 2*k", []string{`"domain k"`, `"domain …"`}},
		{"a.c2", "predicate P/1\n10 = n\nn = 2*|P|\nn = 0 mod 2\nn >= 3\nn = n*n\nn = 1 | n = 2\nquery q: n = 3", nil},
		{"a.c2", "forall x, y: SUC(x, y) -> FIRST(x)", nil},
		{"a.wfomcs", "\\forall X: (\\forall Y: (SUC(X,Y) -> ~SUC(Y,X) & ~FIRST(Y) & ~LAST(X)))\nn = 3", []string{"a.wfomcs:1:25: warning: SUC is", "FIRST is", "LAST is"}},
		{"a.wfomcs", "\\forall X: (\\forall Y: (PRED(X,Y) -> First(X)))\nn = 3", nil},
		{"a.mln", "1.5 LAST(X)\nV = 3", []string{"LAST is"}},
	} {
		theory, err := frontend.Parse(c.name, []byte(c.text), nil)
		if err != nil {
			t.Fatal(err)
		}
		if len(theory.Warnings) != len(c.want) {
			t.Errorf("%q: got %v, want %q", c.text, theory.Warnings, c.want)
			continue
		}
		for i, warning := range theory.Warnings {
			if !strings.Contains(warning.Error(), c.want[i]) {
				t.Errorf("%q: got %v, want %q", c.text, warning, c.want[i])
			}
		}
	}
}
