package kernel

import (
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A filling holds the registers of one pass of the elimination kernel.
type filling struct {
	*elimination
	*Env
	cells, summed, others []window
	weights               []plan.Vec // for each cell and size, its own weight over the size's factorial
	powers                map[plan.Weight]plan.Vec
	below                 [][]int // below[d][m] counts the ways to give d cells fewer than m elements
	terms, x, temporary   plan.Vec

	size   []int // of each cell in hand
	totals window
	tables []bucketTable
	spare  []bucketTable
}

// A bucketTable has a row for each way to give the cells of its scope their sizes.
type bucketTable struct {
	rows      []bucketRow
	start     plan.Vec
	registers int
}

// A bucketRow has a register for each total of a window.
type bucketRow struct {
	window
	start plan.Vec
}

func (r bucketRow) at(total int) plan.Vec { return r.start.At(total - r.low) }

func newFilling(e *elimination, env *Env, p pass, cellWeights, inverse plan.Vec) *filling {
	n := p.totals.high
	f := &filling{
		elimination: e, Env: env, powers: map[plan.Weight]plan.Vec{}, terms: env.Alloc(n + 1), x: env.Alloc(1), temporary: env.Alloc(2),
		size: make([]int, len(e.Cells)), tables: make([]bucketTable, len(e.buckets)), below: [][]int{append([]int{0}, slices.Repeat([]int{1}, n+1)...)},
	}
	passes, cells := e.allowed(e.sizes[p.vectors[0]])
	f.cells = cells
	f.summed, f.others = e.reach(cells)
	for cell, c := range e.Cells {
		weights, next, power := env.Alloc(cells[cell].high+1), f.x, f.temporary
		env.SetInt(power, 1)
		env.Copy(next, cellWeights.At(cell))
		env.MulPow(next, env.Weight(c.Scale), uint64(max(n-1, 0)))
		for size := range cells[cell].high + 1 {
			env.Tick(3)
			if passes(cell, size) {
				env.Mul(weights.At(size), power, inverse.At(size))
			}
			env.Mul(power, power, next)
			env.Mul(next, next, env.Weight(c.Self))
		}
		f.weights = append(f.weights, weights)
		for _, link := range c.Links {
			if _, ok := f.powers[link]; !ok {
				f.powers[link] = env.powers(env.Weight(link), n+1)
			}
		}
	}
	return f
}

// each gives some cells all sizes that add up to at most so many elements, and says how many that leaves.
func (f *filling) each(cells []int, left int, visit func(left int)) {
	if len(cells) == 0 {
		f.Tick(1)
		visit(left)
		return
	}
	for size := f.cells[cells[0]].low; size <= min(left, f.cells[cells[0]].high); size++ {
		f.size[cells[0]] = size
		f.each(cells[1:], left-size, visit)
	}
}

// row returns that of a bucket for the sizes in hand.
func (f *filling) row(bucket int) *bucketRow {
	scope, rank, left := f.buckets[bucket].Scope, 0, f.totals.high+1
	for i, cell := range scope {
		below := f.below[len(scope)-i]
		rank, left = rank+below[left]-below[left-f.size[cell]], left-f.size[cell]
	}
	return &f.tables[bucket].rows[rank]
}

// links sets dst to what an element of a cell weighs with those of the later cells.
func (f *filling) links(dst plan.Vec, cell int) {
	c := &f.Cells[cell]
	f.SetInt(dst, 1)
	for i, other := range c.Later {
		f.Mul(dst, dst, f.powers[c.Links[i]].At(f.size[other]))
	}
}

// fill returns the weights of the inner cells at some totals, given the sizes of the outer ones.
func (f *filling) fill(totals window) bucketRow {
	f.totals = totals
	for i, b := range f.buckets {
		f.layOut(i)
		if b.Cell < 0 {
			f.multiply(i)
		} else {
			f.sumOut(i)
		}
		for _, input := range b.Inputs {
			f.spare = append(f.spare, f.tables[input])
		}
	}
	last := len(f.buckets) - 1
	f.spare = append(f.spare, f.tables[last])
	return *f.row(last)
}

// layOut gives a bucket its rows, each with the totals from which the other cells can reach a wanted one.
func (f *filling) layOut(bucket int) {
	scope, table := f.buckets[bucket].Scope, &f.tables[bucket]
	for len(f.below) <= len(scope) {
		counts := slices.Clone(f.below[len(f.below)-1])
		for m := 1; m < len(counts); m++ {
			counts[m] += counts[m-1]
		}
		f.below = append(f.below, counts)
	}
	*table = bucketTable{rows: slices.Repeat([]bucketRow{{window: window{0, -1}}}, f.below[len(scope)][f.totals.high+1])}
	f.each(scope, f.totals.high, func(left int) {
		wanted := f.others[bucket].taken(window{left + 1 - f.totals.length(), left})
		*f.row(bucket) = bucketRow{wanted.meet(f.summed[bucket]), plan.Vec(table.registers)}
		table.registers += f.row(bucket).length()
	})
	if at := slices.IndexFunc(f.spare, func(t bucketTable) bool { return t.registers >= table.registers }); at >= 0 {
		f.Clear(f.spare[at].start, table.registers)
		table.start, table.registers = f.spare[at].start, f.spare[at].registers
		f.spare = slices.Delete(f.spare, at, at+1)
	} else {
		table.start = f.Alloc(table.registers + 1)
	}
	for i := range table.rows {
		table.rows[i].start += table.start
	}
}

func (f *filling) multiply(bucket int) {
	b := f.buckets[bucket]
	f.each(b.Scope, f.totals.high, func(int) {
		product, first, second := f.row(bucket), f.row(b.Inputs[0]), f.row(b.Inputs[1])
		for total := product.low; total <= product.high; total++ {
			if own := second.taken(window{total, total}).meet(first.window); own.length() > 0 {
				f.Tick(own.length())
				f.Horner(product.at(total), f.Weight(plan.One), first.at(own.low), second.at(total-own.low), own.length())
			}
		}
	})
}

// sumOut gathers the terms of each total as a polynomial, which the sizes of the cells that are new in the scope only evaluate.
func (f *filling) sumOut(bucket int) {
	b := f.buckets[bucket]
	var kept []int
	var before window
	for _, input := range b.Inputs {
		kept, before = f.buckets[input].Scope[1:], f.summed[input]
	}
	fresh := slices.DeleteFunc(slices.Clone(b.Scope), func(cell int) bool { return slices.Contains(kept, cell) })
	rest := f.others[bucket]
	for _, cell := range fresh {
		rest = rest.plus(f.cells[cell])
	}
	f.each(kept, f.totals.high, func(left int) {
		totals := rest.taken(window{left + 1 - f.totals.length(), left}).meet(f.summed[bucket])
		for total := totals.low; total <= totals.high; total++ {
			sizes := before.taken(window{total, total}).meet(f.cells[b.Cell])
			f.gather(b, sizes, total)
			f.each(fresh, left-total, func(int) {
				if row := f.row(bucket); row.low <= total && total <= row.high {
					f.links(f.x, b.Cell)
					f.evaluate(row.at(total), sizes)
				}
			})
		}
	})
}

func (f *filling) gather(b plan.Bucket, sizes window, total int) {
	f.Tick(sizes.length())
	for size := sizes.low; size <= sizes.high; size++ {
		f.size[b.Cell] = size
		before := f.Weight(plan.One)
		for _, input := range b.Inputs {
			before = f.Weight(plan.Zero)
			if row := f.row(input); row.low <= total-size && total-size <= row.high {
				before = row.at(total - size)
			}
		}
		f.Mul(f.terms.At(size), before, f.weights[b.Cell].At(size))
	}
}

// evaluate adds to dst, which is 0, the gathered terms at x.
func (f *filling) evaluate(dst plan.Vec, sizes window) {
	const stretch = 256
	f.Tick(sizes.length())
	for end := sizes.high + 1; end > sizes.low; end -= stretch {
		count := min(stretch, end-sizes.low)
		f.Polynomial(f.temporary, f.x, f.terms.At(end-count), count)
		if end <= sizes.high {
			f.MulPow(dst, f.x, uint64(count))
		}
		f.Add(dst, dst, f.temporary)
	}
	f.MulPow(dst, f.x, uint64(sizes.low))
}
