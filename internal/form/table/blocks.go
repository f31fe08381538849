package table

import (
	"encoding/binary"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
)

// A Graph says where the links of a table lie. In its weights, o<k> marks the terms in which the k-th watched
// predicate holds of an element, p<k> of a pair, and r<k> of the reversed pair. Those terms are there once more without a mark.
type Graph struct {
	SortOf  []int  // of each profile, and then of each domain's unnamed elements
	Domains []int  // of each sort, where domains that the table does not tell apart are one
	Pooled  []bool // of each sort: it has unnamed elements, or more than a few alike that have no link
	Bonds   []Bond
}

// Watching has the letters that mark watched atoms.
const Watching = "opr"

// A Bond is so many links of a kind, counted from 1, from one sort to another.
type Bond struct {
	Kind  int
	Sorts [2]int
	Count int
}

// A Block is so many pairs of elements, with the weights that they can have.
type Block struct {
	Count   poly.Poly
	Weights []poly.Poly
}

// IsSorted reports whether sorts other than the last can have many pairs.
func (t *Table) IsSorted() bool { return t.Open != nil || t.Graph != nil }

// Sorted returns the table with a block for each two sorts, however few their pairs.
func (t *Table) Sorted() *Table {
	sorted := *t
	sorted.Open = append([]poly.Poly{}, t.Open...)
	return &sorted
}

// Blocks shares the pairs out, and tells the block of each entry of Pairs. A table that is not sorted has one.
func (t *Table) Blocks() (blocks []Block, of func(stepSet, i, j int) int) {
	if !t.IsSorted() {
		return []Block{{poly.Pairs, t.PairWeights(AllPairs)}}, func(_, _, _ int) int { return 0 }
	}
	bySort, numbers, places := t.BySort(), Numbering[string]{}, map[[3]int]int{}
	var fixed []int64 // added to the counts at the end, which spares thousands of sorts a polynomial for each pair
	var key []byte
	blockOf := func(matrices [][][]int, first, second int, bothWays bool) int {
		var entries []int
		for _, matrix := range matrices {
			for _, i := range bySort[first] {
				for _, j := range bySort[second] {
					entries = append(entries, matrix[i][j])
					if bothWays {
						entries = append(entries, matrix[j][i])
					}
				}
			}
		}
		slices.Sort(entries)
		entries, key = slices.Compact(entries), key[:0]
		for _, entry := range entries {
			key = binary.AppendUvarint(key, uint64(entry))
		}
		block, isNew := numbers.Of(string(key))
		if isNew {
			blocks, fixed = append(blocks, Block{}), append(fixed, 0)
			for _, entry := range entries {
				blocks[block].Weights = append(blocks[block].Weights, t.Pool.Poly(entry))
			}
		}
		return block
	}
	usual, usualOf := t.Pairs, make([][]int, len(bySort))
	if t.Graph != nil {
		usual = t.Pairs[:1]
	}
	isFixed := func(sort int) bool { return sort < len(t.Sorts) && t.OpenPart(sort) == nil }
	size := Memo(t.SortSize)
	for first := range bySort {
		for second := range first + 1 {
			block := blockOf(usual, first, second, true)
			usualOf[first] = append(usualOf[first], block)
			switch count := &blocks[block].Count; {
			case first == second:
				*count = count.Add(poly.Falling(size(first), 2).Mul(poly.Fraction(1, 2)))
			case isFixed(first) && isFixed(second):
				fixed[block] += int64(t.Sorts[first]) * int64(t.Sorts[second])
			default:
				*count = count.Add(size(first).Mul(size(second)))
			}
		}
	}
	for i := 0; t.Graph != nil && i < len(t.Graph.Bonds); i++ {
		bond := t.Graph.Bonds[i]
		first, second := bond.Sorts[0], bond.Sorts[1]
		block := blockOf(t.Pairs[bond.Kind:][:1], first, second, false)
		places[[3]int{bond.Kind, first, second}] = block
		fixed[block] += int64(bond.Count)
		fixed[usualOf[max(first, second)][min(first, second)]] -= int64(bond.Count)
	}
	for i := range blocks {
		blocks[i].Count = blocks[i].Count.Add(poly.Rat(big.NewRat(fixed[i], 1)))
	}
	return blocks, func(stepSet, i, j int) int {
		first, second := t.Cells[i].Sort, t.Cells[j].Sort
		if t.Graph != nil && stepSet > 0 {
			return places[[3]int{stepSet, first, second}] // an entry that no link has is 0
		}
		return usualOf[max(first, second)][min(first, second)]
	}
}
