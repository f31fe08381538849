package kernel

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/c2gen/c2gen/runtime/internal/ball"
)

// A peakSearch walks through the ways to share elements among cells, by fixing the sizes of ever smaller
// sets of cells. All its numbers are base-2 logarithms, which leave out the factor n!.
type peakSearch struct {
	*peakTable
	ctx    context.Context
	powers *[256]float64
	exact  *ballSum // if quads are too coarse
	sum    peakSum  // nil while it only scouts

	found   float64 // at most the sum of the terms' absolute values, but for rounding
	depth   float64 // how far below that a branch is skipped
	floor   float64
	skipped float64 // in units of 2^floor, and no logarithm

	work, nextCheck, mostWork int64 // in about nanoseconds
	shapes                    map[string]*shape
	held                      int
	placed                    []placed
	root                      *branch
	terms                     int64 // summed so far
	seed                      uint64
	key                       []byte
	slots                     []int
	scratch                   ceilingScratch
}

// A branch is the terms with given counts in some cells, and given sizes of the sets of a shape.
type branch struct {
	*shape
	sizes  []int
	log    float64   // the weight of the placed elements
	field  []float64 // for each cell, its weight with its pairs to those
	placed int       // how many cells have them
	bound  float64
	whole  float64   // the bound if all was skipped by it, and else infinite
	shares []float64 // by place: an element's chance to be there, by the weights that gave the bound
	next   *branch   // is used for each of its parts in turn
}

// A peakSum adds up the branches that are not skipped.
type peakSum interface {
	// add takes a branch of a closed shape.
	add(b *branch, done []placed)
	// addLine takes the terms in which the first of two cells has from … to of the elements left, and the second the others.
	addLine(b *branch, done []placed, from, to int)
	// result returns the sums, and the size of their errors that their radii leave out.
	result(a *ball.Arithmetic) (c counted[ball.Ball], lost float64)
}

func (t *peakTable) newSearch(ctx context.Context) *peakSearch {
	s := &peakSearch{peakTable: t, ctx: ctx, powers: powersOfTwo(), shapes: map[string]*shape{}, mostWork: math.MaxInt64}
	s.root = s.newBranch()
	if !t.quads {
		s.exact = newBallSum(t)
	}
	return s
}

func (s *peakSearch) newBranch() *branch {
	return &branch{field: make([]float64, len(s.Cells)), shares: make([]float64, len(s.Cells))}
}

// aim begins a sum that is known to reach found.
func (s *peakSearch) aim(found, depth float64) {
	s.found, s.depth, s.floor, s.skipped = found, depth, found-depth, 0
}

// find notes a part of the sum, and raises the floor by it.
func (s *peakSearch) find(size float64) {
	if size > s.found {
		s.skipped *= exp2(s.powers, s.floor-(size-s.depth))
		s.found, s.floor = size, size-s.depth
	}
}

func (s *peakSearch) skip(bound float64) {
	if !math.IsInf(bound, -1) {
		s.skipped += exp2(s.powers, bound-s.floor)
	}
}

// radius bounds all that was skipped.
func (s *peakSearch) radius() float64 {
	if s.skipped == 0 {
		return math.Inf(-1)
	}
	return s.floor + math.Log2(s.skipped) + 0.01 + s.slack
}

func (s *peakSearch) spend(work int) {
	const between = 1 << 20
	s.work += int64(work)
	if s.work > s.nextCheck {
		s.nextCheck = s.work + between
		Check(s.ctx)
	}
	if s.held > mostHeld {
		for _, sh := range s.shapes {
			sh.drops, sh.split, sh.looseSplit = nil, nil, nil
		}
		s.shapes, s.held = map[string]*shape{}, 0
	}
}

// begin returns the branch of all terms with some sizes of the groups.
func (s *peakSearch) begin(sizes []int) *branch {
	whole := branch{field: s.own}
	s.follow(s.root, &whole, s.passageTo(s.groups, sizes), sizes)
	return s.root
}

// follow sets b to where a passage leads from a branch, which may be b.
func (s *peakSearch) follow(b, from *branch, st *passage, slots []int) {
	b.whole, b.log, s.placed = math.Inf(1), from.log, s.placed[:from.placed]
	copy(b.field, from.field)
	for i, p := range st.placed {
		count, row := slots[p.count], s.rough[p.cell]
		times := float64(count)
		b.log += times*b.field[p.cell] - s.roughFactorials[count]
		if count > 1 {
			b.log += times * (times - 1) / 2 * row[p.cell]
		}
		for _, later := range st.placed[i+1:] {
			b.field[later.cell] += times * row[later.cell]
		}
		for _, cell := range st.cells {
			b.field[cell] += times * row[cell]
		}
		s.placed = append(s.placed, placed{p.cell, count})
	}
	b.shape, b.sizes, b.placed = st.shape, b.sizes[:0], len(s.placed)
	for _, slot := range st.slots {
		b.sizes = append(b.sizes, slots[slot])
	}
}

