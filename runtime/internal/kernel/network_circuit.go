package kernel

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A circuit is the tables that summing out a graph's vertices makes, each from two earlier ones. Its last has no vertex.
type circuit struct {
	nodes     []node
	edges     []edge
	registers int
	products  float64
}

// A node is a table: for each of some histograms, an array that goes by the entries of a support.
type node struct {
	histograms    []uint64
	operation     *operation // nil for a leaf
	first, second int32      // for a leaf, its kind and the vertex, edge or half that it is of
	size, at      int32      // the length of one array, and where the node's registers begin
}

// The kinds of leaves.
const (
	ones int32 = iota
	endings
	ratios
	halves
)

var unshifted = []uint64{0}

func (c *circuit) root() *node { return &c.nodes[len(c.nodes)-1] }

// An operand is a node that waits for its first vertex to go.
type operand struct {
	node    int32
	support *support
	scope   []int32 // the ranks of its vertices, rising
}

type builder struct {
	joiner
	*circuit
	units map[int32]*support    // by sort: its states that nothing has fed
	bonds map[[2]int32]*support // by bond, and by which of its ends come in which order
	sides []byte
}

// newBuilder returns one whose operations take their memory from a room, unless that is nil.
func newBuilder(ctx context.Context, g *graph, room *Room) *builder {
	s := joiner{graph: g, ctx: ctx, room: room, supports: map[string]*support{}, operations: map[operationKey]*operation{}, sums: map[[3]int32]int32{}}
	return &builder{joiner: s, units: map[int32]*support{}, bonds: map[[2]int32]*support{}}
}

// build sums out the vertices in the order of their ranks.
func (b *builder) build(edges []edge, ranks []int32) *circuit {
	b.circuit = &circuit{edges: edges, nodes: make([]node, 0, 3*len(ranks)+2*len(edges)+2*len(b.halves)+1)}
	buckets, order := make([][]operand, len(ranks)+1), make([]int32, len(ranks))
	put := func(f operand) {
		at := len(ranks)
		if len(f.scope) > 0 {
			at = int(f.scope[0])
		}
		buckets[at] = append(buckets[at], f)
	}
	for v, rank := range ranks {
		order[rank] = int32(v)
	}
	for i, e := range edges {
		put(b.edgeLeaf(int32(i), e, ranks))
	}
	for i, h := range b.halves {
		put(b.vertexLeaf(halves, int32(i), h.vertex, ranks))
	}
	for rank, v := range order {
		if buckets[rank] == nil {
			put(b.vertexLeaf(ones, v, v, ranks))
		}
		f := b.multiply(buckets[rank])
		buckets[rank] = nil
		put(b.apply(b.ending(f.support), f, b.leaf(endings, v, len(b.sortOf(v).Endings)), f.scope[1:]))
	}
	if len(ranks) == 0 {
		put(operand{node: b.leaf(ones, -1, 1), support: b.support(nil, []uint32{0})})
	}
	b.multiply(buckets[len(ranks)])
	return b.circuit
}

func (b *builder) add(n node) int32 {
	size := float64(n.size) * float64(len(n.histograms))
	if float64(b.registers)+size > math.MaxInt32/4 {
		Refuse(plan.SizeLimit, fewerLooks, "the tables of the evidence need more than %d entries, which is the limit", math.MaxInt32/4)
	}
	n.at = int32(b.registers)
	b.registers, b.nodes = b.registers+int(size), append(b.nodes, n)
	return int32(len(b.nodes) - 1)
}

func (b *builder) leaf(kind, of int32, size int) int32 {
	return b.add(node{histograms: unshifted, first: kind, second: of, size: int32(size)})
}

func (b *builder) vertexLeaf(kind, of, v int32, ranks []int32) operand {
	sort := b.vertices[v].sort
	if b.units[sort] == nil {
		var entries []uint32
		for i, state := range b.Sorts[sort].States {
			if isUnfed(state) {
				entries = append(entries, uint32(i))
			}
		}
		b.units[sort] = b.support([]int32{sort}, entries)
	}
	return operand{b.leaf(kind, of, len(b.units[sort].entries)), b.units[sort], ranks[v : v+1]}
}

