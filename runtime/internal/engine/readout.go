package engine

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// A readout says how the kernels' results add up to the numbers asked for. It
// is found once, and followed for every block of primes.
type readout struct {
	*Needs
	picks   map[*Layout][][]pick // for each size vector
	strides map[*frame]int       // between the slots of one row and those of the next
	slots   int
	outputs []output // by n, then by goal, then by row
	coefs   map[*plan.Term]kernel.Formula
}

// A pick adds the coefficient of some powers of the markers to some slots.
// A slot holds a reading of a sum at one n, or one row of it.
type pick struct {
	powers []int64
	slots  []int
}

// An output is a goal's value at n, or one row of it: a sum of products.
type output struct {
	n, goal  int
	row      []int
	products []product
}

type product struct {
	term  *plan.Term
	ways  *big.Rat // the value of its Ways, or nil
	slots []int
}

type reading struct {
	plan.Part
	n int
}

type rowSlot struct {
	row  []int
	slot int
}

func (j *Job) newReadout(ctx context.Context) *readout {
	r := &readout{Needs: j.Needs, picks: map[*Layout][][]pick{}, strides: map[*frame]int{}, coefs: map[*plan.Term]kernel.Formula{}}
	readings := map[reading][]rowSlot{}
	for _, b := range j.batchesIn(0) {
		r.picks[b.Layout] = make([][]pick, len(b.Vectors))
		for i := range b.frames {
			r.pickFrame(ctx, b.Layout, &b.frames[i], readings)
		}
	}
	for i, goals := range j.terms {
		for goal, terms := range goals {
			r.addOutputs(output{n: j.From + i, goal: goal}, terms, readings, j.isTable(goal) || goal == j.observed)
		}
	}
	return r
}

func (r *readout) pickFrame(ctx context.Context, o *Layout, f *frame, readings map[reading][]rowSlot) {
	slots, first := map[string]int{}, r.slots
	slotOf := func(index int, values []int64) int {
		var row []int
		for _, statistic := range o.sum.Columns {
			row = append(row, int(values[statistic]))
		}
		key := ""
		if len(row) > 0 || len(f.readings) > 1 {
			key = fmt.Sprint(index, row)
		}
		if _, ok := slots[key]; !ok {
			at := reading{plan.Part{Sum: o.Choice.Sum, Reading: index}, f.N}
			slots[key], readings[at] = r.slots, append(readings[at], rowSlot{row, r.slots})
			r.slots++
		}
		return slots[key]
	}
	powers := make([]int64, len(o.Markers))
	for vector := f.vectors[0]; vector < f.vectors[0]+f.distinct(o); vector++ {
		values, filters := o.tally(f, o.Vectors[vector]), o.filtersOf(f, o.Vectors[vector])
		var choose func(marker int)
		choose = func(i int) {
			if i < len(powers) {
				for powers[i] = f.powers[i].low; powers[i] <= f.powers[i].high; powers[i]++ {
					values[o.Markers[i].Statistic] = f.offsets[i] + powers[i]*int64(o.Markers[i].Stride)
					choose(i + 1)
				}
				return
			}
			kernel.Check(ctx)
			var p pick
			possible := o.derive(f, values)
			for k, tests := range filters {
				if possible && tests.passes(values) {
					p.slots = append(p.slots, slotOf(f.readings[k], values))
				}
			}
			if len(p.slots) > 0 {
				p.powers = slices.Clone(powers)
				r.picks[o][vector] = append(r.picks[o][vector], p)
			}
		}
		choose(0)
	}
	if o.isWatching() {
		r.repeatForRows(o, f, first, readings)
	}
}

// addOutputs adds one output for a goal, or one for each row that a distribution may have.
func (r *readout) addOutputs(goal output, terms []*plan.Term, readings map[reading][]rowSlot, isTable bool) {
	type entry struct {
		row []int
		product
	}
	var entries []entry
	for _, term := range terms {
		if _, ok := r.coefs[term]; !ok {
			r.coefs[term] = kernel.Read(term.Coef)
		}
		var ways *big.Rat
		if term.Ways != "" {
			ways = r.at(term.Ways, goal.n)
		}
		// At most one part has rows, so the others have one slot, or none if they are 0.
		var common []int
		rows := []rowSlot{{slot: -1}}
		for _, part := range term.Parts {
			if slots := readings[reading{r.source(part), goal.n}]; len(slots) == 1 && slots[0].row == nil {
				common = append(common, slots[0].slot)
			} else if len(rows) > 0 {
				rows = slots
			}
		}
		entries = slices.Grow(entries, len(rows))
		for _, row := range rows {
			slots := common
			if row.slot >= 0 {
				slots = append(slices.Clip(common), row.slot)
			}
			entries = append(entries, entry{row.row, product{term, ways, slots}})
		}
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return slices.Compare(a.row, b.row) })
	if isTable {
		r.outputs = slices.Grow(r.outputs, len(entries))
	} else {
		r.outputs = append(r.outputs, goal)
	}
	for i, e := range entries {
		if isTable && (i == 0 || !slices.Equal(e.row, entries[i-1].row)) {
			r.outputs = append(r.outputs, output{n: goal.n, goal: goal.goal, row: e.row})
		}
		last := &r.outputs[len(r.outputs)-1]
		last.products = append(last.products, e.product)
	}
}

