package reduce

import (
	"math/big"

	"github.com/c2gen/c2gen/internal/form/automaton"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
)

// HeaviestMoves returns a cell for each sort, whose weight bounds, term by term, that of
// all the moves together by which an element of the sort leaves any one state.
func HeaviestMoves(a *automaton.Automaton, sorts int) []table.Cell {
	type part struct {
		sort int
		mono poly.Monomial
	}
	sums, largest := map[part]*big.Rat{}, map[part]*big.Rat{}
	for i, m := range a.Moves {
		if i > 0 && m.From != a.Moves[i-1].From {
			clear(sums) // the moves of a state are adjacent
		}
		for _, term := range a.Pool.Poly(m.Weight) {
			at, sum := part{m.Label, term.Mono}, new(big.Rat).Abs(term.Coef)
			if sums[at] != nil {
				sum.Add(sum, sums[at])
			}
			sums[at] = sum
			if largest[at] == nil || sum.Cmp(largest[at]) > 0 {
				largest[at] = sum
			}
		}
	}
	terms, cells := make([][]poly.Term, sorts), make([]table.Cell, sorts)
	for at, coef := range largest {
		terms[at.sort] = append(terms[at.sort], poly.Term{Coef: coef, Mono: at.mono})
	}
	for sort := range cells {
		cells[sort] = table.Cell{Sort: sort, Weight: poly.Sum(terms[sort])}
	}
	return cells
}