// part returns the branch in which a split's first part has k elements.
func (s *peakSearch) part(b *branch, sp *split, k int) *branch {
	rest := b.sizes[sp.set] - k
	s.slots = append(append(s.slots[:0], b.sizes...), rest)
	s.slots[sp.set] = k
	st := &sp.passages[min(k, 2)][min(rest, 2)]
	if *st == nil {
		sets := append(slices.Clone(b.sets), sp.parts[1])
		sets[sp.set] = sp.parts[0]
		*st = s.passageTo(sets, s.slots)
	}
	if b.next == nil {
		b.next = s.newBranch()
	}
	s.follow(b.next, b, *st, s.slots)
	return b.next
}

// visit sums a branch.
func (s *peakSearch) visit(b *branch) {
	const shortLine = 64
	if s.isLine(b) && b.sizes[0] <= shortLine {
		s.line(b, 0, b.sizes[0])
		return
	}
	if !s.matters(b) || s.closes(b) {
		return
	}
	sp, before := s.splitOf(b), s.work
	for k, last := s.span(b, sp); k <= last && s.work < s.mostWork; k++ {
		part := s.part(b, sp, k)
		s.visit(part)
		k += s.leap(b, sp, k, last, part.whole)
	}
	b.work += s.work - before
}

// matters bounds a branch, and skips what it can of it: the whole, or some cells.
func (s *peakSearch) matters(b *branch) bool {
	for isWhole := true; ; isWhole = false {
		s.bind(b)
		if b.bound < s.floor || math.IsInf(b.bound, -1) {
			s.skip(b.bound)
			if isWhole {
				b.whole = b.bound
			}
			return false
		}
		if b.closed || !s.drop(b) {
			return true
		}
	}
}

// drop takes from a branch the cells in which even one element is negligible.
func (s *peakSearch) drop(b *branch) bool {
	key := s.key[:0]
	for g, size := range b.sizes {
		one := b.bound + s.roughFactorials[size] - s.roughFactorials[size-1]
		for place := b.starts[g]; place < b.starts[g+1]; place++ {
			if with := one + b.shares[place]; with < s.floor && b.shares[place] < -10 || math.IsInf(with, -1) {
				key = append(key, byte(place), byte(place>>8))
				s.skip(with)
			}
		}
	}
	s.key = key
	if len(key) == 0 {
		return false
	}
	st := b.drops[string(key)]
	if st == nil {
		name, gone := string(key), make([]bool, len(s.Cells))
		for i := 0; i < len(key); i += 2 {
			gone[b.cells[int(key[i])|int(key[i+1])<<8]] = true
		}
		var sets [][]int
		for _, set := range b.sets {
			sets = append(sets, slices.DeleteFunc(slices.Clone(set), func(cell int) bool { return gone[cell] }))
		}
		if b.drops == nil {
			b.drops = map[string]*passage{}
		}
		st = s.passageTo(sets, b.sizes)
		b.drops[name] = st
	}
	s.slots = append(s.slots[:0], b.sizes...)
	s.follow(b, b, st, s.slots)
	return true
}

// closes sums a branch that matters, if it needs no further split.
func (s *peakSearch) closes(b *branch) bool {
	switch {
	case b.closed:
		s.find(b.bound)
		s.terms++
		s.spend(s.termWork(len(b.cells)+2*len(b.sets)+1, len(b.sets)+b.placed))
		if s.sum != nil {
			s.sum.add(b, s.placed[:b.placed])
		}
	case s.isLine(b):
		from, to := s.span(b, s.splitOf(b))
		s.line(b, from, to)
	default:
		return false
	}
	return true
}

// span returns the sizes of a split's first part that can matter. By the weights of the bound, they are binomial.
func (s *peakSearch) span(b *branch, sp *split) (from, to int) {
	var chance [2]float64
	for part, isFirst := range []bool{true, false} {
		top, sum := math.Inf(-1), 0.0
		for place := b.starts[sp.set]; place < b.starts[sp.set+1]; place++ {
			if sp.first[place] == isFirst {
				top = max(top, b.shares[place])
			}
		}
		for place := b.starts[sp.set]; place < b.starts[sp.set+1]; place++ {
			if sp.first[place] == isFirst {
				sum += exp2(s.powers, b.shares[place]-top)
			}
		}
		chance[part] = max(top+math.Log2(sum), -0x1p60)
	}
	size, factorials := b.sizes[sp.set], s.roughFactorials
	bound := func(k int) float64 {
		return b.bound + factorials[size] - factorials[k] - factorials[size-k] + float64(k)*chance[0] + float64(size-k)*chance[1]
	}
	likeliest := min(int(float64(size+1)*exp2(s.powers, chance[0])), size)
	// A tail falls faster than a geometric series, once it falls.
	tail := func(k, step int) float64 {
		next := bound(k + step)
		if !(next < s.floor-1 && next < bound(k)) {
			return math.Inf(1)
		}
		return next - math.Log2(max(1-exp2(s.powers, next-bound(k)+s.slack), 1/float64(size)))
	}
	end := func(step, room int) int {
		kept := sort.Search(room, func(distance int) bool { return tail(likeliest+step*distance, step) < s.floor })
		if kept < room {
			s.skip(tail(likeliest+step*kept, step))
		}
		return likeliest + step*kept
	}
	from, to = end(-1, likeliest), end(1, size-likeliest)
	s.spend(40 + 8*len(b.sets[sp.set]) + 12*bits.Len(uint(size)))
	return from, to
}

