package engine

import (
	"context"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

const (
	mostVectors = 1 << 21 // sizes of groups
	mostPoints  = 1 << 26 // values of markers
)

// A demand lists the readings of a sum that are needed at one n.
type demand struct {
	n        int
	readings []int
}

// A layout is a method made ready for some demands: the sizes of its groups that
// the kernel is given, and the points at which its markers are evaluated.
type layout struct {
	*plan.Method
	sum      *plan.Sum
	frames   []frame
	vectors  [][]int
	dims     []int  // the number of points of each marker
	periodic []bool // for each marker: its points are plain roots of unity, as many as its period
	points   int

	triesLeft int
}

// A frame is the part of a layout for one n.
type frame struct {
	demand
	filters   []filter   // for each reading
	offsets   []int64    // for each marker, the statistic at z^0
	powers    []interval // for each marker, the wanted powers of z
	exponents [][]int64  // of the method's factors, as digits of 61 bits with the sign of the whole
	vectors   [2]int     // its stretch of the layout's
}

// newLayout returns nil if the method does not serve every n. It is refused after so many tries at sizes.
func (s *solver) newLayout(ctx context.Context, sum *plan.Sum, m *plan.Method, demands []demand, mostTries int) *layout {
	l := &layout{Method: m, sum: sum, dims: slices.Repeat([]int{1}, len(m.Markers)), points: 1, triesLeft: mostTries}
	l.findPeriods(ctx, s, demands[len(demands)-1].n)
	for _, d := range demands {
		if d.n < m.From || m.Below > 0 && d.n >= m.Below {
			return nil
		}
		kernel.Check(ctx)
		f := frame{demand: d}
		windows := slices.Repeat([]interval{{1, 0}}, m.Statistics)
		for _, reading := range d.readings {
			f.filters = append(f.filters, s.filter(slices.Concat(sum.Readings[reading], m.Tests), d.n))
			for statistic := range windows {
				windows[statistic] = windows[statistic].join(f.filters[len(f.filters)-1].window(statistic))
			}
		}
		if !l.placeMarkers(s, &f, windows) {
			continue
		}
		for _, factor := range m.Factors {
			f.exponents = append(f.exponents, digitsOf(s.at(factor.Exponent, d.n)))
		}
		f.vectors[0] = len(l.vectors)
		l.listVectors(ctx, &f, windows)
		f.vectors[1] = len(l.vectors)
		l.frames = append(l.frames, f)
	}
	for i := range l.dims {
		if !l.periodic[i] {
			l.dims[i] = kernel.Smooth(l.dims[i])
		}
		if l.points *= l.dims[i]; l.points > mostPoints {
			refuse("the cardinalities need %d or more marker points, and the limit is %d", l.points, mostPoints)
		}
	}
	return l
}

// placeMarkers finds the wanted powers of each marker, and reports whether there
// are any. N points give the coefficients modulo z^N − 1, so N need only keep the
// other powers from folding onto the wanted ones.
func (l *layout) placeMarkers(s *solver, f *frame, windows []interval) bool {
	var needed []int
	for i, m := range l.Markers {
		offset, stride := floor(s.at(m.Offset, f.n)), int64(m.Stride)
		possible := interval{max(ceil(s.at(m.Low, f.n)), offset), floor(s.at(m.High, f.n))}
		if max(offset, -offset, possible.high) >= farthest {
			refuse("at n = %d the size of a predicate can pass the limit of 2^61", f.n)
		}
		wanted := possible.meet(windows[m.Statistic])
		if wanted.empty() {
			return false
		}
		powers := func(a interval) interval {
			return interval{(a.low - offset + stride - 1) / stride, (a.high - offset) / stride}
		}
		if possible, wanted = powers(possible), powers(wanted); wanted.empty() {
			return false
		}
		if l.periodic[i] {
			possible = interval{0, int64(l.dims[i] - 1)}
			wanted = possible
		}
		f.offsets, f.powers = append(f.offsets, offset), append(f.powers, wanted)
		needed = append(needed, int(min(max(wanted.high-possible.low, possible.high-wanted.low)+1, 1<<36)))
	}
	for i, points := range needed {
		l.dims[i] = max(l.dims[i], points)
	}
	return true
}

// tally returns what the groups add to each statistic.
func (l *layout) tally(sizes []int) []int64 {
	values := make([]int64, l.Statistics)
	for g, size := range sizes {
		for statistic, each := range l.Groups[g].Tally {
			values[statistic] += int64(each) * int64(size)
		}
	}
	return values
}

func (l *layout) isMarked(statistic int) bool {
	return slices.ContainsFunc(l.Markers, func(m plan.Marker) bool { return m.Statistic == statistic })
}

// listVectors adds the sizes of the groups whose tallies some reading wants.
func (l *layout) listVectors(ctx context.Context, f *frame, windows []interval) {
	var filters []filter
	for _, whole := range f.filters {
		filters = append(filters, slices.DeleteFunc(slices.Clone(whole), func(t test) bool { return l.isMarked(t.Statistic) }))
	}
	left := append(slices.Clone(l.Sorts), f.n-kernel.Total(l.Sorts))
	sizes := make([]int, len(l.Groups))
	var choose func(g int)
	choose = func(g int) {
		if l.triesLeft--; l.triesLeft%1024 == 0 {
			kernel.Check(ctx)
		}
		if len(l.vectors) > mostVectors || l.triesLeft < 0 {
			refuse("at n = %d the cardinalities leave more than %d sizes of cells to try", f.n, mostVectors)
		}
		if g == len(sizes) {
			values := l.tally(sizes)
			if kernel.Total(left) == 0 && slices.ContainsFunc(filters, func(f filter) bool { return f.passes(values) }) {
				l.vectors = append(l.vectors, slices.Clone(sizes))
			}
			return
		}
		sort := l.Groups[g].Sort
		choices := l.feasible(g, sizes, left, windows)
		if choices.high-choices.low > int64(l.triesLeft) {
			l.triesLeft = 0
		}
		for size := int(choices.low); size <= int(choices.high); size++ {
			sizes[g], left[sort] = size, left[sort]-size
			choose(g + 1)
			sizes[g], left[sort] = 0, left[sort]+size
		}
	}
	choose(0)
}

// feasible returns the sizes of group g with which every tally can still end in its window.
func (l *layout) feasible(g int, sizes, left []int, windows []interval) interval {
	group := l.Groups[g]
	available := int64(left[group.Sort])
	if !slices.ContainsFunc(l.Groups[g+1:], func(later plan.Group) bool { return later.Sort == group.Sort }) {
		return interval{available, available}
	}
	choices := interval{0, available}
	for statistic, sofar := range l.tally(sizes)[:len(group.Tally)] {
		if l.isMarked(statistic) {
			continue
		}
		each := slices.Repeat([]interval{{1, 0}}, len(left)) // what a later element of each sort can add
		for _, later := range l.Groups[g+1:] {
			each[later.Sort] = each[later.Sort].join(interval{int64(later.Tally[statistic]), int64(later.Tally[statistic])})
		}
		reach := interval{sofar, sofar}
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
