package frontend

import (
	"fmt"
	"testing"
)

const table = "domain row = n\ndomain col = 2\nconstant a in row\npredicate One(row, col), P(row)\n"

func TestFilesWithDomainsAreTidyAsTheyAre(t *testing.T) {
	for _, text := range []string{
		table + "forall x: exists=2 y: One(x, y)\n|One| <= |row|*|col| - n\n",
		table + "forall x, y in row: x = y | (forall z in col: One(x, z))\nexists>=1 in in col: true\n",
		table + "order all in row\nforall x, y: y = x + 1 mod |row| -> P(x)\nclosed P\nmarginals One\nexpect ones: One(x, y)\n",
		"param k = 2\ndomain a = {x1, x2}\ndomain b = {y1, ...}\ndomain c = {}\ndomain d = k*n/2 + 1\npredicate Rain, P(a)\n",
		"closed | (marginals & expect)\nforall in: input(in) & connected(in)\n",
	} {
		if got, err := Format("f.c2", []byte(text), nil); got != text {
			t.Errorf("%q became %q (%v)", text, got, err)
		}
	}
}

func TestVariablesTakeTheirDomainsFromAtoms(t *testing.T) {
	theory := mustParse(t, "f.c2", table+"soft 1: z = y & One(a, y)\nforall x: P(x) -> exists x: One(a, x)")
	outer := theory.Sentences[0]
	if got := fmt.Sprint(theory.Softs[0].Domains, outer.Domain, outer.Args[0].Args[1].Domain); got != "[1 1] 0 1" {
		t.Errorf("the domains are %s", got)
	}
}

func TestDomainRefusals(t *testing.T) {
	checkRefusals(t, "f.c2", []reading{
		{table + "forall x: One(x, ‸x)", "x is of the domain row, but here it must be of the domain col"},
		{table + "forall x in col: P(‸x)", "x is of the domain col"},
		{table + "exists x: One(x, ‸a)", "a is of the domain row"},
		{table + "forall ‸x: true", "no atom gives x a domain"},
		{table + "soft 1: ‸x = y", "no atom gives x a domain"},
		{table + "forall x, y: One(x, y) -> ‸x = y", "cannot be compared"},
		{table + "order all in col\nforall x, y: P(x) & P(y) -> ‸x < y", "must be of the domain col"},
		{table + "‸order all", "say which one"},
		{table + "‸constant b", "say which one"},
		{table + "‸order fixed in row", "order fixed"},
		{table + "forall x in ‸rows: P(x)", "did you mean row?"},
		{table + "exists x: ‸Q(x)", "must be declared with its domains"},
		{table + "predicate ‸Q/1", "must be declared with its domains"},
		{table + "predicate row(col)\n‸|row| = 1", "two readings"},
		{table + "domain ‸col = 3", "already given"},
		{table + "closed ‸Q", "unknown predicate"},
		{table + "query q: true\nexpect ‸q: P(x)", "already given"},
		{"domain d = ‸n*n", "linear"},
		{"domain d = ‸-1", "0 or more"},
		{"domain d = ‸1/2", "whole number"},
		{"‸domain d = {a}\nconstant b", "below the number of its constants"},
		{"domain d = {..., ‸a}", `"}" after "..."`},
	})
}
