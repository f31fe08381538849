package planner_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/dev/tables"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/planner"
	"github.com/c2gen/c2gen/passes/internal/reduce"
)

// A planning returns a method, and whether that has the feature under test.
type planning func(planner.Input) (m planner.Method, wanted bool)

// checkValues plans random tables, and compares what the runtime makes of each plan with the defining sum.
func checkValues(t *testing.T, features tables.Features, planOf planning) {
	features.Markers = true
	tables.Check(t, func(t *rapid.T) bool {
		drawn := reduce.DropZeros(tables.Random(features).Draw(t, "table"))
		split, groups, groupOf := reduce.Split(drawn, []int{1})
		m, wanted := planOf(planner.Input{Table: split, GroupOf: groupOf, Groups: len(groups)})
		if !wanted {
			return false
		}
		for _, g := range groups {
			m.Groups = append(m.Groups, plan.Group{Sort: g.Sort, Tally: []int{0, g.Tally.Degree(table.Marker(1))}})
		}
		return expectDefiningSum(t, drawn, m.Method, tables.QuickSize(drawn))
	})
}

func TestCellsGivesTheDefiningSum(t *testing.T) {
	t.Run("without closed forms", func(t *testing.T) {
		checkValues(t, tables.Features{Cells: 4, Sorts: true}, func(in planner.Input) (planner.Method, bool) {
			return planner.Cells(in, planner.Closings{}), true
		})
	})
	t.Run("with cliques", func(t *testing.T) {
		checkValues(t, tables.Features{Cells: 6, Sorts: true}, func(in planner.Input) (planner.Method, bool) {
			m := planner.Cells(in, planner.Closings{Cliques: true})
			return m, len(m.Cells.Nodes) > 1
		})
	})
	t.Run("with independent cells", func(t *testing.T) {
		checkValues(t, tables.Features{Cells: 5, Sorts: true}, func(in planner.Input) (planner.Method, bool) {
			m := planner.Cells(in, planner.Closings{Cliques: true, Independent: true})
			return m, slices.ContainsFunc(m.Cells.Nodes, func(n plan.Node) bool { return len(n.Satellites) > 0 })
		})
	})
	t.Run("closed among the named elements", func(t *testing.T) {
		checkValues(t, tables.Features{Cells: 6, Sorts: true}, func(in planner.Input) (planner.Method, bool) {
			named, plain := planner.Cells(in, planner.Closings{Named: true}), planner.Cells(in, planner.Closings{})
			return named, plan.Hash(named.Cells) != plan.Hash(plain.Cells)
		})
	})
}

func TestAddingGivesTheDefiningSum(t *testing.T) {
	t.Run("in order", func(t *testing.T) {
		checkValues(t, tables.Features{Cells: 3, Counters: true, Order: true}, func(in planner.Input) (planner.Method, bool) {
			return planner.Adding(in), in.Ordered()
		})
	})
	t.Run("in any order", func(t *testing.T) {
		checkValues(t, tables.Features{Cells: 3, Counters: true, Sorts: true}, func(in planner.Input) (planner.Method, bool) {
			return planner.Adding(in), true
		})
	})
}

func TestRemovingGivesTheDefiningSum(t *testing.T) {
	features := tables.Features{Cells: 3, Counters: true, Sorts: true}
	t.Run("by elements", func(t *testing.T) {
		checkValues(t, features, func(in planner.Input) (planner.Method, bool) { return planner.Removing(in, false), true })
	})
	t.Run("by arcs", func(t *testing.T) {
		checkValues(t, features, func(in planner.Input) (planner.Method, bool) {
			m := planner.Removing(in, true)
			return m, m.Residual.Mode == plan.ByArcs
		})
	})
}

func TestMomentsGivesTheDefiningSum(t *testing.T) {
	checkValues(t, tables.Features{Cells: 3, Counters: true, Sorts: true}, func(in planner.Input) (planner.Method, bool) {
		m, err := moments(in, plan.Effort{Terms: 2000, Axes: 2})
		return m, err == nil && in.HasCounters()
	})
}

func TestEveryPlannerCountsRegularGraphs(t *testing.T) {
	for _, c := range []struct {
		table string
		n     int
		want  string
	}{
		{regular(3), 10, "11180820"},
		{regular(4), 10, "66462606"},
		{regular(5), 10, "66462606"}, // the complements
		{regular(6), 10, "11180820"},
		{regularDigraphs(2, 2), 7, "357435"},
	} {
		in := input(c.table)
		byMoments, err := moments(in, plan.Today.AutoEffort)
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range []planner.Method{planner.Adding(in), planner.Removing(in, false), planner.Removing(in, true), byMoments} {
			m.Groups = []plan.Group{{}}
			got := solve(t, in.Table, m.Method, c.n, c.n)[0].Count.Fraction()
			if got != c.want {
				t.Errorf("%s, for %s: got %s, want %s", m.Name, c.table, got, c.want)
			}
		}
	}
}
