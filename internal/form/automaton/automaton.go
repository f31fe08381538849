// Package automaton holds the weighted automaton of an ordered sentence. It stands in for a
// cell table where a pair's weight depends on nothing but the elements near each other.
package automaton

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
)

// An Automaton reads n elements in order. Its value adds up, over the paths of n
// moves from state 0 to a final state, the product of their weights.
type Automaton struct {
	Pool   *poly.Pool
	Finals []bool // for each state
	Moves  []Move
}

// A Move reads one element.
type Move struct {
	From, To int
	Label    int // the sort of the element, or whatever else must keep moves apart
	Weight   int // its number in the pool
}

// Minimal returns an automaton of the same value, without the states that lead to no final one,
// and with those joined that no word tells apart. Its states are numbered as a search meets them.
func (a *Automaton) Minimal() *Automaton {
	a = a.trimmed()
	blocks, out := a.Alike(), a.Leaving()
	minimal, number, queue := &Automaton{Pool: a.Pool}, table.Numbering[int]{blocks[0]: 0}, []int{0}
	add := a.adder()
	for from := 0; from < len(queue); from++ {
		minimal.Finals = append(minimal.Finals, a.Finals[queue[from]])
		examples := map[int]int{}
		for _, m := range out[queue[from]] {
			examples[blocks[m.To]] = m.To
		}
		for _, m := range between(nil, out[queue[from]], blocks, add) {
			to, isNew := number.Of(m.To)
			if isNew {
				queue = append(queue, examples[m.To])
			}
			minimal.Moves = append(minimal.Moves, Move{from, to, m.Label, m.Weight})
		}
	}
	return minimal
}

func (a *Automaton) trimmed() *Automaton {
	sources, live := make([][]int, len(a.Finals)), slices.Clone(a.Finals)
	for _, m := range a.Moves {
		sources[m.To] = append(sources[m.To], m.From)
	}
	var queue []int
	for state, final := range a.Finals {
		if final {
			queue = append(queue, state)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, source := range sources[queue[0]] {
			if !live[source] {
				live[source], queue = true, append(queue, source)
			}
		}
	}
	return &Automaton{a.Pool, a.Finals, slices.DeleteFunc(slices.Clone(a.Moves), func(m Move) bool { return !live[m.To] })}
}

// Leaving returns the moves of each state.
func (a *Automaton) Leaving() [][]Move {
	out := make([][]Move, len(a.Finals))
	for _, m := range a.Moves {
		out[m.From] = append(out[m.From], m)
	}
	return out
}

func (a *Automaton) adder() func([2]int) int {
	return table.Memo(func(w [2]int) int { return a.Pool.Number(a.Pool.Poly(w[0]).Add(a.Pool.Poly(w[1]))) })
}

// between adds up some moves by their labels and the blocks that they lead to.
func between(sums, moves []Move, blocks []int, add func([2]int) int) []Move {
	for _, m := range moves {
		sums = append(sums, Move{To: blocks[m.To], Label: m.Label, Weight: m.Weight})
	}
	slices.SortFunc(sums, func(a, b Move) int { return cmp.Or(a.To-b.To, a.Label-b.Label) })
	kept := sums[:0]
	for _, m := range sums {
		if last := len(kept) - 1; last >= 0 && kept[last].To == m.To && kept[last].Label == m.Label {
			kept[last].Weight = add([2]int{kept[last].Weight, m.Weight})
		} else {
			kept = append(kept, m)
		}
	}
	return slices.DeleteFunc(kept, func(m Move) bool { return m.Weight == 0 })
}

// Alike numbers the states so that every word weighs the same from two of one number.
// Where finding those would take long, each state has its own.
func (a *Automaton) Alike() []int {
	const effort = 4_000_000 // moves looked at
	out, add, blocks := a.Leaving(), a.adder(), make([]int, len(a.Finals))
	var sums []Move
	var key []byte
	for count, spent := 0, 0; spent < effort; spent += len(a.Moves) + len(blocks) {
		numbers, next := table.Numbering[string]{}, make([]int, len(blocks))
		for state := range blocks {
			sums, key = between(sums[:0], out[state], blocks, add), binary.AppendUvarint(key[:0], uint64(blocks[state]))
			for _, m := range sums {
				key = binary.AppendUvarint(binary.AppendUvarint(binary.AppendUvarint(key, uint64(m.To)), uint64(m.Label)), uint64(m.Weight))
			}
			next[state], _ = numbers.Of(string(strconv.AppendBool(key, a.Finals[state])))
		}
		if len(numbers) == count {
			return blocks
		}
		blocks, count = next, len(numbers)
	}
	for state := range blocks {
		blocks[state] = state
	}
	return blocks
}

// String writes a line for each state, with its moves.
func (a *Automaton) String() string {
	const mostShown = 32
	if len(a.Finals) > mostShown {
		return fmt.Sprintf("  %d states and %d moves, not shown\n", len(a.Finals), len(a.Moves))
	}
	var text strings.Builder
	for state, moves := range a.Leaving() {
		var targets []string
		for _, m := range moves {
			targets = append(targets, fmt.Sprintf("%v to %d", a.Pool.Poly(m.Weight), m.To))
		}
		fmt.Fprintf(&text, "  state %d%s: %s\n", state, map[bool]string{true: ", final"}[a.Finals[state]], cmp.Or(strings.Join(targets, ", "), "no move"))
	}
	return text.String()
}