// leap skips the parts after the k-th, whose bound is given, that cannot have risen to the floor, and returns their number.
// Moving one element from the first part to a cell j of the second changes a term by a factor that the table limits.
func (s *peakSearch) leap(b *branch, sp *split, k, last int, bound float64) (skipped int) {
	const fewest, margin = 3, 4
	if last-k < fewest || !(bound < s.floor-margin) || math.IsInf(bound, -1) {
		return 0
	}
	sets, size := len(b.sets)+1, b.sizes[sp.set]
	rise, growth, rises := math.Inf(1), 0.0, s.risesOf(b, sp)
	for _, j := range sp.parts[1] {
		highest, steepest := math.Inf(-1), math.Inf(-1)
		for _, i := range sp.parts[0] {
			x := b.field[i] - b.field[j] + float64(k-size)*rises[sp.set] + float64(size-k-1)*rises[sets-1]
			for h, count := range b.sizes {
				x += float64(count) * rises[h]
			}
			highest, steepest, rises = max(highest, x), max(steepest, rises[sp.set]-rises[sets-1]), rises[sets:]
		}
		if highest < rise {
			rise, growth = highest, steepest
		}
	}
	rise += math.Log2(float64(len(sp.parts[0])*(size-k))/float64(k+1)) + s.slack
	after := func(steps int) float64 { // is convex, so it is highest at an end
		return bound + float64(steps)*(rise+max(growth, 0)*float64(steps-1)/2)
	}
	skipped = sort.Search(last-k, func(steps int) bool { return !(max(after(1), after(steps+1)) < s.floor-margin) })
	if skipped > 0 {
		s.skip(max(after(1), after(skipped)) + math.Log2(float64(skipped)))
	}
	s.spend(80 + 2*len(sp.rises))
	return skipped
}

// risesOf lists, for each cell j of a split's second part and i of its first, the most by which r_ic exceeds r_jc
// over the cells c of each set. The first part has the place of the split set, and the second comes last.
func (s *peakSearch) risesOf(b *branch, sp *split) []float64 {
	if sp.rises != nil {
		return sp.rises
	}
	sets := append(slices.Clone(b.sets), sp.parts[1])
	sets[sp.set] = sp.parts[0]
	for _, j := range sp.parts[1] {
		for _, i := range sp.parts[0] {
			for _, set := range sets {
				most := math.Inf(-1)
				for _, c := range set {
					most = max(most, s.finite[i][c]-s.rough[j][c])
				}
				sp.rises = append(sp.rises, most)
			}
		}
	}
	s.held += 8 * len(sp.rises)
	return sp.rises
}

// isLine reports whether a branch has two cells left, whose weights are positive.
func (s *peakSearch) isLine(b *branch) bool {
	if len(b.cells) != 2 || b.closed {
		return false
	}
	i, j := b.cells[0], b.cells[1]
	return s.positive && !math.IsInf(b.log+b.field[i]+b.field[j]+s.rough[i][i]+s.rough[i][j]+s.rough[j][j], -1)
}

// line sums the terms of a line one by one.
func (s *peakSearch) line(b *branch, from, to int) {
	i, j, size := b.cells[0], b.cells[1], b.sizes[0]
	ii, ij, jj := s.rough[i][i]/2, s.rough[i][j], s.rough[j][j]/2
	start, top, terms := from, math.Inf(-1), 0
	flush := func(end int) {
		if start < end && s.sum != nil {
			s.sum.addLine(b, s.placed[:b.placed], start, end-1)
		}
		start, terms = end+1, terms+end-start
	}
	for k := from; k <= to; k++ {
		x, y := float64(k), float64(size-k)
		term := b.log + x*(b.field[i]+(x-1)*ii+y*ij) + y*(b.field[j]+(y-1)*jj) - s.roughFactorials[k] - s.roughFactorials[size-k]
		if term < s.floor {
			s.skip(term)
			flush(k)
		} else if term > top {
			top = term
		}
	}
	flush(to + 1)
	s.find(top)
	s.terms += int64(terms)
	s.spend(30 + 5*(to-from) + min(terms, 1)*s.termWork(terms, b.placed))
}

// termWork prices so many powers, of a branch with so many sets and placed cells.
func (s *peakSearch) termWork(powers, sets int) int {
	if s.quads {
		return powers*(25+2*sets) + 2*sets*sets
	}
	return powers * (sets + 8) * (200 + s.bits/2)
}
