package kernel

import "github.com/c2gen/c2gen/internal/plan"

// A nest sums one node of the cells kernel. It implements plan.Nest.
type nest struct {
	env           *Env
	f             plan.Field
	node          *plan.Node
	last, closing int
	lastGroup     int // its first block
	width         int // blocks and satellites

	scratch, ratios, start, temporary plan.Vec
	weights                           []plan.Vec
	toAnchor                          []plan.Vec // for each x, its factor for an element of each group
	anchors                           []int
	satellites                        []plan.Vec
	carried                           [][]int
	powers                            [][]plan.Vec // for the loops that are not unrolled

	rows   plan.Vec // for each small number of elements left, the products of the last two blocks' weights
	tabled int

	lonely    []bool  // the block has at most one element
	conflicts [][]int // the earlier blocks that rule it out
	counts    []int

	sizes   []int
	total   plan.Vec
	stretch stretch
}

func (c *cells) newNest(env *Env, index int, inverseFactorial plan.Vec, inner []plan.Vec) *nest {
	node := &c.nodes[index]
	blocks := len(node.Blocks)
	n := &nest{
		env: env, f: env.Field, node: node, last: blocks - 1, closing: node.Closing(), width: blocks + len(node.Satellites),
		satellites: make([]plan.Vec, len(node.Satellites)), counts: make([]int, blocks), conflicts: make([][]int, blocks),
	}
	n.scratch, n.ratios = env.Alloc(n.closing*(n.width+2)+1), env.Alloc(n.closing*n.width)
	n.start, n.temporary = env.Alloc(n.width), env.Alloc(3)
	inverses := map[plan.Weight]plan.Vec{plan.One: env.Weight(plan.One)}
	inverse := func(w plan.Weight) plan.Vec {
		if _, ok := inverses[w]; !ok {
			inverses[w] = env.Alloc(1)
			env.Inv(inverses[w], env.Weight(w))
		}
		return inverses[w]
	}
	for i, b := range node.Blocks {
		n.lonely = append(n.lonely, b.Inner == 0 && b.Self == plan.Zero)
		for j := range i {
			if node.Pairs[i][j] == plan.Zero {
				n.conflicts[i] = append(n.conflicts[i], j)
			}
		}
		if node.IsAnchor(i) {
			if n.anchors = append(n.anchors, i); i < n.last {
				n.lastGroup = i + 1
			}
		}
		values, weight, self := inverseFactorial, b.Weight, b.Self
		switch {
		case b.Inner > 0:
			values, weight, self = inner[b.Inner-1], plan.One, plan.One
		case i == n.last && len(node.Satellites) > 0:
			weight = plan.One // it joins the satellites' power instead
		}
		n.weights = append(n.weights, n.sequence(values, c.most(index, b), weight, self, inverse(node.Pair(i, node.Anchor(i)))))
		n.carried, n.powers = append(n.carried, node.Carried(i)), append(n.powers, make([]plan.Vec, n.width))
	}
	n.toAnchor = make([]plan.Vec, n.width)
	for _, j := range n.carried[0] {
		n.toAnchor[j] = env.Alloc(len(n.anchors))
		for g, anchor := range n.anchors {
			env.Mul(n.toAnchor[j].At(g), env.Weight(node.Pair(j, anchor)), inverse(node.Pair(node.Anchor(j), anchor)))
		}
		for i := 0; i < min(j, n.closing); i++ {
			if env.Tick(3); !node.IsAnchor(i) {
				over, under := node.Ratio(i, j)
				env.Mul(n.Ratio(i, j), env.Weight(over[0]), env.Weight(over[1]))
				env.Mul(n.Ratio(i, j), n.Ratio(i, j), inverse(under[0]))
				env.Mul(n.Ratio(i, j), n.Ratio(i, j), inverse(under[1]))
			}
		}
	}
	n.tabulate(tabledSums(node, c.most(index, node.Blocks[n.last])))
	return n
}

