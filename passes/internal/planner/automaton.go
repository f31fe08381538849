package planner

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/automaton"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// Automaton plans the reading of words. Each move's label is a cell of the input, which has its
// weight and its group. The markers of the carried statistics are taken out of the weights.
func Automaton(in Input, a *automaton.Automaton, carried []int, symmetric bool) Method {
	c, k := newConstants(in), &plan.Automaton{States: len(a.Finals)}
	labelled, known := &automaton.Automaton{Pool: c.weights, Finals: a.Finals}, table.Numbering[string]{}
	parts := table.Memo(func(cell int) (parts []automaton.Move) {
		for _, piece := range in.Cells[cell].Weight.CollectBy(func(v poly.Var) bool { return v.Letter() == 'z' && slices.Contains(carried, v.Index()) }) {
			adds := make([]int, in.Groups)
			adds[in.GroupOf[cell]] = 1
			for _, statistic := range carried {
				adds = append(adds, piece.Mono.Degree(table.Marker(statistic)))
			}
			label, isNew := known.Of(fmt.Sprint(adds))
			if isNew {
				k.Adds = append(k.Adds, adds)
			}
			parts = append(parts, automaton.Move{Label: label, Weight: c.weight(piece.Coef)})
		}
		return parts
	})
	for _, m := range a.Moves {
		for _, part := range parts(m.Label) {
			part.From, part.To = m.From, m.To
			labelled.Moves = append(labelled.Moves, part)
			k.From, k.To, k.Weights, k.Added = append(k.From, m.From), append(k.To, m.To), append(k.Weights, part.Weight), append(k.Added, part.Label)
		}
	}
	for state, final := range a.Finals {
		if final {
			k.Finals = append(k.Finals, state)
		}
	}
	m := c.method("")
	m.Name, m.Automaton = fmt.Sprintf("automaton: %s, by walking or leaping to n", count(k.States, "state")), k
	entries := in.Groups + len(carried)
	if entries <= 1 {
		k.Recurrence, k.Loops = leapOf(labelled)
		return m
	}
	if symmetric {
		k.Symmetries = findSymmetries(labelled, k.Adds, in.Groups)
	}
	m.Name = fmt.Sprintf("automaton: %s, with what is left of %s", count(k.States, "state"), count(entries-1, "size"))
	if len(k.Symmetries) > 0 {
		m.Name += ", up to symmetry"
	}
	return m
}
