package kernel

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A sighting is a closed branch that a dive has reached.
type sighting struct {
	size   float64
	counts []float64 // of the elements that it expects in each cell
}

// sight looks for the highest terms of some size vectors, from many starts.
func (s *peakSearch) sight(vectors [][]int) sighting {
	const mostVectors, mostStarts, dives = 24, 96, 3
	type start struct {
		sizes []int
		top   summit
	}
	var starts []start
	s.aim(math.Inf(1), math.Inf(1))
	s.floor = math.Inf(-1)
	chosen := s.likeliestVectors(vectors, mostVectors)
	for _, sizes := range chosen {
		b := s.begin(sizes)
		if b.void || math.IsInf(b.log, -1) {
			continue
		}
		tries := max(min(len(b.cells), mostStarts/len(chosen)), 1)
		for try := range tries {
			counts := s.purest(b)
			if place := try * len(b.cells) / tries; try > 0 {
				g, _ := slices.BinarySearch(b.starts, place+1)
				clear(counts[b.starts[g-1]:b.starts[g]])
				counts[place] = b.sizes[g-1]
			}
			top := s.climb(b, counts, 30)
			top.counts = make([]int, len(s.Cells))
			for place, cell := range b.cells {
				top.counts[cell] = counts[place]
			}
			starts = append(starts, start{sizes, top})
		}
	}
	slices.SortStableFunc(starts, func(x, y start) int { return cmp.Compare(math.Round(y.top.size*1000), math.Round(x.top.size*1000)) })
	starts = slices.CompactFunc(starts, func(x, y start) bool { return math.Abs(x.top.size-y.top.size) < 0.01 })
	best := sighting{size: math.Inf(-1)}
	for _, start := range starts[:min(len(starts), dives)] {
		seen := s.dive(s.begin(start.sizes), start.top.counts)
		if seen.size > best.size {
			best = seen
		}
	}
	return best
}

// likeliestVectors returns those with the highest bounds, and some from all over the list.
func (s *peakSearch) likeliestVectors(vectors [][]int, most int) (chosen [][]int) {
	if len(vectors) <= most {
		return vectors
	}
	bounds, order := make([]float64, len(vectors)), make([]int, len(vectors))
	for i, sizes := range vectors {
		b := s.begin(sizes)
		s.bind(b)
		bounds[i], order[i] = math.Round(b.bound*1000), i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(bounds[j], bounds[i]) })
	for i := range most / 2 {
		chosen = append(chosen, vectors[order[i]], vectors[i*(len(vectors)-1)/(most/2-1)])
	}
	return chosen
}

// dive returns a closed branch that holds the term with some counts. It splits as that term asks, and remembers nothing of it.
func (s *peakSearch) dive(b *branch, counts []int) sighting {
	chances := make([]float64, len(s.Cells))
	for g, set := range b.sets {
		for _, cell := range set {
			chances[cell] = (float64(counts[cell]) + 1e-6) / float64(b.sizes[g])
		}
	}
	b.bound = math.Inf(1)
	var sets [][]int
	var sizes []int
	for _, c := range s.classesOf(b, chances) {
		size := 0
		for _, cell := range c.cells {
			size += counts[cell]
		}
		sets, sizes = append(sets, slices.Sorted(slices.Values(c.cells))), append(sizes, size)
	}
	s.follow(b, b, s.passageTo(sets, sizes), sizes)
	s.bind(b)
	if !b.closed {
		return sighting{size: math.Inf(-1)}
	}
	seen := sighting{b.bound, make([]float64, len(s.Cells))}
	for _, p := range s.placed {
		seen.counts[p.cell] = float64(p.count)
	}
	for g, size := range b.sizes {
		for place := b.starts[g]; place < b.starts[g+1]; place++ {
			seen.counts[b.cells[place]] = float64(size) * exp2(s.powers, b.shares[place])
		}
	}
	return seen
}

// A fork is a branch with much work under it, whose parts may go to different units.
type fork struct {
	path  string
	cells []int
	work  float64
}

// A survey estimates the work of a search, from a sample of its branches.
type survey struct {
	*peakSearch
	forks []fork
}

// A prospect is one of the parts of a branch that matter.
type prospect struct {
	index  int
	appeal float64
}

// appeal is a guess at the work under a branch, by which it is sampled.
func (s *peakSearch) appeal(b *branch) float64 {
	margin, freedom := min(b.bound-s.floor, 2*s.depth), float64(len(b.cells)-len(b.sets))
	if b.closed {
		return 1
	}
	return math.Pow(2+margin/4, min(freedom, float64(Total(b.sizes)), 8)/2) * math.Sqrt(float64(Total(b.sizes)))
}

// sample estimates the work under the parts from … to of a branch, by about so many paths.
func (v *survey) sample(from, to int, part func(index int) *branch, leap func(index int, bound float64) int, path string, paths float64) (work float64) {
	var prospects []prospect
	before, all := v.work, 0.0
	for index := from; index <= to; index++ {
		b := part(index)
		if v.matters(b) && !v.closes(b) {
			prospects = append(prospects, prospect{index, v.appeal(b)})
			all += prospects[len(prospects)-1].appeal
		}
		index += leap(index, b.whole)
	}
	work = float64(v.work - before)
	for due, i := v.random(), 0; i < len(prospects); i++ {
		share := paths * prospects[i].appeal / all
		due += min(share, 1)
		if due < 1 {
			continue
		}
		due--
		b := part(prospects[i].index)
		if !v.matters(b) || v.closes(b) {
			continue
		}
		sp, own := v.splitOf(b), fmt.Sprint(path, " ", prospects[i].index)
		from, to := v.span(b, sp)
		under := v.sample(from, to, func(k int) *branch { return v.part(b, sp, k) },
			func(k int, bound float64) int { return v.leap(b, sp, k, to, bound) }, own, max(share, 1))
		v.forks, b.work = append(v.forks, fork{own[1:], sp.parts[0], under}), b.work+int64(min(under, 1e15))
		work += under / min(share, 1)
	}
	return work
}
