package plan

import "sort"

// Cells is the kernel that sums over the sizes of the cells. Cells that look
// alike from outside form a node, summed once for every size; the last node is
// the whole table.
type Cells struct {
	Nodes []Node `json:"Nodes"`
}

// MostUnrolled is the most blocks of a node whose loops are printed as code.
const MostUnrolled = 24

// A Node is a sum over the sizes of its blocks. In each group the last block,
// its anchor, takes the elements that the others leave.
type Node struct {
	Blocks []Block    `json:"Blocks"` // in loop order; those of one group are adjacent
	Pairs  [][]Weight `json:"Pairs"`  // between two blocks
	// Satellites are cells that close into one power with the last block, a cell:
	// among them, a pair weighs that block's Self times a factor for each element.
	Satellites []Satellite `json:"Satellites"`
	// Unit[i][j] reports that Nest.Ratio(i, j) is 1.
	Unit [][]bool `json:"Unit" plan:"unrolled"`
	// Loops is the unrolled sum. Without it the runtime follows the tables.
	Loops func(s Nest, left int, term, x Vec) `json:"-"`
}

// A Block is one cell, or an earlier node.
type Block struct {
	Group  int    `json:"Group"`
	Inner  int    `json:"Inner"` // 1 + the index of a node, or 0 for a cell
	Weight Weight `json:"Weight"`
	Self   Weight `json:"Self"`
}

// A Satellite is a cell with its pair weights to the blocks. The last of these is
// its factor, by which Weight is divided.
type Satellite struct {
	Weight Weight   `json:"Weight"`
	Pairs  []Weight `json:"Pairs"`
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

// Pair returns the weight between a block or satellite i and a block j. It gives
// One for Zero, since the loops skip such terms, and for a block with itself.
func (n *Node) Pair(i, j int) Weight {
	if i < len(n.Blocks) {
		return max(n.Pairs[i][j], One)
	}
	return n.Satellites[i-len(n.Blocks)].Pairs[j]
}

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

// A Nest is what the loops of a node work with. The anchors are divided out of
// the table, so that a term is Π Weight(i, k_i) · x_i^k_i, where each element
// of block i multiplies every later x_j by Ratio(i, j).
type Nest interface {
	// Mul returns a·b in the given scratch register of block i.
	Mul(i, scratch int, a, b Vec) Vec
	Weight(i, size int) Vec
	Ratio(i, j int) Vec
	// Most returns how many of the elements left block i can take.
	Most(i, left int) int
	// Take gives k of the elements left to block i, and reports whether to go on:
	// not if that completes the term, or if another work unit has what follows.
	Take(i, k, left int, term Vec) bool
	// Rest gives the elements left to the anchor i, and returns the term, the size
	// of the next group and whether the terms that follow count.
	Rest(i, left int, term Vec) (Vec, int, bool)
	// Pair adds the terms that share the elements left between the last two blocks.
	Pair(left int, term, x Vec)
	// Satellite notes the running power of satellite j for Last.
	Satellite(j int, x Vec)
	// Last adds the term that gives the elements left to the last block.
	Last(left int, term Vec)
}
