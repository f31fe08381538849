package engine

import (
	"context"
	"iter"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// MostVectors limits the size vectors of a sum.
const MostVectors = 1 << 21

const fewerSizes = "try a smaller n, or put cardinalities on fewer predicates"

// A vectorSearch finds the sizes of the groups whose tallies some reading wants.
// It counts them first, so that too many take no memory.
type vectorSearch struct {
	*Layout
	ctx          context.Context
	tries, found int
	tallied      []int          // the statistics that have no marker
	later        [][][]interval // by group, tallied statistic and sort: what an element of a later group can add
	last         []bool         // no later group is of the same sort
}

func newVectorSearch(ctx context.Context, l *Layout, tries int) *vectorSearch {
	s := &vectorSearch{Layout: l, ctx: ctx, tries: tries, later: make([][][]interval, len(l.Groups)), last: make([]bool, len(l.Groups))}
	var each [][]interval
	for statistic := 0; len(l.Groups) > 0 && statistic < len(l.Groups[0].Tally); statistic++ {
		if !l.isReadLater(statistic) && !slices.ContainsFunc(l.Carried, marks(statistic)) {
			s.tallied, each = append(s.tallied, statistic), append(each, slices.Repeat([]interval{{1, 0}}, len(l.Sorts)+1))
		}
	}
	seen := make([]bool, len(l.Sorts)+1)
	for g, group := range slices.Backward(l.Groups) {
		s.last[g], seen[group.Sort] = !seen[group.Sort], true
		for i, statistic := range s.tallied {
			s.later[g] = append(s.later[g], slices.Clone(each[i]))
			own := int64(group.Tally[statistic])
			each[i][group.Sort] = each[i][group.Sort].join(interval{own, own})
		}
	}
	return s
}

func marks(statistic int) func(plan.Marker) bool {
	return func(m plan.Marker) bool { return m.Statistic == statistic }
}

// isReadLater reports whether a vector leaves a statistic open.
func (l *Layout) isReadLater(statistic int) bool {
	return slices.ContainsFunc(l.Markers, marks(statistic)) || slices.ContainsFunc(l.Derived, func(d plan.Derived) bool { return d.Statistic == statistic })
}

// count gives a frame its stretch of the vectors.
func (s *vectorSearch) count(f *frame) {
	f.vectors[0] = s.found
	s.walk(f, func([]int) { s.found++ })
	f.vectors[1] = s.found
}

// list returns the vectors of all frames, once they are counted.
func (s *vectorSearch) list(room *kernel.Room) [][]int {
	fits := room.Take(s.vectorBytes() * float64(s.found))
	if !fits {
		room.Refuse("the ways to meet the cardinalities need more")
	}
	vectors, all := make([][]int, 0, s.found), make([]int, 0, s.found*(len(s.Groups)+len(s.Carried)))
	s.tries, s.found = 1<<30, 0
	for i := range s.frames {
		s.walk(&s.frames[i], func(sizes []int) {
			all = append(all, sizes...)
			vectors = append(vectors, slices.Clip(all[len(all)-len(sizes):]))
		})
	}
	return vectors
}

func (l *Layout) vectorBytes() float64 { return 24 + 8*float64(len(l.Groups)+len(l.Carried)) }

func (s *vectorSearch) walk(f *frame, visit func(sizes []int)) {
	switch {
	case len(s.Sieves) > 0:
		s.sift(f, visit)
		return
	case s.Torus != nil:
		s.box(f, visit)
		return
	}
	var filters []filter
	for _, whole := range f.filters {
		filters = append(filters, slices.DeleteFunc(slices.Clone(whole), func(t test) bool { return s.isReadLater(t.Statistic) }))
	}
	left := slices.Clone(f.sorts)
	sizes, values := make([]int, len(s.Groups)+len(s.Carried)), make([]int64, s.Statistics)
	var choose func(g int)
	choose = func(g int) {
		s.try(f, len(sizes))
		if g == len(sizes) {
			if kernel.Total(left) == 0 && slices.ContainsFunc(filters, func(f filter) bool { return f.passes(values) }) {
				visit(sizes)
			}
			return
		}
		if carried := g - len(s.Groups); carried >= 0 {
			powers := f.powers[len(s.Markers)+carried]
			for power := powers.low; power <= powers.high; power++ {
				sizes[g] = int(power)
				s.carry(f, values, carried, sizes[g])
				choose(g + 1)
			}
			return
		}
		group, choices := s.Groups[g], s.feasible(g, values, left, f.windows)
		if choices.high-choices.low > int64(s.tries) {
			s.tries = 0
		}
		for size := choices.low; size <= choices.high; size++ {
			sizes[g], left[group.Sort] = int(size), left[group.Sort]-int(size)
			addTally(values, group, size)
			choose(g + 1)
			addTally(values, group, -size)
			left[group.Sort] += int(size)
		}
	}
	choose(0)
}

func (s *vectorSearch) try(f *frame, groups int) {
	s.tries--
	if s.tries%1024 == 0 {
		kernel.Check(s.ctx)
	}
	if s.found > MostVectors || s.tries < 0 {
		kernel.Refuse(plan.SizeLimit, fewerSizes,
			"the cardinalities tell %d groups of elements apart, and the ways to share n = %d elements among them pass the limit of %d",
			groups, f.elements, MostVectors)
	}
}

// sift visits a vector for each reading, with the sizes that its tests allow each sieve's cell.
func (s *vectorSearch) sift(f *frame, visit func(vector []int)) {
	values := make([]int64, s.Statistics)
	for reading, tests := range f.filters {
		vector := []int{f.elements, reading}
		for _, sieve := range s.Sieves {
			own := slices.DeleteFunc(slices.Clone(tests), func(t test) bool { return t.Statistic != sieve.Statistic })
			for size := range f.elements + 1 {
				if size%plan.SieveBits == 0 {
					s.try(f, len(s.Sieves))
					vector = append(vector, 0)
				}
				values[sieve.Statistic] = int64(sieve.Own)*int64(size) + int64(sieve.Others)*int64(f.elements-size)
				if own.passes(values) {
					vector[len(vector)-1] |= 1 << (size % plan.SieveBits)
				}
			}
		}
		visit(vector)
	}
}

// box visits a vector for each reading that wants anything: n, the least power of each carried statistic, the greatest, and the reading.
func (s *vectorSearch) box(f *frame, visit func(vector []int)) {
	for reading, tests := range f.filters {
		lows, highs := []int{f.elements}, []int(nil)
		for i, m := range s.Carried {
			offset, stride, all := f.offsets[i], int64(m.Stride), f.powers[i]
			wanted := tests.window(m.Statistic).meet(interval{offset + stride*all.low, offset + stride*all.high})
			if powers := wanted.powers(offset, stride); !wanted.empty() && !powers.empty() {
				lows, highs = append(lows, int(powers.low)), append(highs, int(powers.high))
			}
		}
		if len(highs) == len(s.Carried) {
			visit(slices.Concat(lows, highs, []int{reading}))
		}
	}
}

// filtersOf returns, by the place of their readings, the tests that are still open for a vector.
func (l *Layout) filtersOf(f *frame, vector []int) iter.Seq2[int, filter] {
	switch {
	case l.Torus != nil:
		return func(yield func(int, filter) bool) { yield(vector[1+2*len(l.Carried)], nil) }
	case l.pools != nil:
		return l.observing(f, vector[len(vector)-1])
	case len(l.Sieves) == 0:
		return slices.All(f.filters)
	}
	open := slices.DeleteFunc(slices.Clone(f.filters[vector[1]]), func(t test) bool {
		return slices.ContainsFunc(l.Sieves, func(s plan.Sieve) bool { return s.Statistic == t.Statistic })
	})
	return func(yield func(int, filter) bool) { yield(vector[1], open) }
}

// feasible returns the sizes of group g with which every tally can still end in its window.
func (s *vectorSearch) feasible(g int, values []int64, left []int, windows []interval) interval {
	group := &s.Groups[g]
	available := int64(left[group.Sort])
	if s.last[g] {
		return interval{available, available}
	}
	choices := interval{0, available}
	for i, statistic := range s.tallied {
		each, reach := s.later[g][i], interval{values[statistic], values[statistic]}
		for sort, count := range left {
			if !each[sort].empty() {
				reach = interval{reach.low + each[sort].low*int64(count), reach.high + each[sort].high*int64(count)}
			}
		}
		own, window := int64(group.Tally[statistic]), windows[statistic]
		choices = choices.meet(solve(own-each[group.Sort].low, window.high-reach.low))
		choices = choices.meet(solve(each[group.Sort].high-own, reach.high-window.low))
	}
	return choices
}

// solve returns the x ≥ 0 with slope·x ≤ room.
func solve(slope, room int64) interval {
	switch {
	case room >= 0 && slope <= 0:
		return interval{0, farthest}
	case room >= 0:
		return interval{0, room / slope}
	case slope >= 0:
		return interval{1, 0}
	}
	return interval{(room + slope + 1) / slope, farthest}
}
