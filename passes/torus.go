package passes

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/planner"
)

// torus plans that kernel where a table is a product of powers, and each reading wants an interval of each statistic.
func (c *compilation) torus(s *sum, t *table.Table) []planner.Method {
	const mostStatistics = 6
	hasGaps := func(test plan.Test) bool { return test.Rel == plan.Congruent || test.Rel == plan.Equal && test.Negated }
	var all, sorts []int
	for statistic := range s.Statistics {
		all = append(all, statistic)
	}
	for _, cell := range t.Cells {
		sorts = append(sorts, cell.Sort)
	}
	slices.Sort(sorts)
	isProduct := len(t.Cells) == len(t.Sorts)+1 && len(slices.Compact(sorts)) == len(t.Cells)
	if !isProduct || c.problem.Lead != nil || len(all) == 0 || len(all) > mostStatistics || len(s.Columns) > 0 || slices.ContainsFunc(slices.Concat(s.readings...), hasGaps) {
		return nil
	}
	in, frame, _ := c.frame(s, t, s.encodings[0], roles{carried: all})
	m, outside, ok := planner.Torus(in, len(all))
	if !ok {
		return nil
	}
	frame.Sorts, frame.Groups, frame.Factors = nil, []plan.Group{{}}, printFactors(outside)
	for _, f := range outside {
		frame.Constants = append(frame.Constants, f.Base)
	}
	return []planner.Method{framed(m, frame)}
}
