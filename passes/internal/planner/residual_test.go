package planner_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/planner"
)

// describeClasses writes a method's name, where its elements start, and a line for each class.
func describeClasses(m planner.Method) []string {
	name := func(class int) string {
		switch class {
		case plan.Dead:
			return "dead"
		case plan.Gone:
			return "gone"
		}
		return string(rune('a' + class))
	}
	weighed := func(class int, weight plan.Weight) string {
		return strings.TrimSuffix(fmt.Sprintf("%s·%s", name(class), m.Weights[weight]), "·1")
	}
	starts := "start"
	for _, s := range m.Residual.Starts {
		starts += " " + weighed(s.Class, s.Weight)
	}
	lines := []string{m.Name, starts}
	for i, c := range m.Residual.Classes {
		var facts []string
		note := func(holds bool, fact ...any) {
			if holds {
				facts = append(facts, strings.TrimSpace(fmt.Sprintln(fact...)))
			}
		}
		var fed []string
		for _, next := range c.Next[1:] {
			fed = append(fed, name(next))
		}
		note(c.Done, "done")
		note(c.Once, "once")
		note(c.Lack > 0, "lacks", c.Lack)
		note(len(fed) > 0, "fed to", strings.Join(fed, " "))
		note(c.SettleWeight != plan.Zero && c.Settled != i, "settles to", weighed(c.Settled, c.SettleWeight))
		lines = append(lines, name(i)+": "+strings.Join(facts, ", "))
	}
	return lines
}

func TestRemovingFindsTheClasses(t *testing.T) {
	for _, c := range []struct {
		name, table string
		byArcs      bool
		mode        plan.Mode
		want        string
	}{
		{"the class that can take the least comes first", regular(2), false, plan.Removing, `
			residual: one element is removed at a time, over O(n^3) histograms at most
			start c
			a: fed to dead, settles to gone
			b: lacks 1, fed to a
			c: lacks 2, fed to b`},
		{"cells share their classes, and leave their weights outside", `
			cell 1 weight 3*u0      | 1 + u0*v0 | 1 + u0*v0
			cell 2 weight -5*u0^2   | 1 + u0*v0 | 1 + u0*v0`, false, plan.Removing, `
			residual: one element is removed at a time, over O(n^3) histograms at most
			start b·3 c·-5
			a: fed to dead, settles to gone
			b: lacks 1, fed to a
			c: lacks 2, fed to b`},
		{"a class with two counts can settle or be fed", "cell 1 weight 6 + 2*u0 | 1 + u0*v0", false, plan.Removing, `
			residual: one element is removed at a time, over O(n^2) histograms at most
			start b·2
			a: fed to dead, settles to gone
			b: fed to a, settles to gone·3`},
		{"an edge does not split into arcs", regular(1), true, plan.Removing, `
			residual: one element is removed at a time, over O(n^2) histograms at most
			start b
			a: fed to dead, settles to gone
			b: lacks 1, fed to a`},
		{"out-degrees are settled within one turn", "cell 1 weight u0^2 | 1 + u0 + v0 + u0*v0", true, plan.ByArcs, `
			residual: one element's arcs are settled at a time, over O(n^2) histograms at most
			start c
			a: fed to dead, settles to d
			b: lacks 1, fed to a
			c: lacks 2, fed to b
			d: done, fed to dead`},
		{"in-degrees stay after an element's turn", regularDigraphs(1, 1), true, plan.ByArcs, `
			residual: one element's arcs are settled at a time, over O(n^3) histograms at most
			start d
			a: fed to dead dead, settles to gone
			b: fed to dead a, settles to e
			c: lacks 1, fed to a dead
			d: lacks 1, fed to b c
			e: done, lacks 1, fed to dead gone`},
		{"unless arcs are off", regularDigraphs(1, 1), false, plan.Removing, `
			residual: one element is removed at a time, over O(n^4) histograms at most
			start d
			a: fed to dead dead dead, settles to gone
			b: lacks 1, fed to dead a dead
			c: lacks 1, fed to a dead dead
			d: lacks 1, fed to b c a`},
	} {
		t.Run(c.name, func(t *testing.T) {
			in := input(c.table)
			m := planner.Removing(in, c.byArcs)
			if m.Residual.Mode != c.mode {
				t.Errorf("got mode %d, want %d", m.Residual.Mode, c.mode)
			}
			expectLines(t, describeClasses(m), c.want)
			expectValues(t, in, m, 4)
		})
	}
}

func TestRemovingByArcsKeepsTheSmallerCounterInItsStates(t *testing.T) {
	for _, text := range []string{regularDigraphs(1, 3), regularDigraphs(3, 1)} {
		m := planner.Removing(input(text), true)
		done := slices.DeleteFunc(m.Residual.Classes, func(c plan.Class) bool { return !c.Done })
		if len(done) != 1 {
			t.Errorf("%s: %d classes outlast their turn, want only the one that lacks 1", text, len(done))
		}
	}
}

func TestAddingFindsTheClasses(t *testing.T) {
	for _, c := range []struct {
		name, table string
		anyOrder    bool
		steps       []plan.Step
		want        string
	}{
		{"an element that is full and meets all alike is gone", regular(1), true, nil, `
			residual: one element is added at a time, over O(n) histograms at most
			start b
			a: fed to dead, settles to gone
			b: fed to a, settles to c
			c: done, lacks 1, fed to gone`},
		{"an element that only forbids is counted once", `
			cell 1 weight 1 | 1 | 1
			cell 2 weight 3 | 0 | 1`, false, nil, `
			cells: one element is added at a time, over O(n) histograms at most
			start a b·3
			a: settles to gone
			b: settles to c
			c: done, once`},
		{"an element matters while a step can reach it", `
			cell 1 weight 1 | 1 | 1
			cell 2 weight 3 | 1 | 1
			where x < y and y = x + 1:
			cell 1 weight 1 | 1 | 1
			cell 2 weight 3 | 1 | 0`, false, []plan.Step{{Offset: 1}}, `
			cells: one element is added at a time, over O(n) histograms at most
			start a b·3
			a: settles to gone
			b: settles to c
			c: done, settles to gone`},
		{"a counter that later elements never feed ends with its turn", "cell 1 weight 5 + u0 | 1 + v0", false, nil, `
			residual: one element is added at a time, over O(n) histograms at most
			start b
			a: fed to dead, settles to c
			b: fed to a, settles to c·5
			c: done, fed to dead`},
	} {
		t.Run(c.name, func(t *testing.T) {
			in := input(c.table)
			m := planner.Adding(in)
			k := m.Residual
			if k.Mode != plan.Adding || k.AnyOrder != c.anyOrder || !slices.Equal(k.Steps, c.steps) {
				t.Errorf("got mode %d, any order %v and the steps %v", k.Mode, k.AnyOrder, k.Steps)
			}
			expectLines(t, describeClasses(m), c.want)
			expectValues(t, in, m, 6)
		})
	}
}

func TestTooManyClassesAreRefused(t *testing.T) {
	in := input(regular(plan.MostClasses))
	err := limit.Catch(func() error {
		planner.Removing(in, false)
		return nil
	})
	var past *limit.Error
	if !errors.As(err, &past) || past.Most != plan.MostClasses {
		t.Errorf("got %v", err)
	}
}
