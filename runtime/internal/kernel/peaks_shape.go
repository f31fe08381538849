package kernel

import (
	"encoding/binary"
	"math"
	"slices"
)

// A shape is what a branch leaves open: sets of two or more cells, each with a known number of elements.
type shape struct {
	sets   [][]int
	single []bool // the set has one element, and so no pair within it
	cells  []int  // of all sets in turn; a cell's index here is its place
	setOf  []int  // by place
	starts []int  // the first place of each set, and then their number

	// In a closed shape the weight of a pair from two sets is a product of a factor for each cell,
	// so the multinomial theorem sums it. A void one has only pairs of weight 0 between two sets.
	closed, void bool

	ceiling    *ceiling
	split      *split
	looseSplit *split // for a bound that is plainly too high
	drops      map[string]*passage
	work       int64 // since the ceiling was fitted
	vain       int   // the last so many fits gained little
}

// A passage leads to another shape. It refers to slots: the sizes of some sets.
type passage struct {
	*shape
	slots  []int    // of its sets
	placed []placed // the cells that are left alone in a set, each with its slot for a count
}

// So many elements are placed in a cell.
type placed struct{ cell, count int }

// A split shares the elements of one set between two parts of it.
type split struct {
	set      int
	parts    [2][]int
	first    []bool         // by place: the cell is in the first part
	rises    []float64      // see risesOf
	passages [3][3]*passage // by the sizes of the parts: 0, 1 or more
}

func newSplit(from *shape, set int, isFirst func(cell int) bool) *split {
	sp := &split{set: set, first: make([]bool, len(from.cells))}
	for i, cell := range from.sets[set] {
		part := 1
		if isFirst(cell) {
			part, sp.first[from.starts[set]+i] = 0, true
		}
		sp.parts[part] = append(sp.parts[part], cell)
	}
	return sp
}

// passageTo returns the passage to some sets of rising cells. Of their sizes it looks only at whether they are 0, 1 or more.
func (s *peakSearch) passageTo(sets [][]int, sizes []int) *passage {
	st := &passage{}
	for slot, set := range sets {
		switch {
		case sizes[slot] == 0:
		case len(set) == 0:
			return &passage{shape: &shape{void: true}}
		case len(set) == 1:
			st.placed = append(st.placed, placed{set[0], slot})
		default:
			st.slots = append(st.slots, slot)
		}
	}
	slices.SortFunc(st.slots, func(a, b int) int { return sets[a][0] - sets[b][0] })
	key := s.key[:0]
	for _, slot := range st.slots {
		key = append(key, byte(min(sizes[slot], 2)-1))
		for _, cell := range sets[slot] {
			key = binary.AppendUvarint(key, uint64(cell+2))
		}
	}
	s.key, st.shape = key, s.shapes[string(key)]
	s.held += passageBytes
	if st.shape == nil {
		st.shape = &shape{starts: []int{0}}
		for _, slot := range st.slots {
			st.sets, st.single = append(st.sets, sets[slot]), append(st.single, sizes[slot] == 1)
			st.cells = append(st.cells, sets[slot]...)
			st.setOf = append(st.setOf, slices.Repeat([]int{len(st.sets) - 1}, len(sets[slot]))...)
			st.starts = append(st.starts, len(st.cells))
		}
		s.shapes[string(key)] = st.shape
		s.held += shapeBytes + 8*len(st.cells)*(len(st.sets)+8)
		s.judge(st.shape)
	}
	return st
}

// What the search remembers takes about so many bytes. Past the limit it begins to remember anew.
const passageBytes, shapeBytes, mostHeld = 200, 1200, 48 << 20

func (s *peakSearch) judge(sh *shape) {
	sh.closed = true
	for g, set := range sh.sets {
		for h, other := range sh.sets[:g+1] {
			if g == h && sh.single[g] {
				continue
			}
			isLevel := !slices.ContainsFunc(set[1:], func(cell int) bool { return !s.parallel(set[0], cell, other) })
			sh.closed = sh.closed && isLevel
			sh.void = sh.void || isLevel && math.IsInf(s.rough[set[0]][other[0]], -1)
		}
		sh.closed = sh.closed && !slices.ContainsFunc(set, func(cell int) bool { return s.tones[cell] != s.tones[set[0]] })
	}
}

// parallel reports whether the weights of two cells to some others differ by one factor.
func (s *peakSearch) parallel(i, j int, others []int) bool {
	for _, other := range others[1:] {
		if !s.level(i, j, others[0], other) || s.exact != nil && !s.exact.level(i, j, others[0], other) {
			return false
		}
	}
	return true
}
