package kernel

import (
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A sizeWatch finds the moments of the tracked sizes. Each tracked loop gathers the
// terms of its present size, and hands them to the loop around it as that size changes.
type sizeWatch struct {
	sizeMoments
	loops     *loops
	registers int      // of the moments
	numbers   plan.Vec // 0, 1, …, and then their squares
	most      int

	watched  []watchedLoop // the first stands for the whole
	weighted []closer
}

// A watchedLoop has a total, and then first moments, of the terms since its size last changed.
type watchedLoop struct {
	block, size int
	total       plan.Vec
	first       plan.Vec // those of the whole, unless second moments need its own
}

func (c *observedCells) newWatch(s *loops) *sizeWatch {
	w := &sizeWatch{sizeMoments: sizeMoments{observedCells: c, Env: s.env, width: s.width}, loops: s, registers: 1 + s.width, most: largestTotal(c.sizes)}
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
	w.watched = []watchedLoop{{block: -1, total: w.total, first: w.first(0)}}
	for _, block := range c.tracked {
		if block < s.closing {
			l := watchedLoop{block: block, total: w.Alloc(1 + s.width), first: w.first(0)}
			if c.second {
				l.first = l.total.At(1)
			}
			w.watched = append(w.watched, l)
		}
	}
	for order := 1; order <= orders && slices.Contains(c.tracked, s.closing); order++ {
		length := c.groups[c.node.Blocks[s.closing].Group] + 1
		weights := w.Alloc(length)
		for k := range length {
			w.Mul(weights.At(k), s.weight(s.closing, k), w.number(k, order))
		}
		closer := s.newCloser(weights)
		closer.total = []plan.Vec{w.innermost().first.At(s.closing), w.pair(s.closing, s.closing)}[order-1]
		w.weighted = append(w.weighted, closer)
	}
	s.watch = w
	return w
}

func (w *sizeWatch) number(k, power int) plan.Vec { return w.numbers.At((power-1)*(w.most+1) + k) }

func (w *sizeWatch) innermost() *watchedLoop { return &w.watched[len(w.watched)-1] }

func (w *sizeWatch) closers() []closer { return w.weighted }

func (w *sizeWatch) sum(sizes []int, split plan.Split, part int) {
	w.Clear(w.total, w.registers)
	w.loops.sum(w.innermost().total, sizes, split, part)
	w.handOn(1)
}

// resize has nothing to hand on as a loop begins, since its size is 0 again by then.
func (w *sizeWatch) resize(block, size int) {
	for at := len(w.watched) - 1; size > 0 && w.watched[at].block >= block; at-- {
		if w.watched[at-1].block < block {
			w.handOn(at)
			if w.watched[at].block == block {
				w.watched[at].size = size
			}
		}
	}
}

// handOn empties the watched loops from one on.
func (w *sizeWatch) handOn(from int) {
	f := w.Field
	for at := len(w.watched) - 1; at >= from; at-- {
		l, outer := &w.watched[at], &w.watched[at-1]
		f.Add(outer.total, outer.total, l.total)
		if l.size > 0 {
			f.MulAdd(outer.first.At(l.block), w.number(l.size, 1), l.total, outer.first.At(l.block))
		}
		if w.second {
			w.handOnPairs(l, outer, w.tracked[at:])
		}
		f.Clear(l.total, 1)
		l.size = 0
	}
}

func (w *sizeWatch) handOnPairs(l, outer *watchedLoop, inner []int) {
	f, i := w.Field, l.block
	if l.size > 0 {
		f.MulAdd(w.pair(i, i), w.number(l.size, 2), l.total, w.pair(i, i))
	}
	for _, j := range inner {
		if l.size > 0 {
			f.MulAdd(w.pair(i, j), w.number(l.size, 1), l.first.At(j), w.pair(i, j))
		}
		f.Add(outer.first.At(j), outer.first.At(j), l.first.At(j))
		f.Clear(l.first.At(j), 1)
	}
}

// share uses that the satellites' sizes are multinomial.
func (w *sizeWatch) share(l *level, weight, sum plan.Vec) {
	blocks, m := len(w.node.Blocks), l.left
	from, _ := slices.BinarySearch(w.tracked, blocks)
	if from == len(w.tracked) {
		return
	}
	once, twice, own, each, first := w.scratch, w.scratch.At(1), w.scratch.At(2), w.scratch.At(3), w.innermost().first
	w.Mul(once, l.term, weight)
	w.Mul(once, once, w.number(m, 1))
	w.MulPow(once, sum, uint64(max(m-2, 0)))
	w.Mul(twice, once, w.number(m-1, 1))
	if m > 1 {
		w.Mul(once, once, sum)
	}
	for at, i := range w.tracked[from:] {
		w.Mul(each.At(i), w.Weight(w.node.Satellites[i-blocks].Weight), l.x[i])
		w.MulAdd(first.At(i), once, each.At(i), first.At(i))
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
