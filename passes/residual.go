package passes

import (
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/planner"
)

// residuals returns the ways in which the residual kernel may serve a table.
func (c *compilation) residuals(in planner.Input) []attempt {
	if in.Ordered() {
		return []attempt{c.adding(in)}
	}
	attempts := []attempt{func() (planner.Method, error) { return c.staged(c.removing(in)), nil }}
	// Where both ends of the arcs are settled at once, counts that are tied may shrink to their difference.
	if c.uses("rows") && c.uses("stages") && c.uses("horizon") && planner.TiesArcCounters(in) {
		attempts = append(attempts, func() (planner.Method, error) { return c.staged(planner.Removing(in, false)), nil })
	}
	return attempts
}

func (c *compilation) removing(in planner.Input) planner.Method {
	if c.uses("rows") && c.uses("halves") {
		m, ok := planner.Halved(in)
		if ok {
			return m
		}
	}
	return planner.Removing(in, c.uses("rows"))
}

func (c *compilation) staged(m planner.Method) planner.Method {
	if c.uses("stages") && planner.GainsByStages(m.Residual) {
		planner.Stage(m.Residual, c.uses("horizon"))
	}
	return m
}

func hasStages(s plan.Sum) bool {
	return slices.ContainsFunc(s.Methods, func(m plan.Method) bool { return m.Residual != nil && m.Residual.Staged })
}

func (c *compilation) adding(in planner.Input) attempt {
	return func() (planner.Method, error) { return planner.Adding(in), nil }
}
