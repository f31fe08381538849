package agreement

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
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

// sourcesOf names the ways in which a program's graph layers work.
func sourcesOf(p *plan.Program) (names []string) {
	for _, sum := range p.Sums {
		m := sum.Methods[0]
		if g := m.Graph; g != nil {
			for name, has := range map[string]bool{
				"trees": g.Trees != nil, "ends": g.Ends != nil, "strong": g.Forward != nil, "inner": g.Inner != nil,
				"kinds": g.Vertices > 1, "bystanders": g.Vertices < len(g.Kinds), "excess": len(m.Tests) > 0,
			} {
				if has && !slices.Contains(names, name) {
					names = append(names, name)
				}
			}
		}
	}
	return names
}

func TestGraphPropertiesAgreeWithGrounding(t *testing.T) {
	t.Parallel()
	for name, o := range map[string]passes.Options{"auto": {}, "by cells": {Kernel: "cells"}, "gaussian": {Kernel: "moments"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			made := census{}
			rapid.Check(t, func(t *rapid.T) {
				rapid.SliceOfN(rapid.Bool(), len(name), len(name)).Draw(t, "what makes the cases of each choice its own")
				theory := parseCase(t, random.Shapes().Draw(t, "case"))
				agreeWithGrounding(t, theory, max(facts.LeastN(theory)+1, 5), func(yield func(candidate) bool) {
					compiled, err := passes.Compile(theory, o)
					switch {
					case err == nil && isVast(compiled.Program):
						made["vast"]++
					case err == nil:
						for _, source := range sourcesOf(compiled.Program) {
							made[source]++
						}
						yield(candidate{name, compiled.Program})
					case errors.As(err, new(*limit.Error)), errors.Is(err, errors.ErrUnsupported) && (o.Kernel != "" || theory.Order != ir.Unordered):
						yield(candidate{name, nil})
					default:
						t.Fatalf("%v\n%s", err, theory.Source.Text)
					}
				}, made)
			})
			made.require(t, 40, name)
			if name == "auto" {
				made.require(t, 4, "trees", "ends", "strong", "inner", "kinds", "bystanders", "excess")
			}
		})
	}
}

const simple = "forall x: ~E(x, x)\nforall x, y: E(x, y) -> E(y, x)\n"

// Most sizes are beyond grounding. The values follow from Cayley's formulas, or are those of the OEIS.
func TestKnownNumbersOfGraphs(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		text string
		n    int
		want string
	}{
		{simple + "tree[E]", 100, "1" + strings.Repeat("0", 196)},
		{simple + "forest[E]", 8, "561948"},
		{simple + "connected[E]", 8, "251548592"},
		{simple + "bipartite[E]", 8, "2922446"},
		{simple + "connected[E]\nforall x: exists=3 y: E(x, y)", 12, "11543439600"},
		{simple + "tree[E]\nforall x: exists<=2 y: E(x, y)", 12, "239500800"},
		{"predicate E/2\nacyclic[E]", 8, "783702329343"},
		{"acyclic[E]\nforall y: exists<=1 x: E(x, y)", 9, "100000000"},
		{"acyclic[E] & connected[E]\nforall y: exists<=1 x: E(x, y)\nforall x: exists<=1 y: E(x, y)", 7, "5040"},
		{"forall x: ~E(x, x)\nstrongly_connected[E]", 8, "63519209389664176"},
		{"strongly_connected[E]\nforall x: exists=1 y: E(x, y)", 8, "5040"},
		{"predicate E/2, P/1\nforall x: exists=1 y: ~E(x, y) & P(y)\ntree[E]", 3, "33"},
		{simple + "constant a, b\nE(a, b)\ntree[E]", 100, "2" + strings.Repeat("0", 194)},
		{"domain a = n\ndomain b = 4\npredicate E(a, b)\ntree[E]", 10, "262144000"},
	} {
		r, _ := solveWith(t, frontend.Options{}, "f.c2", c.text, c.n, 0, nil)
		if got := r.Count.Fraction(); got != c.want {
			t.Errorf("%s\nn=%d: got %s, want %s", c.text, c.n, got, c.want)
		}
	}
}

func TestWhatGraphPropertiesCannotJoin(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"forall x, y: E(x, y) -> F(x, y)\nacyclic[E]\nacyclic[F]":      "f.c2:3:1: graph properties of both E and F",
		"predicate E/2\nacyclic[E]\nbipartite[E]":                      "f.c2:3:1: acyclic[E] and bipartite[E] cannot",
		"order fixed\nforall x, y: y = x + 1 -> E(x, y)\nconnected[E]": "f.c2:3:1: a graph property cannot be counted where the weight of a pair depends on the order",
	} {
		_, err := passes.Compile(parse(t, "f.c2", text, nil), passes.Options{})
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAnExpectationLeavesTheOrderOfARandomGraphHarmless(t *testing.T) {
	t.Parallel()
	const model = simple + "order fixed\nsoft ln(2): x < y & E(x, y)\ntree[E]\nexpect edges: x < y & E(x, y)"
	if r, _ := solveWith(t, frontend.Options{}, "f.c2", model, 30, 0, nil); r.Expectations[0].Fraction() != "29" {
		t.Errorf("got %s", r.Expectations[0].Fraction())
	}
}

// The vectors of so many kinds once ran past the memory before anything was refused.
func TestAGraphOfManyNamedVerticesIsRefused(t *testing.T) {
	t.Parallel()
	var path string
	for i := range 19 {
		path += fmt.Sprintf("E(A%d, A%d)\n", i, i+1)
	}
	theory, err := database(path).Parse("f.c2", []byte("predicate E/2\nclosed E\nconnected[E]"))
	if err != nil {
		t.Fatal(err)
	}
	_, err = solve(t.Context(), compile(t, theory, passes.Options{}), 20, 20, 0)
	if plan.AsRefusal(err) == nil || !strings.Contains(err.Error(), "among their kinds") {
		t.Errorf("got %v", err)
	}
}

func TestCasesOfGraphs(t *testing.T) {
	t.Parallel()
	rows, read := rowsOf(t, "graphs")
	for _, row := range rows {
		n, err := strconv.Atoi(row[2])
		if err != nil {
			t.Fatal(err)
		}
		r, _ := solveWith(t, frontend.Options{}, row[0], read(row[0]), n, 0, nil)
		if got := r.Count.Fraction(); got != row[3] {
			t.Errorf("%s at n=%d: got %s, want %s", row[0], n, got, row[3])
		}
	}
}
