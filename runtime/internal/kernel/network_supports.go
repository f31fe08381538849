package kernel

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A support lists the states of some vertices at which a table can be other than 0. Tables
// of one support are many, so what is worked out about supports serves them all.
type support struct {
	sorts   []int32
	entries []uint32 // the states, as digits of which the first vertex has the lowest
}

// An operation makes a table from two others. It has moves for each shift that it can add to a histogram.
type operation struct {
	result *support
	shifts []uint64
	moves  [][]plan.Move
}

type operationKey struct {
	first, second *support
	sides         string
}

// Which of two tables have a vertex of their product.
const (
	inFirst = 1 << iota
	inSecond
	inBoth = inFirst | inSecond
)

// A joiner finds each support and operation once.
type joiner struct {
	*graph
	ctx        context.Context
	room       *Room
	supports   map[string]*support
	operations map[operationKey]*operation
	sums       map[[3]int32]int32 // of a sort and two of its states
	places     []int32            // scratch: by entry, 1 + its place in the support being made
}

func (s *joiner) support(sorts []int32, entries []uint32) *support {
	key := make([]byte, 0, 4*(1+len(sorts)+len(entries)))
	key = binary.AppendUvarint(key, uint64(len(sorts)))
	for _, sort := range sorts {
		key = binary.AppendUvarint(key, uint64(sort))
	}
	for _, entry := range entries {
		key = binary.AppendUvarint(key, uint64(entry))
	}
	known := s.supports[string(key)]
	if known == nil {
		known = &support{sorts, entries}
		s.supports[string(key)] = known
	}
	return known
}

func (s *joiner) radix(sort int32) uint32 { return uint32(max(len(s.Sorts[sort].States), 1)) }

// isUnfed reports whether no link has fed a state.
func isUnfed(state plan.State) bool { return Total(state.Fed) == 0 }

// sum returns the state of one cell that has been fed what two states have, or -1 if that is too much.
func (s *joiner) sum(sort, a, b int32) int32 {
	states := s.Sorts[sort].States
	if len(states[a].Fed) == 0 {
		return a
	}
	sum, ok := s.sums[[3]int32{sort, a, b}]
	if !ok {
		fed := slices.Clone(states[a].Fed)
		for i, amount := range states[b].Fed {
			fed[i] += amount
		}
		sum = int32(slices.IndexFunc(states, func(other plan.State) bool { return other.Cell == states[a].Cell && slices.Equal(other.Fed, fed) }))
		s.sums[[3]int32{sort, a, b}] = sum
	}
	return sum
}

// A maker gathers the entries of a new support.
type maker struct {
	*joiner
	sorts   []int32
	entries []uint32
}

func (s *joiner) newMaker(sorts []int32) *maker {
	size := 1.0
	for _, sort := range sorts {
		size *= float64(s.radix(sort))
	}
	if size > 16*mostEntries {
		Refuse(plan.SizeLimit, "ask for the marginals of fewer predicates of arity 2", "a table of the evidence needs %.3g entries, and the limit is %d", size, 16*mostEntries)
	}
	if len(s.places) < int(size) {
		s.places = make([]int32, int(size))
	}
	return &maker{joiner: s, sorts: sorts}
}

func (m *maker) place(entry uint32) int32 {
	if m.places[entry] == 0 {
		m.entries = append(m.entries, entry)
		m.places[entry] = int32(len(m.entries))
	}
	return m.places[entry] - 1
}

// finish orders the entries, so that equal supports are found to be, and points the moves at their new places.
func (m *maker) finish(key operationKey, made *operation) *operation {
	const moveBytes = 16
	sorted := slices.Sorted(slices.Values(m.entries))
	for i, entry := range sorted {
		m.places[entry] = int32(i)
	}
	for _, moves := range made.moves {
		for i := range moves {
			moves[i].Dst = m.places[m.entries[moves[i].Dst]]
		}
		if m.room != nil && !m.room.Take(moveBytes*float64(len(moves))) {
			m.room.Refuse("the tables of the evidence need more")
		}
	}
	for _, entry := range sorted {
		m.places[entry] = 0
	}
	made.result, m.operations[key] = m.support(m.sorts, sorted), made
	return made
}

