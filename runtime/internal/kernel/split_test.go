package kernel_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/dev/tables"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// expectPartsAddUp returns how many of the parts are not 0.
func expectPartsAddUp(t failer, j *job, split plan.Split) (busy int) {
	t.Helper()
	rest := j.run(t, kernel.Whole, 0)
	for part := range split.Parts {
		values := j.run(t, split, part)
		for i := range rest {
			for lane, prime := range j.primes {
				rest[i][lane] = (rest[i][lane] + prime.P - values[i][lane]) % prime.P
			}
		}
		if !values.areZero() {
			busy++
		}
	}
	if !rest.areZero() {
		t.Fatalf("%+v at the sizes %v: the whole exceeds the parts by %v", split, j.sizes, rest)
	}
	return busy
}

func (r residues) areZero() bool { return slices.Max(slices.Concat(r...)) == 0 }

func TestThePartsOfASplitAddUpToTheWhole(t *testing.T) {
	cells, moments := []plan.SplitRule{plan.ByVectors, plan.ByTerms}, []plan.SplitRule{plan.ByChoices, plan.ByNodes}
	for _, c := range []struct {
		name   string
		method *plan.Method
		sizes  [][]int
		rules  []plan.SplitRule
	}{
		{"cells", flat(signedTable, 0, 0, 0, 0), upTo(8, 1), cells},
		{"cells in groups", flat(signedTable, 0, 0, 1, 1), upTo(6, 2), cells},
		{"cells with a last group of one", flat(signedTable, 0, 0, 0, 1), upTo(6, 2), cells},
		{"cells with zeros", flat(tableWithZeros, 0, 0, 0, 0), upTo(8, 1), cells},
		{"a clique", clique(), upTo(6, 2), cells},
		{"satellites", satellites(), upTo(8, 1), cells},
		{"a ring", cellsInARing(), [][]int{{5}, {6}, {7}}, []plan.SplitRule{plan.ByOuterSizes}},
		{"a halved axis", cubic(), upTo(10, 1), moments},
		{"two axes", paired(), upTo(6, 1), moments},
		{"marked kinds", twoActiveKinds(0), upTo(6, 1), moments},
		{"a grid for each choice", sized(), upTo(6, 1), moments},
		{"one grid for all choices", mixed(), upTo(6, 1), moments},
		{"no grid", constantKinds(), upTo(5, 2), []plan.SplitRule{plan.ByChoices}},
	} {
		for _, rule := range c.rules {
			t.Run(c.name+"/"+string(rule), func(t *testing.T) {
				j := prepare(t, c.method, c.sizes)
				for _, parts := range []int{2, 3, 7, 50} {
					split := plan.Split{Parts: parts, Rule: rule, Overhead: 4}
					_, follows := j.Outline(split)
					if !follows {
						t.Fatalf("it does not follow %+v", split)
					}
					busy := expectPartsAddUp(t, j, split)
					if parts > 2 && busy < 2 {
						t.Errorf("one of %d parts does all the work", parts)
					}
				}
			})
		}
	}
}

func TestTheStretchesOfARandomTableAddUpToTheWhole(t *testing.T) {
	tables.Check(t, func(t *rapid.T) bool {
		text, groupOf := drawGroups(t)
		groups := slices.Max(groupOf) + 1
		sizes := rapid.SliceOfN(rapid.IntRange(0, 9), groups, groups).Draw(t, "sizes")
		j := prepare(t, flat(text, groupOf...), [][]int{sizes})
		split := plan.Split{Parts: rapid.IntRange(2, 12).Draw(t, "parts"), Rule: plan.ByTerms, Overhead: rapid.IntRange(1, 8).Draw(t, "overhead")}
		_, follows := j.Outline(split)
		if !follows {
			return false
		}
		return expectPartsAddUp(t, j, split) > 1
	})
}

func TestATaskChoosesARuleThatItFollows(t *testing.T) {
	const parts = 2
	cutting := plan.Cutting{Dealt: 8, Overhead: 4}
	for _, c := range []struct {
		name   string
		method *plan.Method
		sizes  [][]int
		want   plan.SplitRule
	}{
		{"cells with few vectors", flat(signedTable, 0, 0, 0, 0), upTo(14, 1), plan.ByTerms},
		{"cells with many", flat(signedTable, 0, 0, 0, 0), upTo(15, 1), plan.ByVectors},
		{"moments on one grid", mixed(), [][]int{{20}}, plan.ByNodes},
		{"moments on few grids", sized(), [][]int{{5}}, plan.ByNodes},
		{"moments on many", sized(), [][]int{{20}}, plan.ByChoices},
		{"moments on none", constantKinds(), [][]int{{1, 1}}, plan.ByChoices},
	} {
		j := prepare(t, c.method, c.sizes)
		split := j.Split(parts, cutting)
		_, follows := j.Outline(split)
		if split.Rule != c.want || split.Parts != parts || !follows {
			t.Errorf("%s: got %+v, followed: %v", c.name, split, follows)
		}
	}
}

func TestATaskRejectsARuleThatItCannotFollow(t *testing.T) {
	for _, c := range []struct {
		name   string
		method *plan.Method
		sizes  []int
		split  plan.Split
	}{
		{"cells by nodes", satellites(), []int{4}, plan.Split{Parts: 2, Rule: plan.ByNodes}},
		{"cells by terms of no length", satellites(), []int{4}, plan.Split{Parts: 2, Rule: plan.ByTerms}},
		{"one power by vectors", flat("cell 1 weight 2 | 3", 0), []int{4}, plan.Split{Parts: 2, Rule: plan.ByVectors}},
		{"moments by terms", cubic(), []int{4}, plan.Split{Parts: 2, Rule: plan.ByTerms, Overhead: 4}},
		{"no grid by nodes", constantKinds(), []int{2, 2}, plan.Split{Parts: 2, Rule: plan.ByNodes}},
		{"residual by vectors", permutations("1"), []int{4}, plan.Split{Parts: 2, Rule: plan.ByVectors}},
	} {
		_, follows := prepare(t, c.method, [][]int{c.sizes}).Outline(c.split)
		if follows {
			t.Errorf("%s is followed", c.name)
		}
	}
}
