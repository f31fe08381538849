package planner_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/dev/tables"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/planner"
	"github.com/c2gen/c2gen/passes/internal/reduce"
)

var counted = tables.Features{Cells: 3, Counters: true, Sorts: true}

// removings are the ways to plan a table without an order, each with whether it applies.
var removings = map[string]planning{
	"by elements": func(in planner.Input) (planner.Method, bool) { return planner.Removing(in, false), true },
	"by arcs": func(in planner.Input) (planner.Method, bool) {
		m := planner.Removing(in, true)
		return m, m.Residual.Mode == plan.ByArcs
	},
}

func TestStagesGiveTheDefiningSum(t *testing.T) {
	for name, removing := range removings {
		t.Run(name, func(t *testing.T) {
			checkValues(t, counted, func(in planner.Input) (planner.Method, bool) {
				m, ok := removing(in)
				planner.Stage(m.Residual, true)
				return m, ok
			})
		})
	}
}

func expectSame(t failer, in planner.Input, last int, methods ...planner.Method) (nonzero bool) {
	t.Helper()
	var first []string
	for _, m := range methods {
		for sort := range in.Groups {
			m.Groups = append(m.Groups, plan.Group{Sort: sort})
		}
		var got []string
		for _, result := range solve(t, in.Table, m.Method, in.Named(), last) {
			got = append(got, result.Count.Fraction())
		}
		if first == nil {
			first = got
		}
		if !slices.Equal(got, first) {
			t.Fatalf("%s, for\n%v: got %v, want %v", m.Name, in.Table, got, first)
		}
	}
	return first[len(first)-1] != "0"
}

// A turn is only cut into several stages at sizes past the defining sum.
func TestStagesAgreeWithThePlainSearch(t *testing.T) {
	for name, removing := range removings {
		t.Run(name, func(t *testing.T) {
			tables.Check(t, func(t *rapid.T) bool {
				drawn := reduce.DropZeros(tables.Random(counted).Draw(t, "table"))
				in := planner.Input{Table: drawn, GroupOf: tables.SortOf(drawn), Groups: len(drawn.Sorts) + 1}
				plain, ok := removing(in)
				staged, _ := removing(in)
				planner.Stage(staged.Residual, true)
				return ok && expectSame(t, in, 9, plain, staged)
			})
		})
	}
}

// cellsOfArcs draws digraphs whose cells accept products, with or without a loop, and other sets of degrees.
var cellsOfArcs = rapid.Custom(func(t *rapid.T) string {
	pick := func(texts ...string) string { return rapid.SampledFrom(texts).Draw(t, "text") }
	arc := tables.Poly(pick("1 + u0*v1", "1 - 2*u0*v1", "1 + z0*u0*v1", "1 + u0*v1 + u0", "1 + u0*v1 + 3*v1"))
	pair := arc.Mul(arc.Rename("uv", "vu")).Mul(tables.Poly(pick("1", "1", "2")))
	cell := func() string {
		weight := tables.Poly(pick("u0", "u0^2", "1 + u0 + u0^2", "2 - u0^3")).Mul(tables.Poly(pick("u1", "u1^2", "1 + u1", "3*u1 + u1^3")))
		withLoop := weight
		for _, loop := range arc.Rename("v", "u").Collect("u") {
			if loop.Mono != "" && pick("loop", "loop", "loop", "loop", "none") == "loop" {
				withLoop = withLoop.Add(weight.Filter(loop.Mono.Divides).Shift(loop.Mono.Times(loop.Mono, -2)).Mul(loop.Coef))
			}
		}
		return " weight " + withLoop.String() + " | " + pair.String() + " | " + pair.String() + "\n"
	}
	return "cell 1" + cell() + "cell 2" + cell()
})

func TestHalvesAgreeWithWholeElements(t *testing.T) {
	tables.Check(t, func(t *rapid.T) bool {
		in := input(cellsOfArcs.Draw(t, "table"))
		halved, ok := planner.Halved(in)
		if !ok {
			return false
		}
		staged, _ := planner.Halved(in)
		planner.Stage(staged.Residual, true)
		return expectSame(t, in, 4, planner.Removing(in, false), halved, staged)
	})
}

func TestOnlyACellWithAFreeLoopIsHalved(t *testing.T) {
	const pair = " | 1 + u0*v1 + u1*v0 + u0*u1*v0*v1"
	for _, c := range []struct {
		weight       string
		halved, tied bool
	}{
		{"u0^2*u1^2 + u0*u1", true, false},
		{"u0^2*u1^2", false, false},
		{"1 + u0*u1 + u0^2*u1^2", false, true},
	} {
		in := input("cell 1 weight " + c.weight + pair)
		_, halved := planner.Halved(in)
		tied := planner.TiesArcCounters(in)
		if halved != c.halved || tied != c.tied {
			t.Errorf("%s: halved is %v, and tied is %v", c.weight, halved, tied)
		}
	}
}

func TestACapOutOfReachIsForgotten(t *testing.T) {
	k := planner.Removing(input("cell 1 weight 1 + u0 + u0^2 + u0^3 | u0 + v0"), false).Residual
	planner.Stage(k, true)
	for room, c := range k.Classes {
		if room > 0 && (c.Like != room-1 || c.LikeBelow != room) {
			t.Errorf("the class that takes %d more is like %d below %d", room, c.Like, c.LikeBelow)
		}
	}
}
