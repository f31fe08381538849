package tabulate

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/passes/internal/encode"
	"github.com/c2gen/c2gen/passes/internal/logic"
	"github.com/c2gen/c2gen/passes/internal/lower"
)

// An outcome is what one count makes of a counter's atoms: its loop, and the names of its quantifiers.
type outcome map[*logic.Node]bool

func reachOf(c encode.Counter) (period, largest int) {
	return logic.Reach(logic.Map(c.Quantifiers, func(q lower.Quantifier) logic.Condition { return q.Node.Condition }))
}

// outcomes lists the distinct outcomes of a counter. For k thresholds they are O(k), of the 2^k combinations.
func (t *Tabulator) outcomes(c encode.Counter) []outcome {
	period, largest := reachOf(c)
	var outcomes []outcome
	seen := table.Numbering[string]{}
	for count := 0; count <= largest+period; count++ {
		for _, loop := range []bool{false, true}[:min(count+1, 2)] {
			key := fmt.Append(nil, loop)
			for i, q := range c.Quantifiers {
				if q.Node.Condition.Accepts(count) {
					key = fmt.Append(key, " ", i)
				}
			}
			_, isNew := seen.Of(string(key))
			if !isNew {
				continue
			}
			one := outcome{t.b.Loop(c.Feed): loop}
			for _, q := range c.Quantifiers {
				one[t.b.Loop(q.Name)] = q.Node.Condition.Accepts(count)
			}
			outcomes = append(outcomes, one)
		}
	}
	return outcomes
}

// agreeing keeps the outcomes of each counter that allow a literal. It reports whether every counter has some left.
func agreeing(open [][]outcome, atom *logic.Node, value bool) ([][]outcome, bool) {
	for c, outcomes := range open {
		if _, decides := outcomes[0][atom]; decides {
			open = slices.Clone(open)
			open[c] = slices.DeleteFunc(slices.Clone(outcomes), func(o outcome) bool { return o[atom] != value })
			return open, len(open[c]) > 0
		}
	}
	return open, true
}
