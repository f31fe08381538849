package plan

import "sort"

// Cells is the kernel that sums over the sizes of the cells. Cells that look
// alike from outside form a node, summed once for every size; the last node is
// the whole table.
type Cells struct {
	Nodes []Node `json:"Nodes"`
	// With Sides, the method's one group of n elements stands for two: n rows, and n columns.
	Sides bool `json:"Sides,omitzero"`
}

// MostUnrolled is the most blocks of a node whose loops are printed as code.
const MostUnrolled = 24

// A Node is a sum over the sizes of its blocks. In each group the last block,
// its anchor, takes the elements that the others leave.
type Node struct {
	Blocks []Block    `json:"Blocks"`              // in loop order; those of one group are adjacent
	Pairs  [][]Weight `json:"Pairs" plan:"weight"` // between two blocks
	// Satellites are cells that close into one power with the last block, a cell:
	// among them, a pair weighs that block's Self times a factor for each element.
	Satellites []Satellite `json:"Satellites"`
	// Unit[i][j] reports that Ratio(i, j) is 1.
	Unit [][]bool `json:"Unit" plan:"unrolled"`
	// Loops is the unrolled sum. Without it the runtime follows the tables.
	Loops func(s Loops) `json:"-"`
}

// A Block is one cell, or an earlier node.
type Block struct {
	Group  int    `json:"Group"`
	Inner  int    `json:"Inner"` // 1 + the index of a node, or 0 for a cell
	Weight Weight `json:"Weight" plan:"weight"`
	Self   Weight `json:"Self" plan:"weight"`
}

// A Satellite is a cell with its pair weights to the blocks. The last of these is
// its factor, by which Weight is divided.
type Satellite struct {
	Weight Weight   `json:"Weight" plan:"weight"`
	Pairs  []Weight `json:"Pairs" plan:"weight"`
}

// IsAnchor reports whether block i is the last of its group.
func (n *Node) IsAnchor(i int) bool {
	return i+1 == len(n.Blocks) || n.Blocks[i+1].Group != n.Blocks[i].Group
}

// Anchor returns the anchor of a block's group, or of a satellite's.
func (n *Node) Anchor(i int) int {
	i = min(i, len(n.Blocks)-1)
	return i - 1 + sort.Search(len(n.Blocks)-i, func(ahead int) bool { return n.Blocks[i+ahead].Group != n.Blocks[i].Group })
}

// Between returns the weight between a block or satellite i and a block j.
func (n *Node) Between(i, j int) *Weight {
	if i < len(n.Blocks) {
		return &n.Pairs[i][j]
	}
	return &n.Satellites[i-len(n.Blocks)].Pairs[j]
}

// Pair is Between, but gives One for Zero, since the loops skip such terms, and for a block with itself.
func (n *Node) Pair(i, j int) Weight { return max(*n.Between(i, j), One) }

// Ratio returns the weight between i and a later j once the anchors are divided
// out: the product of the first two weights over that of the other two.
func (n *Node) Ratio(i, j int) (over, under [2]Weight) {
	a, b := n.Anchor(i), n.Anchor(j)
	return [2]Weight{n.Pair(j, i), n.Pair(b, a)}, [2]Weight{n.Pair(j, a), n.Pair(b, i)}
}

// Closing returns the first block that has no loop: it is summed in one step
// with the last block, or is the last block.
func (n *Node) Closing() int {
	last := len(n.Blocks) - 1
	if len(n.Satellites) == 0 && last > 0 && !n.IsAnchor(last-1) {
		return last - 1
	}
	return last
}

// Carried lists what holds a running power x while block i is summed: the
// blocks from i on that are no anchor, and then the satellites, numbered after
// the blocks.
func (n *Node) Carried(i int) []int {
	var carried []int
	for j := i; j < len(n.Blocks)+len(n.Satellites); j++ {
		if j >= len(n.Blocks) || !n.IsAnchor(j) {
			carried = append(carried, j)
		}
	}
	return carried
}

// Loops is what the unrolled loops of a node call to build its terms. They count
// the blocks from 1, as the paper counts cells, and the satellites after them.
type Loops interface {
	// Sizes returns how many sizes block i can have, from 0 on: one more than the
	// elements left, or fewer where a weight is 0 or another unit has these terms.
	Sizes(i int) int
	// Cell gives block i its next size k, and the term w^k · r^C(k,2) / k! with its own weights.
	Cell(i, k int)
	// Rest is Cell for an anchor, whose size is what its group has left.
	Rest(i int)
	// Pair gives the term r^(n_i·n_j), for the current size of block i and any size of the later j.
	Pair(i, j int, r Poly)
	// Close adds up the terms that give the elements left to the blocks without a loop.
	Close()
}
