package planner

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/automaton"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// findSymmetries looks, for two entries at a time, for an exchange of entries that holds those two and
// changes no value. The labels of the automaton's moves are indexes into adds, whose first entries are groups.
func findSymmetries(a *automaton.Automaton, adds [][]int, groups int) (found []plan.Symmetry) {
	const effort, mostEntries = 1_000_000, 128 // the effort is in moves
	if len(adds) == 0 || len(adds[0]) > mostEntries || len(a.Moves) > effort/20 {
		return nil
	}
	likeness, spent := likenesses(a, adds), 0
	for j := range likeness {
		for i := j - 1; i >= 0 && (i < groups) == (j < groups) && spent < effort; i-- {
			image := slices.Repeat([]int{-1}, len(likeness))
			tries := 4 * len(likeness)
			if !exchange(likeness, image, groups, i, j, &tries) {
				continue
			}
			s, holds := symmetryOf(a, adds, image)
			spent += len(a.Moves)
			if holds && !slices.ContainsFunc(found, func(other plan.Symmetry) bool { return slices.Equal(other.Swaps, s.Swaps) }) {
				found = append(found, s)
			}
			if holds && len(s.Swaps) == 1 {
				break // the entries that i can stand in for follow from i's own
			}
		}
	}
	return found
}

// likenesses hashes, for two entries, the short paths that add first to one and last to the other. A symmetry keeps these.
func likenesses(a *automaton.Automaton, adds [][]int) [][]uint64 {
	const longest, mixer = 4, 0x9e3779b97f4a7c15
	likeness := matrix(len(adds[0]), len(adds[0]), func(_, _ int) uint64 { return 0 })
	for first, row := range likeness {
		paths := make([]uint64, len(a.Finals))
		for length := range longest {
			longer := make([]uint64, len(paths))
			for last := range row {
				row[last] *= mixer
			}
			for _, m := range a.Moves {
				weight := paths[m.From]
				if length == 0 {
					weight = uint64(adds[m.Label][first])
				}
				weight *= uint64(2*m.Weight + 1)
				longer[m.To] += weight
				for last, amount := range adds[m.Label] {
					row[last] += weight * uint64(amount)
				}
			}
			paths = longer
		}
	}
	return likeness
}

// exchange makes i and j each other's images, and completes that to an exchange that keeps the
// likenesses, leaving in place what it can. An entry without an image has −1.
func exchange(likeness [][]uint64, image []int, groups, i, j int, tries *int) bool {
	image[i], image[j] = j, i
	fits := (i < groups) == (j < groups)
	for k, to := range image {
		for _, from := range []int{i, j} {
			fits = fits && (to < 0 || likeness[from][k] == likeness[image[from]][to] && likeness[k][from] == likeness[to][image[from]])
		}
	}
	next := slices.Index(image, -1)
	if fits && next < 0 {
		return true
	}
	if fits {
		*tries--
	}
	for other := next; fits && *tries > 0 && other < len(image); other++ {
		if image[other] < 0 && exchange(likeness, image, groups, next, other, tries) {
			return true
		}
	}
	image[i], image[j] = -1, -1
	return false
}

// symmetryOf finds, for each state, one from which every word weighs the same once its entries are exchanged.
func symmetryOf(a *automaton.Automaton, adds [][]int, image []int) (s plan.Symmetry, holds bool) {
	labels, states := table.Numbering[string]{}, len(a.Finals)
	for _, amounts := range adds {
		labels.Of(fmt.Sprint(amounts))
	}
	exchanged := table.Memo(func(label int) int {
		amounts := make([]int, len(image))
		for entry, to := range image {
			amounts[to] = adds[label][entry]
		}
		label, _ = labels.Of(fmt.Sprint(amounts))
		return label
	})
	both := &automaton.Automaton{Pool: a.Pool, Finals: slices.Concat(a.Finals, a.Finals), Moves: slices.Clone(a.Moves)}
	for _, m := range a.Moves {
		both.Moves = append(both.Moves, automaton.Move{From: states + m.From, To: states + m.To, Label: exchanged(m.Label), Weight: m.Weight})
	}
	blocks, example := both.Alike(), map[int]int{}
	for state, block := range blocks[:states] {
		example[block] = state
	}
	for _, block := range blocks[states:] {
		state, ok := example[block]
		if !ok {
			return s, false
		}
		s.States = append(s.States, state)
	}
	for entry, to := range image {
		if entry < to {
			s.Swaps = append(s.Swaps, [2]int{entry, to})
		}
	}
	return s, true
}
