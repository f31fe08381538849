package ir_test

import (
	"slices"
	"testing"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes"
)

func tableOf(t *testing.T, sentence string) ir.Table {
	t.Helper()
	theory, err := frontend.Parse("a.c2", []byte(sentence), nil)
	if err != nil {
		t.Fatal(err)
	}
	compiled, err := passes.Compile(theory, passes.Options{Without: []string{"automaton"}})
	if err != nil {
		t.Fatal(err)
	}
	if len(*compiled.Tables) != 1 {
		t.Fatalf("got %d tables", len(*compiled.Tables))
	}
	return (*compiled.Tables)[0]
}

func TestATableShowsItsCellsAndPairs(t *testing.T) {
	for _, c := range []struct {
		name, sentence string
		rows           [][]string // a cell's weight, and then those of its pairs
		text           string
	}{
		{
			"friends of smokers smoke", "forall x, y: S(x) & F(x, y) -> S(y)",
			[][]string{{"2", "4", "2"}, {"2", "2", "4"}},
			"  cell 1  weight 2  | 4  | 2\n  cell 2  weight 2  | 2  | 4\n",
		},
		{
			"3-regular graphs", "forall x: ~E(x, x)\nforall x, y: E(x, y) -> E(y, x)\nforall x: exists=3 y: E(x, y)",
			[][]string{{"u0^3", "1 + u0*v0"}},
			"  cell 1  weight u0^3  | 1 + u0*v0\n",
		},
		{
			"a row belongs to the earlier element", "order fixed\nweight P = 3\nforall x, y: P(x) & x < y -> P(y)",
			[][]string{{"3", "1", "0"}, {"1", "1", "1"}},
			"  cell 1  weight 3  | 1  | 0\n  cell 2  weight 1  | 1  | 1\n",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			table := tableOf(t, c.sentence)
			var rows [][]string
			for i := range table.Cells() {
				row := []string{table.Weight(i)}
				for j := range table.Cells() {
					row = append(row, table.Pair(i, j))
				}
				rows = append(rows, row)
			}
			if !slices.EqualFunc(rows, c.rows, slices.Equal) {
				t.Errorf("got %q, want %q", rows, c.rows)
			}
			if table.String() != c.text {
				t.Errorf("got\n%vwant\n%s", table, c.text)
			}
		})
	}
}

func TestTheZeroTableHasNoCells(t *testing.T) {
	var table ir.Table
	if table.Cells() != 0 || table.String() != "" {
		t.Errorf("got %d cells: %q", table.Cells(), table)
	}
}
