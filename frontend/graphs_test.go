package frontend

import (
	"strings"
	"testing"
)

func TestGraphPropertiesInEachFormat(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"f.c2", "predicate E/2\n~TREE[E] | 2*Components[E] <= n\ndistribution E, components[E]", "~tree[E] | 2*components[E] <= n\ndistribution E, components[E]\n"},
		{"f.c2", "predicate E/2, tree/0\ntree & forest[E]", "tree & forest[E]\n"},
		{"f.wfomcs", "\\forall X: (~E(X,X)) & (Tree[E] | components[E] >= 2)\nV = 5", "tree[E] | components[E] >= 2\ndomain 5\n"},
		{"f.wfomcs", "\\forall X: (~E(X,X))\nV = 5\nacyclic[E]\n2 components[E] + |E| >= 3", "acyclic[E]\n2*components[E] + |E| >= 3\n"},
		{"f.mln", "~E(X,X).\n1.5 bipartite[E]\nv = 4", "soft 1.5: bipartite[E]\ndomain 4\n"},
		{"f.mln", "E-1(p, p)\nconnected[E-1].\n1.5 !forest[E-1] v components[E-1] = 2", "connected[E_1]\nsoft 1.5: ~forest[E_1] | components[E_1] = 2\n"},
	} {
		got, err := Format(c.name, []byte(c.text), nil)
		if err != nil || !strings.HasSuffix(got, c.want) {
			t.Errorf("%s\nbecame\n%s%v", c.text, got, err)
		}
	}
}

func TestFaultsOfGraphProperties(t *testing.T) {
	for line, want := range map[string]string{
		"connected[F]":             "2:11: unknown predicate F",
		"query q: tree[P]":         "2:15: tree[…] needs a binary predicate for its edges, and P has arity 1",
		"components[P] = 2":        "2:12: components[…] needs a binary predicate",
		"components[E]":            "2:1: expected a formula, found a number",
		"connected[E] = 1":         "2:1: expected a number, found a formula",
		"distribution tree[E]":     "2:14: tree[…] is true or false",
		"weight E = components[E]": "2:12: a weight cannot use components",
		"connected(E)":             "the graph property is written connected[E]",
	} {
		_, err := Parse("f.c2", []byte("predicate E/2, P/1\n"+line), nil)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", line, err, want)
		}
	}
}
