package passes

import (
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/planner"
	"github.com/c2gen/c2gen/passes/internal/reduce"
)

// elimination plans that kernel where it may beat the cells kernel: by the width of a table, or by sifting the sizes of several cells.
func (c *compilation) elimination(s *sum, t *table.Table, unary []int) (methods []planner.Method) {
	const fewest, mostLinked, fewSieves, mostDegree, mostTerms = 3, 64, 3, 12, 8
	unary = slices.DeleteFunc(slices.Clone(unary), func(statistic int) bool { return slices.Contains(s.Columns, statistic) })
	_, groups, groupOf := reduce.Split(t, unary)
	sifted := slices.DeleteFunc(unary, func(statistic int) bool {
		_, ok := sieveOf(statistic, groupOf, func(g int) int { return groups[g].Tally.Degree(table.Marker(statistic)) })
		return !ok
	})
	isLong := func(weight poly.Poly) bool { return len(weight) > mostTerms } // a link is a product of several
	if len(t.Sorts) > 0 {
		sifted = nil
	}
	unnamed := len(slices.DeleteFunc(slices.Clone(t.Cells), func(cell table.Cell) bool { return cell.Sort < len(t.Sorts) }))
	if t.Named() > 2 || slices.ContainsFunc(t.PairWeights(table.AllPairs), isLong) || len(t.Cells) > mostLinked || unnamed <= fewest && len(sifted) < fewSieves || unnamed == 0 {
		return nil
	}
	in, frame, ok := c.frame(s, t, s.encodings[0], roles{tallied: sifted, derives: len(sifted) == 0 && c.uses("derive")})
	if !ok {
		return nil
	}
	var sieves []plan.Sieve
	for _, statistic := range sifted {
		sieve, _ := sieveOf(statistic, in.GroupOf, func(g int) int { return frame.Groups[g].Tally[statistic] })
		sieves = append(sieves, sieve)
	}
	frame.Groups, frame.Sorts = []plan.Group{{}}, nil
	if len(t.Sorts) == 0 {
		in.GroupOf, in.Groups = make([]int, len(in.Cells)), 1
	}
	frame.Name, _, _ = strings.Cut(frame.Name, ", for each wanted size")
	_ = limit.Catch(func() error { // past a limit, the other kernels serve
		below := mostDegree + 1
		if len(sifted) < fewSieves {
			below = min(below, planner.CellsDegree(in))
		}
		m, places := planner.Elimination(in, below)
		if places == nil {
			return nil
		}
		for _, sieve := range sieves {
			sieve.Cell = places[sieve.Cell]
			m.Sieves = append(m.Sieves, sieve)
		}
		methods = append(methods, framed(m, frame))
		return nil
	})
	return methods
}

// sieveOf returns the sieve of a statistic to which all cells but one add the same, given what each group adds.
func sieveOf(statistic int, groupOf []int, adds func(group int) int) (plan.Sieve, bool) {
	for _, usual := range groupOf[:min(len(groupOf), 2)] {
		differs := func(group int) bool { return adds(group) != adds(usual) }
		if cell := slices.IndexFunc(groupOf, differs); cell >= 0 && !slices.ContainsFunc(groupOf[cell+1:], differs) {
			return plan.Sieve{Statistic: statistic, Cell: cell, Own: adds(groupOf[cell]), Others: adds(usual)}, true
		}
	}
	return plan.Sieve{}, false
}
