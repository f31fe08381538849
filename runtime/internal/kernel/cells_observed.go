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

func newObservedCells(m *plan.Method, pools []Pool) Task {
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
		cost.Products, cost.Registers = cost.Products*(1+0.8*orders), cost.Registers*(1+orders)
	}
	values := float64(len(c.pools) * (len(c.method.Observables) + 1))
	cost.Setup, cost.Registers = cost.Setup+values*(300+100*each), cost.Registers+values+each+2*float64(largestTotal(c.sizes))
	return cost
}

func (c *observedCells) Run(env *Env, split plan.Split, part int, out plan.Vec) {
	c.runApart(env, env, env.Copy, split, part, out)
}

// runApart sums in one field, where it never subtracts, and reads the observables in another.
func (c *observedCells) runApart(summing, reading *Env, carry func(dst, src plan.Vec), split plan.Split, part int, out plan.Vec) {
	root, factorial := c.root(summing)
	w := c.newWatch(root)
	m := sizeMoments{observedCells: c, Env: reading, anchors: root.anchors, width: root.width}
	m.total, m.scratch = reading.Alloc(w.registers), reading.Alloc(2)
	for i, pool := range c.pools {
		if sizes := c.sizes[i]; split.Rule != plan.ByVectors || i%split.Parts == part {
			w.sum(sizes, split, part)
			for k := range w.registers {
				carry(m.total.At(k), w.total.At(k))
			}
			m.complete(sizes)
			for k, observable := range pool.Observables {
				m.read(out.At(k), observable, sizes)
				carry(m.scratch, factorial.At(Total(sizes)))
				reading.Mul(out.At(k), out.At(k), m.scratch)
			}
		}
		out = out.At(len(pool.Observables))
	}
}

// sizeMoments are the sums of the terms: plain, times each n_i, and times each n_i·n_j.
type sizeMoments struct {
	*observedCells
	*Env
	anchors        []int
	width          int
	total, scratch plan.Vec
}

func (m *sizeMoments) first(i int) plan.Vec { return m.total.At(1 + i) }

func (m *sizeMoments) pair(i, j int) plan.Vec {
	return m.total.At(1 + m.width*(1+min(i, j)) + max(i, j))
}

// complete gives each anchor the moments of all that is not tracked in its group.
func (m *sizeMoments) complete(sizes []int) {
	known := slices.Clone(m.tracked)
	for _, anchor := range m.anchors {
		m.SetInt(m.scratch, int64(sizes[m.node.Blocks[anchor].Group]))
		rest := func(dst, whole plan.Vec, of func(i int) plan.Vec) {
			m.Mul(dst, whole, m.scratch)
			for _, i := range m.tracked {
				if m.node.Anchor(i) == anchor {
					m.Sub(dst, dst, of(i))
				}
			}
		}
		rest(m.first(anchor), m.total, m.first)
		known = append(known, anchor)
		for k := 0; m.second && k < len(known); k++ {
			rest(m.pair(anchor, known[k]), m.first(known[k]), func(i int) plan.Vec { return m.pair(i, known[k]) })
		}
	}
}

// read sets dst to an observable: the mean, over the elements or the pairs of them, of the total times their ratios.
func (m *sizeMoments) read(dst plan.Vec, observable int, sizes []int) {
	if observable == NoObservable {
		m.Copy(dst, m.total)
		return
	}
	o, inner, term := m.method.Observables[observable], m.scratch, m.scratch.At(1)
	known := slices.Concat(m.tracked, m.anchors)
	m.Clear(dst, 1)
	for _, i := range known {
		m.Copy(inner, m.first(i))
		if len(o.Elements) == 2 {
			m.Clear(inner, 1)
		}
		for k := 0; len(o.Elements) == 2 && k < len(known); k++ {
			j := known[k]
			m.Copy(term, m.pair(i, j))
			if i == j {
				m.Sub(term, term, m.first(i))
			}
			if o.Between != nil {
				m.Mul(term, term, m.Weight(o.Between[i][j]))
			}
			m.MulAdd(inner, term, m.Weight(o.Elements[1].Weights[j]), inner)
		}
		m.Tick(len(known))
		m.MulAdd(dst, inner, m.Weight(o.Elements[0].Weights[i]), dst)
	}
	m.SetRat(term, big.NewRat(1, waysToPick(m.method, o, sizes)))
	m.Mul(dst, dst, term)
}