// edgeLeaf leaves out a vertex that has a single state, unless both have.
func (b *builder) edgeLeaf(index int32, e edge, ranks []int32) operand {
	ends := []int32{0, 1}
	switch {
	case len(b.sortOf(e.ends[1]).States) <= 1:
		ends = ends[:1]
	case len(b.sortOf(e.ends[0]).States) <= 1:
		ends = ends[1:]
	case ranks[e.ends[0]] > ranks[e.ends[1]]:
		ends = []int32{1, 0}
	}
	bond, key, scope := &b.Bonds[e.bond], [2]int32{e.bond, ends[0]}, make([]int32, len(ends))
	for i, end := range ends {
		scope[i] = ranks[e.ends[end]]
	}
	if b.bonds[key] == nil {
		var sorts []int32
		entries, stride := make([]uint32, len(bond.Ratios)), uint32(1)
		for _, end := range ends {
			for i, ratio := range bond.Ratios {
				entries[i] += uint32(ratio.States[end]) * stride
			}
			sorts, stride = append(sorts, int32(bond.Sorts[end])), stride*b.radix(int32(bond.Sorts[end]))
		}
		b.bonds[key] = b.support(sorts, entries)
	}
	return operand{b.leaf(ratios, index, len(bond.Ratios)), b.bonds[key], scope}
}

// multiply returns the product of some operands, the small ones first.
func (b *builder) multiply(operands []operand) operand {
	slices.SortStableFunc(operands, func(x, y operand) int {
		return cmp.Or(len(x.scope)-len(y.scope), len(b.nodes[x.node].histograms)-len(b.nodes[y.node].histograms))
	})
	product := operands[0]
	for _, f := range operands[1:] {
		scope := b.merge(product.scope, f.scope)
		product = b.apply(b.product(product.support, f.support, b.sides), product, f.node, scope)
	}
	return product
}

// merge returns the union of two scopes, and notes in sides which have each vertex.
func (b *builder) merge(first, second []int32) []int32 {
	b.sides = b.sides[:0]
	var few [8]int32
	scope := few[:0]
	for i, j := 0, 0; i < len(first) || j < len(second); {
		switch {
		case j == len(second) || i < len(first) && first[i] < second[j]:
			scope, b.sides, i = append(scope, first[i]), append(b.sides, inFirst), i+1
		case i == len(first) || second[j] < first[i]:
			scope, b.sides, j = append(scope, second[j]), append(b.sides, inSecond), j+1
		default:
			scope, b.sides, i, j = append(scope, first[i]), append(b.sides, inBoth), i+1, j+1
		}
	}
	if len(scope) == len(second) {
		return second
	}
	return slices.Clone(scope)
}

func (b *builder) apply(s *operation, first operand, second int32, scope []int32) operand {
	left, right := b.nodes[first.node].histograms, b.nodes[second].histograms
	for _, moves := range s.moves {
		b.products += float64(len(moves)+4) * float64(len(left)) * float64(len(right))
	}
	n := node{histograms: sumsOf(b.ctx, sumsOf(b.ctx, left, right), s.shifts), operation: s, first: first.node, second: second, size: int32(len(s.result.entries))}
	if b.room != nil && len(n.histograms) > 1 && !b.room.Take(8*float64(len(n.histograms))) {
		b.room.Refuse("the tables of the evidence need more")
	}
	return operand{b.add(n), s.result, scope}
}

// sumsOf returns the sums of a histogram of each of two rising lists, rising.
func sumsOf(ctx context.Context, many, few []uint64) (sums []uint64) {
	const most = 1 << 21
	if len(many) < len(few) || len(many) == 1 && many[0] == 0 {
		many, few = few, many
	}
	if len(few) == 1 && few[0] == 0 {
		return many
	}
	var spare []uint64
	for _, shift := range few {
		Check(ctx)
		merged, rest := spare[:0], sums
		for _, key := range many {
			for ; len(rest) > 0 && rest[0] <= key+shift; rest = rest[1:] {
				if rest[0] < key+shift {
					merged = append(merged, rest[0])
				}
			}
			merged = append(merged, key+shift)
		}
		sums, spare = append(merged, rest...), sums
		if len(sums) > most {
			Refuse(plan.SizeLimit, fewerLooks, "the linked elements can be shared among their looks in more than %d ways, which is the limit", most)
		}
	}
	return sums
}

// eachProduct visits the arrays that a node's operation takes, by their places among the histograms of its own, of its first and of its second table.
func (c *circuit) eachProduct(n *node, visit func(moves []plan.Move, own, first, second int)) {
	for i, moves := range n.operation.moves {
		for second, right := range c.nodes[n.second].histograms {
			own := 0
			for first, left := range c.nodes[n.first].histograms {
				key := left + right + n.operation.shifts[i]
				if n.histograms[own] != key {
					own++
				}
				if n.histograms[own] != key {
					ahead, _ := slices.BinarySearch(n.histograms[own:], key)
					own += ahead
				}
				visit(moves, own, first, second)
			}
		}
	}
}
