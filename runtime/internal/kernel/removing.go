package kernel

import (
	"math/bits"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// remove writes the diagram of the residual kernel that settles the elements one by one. The
// value of a state is the weight of all ways to finish from it, so size vectors
// share their states, and the diagram runs from the last layer back.
func (r *search) remove(sizes [][]int) {
	r.numberDigits(largestTotal(sizes))
	byTotal := vectorsByTotal(sizes)
	for waiting := largestTotal(sizes); waiting >= 0; waiting-- {
		var reads []plan.Move
		for _, i := range byTotal[waiting] {
			r.load(nil)
			r.distribute(0, slices.Clone(sizes[i]), waiting, unit, func(c coef) {
				state, ok := r.number(r.this, r.words[:0], waiting)
				if ok {
					reads = append(reads, plan.Move{Dst: int32(i), Src: state, Coef: r.factors.close(c)})
				}
			})
		}
		for state := range r.states {
			if waiting > 0 {
				r.settle(state, waiting)
				continue
			}
			c, ok := r.ending(unit, r.this.state(state))
			if ok {
				r.moves = append(r.moves, plan.Move{Dst: int32(state), Coef: r.factors.close(c)})
			}
		}
		r.endStep(r.this.len(), waiting == 0, reads)
	}
	slices.Reverse(r.diagram.steps)
}

func vectorsByTotal(sizes [][]int) map[int][]int {
	byTotal := map[int][]int{}
	for i, vector := range sizes {
		byTotal[Total(vector)] = append(byTotal[Total(vector)], i)
	}
	return byTotal
}

// numberDigits gives each class that a state can hold a place value in the key, if all fit.
func (r *search) numberDigits(n int) {
	place := uint64(1)
	r.exact = true
	var hold func(class int)
	hold = func(class int) {
		if class < 0 || r.digits[class] != 0 || !r.exact {
			return
		}
		var overflow uint64
		r.digits[class] = place
		overflow, place = bits.Mul64(place, uint64(n+1))
		r.exact = overflow == 0
		for _, m := range r.Meetings {
			for _, o := range m.Options {
				hold(r.Classes[class].Next[o.Other])
			}
		}
	}
	for _, start := range r.Starts {
		hold(start.Class)
	}
	for _, class := range r.Columns {
		hold(class)
	}
	for _, class := range r.Classes {
		hold(class.Settled)
	}
}

// distribute visits the ways to put each group's elements in its cells.
func (r *search) distribute(i int, left []int, unplaced int, c coef, visit func(coef)) {
	if unplaced == 0 {
		if r.owns() {
			visit(c)
		}
		return
	}
	if i == len(r.Starts) {
		return
	}
	start, least := r.Starts[i], 0
	available := left[start.Group]
	if !slices.ContainsFunc(r.Starts[i+1:], func(s plan.Start) bool { return s.Group == start.Group }) {
		least = available
	}
	for count := least; count <= available; count++ {
		r.spend(1)
		left[start.Group] = available - count
		r.begin(i, count)
		r.distribute(i+1, left, unplaced-count, r.factors.power(r.factors.choose(c, unplaced, count), start.Weight, count), visit)
		r.begin(i, -count)
	}
	left[start.Group] = available
}

// begin adds elements as they start, in two halves if they have them.
func (r *search) begin(start, count int) {
	r.begun[start] += count
	r.add(r.Starts[start].Class, count)
	if len(r.Columns) > 0 {
		r.add(r.Columns[start], count)
	}
}

// settle makes the first waiting element of a state the focus.
func (r *search) settle(state, waiting int) {
	histogram := r.this.state(state)
	r.load(histogram)
	first := slices.IndexFunc(histogram, func(word uint32) bool { class, _ := entry(word); return !r.Classes[class].Done })
	focus, _ := entry(histogram[first])
	r.add(focus, -1)
	for _, word := range histogram {
		class, _ := entry(word)
		r.meet(focus, 0, class, int(r.counts[class]), -1)
	}
	r.arrive = func(settled int, c coef) {
		r.add(settled, 1)
		next, ok := r.number(r.next, r.words[:0], waiting-1)
		if ok {
			r.moves = append(r.moves, plan.Move{Dst: int32(state), Src: next, Coef: r.factors.close(c)})
		}
		r.add(settled, -1)
	}
	r.explore(focus, unit)
}
