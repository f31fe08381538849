package planner

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// Closings says which closed forms the cells kernel may use.
type Closings struct {
	Cliques, Independent bool
	// Named closes the sum in the largest sort of named elements, which pays where few are unnamed.
	Named bool
}

// A block is a cell, or two blocks that look alike to all others.
type block struct {
	cell  int // any of its cells: it stands for them towards other blocks
	parts []block
}

type cellsPlanner struct {
	Input
	*constants
	pair  [][]int
	nodes []plan.Node
	known table.Numbering[string]
	like  []int // for each cell, the first that is observed alike
}

// Cells plans the sum over cell sizes, for an unordered table without counters.
func Cells(in Input, use Closings) Method {
	p := newCellsPlanner(in)
	m := p.kernel(p.bestArrangement(use))
	if use.Named {
		m.Name += ", closed among the constants"
	}
	return m
}

func (p *cellsPlanner) kernel(blocks []block, satellites []int) Method {
	if len(blocks) > 0 {
		p.nodes = append(p.nodes, p.node(blocks, satellites, func(b block) int { return p.GroupOf[b.cell] }))
	}
	m := p.method(fmt.Sprintf("cells: %s terms over %s", Growth(p.degree(blocks)), count(len(p.Cells), "cell")))
	m.Cells = &plan.Cells{Nodes: p.nodes}
	return m
}

func newCellsPlanner(in Input) *cellsPlanner {
	return &cellsPlanner{Input: in, constants: newConstants(in), pair: in.Pairs[0], known: table.Numbering[string]{}, like: make([]int, len(in.Cells))}
}

// CellsDegree returns the power of n in the number of that kernel's terms, where few elements are named.
func CellsDegree(in Input) int {
	p := newCellsPlanner(in)
	blocks, _ := p.bestArrangement(Closings{Cliques: true, Independent: true})
	named := map[int]bool{}
	for i, cell := range p.Cells {
		if cell.Sort < len(p.Sorts) {
			named[p.GroupOf[i]] = true
		}
	}
	p.Groups -= len(named)
	return p.degree(slices.DeleteFunc(blocks, func(b block) bool { return named[p.GroupOf[b.cell]] }))
}

func (p *cellsPlanner) bestArrangement(use Closings) (blocks []block, satellites []int) {
	blocks = p.arrange(nil, use)
	var independent []int
	if use.Independent {
		independent = p.independent()
	}
	if len(independent) > 1 {
		closed := p.arrange(independent, use)
		if p.degree(closed) < p.degree(blocks) {
			return closed, independent[1:]
		}
	}
	return blocks, nil
}

// degree returns the power of n in the number of terms. A joined block is summed for every size.
func (p *cellsPlanner) degree(blocks []block) int {
	degree := max(len(blocks)-p.Groups, 0)
	if slices.ContainsFunc(blocks, func(b block) bool { return b.parts != nil }) {
		return max(degree, 2)
	}
	return degree
}

// independent returns a large set of cells of one group, with no pair weight 0,
// among which the weight of a pair is a product of one factor for each element.
func (p *cellsPlanner) independent() []int {
	const mostSeeds, effort = 64, 200_000 // the effort is in products of terms
	var candidates, best []int
	for i, row := range p.pair {
		if !slices.Contains(row, plan.Zero) {
			candidates = append(candidates, i)
		}
	}
	spent := int64(0)
	product := table.Memo(func(f [2]int) int {
		a, b := p.Pool.Poly(f[0]), p.Pool.Poly(f[1])
		spent += 1 + int64(len(a))*int64(len(b))
		return p.Pool.Number(p.algebra.Reduce(a.Mul(b)))
	})
	for _, seed := range candidates[:min(len(candidates), mostSeeds)] {
		set := []int{seed}
		interact := func(i, j int) bool {
			left, right := [2]int{p.pair[i][j], p.pair[seed][seed]}, [2]int{p.pair[i][seed], p.pair[j][seed]}
			return left != right && (spent > effort || product(left) != product(right))
		}
		for _, i := range candidates {
			if i != seed && p.GroupOf[i] == p.GroupOf[seed] && !interact(i, i) && !slices.ContainsFunc(set, func(j int) bool { return interact(i, j) }) {
				set = append(set, i)
			}
		}
		if len(set) > len(best) {
			best = set
		}
	}
	return best
}