// follow computes the outputs in a field whose lanes are primes, or one ball.
// load sets a register to a kernel's result at one vector and point.
func (r *readout) follow(env *kernel.Env, batches []*batch, load func(dst plan.Vec, b *batch, vector, point int)) plan.Vec {
	outputs := env.Alloc(len(r.outputs))
	slots := env.Alloc(r.slots + 1)
	for _, b := range batches {
		r.fill(env, slots, b, load)
	}
	term, coefs := env.Alloc(1), map[*plan.Term]plan.Vec{}
	for i, o := range r.outputs {
		for _, p := range o.products {
			if _, ok := coefs[p.term]; !ok {
				coefs[p.term] = env.Alloc(1)
				env.Evaluate(coefs[p.term], r.coefs[p.term])
			}
			env.Copy(term, coefs[p.term])
			if p.ways != nil {
				env.SetRat(term, p.ways)
				env.Mul(term, term, coefs[p.term])
			}
			for _, slot := range p.slots {
				env.Tick(1)
				env.Mul(term, term, slots.At(slot))
			}
			env.Add(outputs.At(i), outputs.At(i), term)
		}
	}
	env.Free(slots)
	return outputs
}

// fill adds a batch's coefficients to their slots.
func (r *readout) fill(env *kernel.Env, slots plan.Vec, b *batch, load func(plan.Vec, *batch, int, int)) {
	values, dims := env.Alloc(b.Points), b.dimensions()
	defer env.Free(values)
	unshift, factor, term := env.Alloc(len(b.Markers)+1), env.Alloc(1), env.Alloc(1)
	for i := range b.Markers {
		env.SetRat(unshift.At(i), new(big.Rat).Inv(shift(b.Choice.Points[i])))
	}
	for i := range b.frames {
		f := &b.frames[i]
		r.correction(env, b.Layout, f, factor, term)
		for vector := f.vectors[0]; vector < f.vectors[1]; vector++ {
			for point := range b.Points {
				env.Tick(1)
				load(values.At(point), b, vector, point)
			}
			env.Interpolate(values, dims)
			picks, offset := r.picksOf(b.Layout, f, vector)
			for _, p := range picks {
				point := 0
				env.Tick(1)
				env.Copy(term, factor)
				for i, power := range slices.Backward(p.powers) {
					point = point*dims[i] + int(power%int64(dims[i]))
					env.MulPow(term, unshift.At(i), uint64(power))
				}
				for _, slot := range p.slots {
					env.MulAdd(slots.At(offset+slot), values.At(point), term, slots.At(offset+slot))
				}
			}
		}
	}
}

// correction sets dst to what a kernel's result must be multiplied by: it has
// let any elements play the named ones, and those of rule 5.
func (r *readout) correction(env *kernel.Env, l *Layout, f *frame, dst, temporary plan.Vec) {
	env.SetInt(dst, 1)
	if len(l.Sorts)+len(l.Choices) == 0 {
		return
	}
	env.SetInt(temporary, 1)
	// choose multiplies one register by the denominator of a binomial, and another by its numerator.
	choose := func(under, over plan.Vec, from, count int) {
		for i := range count {
			env.MulInt(under, i+1)
			env.MulInt(over, from-i)
		}
	}
	n := f.elements
	if l.Leading {
		choose(temporary, dst, n, r.SizeAt(f.N).Of(r.Ordered))
	}
	for _, k := range l.Choices {
		choose(dst, temporary, n, k)
	}
	for _, size := range f.sorts[:len(l.Sorts)] {
		choose(dst, temporary, n, min(size, n-size))
		n -= size
	}
	env.Inv(temporary, temporary)
	env.Mul(dst, dst, temporary)
}
