package ir

import (
	"cmp"

	"github.com/c2gen/c2gen/internal/form/table"
)

// A Table is the fixed cell table of a sentence: what the encoding passes end in, and
// what planning starts from. Its value at n adds up, over the ways to put each of n
// elements in a cell, the product of their cells' weights and of all their pairs' weights.
//
// Weights are polynomials, given as text in the symbols of `c2gen explain`.
type Table table.Sealed

// Cells returns their number.
func (t Table) Cells() int { return len(t.open().Cells) }

// Weight returns the weight of an element of cell i, counted from 0.
func (t Table) Weight(i int) string { return t.open().Cells[i].Weight.String() }

// Pair returns the weight between an element of cell i and a later one of cell j, where no step relates them.
func (t Table) Pair(i, j int) string { return t.open().Pair(i, j).String() }

// String writes a line for each cell: its weight, and those of its pairs.
func (t Table) String() string { return t.open().String() }

func (t Table) open() *table.Table { return cmp.Or(table.Sealed(t).Open(), &table.Table{}) }