// A reading of an entry parts it for a product: into its own vertices' digits there, and the states and cells of those that are shared.
type reading struct {
	own, cells uint32
	shared     uint32
}

func (s *joiner) readings(of *support, sides []byte, sorts []int32, side byte) []reading {
	readings := make([]reading, len(of.entries))
	for i, entry := range of.entries {
		r, stride, sharedStride := &readings[i], uint32(1), uint32(1)
		for place, sort := range sorts {
			radix := s.radix(sort)
			switch state := entry % radix; sides[place] {
			case side:
				r.own, entry = r.own+state*stride, entry/radix
			case inBoth:
				r.cells += uint32(s.Sorts[sort].States[state].Cell) * sharedStride
				r.shared, entry, sharedStride = r.shared+state*stride, entry/radix, sharedStride*radix
			}
			stride *= radix
		}
	}
	return readings
}

// product returns the operation that multiplies two tables, where a vertex of both keeps its cell and adds up its feeds.
func (s *joiner) product(first, second *support, sides []byte) *operation {
	if known := s.operations[operationKey{first, second, string(sides)}]; known != nil {
		return known
	}
	Check(s.ctx)
	var sorts []int32
	left, right, isFed := first.sorts, second.sorts, false
	for _, side := range sides {
		if side == inSecond {
			sorts, right = append(sorts, right[0]), right[1:]
			continue
		}
		if side == inBoth {
			isFed, right = isFed || slices.ContainsFunc(s.Sorts[left[0]].States, func(state plan.State) bool { return !isUnfed(state) }), right[1:]
		}
		sorts, left = append(sorts, left[0]), left[1:]
	}
	m := s.newMaker(sorts)
	partners, seconds := map[uint32][]int32{}, s.readings(second, sides, sorts, inSecond)
	for j, r := range seconds {
		partners[r.cells] = append(partners[r.cells], int32(j))
	}
	var moves []plan.Move
	for i, a := range s.readings(first, sides, sorts, inFirst) {
		for _, j := range partners[a.cells] {
			shared, ok := a.shared, true
			if isFed {
				shared, ok = s.addFeeds(a.shared, seconds[j].shared, sides, sorts)
			}
			if ok {
				moves = append(moves, plan.Move{Dst: m.place(a.own + seconds[j].own + shared), Src: int32(i), Coef: j})
			}
		}
		if len(moves) > 16*mostEntries {
			Refuse(plan.SizeLimit, "state fewer facts between constants", "joining two tables of the evidence takes more than %d products, which is the limit", 16*mostEntries)
		}
	}
	return m.finish(operationKey{first, second, string(sides)}, &operation{shifts: unshifted, moves: [][]plan.Move{moves}})
}

func (s *joiner) addFeeds(a, b uint32, sides []byte, sorts []int32) (sum uint32, ok bool) {
	stride := uint32(1)
	for place, sort := range sorts {
		radix := s.radix(sort)
		if sides[place] == inBoth {
			state := s.sum(sort, int32(a/stride%radix), int32(b/stride%radix))
			if state < 0 {
				return 0, false
			}
			sum += uint32(state) * stride
		}
		stride *= radix
	}
	return sum, true
}

// ending returns the operation that sums out the first vertex of a table, with the endings of its sort as the second.
func (s *joiner) ending(of *support) *operation {
	if known := s.operations[operationKey{first: of}]; known != nil {
		return known
	}
	sort, radix := &s.Sorts[of.sorts[0]], s.radix(of.sorts[0])
	m, made, byState := s.newMaker(of.sorts[1:]), &operation{}, make([][]int32, radix)
	for i, e := range sort.Endings {
		byState[e.State] = append(byState[e.State], int32(i))
	}
	hasOneLook := sort.HasOneLook()
	for i, entry := range of.entries {
		for _, ending := range byState[entry%radix] {
			shift := s.strides[sort.Endings[ending].Look]
			if hasOneLook {
				shift = 0
			}
			at, found := slices.BinarySearch(made.shifts, shift)
			if !found {
				made.shifts, made.moves = slices.Insert(made.shifts, at, shift), slices.Insert(made.moves, at, nil)
			}
			made.moves[at] = append(made.moves[at], plan.Move{Dst: m.place(entry / radix), Src: int32(i), Coef: ending})
		}
	}
	return m.finish(operationKey{first: of}, made)
}
