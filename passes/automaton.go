package passes

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/automaton"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/planner"
	"github.com/c2gen/c2gen/passes/internal/reduce"
)

// readAutomaton gives a factor the sum of its piece's automaton. That sum's table has a cell for each
// different move, so that what holds for any n cells, such as a divisor or a degree, holds for every word.
func (c *compilation) readAutomaton(f *factor, sums map[string]*sum) {
	key := fmt.Sprint("automaton ", f.piece.index)
	if sums[key] == nil {
		cells, _ := movesAsCells(f.piece.automaton.Automaton)
		sums[key] = &sum{piece: f.piece, number: len(c.sums), reduced: []*table.Table{c.looseTable(f.piece, cells)}}
		c.sums = append(c.sums, sums[key])
	}
	f.sum, f.reading = sums[key], sums[key].reading(printTests(f.tests, f.piece.Statistic))
}

// movesAsCells returns the different moves, and the automaton whose labels number them.
func movesAsCells(a *automaton.Automaton) (cells []table.Cell, labelled *automaton.Automaton) {
	labelled, numbers := &automaton.Automaton{Pool: a.Pool, Finals: a.Finals, Moves: slices.Clone(a.Moves)}, table.Numbering[[2]int]{}
	for i, m := range a.Moves {
		cell, isNew := numbers.Of([2]int{m.Label, m.Weight})
		if isNew {
			cells = append(cells, table.Cell{Sort: m.Label, Weight: a.Pool.Poly(m.Weight)})
		}
		labelled.Moves[i].Label = cell
	}
	return cells, labelled
}

// looseTable returns the table of some cells whose pairs all weigh what a piece's far pairs do.
func (c *compilation) looseTable(p *piece, cells []table.Cell) *table.Table {
	t := &table.Table{Algebra: c.algebra, Pool: poly.NewPool(), Cells: cells, StepSets: []int{0}, Sorts: p.automaton.Sorts}
	return t.WithPairs(len(cells), func(_, _, _ int) int { return plan.One }).Times(p.automaton.Far, poly.Pairs)
}

// bounding returns a table whose bound is one on a sum.
func (c *compilation) bounding(s *sum) *table.Table {
	if s.automaton == nil {
		return s.reduced[0]
	}
	cells, factor := reduce.HeaviestMoves(s.automaton.Automaton, len(s.automaton.Sorts)+1)
	return c.looseTable(s.piece, cells).Times(factor, poly.One)
}

// automatonMethods plans an automaton with a marker for every statistic, and again carrying those that some test bounds.
func (c *compilation) automatonMethods(s *sum) (methods []planner.Method) {
	_, a := movesAsCells(s.automaton.Automaton)
	var carried []int
	for statistic := range s.Statistics {
		if s.strictness(statistic) > onlyPeriodic || slices.Contains(s.Columns, statistic) {
			carried = append(carried, statistic)
		}
	}
	for _, roles := range []roles{{derives: c.uses("derive")}, {carried: carried}}[:1+min(len(carried), 1)] {
		in, frame, _ := c.frame(s, s.reduced[0], s.encodings[0], roles)
		methods = append(methods, framed(planner.Automaton(in, a, roles.carried, c.uses("symmetry")), frame))
	}
	return methods
}
