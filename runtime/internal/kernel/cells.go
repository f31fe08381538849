package kernel

import (
	"math"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// cells sums over the sizes of the cells. It works with exponential generating
// functions: a block of k elements weighs its value over k!.
type cells struct {
	nodes   []plan.Node
	sizes   [][]int
	largest []int // for each node, the most elements that it can have
	groups  []int // the same for each group
	sides   bool  // the groups are rows and columns, and not labelled together
}

func init() { kernels["cells"], observers["cells"] = newCells, newObservedCells }

func newCells(m *plan.Method, _ *Constants, sizes [][]int) Task {
	if m.Cells.Sides {
		sizes = slices.Clone(sizes)
		for i, vector := range sizes {
			sizes[i] = []int{vector[0], vector[0]}
		}
	}
	c := &cells{nodes: m.Cells.Nodes, sides: m.Cells.Sides, sizes: sizes, largest: make([]int, len(m.Cells.Nodes)), groups: make([]int, len(sizes[0]))}
	for _, vector := range sizes {
		for g, size := range vector {
			c.groups[g] = max(c.groups[g], size)
		}
	}
	for i, node := range slices.Backward(c.nodes) {
		for _, b := range node.Blocks {
			if b.Inner > 0 {
				c.largest[b.Inner-1] = max(c.largest[b.Inner-1], c.most(i, b))
			}
		}
	}
	return c
}

// Divisors lists the weights that a method's kernel divides by: the rows of its anchors.
func Divisors(m *plan.Method) []plan.Weight {
	var divisors []plan.Weight
	for i := 0; m.Cells != nil && i < len(m.Cells.Nodes); i++ {
		node := &m.Cells.Nodes[i]
		for anchor := range node.Blocks {
			for j := 0; node.IsAnchor(anchor) && j < len(node.Blocks); j++ {
				divisors = append(divisors, node.Pair(anchor, j))
			}
		}
	}
	slices.Sort(divisors)
	return slices.Compact(divisors)
}

// most returns the most elements that a block of a node can have.
func (c *cells) most(node int, b plan.Block) int {
	if node == len(c.nodes)-1 {
		return c.groups[b.Group]
	}
	return c.largest[node]
}

// isPower reports whether the table is a single cell, which needs no sum.
func (c *cells) isPower() bool {
	return len(c.nodes) == 1 && len(c.nodes[0].Blocks) == 1 && len(c.nodes[0].Satellites) == 0
}

func (c *cells) Split(parts int, cutting plan.Cutting) plan.Split {
	if len(c.sizes) >= cutting.Dealt*parts {
		return plan.Split{Parts: parts, Rule: plan.ByVectors}
	}
	return plan.Split{Parts: parts, Rule: plan.ByTerms, Overhead: cutting.Overhead}
}

func (c *cells) Outline(s plan.Split) (outline []uint64, ok bool) {
	if s.Rule != plan.ByTerms || len(c.nodes) == 0 || c.isPower() {
		return nil, s.Rule == plan.ByVectors && len(c.nodes) > 0 && !c.isPower()
	}
	for _, sizes := range c.sizes {
		_, total := termLengths(&c.nodes[len(c.nodes)-1], sizes, s.Overhead)
		outline = append(outline, total)
	}
	return outline, s.Overhead > 0 && s.Overhead < 1<<20
}

func (c *cells) Run(env *Env, split plan.Split, part int, out plan.Vec) {
	switch {
	case len(c.nodes) == 0:
		env.SetInt(out, 1) // no cell, so no element
		return
	case c.isPower():
		cell := c.nodes[0].Blocks[0]
		for i, sizes := range c.sizes {
			env.Tick(1)
			env.Pow(out.At(i), env.Weight(cell.Weight), uint64(sizes[0]))
			env.MulPow(out.At(i), env.Weight(cell.Self), pairsOf(sizes[0]))
		}
		return
	}
	root, factorial := c.root(env)
	for i, sizes := range c.sizes {
		if split.Rule == plan.ByVectors && i%split.Parts != part {
			continue
		}
		root.sum(out.At(i), sizes, split, part)
		labelled := []int{Total(sizes)}
		if c.sides {
			labelled = sizes
		}
		for _, size := range labelled {
			env.Mul(out.At(i), out.At(i), factorial.At(size))
		}
	}
}

// root sums the inner nodes for every size, and returns the loops of the last node, with the array of k!.
func (c *cells) root(env *Env) (root *loops, factorial plan.Vec) {
	factorial, inverse := env.factorials(largestTotal(c.sizes))
	var inner []plan.Vec
	for i := range c.nodes[:len(c.nodes)-1] {
		values := env.Alloc(c.largest[i] + 1)
		n := c.newLoops(env, i, inverse, inner)
		for size := range c.largest[i] + 1 {
			n.sum(values.At(size), []int{size}, Whole, 0)
		}
		env.Free(n.scratch)
		inner = append(inner, values)
	}
	return c.newLoops(env, len(c.nodes)-1, inverse, inner), factorial
}

func (c *cells) Cost() Cost {
	// Short sums want many lanes a call, and long ones want their weights in the cache.
	n, bestLanes := largestTotal(c.sizes), 128
	if n > 100 {
		bestLanes = 32
	}
	cost := Cost{Parts: 1, Lanes: bestLanes, RootOrder: 1, Registers: float64(len(c.sizes))}
	if len(c.nodes) == 0 || c.isPower() {
		cost.Products = float64(len(c.sizes)) * 3 * powCost(n)
		return cost
	}
	cost.Setup, cost.Registers = 4*float64(n), cost.Registers+2*float64(n)
	for i := range c.nodes {
		node := &c.nodes[i]
		width := float64(len(node.Blocks) + len(node.Satellites))
		rows := float64(tabledSums(node, c.most(i, node.Blocks[len(node.Blocks)-1])))
		cost.Setup += 200*width + 6*width*width + rows*rows/2
		cost.Registers += 2*width*width + rows*rows/2 + float64(c.largest[i])
		for _, b := range node.Blocks {
			cost.Setup += 3 * float64(c.most(i, b))
			cost.Registers += float64(c.most(i, b))
		}
		if i < len(c.nodes)-1 {
			half, _ := nodeCost(node, []int{c.largest[i] / 2})
			cost.Setup += half * float64(c.largest[i]+1)
		}
	}
	root := &c.nodes[len(c.nodes)-1]
	fraction, first := 1.0, 0
	for i, b := range root.Blocks {
		if root.IsAnchor(i) {
			fraction, first = fraction*compatibleFraction(root, first, i+1, c.groups[b.Group]), i+1
		}
	}
	ungrouped := compatibleFraction(root, 0, len(root.Blocks), n)
	cost.Parts, cost.Ungrouped = 0, &[2]float64{}
	for _, sizes := range c.sizes {
		products, closings := nodeCost(root, sizes)
		cost.Products, cost.Parts = cost.Products+products*fraction, cost.Parts+closings*fraction/4
		cost.Ungrouped[0], cost.Ungrouped[1] = cost.Ungrouped[0]+products*ungrouped, cost.Ungrouped[1]+closings*ungrouped/4
	}
	return cost
}

// nodeCost returns the products of one sum, and how many times it closes.
func nodeCost(node *plan.Node, sizes []int) (products, closings float64) {
	const call = 1.5 // a lone product costs more than one in a fused loop
	last, closing := len(node.Blocks)-1, node.Closing()
	before, free, bounded := 1.0, 0, 1.0
	// ways counts the choices so far that use at most so many elements of this group.
	ways := func(size int) float64 {
		return before * min(bounded*spread(size, free), spread(size, free+int(math.Log2(bounded))))
	}
	for i, b := range node.Blocks[:closing] {
		size, unfinished := sizes[b.Group], sizes[b.Group]
		if node.IsAnchor(i) {
			before, free, bounded = ways(size), 0, 1
			products += call * before
			continue
		}
		if b.Group == node.Blocks[last].Group {
			unfinished--
		}
		steps, carries := -ways(size), -ways(unfinished)
		if b.Inner == 0 && b.Self == plan.Zero && bounded < 1e30 {
			bounded *= 2
		} else {
			free++
		}
		steps, carries = steps+ways(size), carries+ways(unfinished)
		products += call * (3*steps + float64(last-i-1+len(node.Satellites))*carries + ways(unfinished)/4)
	}
	size := sizes[node.Blocks[last].Group]
	closings = ways(size - 1)
	free++
	if closing == last {
		products += call * closings * (3 + float64(len(node.Satellites)) + powCost(size/free))
	} else {
		products += 2*call*closings + ways(size)
	}
	if closing < last && tabledSums(node, size) <= size {
		products += ways(size)
	}
	return products + float64(len(sizes)*len(node.Blocks))*powCost(size), closings
}

// compatibleFraction estimates which fraction of the ways to share n elements among some blocks no pair of weight 0 rules out.
func compatibleFraction(node *plan.Node, first, end, n int) float64 {
	const mostSets = 20_000
	blocks := end - first
	if !slices.ContainsFunc(node.Pairs[first:end], func(row []plan.Weight) bool { return slices.Contains(row[first:end], plan.Zero) }) {
		return 1
	}
	terms, sets := 0.0, 0
	var extend func(chosen []int, from int)
	extend = func(chosen []int, from int) {
		for i := from; i < end && len(chosen) < n && sets < mostSets; i++ {
			if !slices.ContainsFunc(chosen, func(j int) bool { return node.Pairs[i][j] == plan.Zero }) {
				terms, sets = terms+spread(n-len(chosen)-1, len(chosen)), sets+1
				extend(append(chosen, i), i+1)
			}
		}
	}
	extend(nil, first)
	if sets == mostSets {
		return 1
	}
	// The loops also walk through prefixes that lead to no term.
	return min(1, float64(blocks)*(terms+1)/spread(n, blocks-1))
}