// tabledSums returns how many rows of a node's closing sum are worth keeping. That
// halves the products of its terms, if outer loops use each row many times.
func tabledSums(node *plan.Node, most int) int {
	const mostRows, leastLoops = 96, 2
	if closing := node.Closing(); closing == len(node.Blocks)-1 || len(node.Carried(0)) <= leastLoops {
		return 0
	}
	return min(most+1, mostRows)
}

func (n *nest) tabulate(rows int) {
	n.rows, n.tabled = n.env.Alloc(rows*(rows+1)/2), rows
	for left := range rows {
		for k := range left + 1 {
			n.f.Mul(n.row(left).At(k), n.Weight(n.closing, k), n.Weight(n.last, left-k))
		}
		n.env.Tick(left)
	}
}

func (n *nest) row(left int) plan.Vec { return n.rows.At(left * (left + 1) / 2) }

// sequence returns values[k]·weight^k·self^C(k,2)·gauge^(k²) for k up to most.
func (n *nest) sequence(values plan.Vec, most int, weight, self plan.Weight, gauge plan.Vec) plan.Vec {
	env := n.env
	if weight == plan.One && self == plan.One && gauge == env.Weight(plan.One) {
		return values
	}
	sequence := env.Alloc(most + 1)
	term, step, ratio := n.temporary, n.temporary.At(1), n.temporary.At(2)
	env.SetInt(term, 1)
	env.Mul(step, env.Weight(weight), gauge)
	env.Mul(ratio, gauge, gauge)
	env.Mul(ratio, ratio, env.Weight(self))
	for k := range most + 1 {
		env.Tick(3)
		env.Mul(sequence.At(k), values.At(k), term)
		env.Mul(term, term, step)
		env.Mul(step, step, ratio)
	}
	return sequence
}

// sum adds to total one part of the node's terms for the given sizes of its groups.
func (n *nest) sum(total plan.Vec, sizes []int, split plan.Split, part int) {
	env, node := n.env, n.node
	n.total, n.sizes = total, sizes
	n.stretch.plan(node, sizes, split, part)
	term := n.scratch.At(n.closing * (n.width + 2))
	env.SetInt(term, 1)
	for g, anchor := range n.anchors {
		env.Tick(len(n.anchors))
		for _, other := range n.anchors[:g] {
			if w := node.Pair(anchor, other); w != plan.One {
				env.MulPow(term, env.Weight(w), uint64(n.size(anchor))*uint64(n.size(other)))
			}
		}
	}
	for _, j := range n.carried[0] {
		n.powers[0][j] = n.start.At(j)
		env.SetInt(n.start.At(j), 1)
		for g, anchor := range n.anchors {
			if env.Tick(1); node.Pair(j, anchor) != node.Pair(node.Anchor(j), anchor) {
				env.MulPow(n.start.At(j), n.toAnchor[j].At(g), uint64(n.size(anchor)))
			}
		}
	}
	if node.Loops != nil {
		node.Loops(n, n.size(0), term, n.start)
	} else {
		n.loops(0, n.size(0), term, n.powers[0])
	}
}

func (n *nest) size(block int) int { return n.sizes[n.node.Blocks[block].Group] }

// loops is what the backend unrolls, for the nodes that are too large for that.
func (n *nest) loops(i, left int, term plan.Vec, x []plan.Vec) {
	switch {
	case i == n.closing && i < n.last:
		n.Pair(left, term, x[i])
	case i == n.closing:
		copy(n.satellites, x[i+1:])
		n.Last(left, term)
	case n.node.IsAnchor(i):
		if term, left, ok := n.Rest(i, left, term); ok {
			n.loops(i+1, left, term, x)
		}
	default:
		raised, most := term, n.Most(i, left)
		if most > 0 {
			x = n.powers[i+1][:copy(n.powers[i+1], x)]
		}
		for k := 0; ; k++ {
			if n.Take(i, k, left, term) {
				n.loops(i+1, left-k, term, x)
			}
			if k == most {
				return
			}
			raised = n.Mul(i, 0, raised, x[i])
			term = n.Mul(i, 1, raised, n.Weight(i, k+1))
			if k+1 == left && i >= n.lastGroup {
				continue // no element is left to use the powers
			}
			for slot, j := range n.carried[i+1] {
				if n.node.Unit == nil || !n.node.Unit[i][j] {
					x[j] = n.Mul(i, slot+2, x[j], n.Ratio(i, j))
				}
			}
		}
	}
}

