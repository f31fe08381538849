package planner_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/internal/dev/tables"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/planner"
)

// describeLoops writes a node's blocks in loop order, each cell by its weight. An inner node
// stands in brackets, a slash parts two groups, and a plus comes before each satellite.
func describeLoops(m planner.Method, node plan.Node) string {
	var words []string
	for i, b := range node.Blocks {
		if i > 0 && b.Group != node.Blocks[i-1].Group {
			words = append(words, "/")
		}
		if b.Inner > 0 {
			words = append(words, "("+describeLoops(m, m.Cells.Nodes[b.Inner-1])+")")
		} else {
			words = append(words, string(m.Weights[b.Weight]))
		}
	}
	for _, s := range node.Satellites {
		words = append(words, fmt.Sprintf("+ %s·[%s]", m.Weights[s.Weight], m.Weights[s.Pairs[len(s.Pairs)-1]]))
	}
	return strings.Join(words, " ")
}

func TestCellsArrangesTheLoops(t *testing.T) {
	const (
		// Cells 1 and 2 look alike to cell 3.
		twins = `
			cell 1 weight 11 | 2 | 3 | 5
			cell 2 weight 12 | 3 | 7 | 5
			cell 3 weight 13 | 5 | 5 | 2`
		// Among cells 2 and 3 a pair weighs 2, times 3 for each element of cell 3.
		independent = `
			cell 1 weight 11 | 1 | 5 | 7
			cell 2 weight 12 | 5 | 2 | 6
			cell 3 weight 39 | 7 | 6 | 18`
		named = `
			cell 1 weight 11 | 1 | 2 | 3 | 4 | 5 (named set 1, of 2)
			cell 2 weight 12 | 2 | 3 | 4 | 5 | 6 (named set 1, of 2)
			cell 3 weight 13 | 3 | 4 | 5 | 6 | 7
			cell 4 weight 14 | 4 | 5 | 6 | 7 | 8
			cell 5 weight 15 | 5 | 6 | 7 | 8 | 9`
	)
	both := planner.Closings{Cliques: true, Independent: true}
	for _, c := range []struct {
		name, table  string
		use          planner.Closings
		loops, terms string
		nodes        int
	}{
		{"one cell needs no loop", "cell 1 weight 11 | 2", both, "11", "O(1)", 1},
		{"cells with more zeros go outside", `
			cell 1 weight 11 | 1 | 2 | 3
			cell 2 weight 12 | 2 | 5 | 0
			cell 3 weight 13 | 3 | 0 | 0`, planner.Closings{}, "13 12 11", "O(n^2)", 1},

		{"twins form a clique", twins, both, "(11 12) 13", "O(n^2)", 2},
		{"unless cliques are off", twins, planner.Closings{Independent: true}, "11 12 13", "O(n^2)", 1},
		{"four colours form one clique twice", `
			cell 1 weight 1 | 1 | 2 | 2 | 2
			cell 2 weight 1 | 2 | 1 | 2 | 2
			cell 3 weight 1 | 2 | 2 | 1 | 2
			cell 4 weight 1 | 2 | 2 | 2 | 1`, both, "(1 1) (1 1)", "O(n^2)", 2},
		{"cliques nest", `
			cell 1 weight 11 | 1 | 2 | 3 | 5
			cell 2 weight 12 | 2 | 1 | 3 | 5
			cell 3 weight 13 | 3 | 3 | 1 | 5
			cell 4 weight 14 | 5 | 5 | 5 | 1`, both, "((11 12) 13) 14", "O(n^2)", 3},
		{"the last loop stays", `
			cell 1 weight 11 | 1 | 2
			cell 2 weight 12 | 2 | 1`, both, "11 12", "O(n)", 1},
		{"twins of two groups stay apart", `
			cell 1 weight 11 | 2 | 3 | 5 | 7 (named set 1, of 1)
			cell 2 weight 12 | 3 | 2 | 5 | 7
			cell 3 weight 13 | 5 | 5 | 1 | 4
			cell 4 weight 14 | 7 | 7 | 4 | 3`, both, "11 / 12 13 14", "O(n^2)", 1},

		{"independent cells close into one power", independent, both, "11 12 + 13·[3]", "O(n)", 1},
		{"unless that is off", independent, planner.Closings{Cliques: true}, "11 12 39", "O(n^2)", 1},
		{"a factor that is no polynomial gets a symbol", `
			cell 1 weight 11 | 1      | 1 + z0
			cell 2 weight 12 | 1 + z0 | 1 + 2*z0 + z0^2`, both, "11 + 12*q0·[1 + z0]", "O(1)", 1},
		{"a cell with a zero is not independent", `
			cell 1 weight 11 | 1 | 0
			cell 2 weight 12 | 0 | 0`, both, "12 11", "O(n)", 1},

		{"the group of the most cells closes", named, planner.Closings{}, "11 12 / 13 14 15", "O(n^3)", 1},
		{"or the named one", named, planner.Closings{Named: true}, "13 14 15 / 11 12", "O(n^3)", 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			in := input(c.table)
			m := planner.Cells(in, c.use)
			nodes := m.Cells.Nodes
			loops := describeLoops(m, nodes[len(nodes)-1])
			if loops != c.loops || len(nodes) != c.nodes || !strings.HasPrefix(m.Name, "cells: "+c.terms+" terms") {
				t.Errorf("got %s in %d nodes, named %q; want %s in %d, with %s terms", loops, len(nodes), m.Name, c.loops, c.nodes, c.terms)
			}
			expectValues(t, in, m, max(4, tables.QuickSize(in.Table)))
		})
	}
}

func TestCellsPlansNoNodeForNoCells(t *testing.T) {
	m := planner.Cells(planner.Input{Table: tables.Parse("")}, planner.Closings{Cliques: true, Independent: true})
	if len(m.Cells.Nodes) != 0 {
		t.Errorf("got %d nodes", len(m.Cells.Nodes))
	}
}
