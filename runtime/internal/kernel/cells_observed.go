package kernel

import (
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// observedCells is the cells kernel with observables. Its pools have one size vector each. Beside Σ term
// it keeps Σ term·n_i, and for two elements Σ term·n_i·n_j, where i and j are blocks or satellites.
type observedCells struct {
	*cells
	method  *plan.Method
	pools   []Pool
	node    *plan.Node
	tracked []int // the others are anchors, whose sizes follow, or are observed as their anchor is
	second  bool
}

// NewObserver returns the task of a method that has observables and does not prune. It gives those of each pool in turn.
func NewObserver(m *plan.Method, pools []Pool) Task {
	var sizes [][]int
	for _, pool := range pools {
		sizes = append(sizes, pool.Vectors[0])
	}
	c := &observedCells{cells: newCells(m, nil, sizes).(*cells), method: m, pools: pools, node: &m.Cells.Nodes[len(m.Cells.Nodes)-1]}
	for i := range len(c.node.Blocks) + len(c.node.Satellites) {
		if slices.ContainsFunc(m.Observables, func(o plan.Observable) bool { return tellsApart(o, i, c.node.Anchor(i)) }) {
			c.tracked = append(c.tracked, i)
		}
	}
	c.second = slices.ContainsFunc(m.Observables, func(o plan.Observable) bool { return len(o.Elements) == 2 })
	return c
}

func tellsApart(o plan.Observable, i, j int) bool {
	return slices.ContainsFunc(o.Elements, func(e plan.Observed) bool { return e.Weights[i] != e.Weights[j] }) ||
		o.Between != nil && (!slices.Equal(o.Between[i], o.Between[j]) || slices.ContainsFunc(o.Between, func(row []plan.Weight) bool { return row[i] != row[j] }))
}

func (c *observedCells) Cost() Cost {
	cost, orders, width := c.cells.Cost(), 1.0, float64(len(c.node.Blocks)+len(c.node.Satellites))
	each := width
	if c.second {
		orders, each = 2, width*width
	}
	if len(c.tracked) > 0 && c.tracked[len(c.tracked)-1] >= c.node.Closing() {
		cost.Products, cost.Registers = cost.Products*(1+0.7*orders), cost.Registers*(1+orders)
	}
	values := float64(len(c.pools) * (len(c.method.Observables) + 1))
	cost.Setup, cost.Registers = cost.Setup+values*(100+4*each), cost.Registers+values+each+2*float64(largestTotal(c.sizes))
	return cost
}

func (c *observedCells) Run(env *Env, split plan.Split, part int, out plan.Vec) {
	root, factorial := c.root(env)
	w := c.newWatch(root)
	for i, pool := range c.pools {
		if sizes := c.sizes[i]; split.Rule != plan.ByVectors || i%split.Parts == part {
			env.Clear(w.total, w.registers)
			root.sum(w.total, sizes, split, part)
			w.complete(sizes)
			for k, observable := range pool.Observables {
				w.read(out.At(k), observable, sizes)
				env.Mul(out.At(k), out.At(k), factorial.At(Total(sizes)))
			}
		}
		out = out.At(len(pool.Observables))
	}
}

// A sizeWatch sums by parts: Σ term·n_i changes only where n_i does, by that change times the total so far.
type sizeWatch struct {
	*observedCells
	*Env
	loops *loops

	total     plan.Vec // then the first moments, and then the second
	registers int
	numbers   plan.Vec // 0, 1, …, and then their squares
	most      int
	scratch   plan.Vec

	held     []int // for each block, the size that its moments know
	weighted []closer
}

func (c *observedCells) newWatch(s *loops) *sizeWatch {
	w := &sizeWatch{observedCells: c, Env: s.env, loops: s, registers: 1 + s.width, most: largestTotal(c.sizes), held: make([]int, s.width)}
	orders := 1
	if c.second {
		orders, w.registers = 2, w.registers+s.width*s.width
	}
	w.total, w.numbers, w.scratch = w.Alloc(w.registers), w.Alloc(2*(w.most+1)), w.Alloc(3+s.width)
	for k := 1; k <= w.most; k++ {
		w.Tick(1)
		w.Add(w.number(k, 1), w.number(k-1, 1), w.Weight(plan.One))
		w.Mul(w.number(k, 2), w.number(k, 1), w.number(k, 1))
	}
	for order := 1; order <= orders && slices.Contains(c.tracked, s.closing); order++ {
		length := c.groups[c.node.Blocks[s.closing].Group] + 1
		weights := w.Alloc(length)
		for k := range length {
			w.Mul(weights.At(k), s.weight(s.closing, k), w.number(k, order))
		}
		closer := s.newCloser(weights)
		closer.total = []plan.Vec{w.first(s.closing), w.pair(s.closing, s.closing)}[order-1]
		w.weighted = append(w.weighted, closer)
	}
	s.watch = w
	return w
}

func (w *sizeWatch) number(k, power int) plan.Vec { return w.numbers.At((power-1)*(w.most+1) + k) }

func (w *sizeWatch) first(i int) plan.Vec { return w.total.At(1 + i) }

func (w *sizeWatch) pair(i, j int) plan.Vec {
	return w.total.At(1 + w.loops.width*(1+min(i, j)) + max(i, j))
}

func (w *sizeWatch) closers() []closer { return w.weighted }

func (w *sizeWatch) resize(block, size int) {
	for at := len(w.tracked) - 1; at >= 0 && w.tracked[at] >= block; at-- {
		switch i := w.tracked[at]; {
		case i > block && w.held[i] > 0:
			w.release(at)
		case i == block && size > 0:
			w.grow(at)
		}
	}
}

// grow notes one more element in a tracked block.
func (w *sizeWatch) grow(at int) {
	i := w.tracked[at]
	w.held[i]++
	w.Sub(w.first(i), w.first(i), w.total)
	if !w.second {
		return
	}
	w.Sub(w.scratch, w.number(w.held[i]-1, 2), w.number(w.held[i], 2))
	w.MulAdd(w.pair(i, i), w.scratch, w.total, w.pair(i, i))
	for _, j := range w.tracked[at+1:] {
		w.Sub(w.pair(i, j), w.pair(i, j), w.first(j))
	}
}

// release empties a tracked block, which makes its moments true.
func (w *sizeWatch) release(at int) {
	i := w.tracked[at]
	size := w.held[i]
	w.held[i] = 0
	w.MulAdd(w.first(i), w.number(size, 1), w.total, w.first(i))
	if !w.second {
		return
	}
	w.MulAdd(w.pair(i, i), w.number(size, 2), w.total, w.pair(i, i))
	for _, j := range w.tracked[at+1:] {
		w.MulAdd(w.pair(i, j), w.number(size, 1), w.first(j), w.pair(i, j))
	}
}

// share uses that the satellites' sizes are multinomial.
func (w *sizeWatch) share(l *level, weight, sum plan.Vec) {
	blocks, m := len(w.node.Blocks), l.left
	from, _ := slices.BinarySearch(w.tracked, blocks)
	if from == len(w.tracked) {
		return
	}
	once, twice, own, each := w.scratch, w.scratch.At(1), w.scratch.At(2), w.scratch.At(3)
	w.Mul(once, l.term, weight)
	w.Mul(once, once, w.number(m, 1))
	w.MulPow(once, sum, uint64(max(m-2, 0)))
	w.Mul(twice, once, w.number(m-1, 1))
	if m > 1 {
		w.Mul(once, once, sum)
	}
	for at, i := range w.tracked[from:] {
		w.Mul(each.At(i), w.Weight(w.node.Satellites[i-blocks].Weight), l.x[i])
		w.MulAdd(w.first(i), once, each.At(i), w.first(i))
		if !w.second {
			continue
		}
		w.MulAdd(w.pair(i, i), once, each.At(i), w.pair(i, i))
		w.Mul(own, twice, each.At(i))
		for _, j := range w.tracked[from:][:at+1] {
			w.MulAdd(w.pair(i, j), own, each.At(j), w.pair(i, j))
		}
	}
}

// complete gives each anchor the moments of all that is not tracked in its group.
func (w *sizeWatch) complete(sizes []int) {
	w.resize(-1, 0)
	known := slices.Clone(w.tracked)
	for _, anchor := range w.loops.anchors {
		rest := func(dst, whole plan.Vec, of func(i int) plan.Vec) {
			w.Mul(dst, whole, w.number(sizes[w.node.Blocks[anchor].Group], 1))
			for _, i := range w.tracked {
				if w.node.Anchor(i) == anchor {
					w.Sub(dst, dst, of(i))
				}
			}
		}
		rest(w.first(anchor), w.total, w.first)
		known = append(known, anchor)
		for k := 0; w.second && k < len(known); k++ {
			rest(w.pair(anchor, known[k]), w.first(known[k]), func(i int) plan.Vec { return w.pair(i, known[k]) })
		}
	}
}

// read sets dst to an observable: the mean, over the elements or the pairs of them, of the total times their ratios.
func (w *sizeWatch) read(dst plan.Vec, observable int, sizes []int) {
	if observable == NoObservable {
		w.Copy(dst, w.total)
		return
	}
	o, inner, term := w.method.Observables[observable], w.scratch, w.scratch.At(1)
	known := slices.Concat(w.tracked, w.loops.anchors)
	for _, i := range known {
		w.Copy(inner, w.first(i))
		if len(o.Elements) == 2 {
			w.Clear(inner, 1)
		}
		for k := 0; len(o.Elements) == 2 && k < len(known); k++ {
			j := known[k]
			w.Copy(term, w.pair(i, j))
			if i == j {
				w.Sub(term, term, w.first(i))
			}
			if o.Between != nil {
				w.Mul(term, term, w.Weight(o.Between[i][j]))
			}
			w.MulAdd(inner, term, w.Weight(o.Elements[1].Weights[j]), inner)
		}
		w.Tick(len(known))
		w.MulAdd(dst, inner, w.Weight(o.Elements[0].Weights[i]), dst)
	}
	w.SetRat(term, big.NewRat(1, waysToPick(w.method, o, sizes)))
	w.Mul(dst, dst, term)
}