// arrange returns the blocks in loop order. The first of the independent cells,
// if any, comes last and stands for them all.
func (p *cellsPlanner) arrange(independent []int, use Closings) []block {
	var blocks []block
	for i := range p.Cells {
		if !slices.Contains(independent, i) {
			blocks = append(blocks, block{cell: i})
		}
	}
	if use.Cliques {
		blocks = p.joinTwins(blocks, independent)
	}
	members := make([]int, p.Groups)
	for _, b := range blocks {
		members[p.GroupOf[b.cell]]++
	}
	for _, b := range blocks {
		if g, sort := p.GroupOf[b.cell], p.Cells[b.cell].Sort; use.Named && members[g] > 1 && sort < len(p.Sorts) {
			members[g] = len(p.Cells) + p.Sorts[sort]
		}
	}
	if len(independent) > 0 {
		members[p.GroupOf[independent[0]]] = math.MaxInt32
	}
	// Zeros cut loops short, so the blocks that have the most go outside.
	zeros := table.Memo(func(cell int) int {
		return len(slices.DeleteFunc(slices.Clone(p.pair[cell]), func(number int) bool { return number != plan.Zero }))
	})
	// The inner loops need no watching where they are observed alike.
	alike := make([]int, len(p.Cells))
	for _, b := range blocks {
		alike[p.like[b.cell]]++
	}
	slices.SortStableFunc(blocks, func(a, b block) int {
		g, h, x, y := p.GroupOf[a.cell], p.GroupOf[b.cell], p.like[a.cell], p.like[b.cell]
		return cmp.Or(members[g]-members[h], g-h, zeros(b.cell)-zeros(a.cell), alike[x]-alike[y], x-y)
	})
	if len(independent) > 0 {
		blocks = append(blocks, block{cell: independent[0]})
	}
	return blocks
}

// joinTwins joins blocks that look alike to all others, while that leaves a loop.
func (p *cellsPlanner) joinTwins(blocks []block, independent []int) []block {
	const mostRounds = 32
	spare := len(blocks) + min(len(independent), 1) - p.Groups - 1
	for range mostRounds {
		columns := slices.Clone(independent)
		for _, b := range blocks {
			columns = append(columns, b.cell)
		}
		// Sums of hashes rule out most pairs without a look at their rows.
		hash := func(i, j int) uint64 {
			h := (uint64(p.pair[i][j])<<20 + uint64(j) + 1) * 0x9e3779b97f4a7c15
			return (h ^ h>>29) * 0xbf58476d1ce4e5b9
		}
		sums := make([]uint64, len(p.Cells))
		for _, b := range blocks {
			for _, j := range columns {
				sums[b.cell] += hash(b.cell, j)
			}
		}
		twins := func(a, b int) bool {
			return p.GroupOf[a] == p.GroupOf[b] && p.like[a] == p.like[b] && sums[a]-hash(a, a)-hash(a, b) == sums[b]-hash(b, a)-hash(b, b) &&
				!slices.ContainsFunc(columns, func(j int) bool { return j != a && j != b && p.pair[a][j] != p.pair[b][j] })
		}
		before := len(blocks)
		for i := 0; i < len(blocks) && spare > 0; i++ {
			if j := slices.IndexFunc(blocks[i+1:], func(b block) bool { return twins(blocks[i].cell, b.cell) }); j >= 0 {
				blocks[i] = block{blocks[i].cell, []block{blocks[i], blocks[i+1+j]}}
				blocks, spare = slices.Delete(blocks, i+1+j, i+2+j), spare-1
			}
		}
		if len(blocks) == before {
			break
		}
	}
	return blocks
}

func (p *cellsPlanner) node(blocks []block, satellites []int, group func(block) int) plan.Node {
	weight := table.Memo(func(number int) plan.Weight { return p.weight(p.Pool.Poly(number)) })
	var n plan.Node
	for _, b := range blocks {
		printed := plan.Block{Group: group(b)}
		if b.parts == nil {
			printed.Weight, printed.Self = p.weight(p.Cells[b.cell].Weight), weight(p.pair[b.cell][b.cell])
		} else {
			inner := p.node(b.parts, nil, func(block) int { return 0 })
			index, isNew := p.known.Of(fmt.Sprint(inner.Blocks, inner.Pairs))
			printed.Inner = index + 1
			if isNew {
				p.nodes = append(p.nodes, inner)
			}
		}
		n.Blocks = append(n.Blocks, printed)
	}
	row := func(cell, own int) []plan.Weight {
		row := make([]plan.Weight, len(blocks))
		for j, b := range blocks {
			row[j] = plan.One
			if j != own {
				row[j] = weight(p.pair[cell][b.cell])
			}
		}
		return row
	}
	for i, b := range blocks {
		n.Pairs = append(n.Pairs, row(b.cell, i))
	}
	for _, cell := range satellites {
		last, anchor := len(blocks)-1, blocks[len(blocks)-1].cell
		own, common := p.Pair(cell, anchor), p.Pair(anchor, anchor)
		satellite := plan.Satellite{Weight: p.weight(p.Cells[cell].Weight.Mul(p.divide(common, own))), Pairs: row(cell, last)}
		satellite.Pairs[last] = p.weight(p.divide(own, common))
		n.Satellites = append(n.Satellites, satellite)
	}
	p.findUnits(&n)
	return n
}

func (p *cellsPlanner) findUnits(n *plan.Node) {
	if len(n.Blocks) > plan.MostUnrolled {
		return
	}
	product := func(pair [2]plan.Weight) poly.Poly {
		return p.algebra.Reduce(p.weights.Poly(pair[0]).Mul(p.weights.Poly(pair[1])))
	}
	n.Unit = matrix(n.Closing(), len(n.Blocks)+len(n.Satellites), func(i, j int) bool {
		over, under := n.Ratio(i, j)
		return j > i && product(over).Equal(product(under))
	})
}
