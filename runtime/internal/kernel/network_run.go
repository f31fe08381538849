package kernel

import (
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A netRun evaluates the circuits of one frame.
type netRun struct {
	netFrame
	env     *Env
	scales  []plan.Vec // by sort, an array by cell: what the usual pairs of an element give it beyond its look
	endings []plan.Vec // by sort, the array of their weights
	seeds   plan.Vec   // by histogram, the weight of all that is no vertex and no link
	out     plan.Vec
	term    plan.Vec
	moves   []plan.Move
}

// run adds a frame's results to out, given the inner kernel's, which it overwrites.
func (f netFrame) run(env *Env, usual, out plan.Vec) {
	r := &netRun{netFrame: f, env: env, seeds: usual, out: out, term: env.Alloc(2)}
	defer env.Free(r.term)
	r.weighSorts()
	r.evaluate(f.circuit, 0, true)
	b := newBuilder(env.Context, f.graph, nil)
	for v := range f.vertices {
		if !f.isHub(v) {
			continue
		}
		if edges, ranks := f.around(int32(v)); len(edges) > len(f.edges) {
			r.evaluate(b.build(edges, ranks), len(f.edges), false)
		}
		if len(b.places) > 1<<12 { // such operations are large, and seldom serve again
			b = newBuilder(env.Context, f.graph, nil)
		}
	}
}

func (r *netRun) weighSorts() {
	env, rest, each := r.env, r.term, r.term.At(1)
	env.SetInt(rest, 1)
	for sort := range r.Sorts {
		s := &r.Sorts[sort]
		scales, weights := env.Alloc(len(s.Scales)), env.Alloc(len(s.Endings))
		r.scales, r.endings = append(r.scales, scales), append(r.endings, weights)
		for cell, byDomain := range s.Scales {
			env.Tick(len(byDomain))
			env.SetInt(scales.At(cell), 1)
			for domain, scale := range byDomain {
				partners := r.domains[domain]
				if domain == s.Domain {
					partners = max(partners-1, 0)
				}
				if scale != plan.One {
					env.MulPow(scales.At(cell), env.Weight(scale), uint64(partners))
				}
			}
		}
		env.Clear(each, 1)
		for i, e := range s.Endings {
			env.Mul(weights.At(i), env.Weight(e.Entry.Weight), scales.At(s.States[e.State].Cell))
			if isUnfed(s.States[e.State]) {
				env.Add(each, each, weights.At(i))
			}
		}
		if s.Group == plan.NoGroup {
			env.MulPow(rest, each, uint64(r.rest[sort]))
		}
	}
	for i := range r.histograms {
		env.Tick(1)
		env.Mul(r.seeds.At(i), r.seeds.At(i), rest)
	}
}

// evaluate adds a circuit's value to the results, or else its derivatives: by the edges from firstEdge on, and by the vertices if asked.
func (r *netRun) evaluate(c *circuit, firstEdge int, byVertices bool) {
	env, root := r.env, c.root()
	values := env.Alloc(c.registers * (1 + min(len(r.Watched), 1)))
	defer env.Free(values)
	for i := range c.nodes {
		r.fill(c, &c.nodes[i], values)
	}
	seed := func(i int) plan.Vec {
		at, _ := slices.BinarySearch(r.histograms, root.histograms[i])
		return r.seeds.At(at)
	}
	if r.Watched == nil {
		for i := range len(root.histograms) * int(root.size) {
			env.Tick(1)
			env.MulAdd(r.out, values.At(int(root.at)+i), seed(i), r.out)
		}
		return
	}
	slopes := values.At(c.registers)
	for i := range len(root.histograms) * int(root.size) {
		env.Copy(slopes.At(int(root.at)+i), seed(i))
	}
	for i := len(c.nodes) - 1; i >= 0; i-- {
		switch n := &c.nodes[i]; {
		case n.operation != nil:
			r.passBack(c, n, values, slopes)
		case n.first == endings && byVertices:
			r.readVertex(n.second, slopes.At(int(n.at)))
		case n.first == ratios && int(n.second) >= firstEdge:
			r.readEdge(c.edges[n.second], slopes.At(int(n.at)))
		}
	}
}

func (n *node) array(registers plan.Vec, histogram int) plan.Vec {
	return registers.At(int(n.at) + histogram*int(n.size))
}

func (r *netRun) fill(c *circuit, n *node, values plan.Vec) {
	env, own := r.env, n.array(values, 0)
	if n.operation != nil {
		c.eachProduct(n, func(moves []plan.Move, at, first, second int) {
			env.Tick(len(moves))
			env.Scatter(n.array(values, at), c.nodes[n.first].array(values, first), c.nodes[n.second].array(values, second), moves)
		})
		return
	}
	for i := range int(n.size) {
		switch n.first {
		case ones:
			env.Copy(own.At(i), env.Weight(plan.One))
		case endings:
			env.Copy(own.At(i), r.endings[r.vertices[n.second].sort].At(i))
		case ratios:
			env.Copy(own.At(i), env.Weight(r.Bonds[c.edges[n.second].bond].Ratios[i].Entry.Weight))
		case halves:
			h := r.halves[n.second]
			env.Pow(own.At(i), env.Weight(r.Bonds[h.bond].Halves[h.end][i]), uint64(h.count))
		}
	}
}

// passBack adds to the slopes of a node's two tables what its own give them.
func (r *netRun) passBack(c *circuit, n *node, values, slopes plan.Vec) {
	left, right := &c.nodes[n.first], &c.nodes[n.second]
	var turned *plan.Move // the first of the moves that r.moves was made from
	c.eachProduct(n, func(moves []plan.Move, at, first, second int) {
		if len(moves) == 0 {
			return
		}
		if turned != &moves[0] {
			turned, r.moves = &moves[0], slices.Grow(r.moves[:0], 2*len(moves))[:2*len(moves)]
			for i, m := range moves {
				r.moves[i], r.moves[len(moves)+i] = plan.Move{Dst: m.Src, Src: m.Dst, Coef: m.Coef}, plan.Move{Dst: m.Coef, Src: m.Dst, Coef: m.Src}
			}
		}
		r.env.Tick(2 * len(moves))
		r.env.Scatter(left.array(slopes, first), n.array(slopes, at), right.array(values, second), r.moves[:len(moves)])
		r.env.Scatter(right.array(slopes, second), n.array(slopes, at), left.array(values, first), r.moves[len(moves):])
	})
}

func (r *netRun) readVertex(v int32, slopes plan.Vec) {
	own, s := r.vertices[v], r.sortOf(v)
	for i := 0; i < len(s.Endings) && own.copy == 0; i++ {
		if e := &s.Endings[i]; e.Entry.Holding != nil {
			r.env.Mul(slopes.At(i), slopes.At(i), r.scales[own.sort].At(s.States[e.State].Cell))
			r.read(e.Entry, slopes.At(i), [2]int32{v, v}, int64(r.sizes[own.class]))
		}
	}
}

func (r *netRun) readEdge(e edge, slopes plan.Vec) {
	first, second := r.vertices[e.ends[0]].class, r.vertices[e.ends[1]].class
	alike := int64(r.sizes[first]) * int64(r.sizes[second])
	if first == second {
		alike = int64(pairsOf(r.sizes[first]))
	}
	for i, ratio := range r.Bonds[e.bond].Ratios {
		r.read(ratio.Entry, slopes.At(i), e.ends, alike)
	}
}

// read adds to the results the parts of an entry in which atoms hold. A sum takes them once for each of the elements or pairs that are alike.
func (r *netRun) read(e plan.Entry, slope plan.Vec, ends [2]int32, alike int64) {
	for holding := range slices.Chunk(e.Holding, 3) {
		watched, direction := holding[0], holding[1]
		row, exists := r.graph.row(watched, [2]int32{ends[direction], ends[1-direction]})
		if !exists {
			continue
		}
		r.env.Tick(2)
		r.env.Mul(r.term, slope, r.env.Weight(holding[2]))
		if r.Watched[watched].Summed && alike > 1 {
			r.env.SetInt(r.term.At(1), alike)
			r.env.Mul(r.term, r.term, r.term.At(1))
		}
		r.env.Add(r.out.At(row), r.out.At(row), r.term)
	}
}
