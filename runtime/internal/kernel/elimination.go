package kernel

import (
	"math"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

func init() { kernels["elimination"] = newElimination }

// elimination fills its buckets once for each pass.
type elimination struct {
	*plan.Elimination
	sieves  []plan.Sieve
	sizes   [][]int
	buckets []plan.Bucket
	passes  []pass
}

// A pass serves the vectors whose cells weigh the same and may have the same sizes.
type pass struct {
	vectors []int // the first is the largest
	totals  window
}

// A window is the numbers from low to high.
type window struct{ low, high int }

func (w window) length() int { return max(w.high-w.low+1, 0) }

func (w window) meet(other window) window {
	return window{max(w.low, other.low), min(w.high, other.high)}
}

func (w window) plus(other window) window { return window{w.low + other.low, w.high + other.high} }

// taken returns what is left of some total when a number of this window is taken from it.
func (w window) taken(total window) window { return window{total.low - w.high, total.high - w.low} }

func newElimination(m *plan.Method, _ *Constants, sizes [][]int) Task {
	const mostTried = 8 // passes that a vector may join
	if named := len(m.Elimination.Named); named > 0 {
		sizes = slices.Clone(sizes)
		for i, vector := range sizes {
			sizes[i] = []int{vector[0] - named}
		}
	}
	e := &elimination{Elimination: m.Elimination, sieves: m.Sieves, sizes: sizes, buckets: m.Elimination.Buckets()}
	scaled := slices.ContainsFunc(e.Cells, func(c plan.LinkedCell) bool { return c.Scale != plan.One })
	for i, vector := range slices.Backward(sizes) {
		recent := e.passes[max(0, len(e.passes)-mostTried):]
		at := slices.IndexFunc(recent, func(p pass) bool { return !scaled && e.covers(sizes[p.vectors[0]], vector) })
		if at < 0 {
			e.passes = append(e.passes, pass{[]int{i}, window{vector[0], vector[0]}})
			continue
		}
		recent[at].vectors, recent[at].totals.low = append(recent[at].vectors, i), vector[0]
	}
	return e
}

// set returns the sizes that pass a sieve, as bits.
func (e *elimination) set(vector []int, sieve int) []int {
	words := vector[0]/plan.SieveBits + 1
	return vector[2+sieve*words:][:words]
}

// covers reports whether two vectors allow the same sizes, up to the total of the smaller.
func (e *elimination) covers(larger, smaller []int) bool {
	for sieve := range e.sieves {
		a, b := e.set(larger, sieve), e.set(smaller, sieve)
		last := len(b) - 1
		if !slices.Equal(a[:last], b[:last]) || a[last]&(2<<(smaller[0]%plan.SieveBits)-1) != b[last] {
			return false
		}
	}
	return true
}

// allowed returns, for each cell, a test of its sizes and a window around those that pass it.
func (e *elimination) allowed(vector []int) (passes func(cell, size int) bool, windows []window) {
	sets := make([][][]int, len(e.Cells))
	for i, sieve := range e.sieves {
		sets[sieve.Cell] = append(sets[sieve.Cell], e.set(vector, i))
	}
	passes = func(cell, size int) bool {
		return !slices.ContainsFunc(sets[cell], func(set []int) bool { return set[size/plan.SieveBits]>>(size%plan.SieveBits)&1 == 0 })
	}
	for cell, c := range e.Cells {
		w := window{0, vector[0]}
		if c.Self == plan.Zero {
			w.high = min(w.high, 1)
		}
		for w.low < w.high && !passes(cell, w.low) {
			w.low++
		}
		for w.low < w.high && !passes(cell, w.high) {
			w.high--
		}
		windows = append(windows, w)
	}
	return passes, windows
}

// reach returns, for each bucket, the totals that its summed cells can have, and those of the inner cells that it knows nothing of.
func (e *elimination) reach(cells []window) (summed, others []window) {
	var all window
	for _, w := range cells[:len(cells)-e.Outer] {
		all = all.plus(w)
	}
	for _, b := range e.buckets {
		var own window
		if b.Cell >= 0 {
			own = cells[b.Cell]
		}
		for _, input := range b.Inputs {
			own = own.plus(summed[input])
		}
		known := own
		for _, cell := range b.Scope {
			known = known.plus(cells[cell])
		}
		summed, others = append(summed, own), append(others, window{all.low - known.low, all.high - known.high})
	}
	return summed, others
}

func (e *elimination) Split(parts int, _ plan.Cutting) plan.Split {
	return plan.Split{Parts: parts, Rule: plan.ByOuterSizes}
}

func (e *elimination) Outline(split plan.Split) ([]uint64, bool) {
	return nil, split.Rule == plan.ByOuterSizes
}

func (e *elimination) Cost() Cost {
	const call = 2.0
	cost, largest := Cost{Lanes: 32, RootOrder: 1}, 0
	for _, p := range e.passes {
		n, widest := p.totals.high, 0.0
		_, cells := e.allowed(e.sizes[p.vectors[0]])
		summed, _ := e.reach(cells)
		// ways counts those of some cells' sizes and of some totals, each of a known length, within n.
		ways := func(outer bool, sizes []int, lengths ...int) float64 {
			for _, cell := range sizes {
				lengths = append(lengths, cells[cell].length())
			}
			for i := 0; outer && i < e.Outer; i++ {
				lengths = append(lengths, cells[len(cells)-1-i].length())
			}
			slices.Sort(lengths)
			least, product := math.Inf(1), 1.0
			for i, length := range append(lengths, 1) {
				least, product = min(least, product*spread(n, len(lengths)-i)), product*float64(length)
			}
			return least
		}
		for i, b := range e.buckets {
			totals, terms, each := summed[i].length(), 1, 2.0
			if e.Freedom(b) == len(b.Scope) {
				totals = min(totals, p.totals.length())
			}
			for _, input := range b.Inputs {
				terms = summed[input].length()
			}
			around := 0.0
			if b.Cell >= 0 {
				terms, each, around = min(terms, cells[b.Cell].length()), 1+call, float64(len(e.Cells[b.Cell].Later))+powCost(n)/2
			}
			if len(b.Inputs) == 1 && len(b.Scope) >= len(e.buckets[b.Inputs[0]].Scope) {
				each = 1 // a new cell's sizes share the gathered terms
			}
			cost.Products += each*ways(true, b.Scope, totals, terms) + call*(around+3)*ways(true, b.Scope, totals)
			widest = max(widest, ways(false, b.Scope, totals))
		}
		links := 0
		for _, c := range e.Cells {
			links += len(c.Later)
		}
		cost.Setup += call * float64((n+1)*(4*len(e.Cells)+links))
		cost.Parts, largest = cost.Parts+ways(true, nil), max(largest, n)
		cost.Registers = max(cost.Registers, float64(e.mostHeld())*1.2*widest+float64((n+1)*(len(e.Cells)+links)))
	}
	cost.Registers += float64(3*largest + 2*len(e.sizes))
	for _, cells := range e.Named {
		cost.Products, cost.Setup = cost.Products*float64(len(cells)), cost.Setup*float64(len(cells))
	}
	return cost
}

// mostHeld returns the most buckets that are full at once.
func (e *elimination) mostHeld() (most int) {
	held := 0
	for _, b := range e.buckets {
		most, held = max(most, held+1), held+1-len(b.Inputs)
	}
	return most
}

// Run takes each choice of cells for the named elements, whose pairs then go into the weights of the other cells.
func (e *elimination) Run(env *Env, split plan.Split, part int, out plan.Vec) {
	factorial, inverse := env.factorials(e.passes[0].totals.high)
	weights, values, own := env.Alloc(len(e.Cells)), env.Alloc(len(e.sizes)), env.Alloc(1)
	var choose func(chosen []int)
	choose = func(chosen []int) {
		if len(chosen) < len(e.Named) {
			for cell := range e.Named[len(chosen)] {
				choose(append(chosen, cell))
			}
			return
		}
		env.SetInt(own, 1)
		for i, c := range e.Cells {
			env.Copy(weights.At(i), env.Weight(c.Weight))
		}
		for element, cell := range chosen {
			named := &e.Named[element][cell]
			env.Mul(own, own, env.Weight(named.Weight))
			if element > 0 {
				env.Mul(own, own, env.Weight(named.Partners[chosen[0]]))
			}
			for i, pair := range named.Pairs {
				env.Mul(weights.At(i), weights.At(i), env.Weight(pair))
			}
		}
		env.Clear(values, len(e.sizes))
		e.sum(env, weights, inverse, split, part, values)
		for i := range e.sizes {
			env.MulAdd(out.At(i), own, values.At(i), out.At(i))
		}
	}
	choose(nil)
	for i, vector := range e.sizes {
		env.Tick(1)
		env.Mul(out.At(i), out.At(i), factorial.At(vector[0]))
		env.MulPow(out.At(i), env.Weight(e.Common), pairsOf(vector[0]))
	}
}

// sum adds to out one part of the sums, without their factorials and the common weight.
func (e *elimination) sum(env *Env, weights, inverse plan.Vec, split plan.Split, part int, out plan.Vec) {
	turn, inner := 0, len(e.Cells)-e.Outer
	for _, p := range e.passes {
		factor := env.Alloc(2)
		f, outer := newFilling(e, env, p, weights, inverse), make([]int, e.Outer)
		for i := range outer {
			outer[i] = inner + i
		}
		f.each(outer, p.totals.high, func(left int) {
			turn++
			if (turn-1)%split.Parts != part {
				return
			}
			taken := p.totals.high - left
			whole := f.fill(window{p.totals.low - taken, left})
			env.SetInt(factor, 1)
			for _, cell := range outer {
				f.links(factor.At(1), cell)
				env.MulPow(factor, factor.At(1), uint64(f.size[cell]))
				env.Mul(factor, factor, f.weights[cell].At(f.size[cell]))
			}
			for _, i := range p.vectors {
				if total := e.sizes[i][0] - taken; whole.low <= total && total <= whole.high {
					env.MulAdd(out.At(i), factor, whole.at(total), out.At(i))
				}
			}
		})
		env.Free(factor)
	}
}