func (n *nest) Mul(i, scratch int, a, b plan.Vec) plan.Vec {
	dst := n.scratch.At(i*(n.width+2) + scratch)
	n.f.Mul(dst, a, b)
	return dst
}

func (n *nest) Weight(i, size int) plan.Vec { return n.weights[i].At(size) }

func (n *nest) Ratio(i, j int) plan.Vec { return n.ratios.At(i*n.width + j) }

func (n *nest) Most(i, left int) int {
	for _, j := range n.conflicts[i] {
		if n.counts[j] > 0 {
			return 0
		}
	}
	if n.lonely[i] {
		return min(left, 1)
	}
	return left
}

func (n *nest) Take(i, k, left int, term plan.Vec) bool {
	n.counts[i] = k
	n.env.Tick(1)
	mine := n.stretch.enter(i, k == 0, left-k)
	if k < left || i < n.lastGroup {
		return mine
	}
	if n.stretch.owns(i + 1) {
		n.f.Add(n.total, n.total, term)
	}
	return false
}

func (n *nest) Rest(i, left int, term plan.Vec) (plan.Vec, int, bool) {
	n.counts[i] = left
	next := n.size(i + 1)
	if n.Most(i, left) < left || !n.stretch.enter(i, true, next) {
		return term, next, false
	}
	return n.Mul(i, 0, term, n.Weight(i, left)), next, true
}

// opens reports whether a closing sum is this part's to do. It adds one of no elements at once.
func (n *nest) opens(left int, term plan.Vec) bool {
	mine := n.stretch.owns(n.closing)
	if mine && left == 0 {
		n.f.Add(n.total, n.total, term)
	}
	return mine && left > 0
}

func (n *nest) Pair(left int, term, x plan.Vec) {
	if !n.opens(left, term) {
		return
	}
	n.counts[n.closing] = 0
	least, most := left-n.Most(n.last, left), n.Most(n.closing, left)
	if n.node.Pairs[n.closing][n.last] != plan.Zero {
		n.pairs(least, most, left, term, x)
		return
	}
	n.pairs(least, 0, left, term, x)
	n.pairs(left, most, left, term, x)
}

// pairs adds the terms in which the closing block has least … most elements.
func (n *nest) pairs(least, most, left int, term, x plan.Vec) {
	if least > most {
		return
	}
	n.env.Tick(2 * (most - least))
	if left < n.tabled {
		n.f.Polynomial(n.temporary, x, n.row(left).At(least), most-least+1)
	} else {
		n.f.Horner(n.temporary, x, n.Weight(n.closing, least), n.Weight(n.last, left-least), most-least+1)
	}
	n.env.MulPow(n.temporary, x, uint64(least))
	n.f.MulAdd(n.total, n.temporary, term, n.total)
}

func (n *nest) Satellite(j int, x plan.Vec) { n.satellites[j] = x }

func (n *nest) Last(left int, term plan.Vec) {
	if !n.opens(left, term) || n.Most(n.last, left) < left {
		return
	}
	value := n.Weight(n.last, left)
	if len(n.satellites) > 0 {
		sum := n.env.Weight(n.node.Blocks[n.last].Weight)
		for j, x := range n.satellites {
			n.f.MulAdd(n.temporary, n.env.Weight(n.node.Satellites[j].Weight), x, sum)
			sum = n.temporary
		}
		n.f.Pow(sum, sum, uint64(left))
		n.f.Mul(sum, sum, value)
		value = sum
	}
	n.f.MulAdd(n.total, value, term, n.total)
}
