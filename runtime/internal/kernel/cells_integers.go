package kernel

import (
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

// cellsOnIntegers takes each term from the table as it stands. Nothing is carried or
// divided out, since a product of powers of the weights is only a list of exponents.
type cellsOnIntegers struct {
	summed
	*cells
	weights *exactWeights
}

func (c *cells) onIntegers(w *exactWeights) (IntegerTask, Task) {
	if len(c.nodes) == 0 {
		return nil, nil
	}
	return &cellsOnIntegers{summed{c.sizes}, c, w}, c
}

// nest returns the sum of a node, given the values of the earlier ones at every size.
func (k *cellsOnIntegers) nest(node *plan.Node, inner [][]bigmath.Factored) *nest {
	s, weights := &nest{apart: k.sides}, k.weights.factors
	for _, b := range node.Blocks {
		s.groups = append(s.groups, b.Group)
	}
	s.excludes = func(i, j int) bool {
		return node.Pairs[i][j] == plan.Zero || i == j && node.Blocks[i].Inner == 0 && node.Blocks[i].Self == plan.Zero
	}
	s.capacity = func(i int) int { return k.capacity(node.Blocks[i]) }
	s.term = func(c bigmath.Calc, sizes []int) bigmath.Factored {
		// meeting multiplies by the pairs of some elements with all those of the first blocks.
		meeting := func(x bigmath.Factored, elements int, row []plan.Weight) bigmath.Factored {
			for j, w := range row {
				x = c.TimesPower(x, weights[w], int64(elements)*int64(sizes[j]))
			}
			return x
		}
		term := weights[plan.One]
		for i, b := range node.Blocks {
			switch {
			case sizes[i] == 0:
			case b.Inner > 0:
				term = c.Times(meeting(term, sizes[i], node.Pairs[i][:i]), inner[b.Inner-1][sizes[i]])
			default:
				each := meeting(weights[b.Weight], 1, node.Pairs[i][:i])
				for j := 0; i == len(sizes)-1 && j < len(node.Satellites); j++ {
					each = c.Plus(each, meeting(weights[node.Satellites[j].Weight], 1, node.Satellites[j].Pairs))
				}
				term = c.TimesPower(c.TimesPower(term, weights[b.Self], int64(pairsOf(sizes[i]))), each, int64(sizes[i]))
			}
		}
		return term
	}
	return s
}

// capacity returns the most elements that a block can have, or a number past every size.
func (k *cellsOnIntegers) capacity(b plan.Block) (elements int) {
	const unlimited = 1<<30 - 1
	switch {
	case b.Inner == 0 && b.Self == plan.Zero:
		return 1
	case b.Inner == 0:
		return unlimited
	}
	for _, part := range k.nodes[b.Inner-1].Blocks {
		elements = min(elements+k.capacity(part), unlimited)
	}
	return elements
}

// reach returns the most elements that an inner node has in any term.
func (k *cellsOnIntegers) reach(node int) int {
	return min(k.largest[node], k.capacity(plan.Block{Inner: node + 1}))
}

func (k *cellsOnIntegers) Run(c bigmath.Calc, part, parts int) []bigmath.Factored {
	var inner [][]bigmath.Factored
	for i := range k.nodes[:len(k.nodes)-1] {
		sizes := make([][]int, k.reach(i)+1)
		for size := range sizes {
			sizes[size] = []int{size}
		}
		inner = append(inner, k.nest(&k.nodes[i], inner).sums(c, sizes, 0, 1))
	}
	return k.nest(&k.nodes[len(k.nodes)-1], inner).sums(c, k.sizes, part, parts)
}

func (k *cellsOnIntegers) Cost() IntegerCost {
	var setup, held float64
	words := make([]float64, len(k.nodes)) // of an inner node's value at its largest size
	for i := range k.nodes[:len(k.nodes)-1] {
		s, most := k.nest(&k.nodes[i], nil), k.reach(i)
		work, _ := s.cost([]int{most * 2 / 3}, k.termCost(i, most*2/3, words, 1))
		_, words[i] = s.cost([]int{most}, k.termCost(i, most, words, 1))
		setup, held = setup+work*float64(most+1), held+(words[i]/2+20)*float64(most+1)
	}
	root := len(k.nodes) - 1
	fraction := compatibleFraction(&k.nodes[root], 0, len(k.nodes[root].Blocks), largestTotal(k.sizes))
	cost := k.price(k.nest(&k.nodes[root], nil), len(k.groups), func(sizes []int) termCost { return k.termCost(root, Total(sizes), words, fraction) })
	cost.Setup, cost.Held = setup, cost.Held+held
	return cost
}

func (k *cellsOnIntegers) termCost(index, size int, innerWords []float64, fraction float64) termCost {
	node, n, t := &k.nodes[index], float64(size), termCost{fraction: fraction}
	var singles []plan.Weight
	pairs, long := slices.Concat(node.Pairs...), 0.0
	for _, b := range node.Blocks {
		if b.Inner > 0 {
			share := n / float64(max(k.largest[b.Inner-1], size, 1))
			t.own, long = max(t.own, innerWords[b.Inner-1]*share*share*2/3), long+1
		} else {
			singles, pairs = append(singles, b.Weight), append(pairs, b.Self)
		}
	}
	t.span = height{}.plus(n, k.weights.highest(nil, singles...)).plus(n*n/3, k.weights.highest(nil, pairs...))
	if len(node.Satellites) > 0 {
		base := height{others: 1.0 / 64}
		for _, s := range node.Satellites {
			base = base.plus(1, k.weights.highest(nil, s.Weight)).plus(n/float64(len(node.Satellites)), k.weights.highest(nil, s.Pairs...))
		}
		t.own, long = t.own+base.words()*n/float64(len(node.Blocks)), long+2
	}
	t.work = max(long-1, 0)*ProductWork(t.own) + 400*float64(len(node.Satellites)*len(node.Blocks))
	return t
}
