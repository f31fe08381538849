package kernel

import "github.com/c2gen/c2gen/internal/plan"

// loops sums one node of the cells kernel, as plan.Loops. The anchors are divided
// out of the table, so that a term is Π weight(i, k_i) · x_i^k_i, where each
// element of block i multiplies every later x_j by ratio(i, j).
type loops struct {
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
	carried                           [][]int
	levels                            []level

	closer
	tabled int
	watch  watcher // nil unless the sizes are observed

	isAnchor  []bool  // for each block and satellite
	lonely    []bool  // the block has at most one element
	conflicts [][]int // the earlier blocks that rule it out

	sizes   []int
	stretch stretch
}

// A closer adds up the terms of the last two blocks.
type closer struct {
	total plan.Vec
	first plan.Vec // the weights of the first
	rows  plan.Vec // for each small number of elements left, the products of both blocks' weights
}

// A watcher follows the sizes of the blocks, as the total grows.
type watcher interface {
	// resize comes before the terms with a new size of a block.
	resize(block, size int)
	// closers returns those that weigh the terms by the size of the closing block.
	closers() []closer
	// share comes before the term l.term · weight · sum^l.left of the last block and its satellites.
	share(l *level, weight, sum plan.Vec)
}

// A level is the state of the sum on reaching a block, and that of the block's loop.
type level struct {
	live bool // the terms from here on count
	left int
	term plan.Vec
	x    []plan.Vec

	scratch, ratios plan.Vec // the block's own
	size            int
	grown           int64      // how often the size has, in all
	raised          plan.Vec   // term·x^size
	carries         bool       // the size has grown, and later elements will see it
	ownX            []plan.Vec // the next level's x, once it differs from this one's
}

func (c *cells) newLoops(env *Env, index int, inverseFactorial plan.Vec, inner []plan.Vec) *loops {
	node := &c.nodes[index]
	blocks := len(node.Blocks)
	s := &loops{
		env: env, f: env.Field, node: node, last: blocks - 1, closing: node.Closing(), width: blocks + len(node.Satellites),
		levels: make([]level, blocks), isAnchor: make([]bool, blocks+len(node.Satellites)), conflicts: make([][]int, blocks),
	}
	s.scratch, s.ratios = env.Alloc(s.closing*(s.width+2)+1), env.Alloc(s.closing*s.width)
	s.start, s.temporary = env.Alloc(s.width), env.Alloc(3)
	inverses := map[plan.Weight]plan.Vec{plan.One: env.Weight(plan.One)}
	inverse := func(w plan.Weight) plan.Vec {
		if _, ok := inverses[w]; !ok {
			inverses[w] = env.Alloc(1)
			env.Inv(inverses[w], env.Weight(w))
		}
		return inverses[w]
	}
	for i, b := range node.Blocks {
		s.lonely = append(s.lonely, b.Inner == 0 && b.Self == plan.Zero)
		for j := range i {
			if node.Pairs[i][j] == plan.Zero {
				s.conflicts[i] = append(s.conflicts[i], j)
			}
		}
		if node.IsAnchor(i) {
			s.anchors, s.isAnchor[i] = append(s.anchors, i), true
			if i < s.last {
				s.lastGroup = i + 1
			}
		}
		values, weight, self := inverseFactorial, b.Weight, b.Self
		switch {
		case b.Inner > 0:
			values, weight, self = inner[b.Inner-1], plan.One, plan.One
		case i == s.last && len(node.Satellites) > 0:
			weight = plan.One // it joins the satellites' power instead
		}
		s.weights = append(s.weights, s.sequence(values, c.most(index, b), weight, self, inverse(node.Pair(i, node.Anchor(i)))))
		s.carried = append(s.carried, node.Carried(i))
		s.levels[i] = level{ownX: make([]plan.Vec, s.width), scratch: s.scratch.At(i * (s.width + 2)), ratios: s.ratio(i, 0)}
	}
	s.levels[0].x = make([]plan.Vec, s.width)
	s.toAnchor = make([]plan.Vec, s.width)
	for _, j := range s.carried[0] {
		s.toAnchor[j] = env.Alloc(len(s.anchors))
		for g, anchor := range s.anchors {
			env.Mul(s.toAnchor[j].At(g), env.Weight(node.Pair(j, anchor)), inverse(node.Pair(node.Anchor(j), anchor)))
		}
		for i := 0; i < min(j, s.closing); i++ {
			env.Tick(3)
			if !node.IsAnchor(i) {
				over, under := node.Ratio(i, j)
				env.Mul(s.ratio(i, j), env.Weight(over[0]), env.Weight(over[1]))
				env.Mul(s.ratio(i, j), s.ratio(i, j), inverse(under[0]))
				env.Mul(s.ratio(i, j), s.ratio(i, j), inverse(under[1]))
			}
		}
	}
	s.tabled = tabledSums(node, c.most(index, node.Blocks[s.last]))
	s.closer = s.newCloser(s.weights[s.closing])
	return s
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

func (s *loops) newCloser(first plan.Vec) closer {
	c := closer{first: first, rows: s.env.Alloc(s.tabled * (s.tabled + 1) / 2)}
	for left := range s.tabled {
		for k := range left + 1 {
			s.f.Mul(c.row(left).At(k), first.At(k), s.weight(s.last, left-k))
		}
		s.env.Tick(left)
	}
	return c
}

func (c *closer) row(left int) plan.Vec { return c.rows.At(left * (left + 1) / 2) }

// sequence returns values[k]·weight^k·self^C(k,2)·gauge^(k²) for k up to most.
func (s *loops) sequence(values plan.Vec, most int, weight, self plan.Weight, gauge plan.Vec) plan.Vec {
	env := s.env
	if weight == plan.One && self == plan.One && gauge == env.Weight(plan.One) {
		return values
	}
	sequence := env.Alloc(most + 1)
	term, step, ratio := s.temporary, s.temporary.At(1), s.temporary.At(2)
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
func (s *loops) sum(total plan.Vec, sizes []int, split plan.Split, part int) {
	env, node := s.env, s.node
	s.total, s.sizes = total, sizes
	s.stretch.plan(node, sizes, split, part)
	term := s.scratch.At(s.closing * (s.width + 2))
	env.SetInt(term, 1)
	for g, anchor := range s.anchors {
		env.Tick(len(s.anchors))
		for _, other := range s.anchors[:g] {
			if w := node.Pair(anchor, other); w != plan.One {
				env.MulPow(term, env.Weight(w), uint64(s.size(anchor))*uint64(s.size(other)))
			}
		}
	}
	for _, j := range s.carried[0] {
		s.levels[0].x[j] = s.start.At(j)
		env.SetInt(s.start.At(j), 1)
		for g, anchor := range s.anchors {
			env.Tick(1)
			if node.Pair(j, anchor) != node.Pair(node.Anchor(j), anchor) {
				env.MulPow(s.start.At(j), s.toAnchor[j].At(g), uint64(s.size(anchor)))
			}
		}
	}
	s.levels[0].live, s.levels[0].left, s.levels[0].term = true, s.size(0), term
	if node.Loops != nil {
		node.Loops(s)
	} else {
		s.follow(0)
	}
}

func (s *loops) size(block int) int { return s.sizes[s.node.Blocks[block].Group] }

func (s *loops) weight(i, size int) plan.Vec { return s.weights[i].At(size) }

func (s *loops) ratio(i, j int) plan.Vec { return s.ratios.At(i*s.width + j) }
