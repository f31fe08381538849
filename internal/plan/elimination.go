package plan

import "slices"

// Elimination is the kernel that sums the cells' sizes out one after another, carrying their total.
// A pair of cells i and j weighs Common·Scale(i)·Scale(j), times the weight of their link if they have one.
// So the exponent follows the width of the graph of links, and not the number of cells.
type Elimination struct {
	Common Weight       `json:"Common" plan:"weight"`
	Cells  []LinkedCell `json:"Cells"` // in the order in which they go
	Outer  int          `json:"Outer"` // so many last cells get loops around all else, which saves memory
	// Named has the cells that each of at most two named elements can take. The other elements are summed for each choice.
	Named [][]NamedCell `json:"Named,omitzero"`
}

// A NamedCell has pair weights to the linked cells and, if it is the second element's, to the cells of the first.
type NamedCell struct {
	Weight   Weight   `json:"Weight" plan:"weight"`
	Pairs    []Weight `json:"Pairs" plan:"weight"`
	Partners []Weight `json:"Partners" plan:"weight"`
}

// A LinkedCell is a cell of the elimination kernel.
type LinkedCell struct {
	Weight Weight   `json:"Weight" plan:"weight"`
	Scale  Weight   `json:"Scale" plan:"weight"`
	Self   Weight   `json:"Self" plan:"weight"` // of its link to itself
	Later  []int    `json:"Later"`              // the cells that it has a link to
	Links  []Weight `json:"Links" plan:"weight"`
}

// A Sieve is a statistic that the size k of one cell gives: it is Own·k + Others·(n − k). The kernel is told which
// sizes pass its tests: a vector goes on with the place of its reading, and then a set of sizes for each sieve.
type Sieve struct {
	Statistic int `json:"Statistic"`
	Cell      int `json:"Cell"`
	Own       int `json:"Own"`
	Others    int `json:"Others"`
}

// SieveBits is the number of sizes in one entry of a sieve's set.
const SieveBits = 30

// ByOuterSizes is the elimination kernel's split rule: the sizes of the outer cells are dealt to the parts in turn.
const ByOuterSizes SplitRule = "outer/1"

// A Bucket is a table of weights, by the sizes of some cells and the total of others that are summed out.
// It is the product of two earlier buckets, or else sums one cell out of at most one.
type Bucket struct {
	Inputs []int
	Cell   int
	Scope  []int // the cells by whose sizes it goes, rising
	Summed int   // how many are summed out
}

// Buckets returns the kernel's steps. The last has summed out all cells but the outer ones.
func (e *Elimination) Buckets() (buckets []Bucket) {
	inner := len(e.Cells) - e.Outer
	waiting := make([][]int, inner+1) // for each cell the bucket that has it first, and last that which has none
	union := func(a, b []int) []int { return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b)))) }
	for cell := range inner {
		b := Bucket{Inputs: waiting[cell], Cell: cell, Summed: 1}
		b.Scope = slices.DeleteFunc(union(e.Cells[cell].Later, nil), func(other int) bool { return other >= inner })
		for _, input := range b.Inputs {
			b.Scope, b.Summed = union(b.Scope, buckets[input].Scope[1:]), 1+buckets[input].Summed
		}
		buckets = append(buckets, b)
		next := append(slices.Clone(b.Scope), inner)[0]
		for _, other := range waiting[next] {
			buckets = append(buckets, Bucket{[]int{other, len(buckets) - 1}, -1, union(b.Scope, buckets[other].Scope), b.Summed + buckets[other].Summed})
		}
		waiting[next] = []int{len(buckets) - 1}
	}
	return buckets
}

// Freedom returns how many sizes tell a bucket's entries apart. Their total is no more free once no other cell is left.
func (e *Elimination) Freedom(b Bucket) int {
	return len(b.Scope) + min(1, len(e.Cells)-e.Outer-len(b.Scope)-b.Summed)
}
