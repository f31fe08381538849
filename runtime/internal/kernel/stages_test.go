package kernel

import (
	"reflect"
	"slices"
	"testing"

	"github.com/c2gen/c2gen/internal/plan"
)

func loopless(t *testing.T, n int) *Residual {
	return compiled(t, "forall x: ~E(x, x)\nforall x: exists=4 y: E(x, y)\nforall x: exists=4 y: E(y, x)", n)
}

func TestThreadsChangeNoDiagram(t *testing.T) {
	var first *diagram
	for _, threads := range []int{1, 2, 7} {
		s, room := loopless(t, 14), NewRoom(1<<30, 0)
		room.Threads = threads
		s.Search(t.Context(), Unlimited, room)
		if first == nil {
			first = s.diagram
		}
		if !reflect.DeepEqual(s.diagram, first) {
			t.Errorf("on %d threads it is %+v, and on one %+v", threads, s.diagram.extent, first.extent)
		}
	}
	if !slices.ContainsFunc(first.steps, func(s step) bool { return len(s.bundles) > 2 }) {
		t.Error("no stage has work for several threads")
	}
}

func TestStagesEndAtTheirBudgetOnAnyThreads(t *testing.T) {
	whole := loopless(t, 13)
	whole.Search(t.Context(), Unlimited, NewRoom(1<<30, 0))
	need := whole.Cost()
	for budget, want := range map[Budget]bool{
		{need.SearchSteps, need.SearchBytes}:     true,
		{need.SearchSteps - 1, need.SearchBytes}: false,
		{need.SearchSteps, need.SearchBytes - 1}: false,
		{need.SearchSteps / 2, need.SearchBytes}: false,
	} {
		room := NewRoom(1<<30, 0)
		room.Threads = 3
		ended := loopless(t, 13).Search(t.Context(), budget, room)
		if ended != want {
			t.Errorf("a search of the cost %+v under %+v: got %v", need, budget, ended)
		}
	}
}

func TestABundleGivesItsMovesBack(t *testing.T) {
	moves := []plan.Move{{Dst: 0, Src: 5, Coef: 1}, {Dst: 3, Src: 1<<16 - 1}, {Dst: 3, Coef: 1<<15 - 1}, {Dst: 1 << 29, Src: 2}}
	b := (&hand{moves: moves}).pack()
	got := make([]plan.Move, len(moves))
	unpack(got, b.packed, readGaps(nil, b.gaps))
	if !slices.Equal(got, moves) {
		t.Errorf("got %v", got)
	}
	for _, wide := range []plan.Move{{Src: 1 << 16}, {Coef: 1 << 15}} {
		b := (&hand{moves: []plan.Move{wide}}).pack()
		if len(b.packed) > 0 || !slices.Equal(b.wide, []plan.Move{wide}) {
			t.Errorf("%v became %+v", wide, b)
		}
	}
}

func TestRecurringFactorsAreComputedOnce(t *testing.T) {
	const n = 200
	s := compiled(t, "forall x: exists=1 y: F(x, y)\nforall y: exists<=2 x: F(x, y)", n)
	s.Search(t.Context(), Unlimited, NewRoom(1<<30, 0))
	factors := 0
	for _, step := range s.diagram.steps {
		factors += len(step.factors)
	}
	if factors > 2*n || s.estimate.factors < 20*n {
		t.Errorf("of %v factors, %d are left", s.estimate.factors, factors)
	}
}
