package passes

import "github.com/c2gen/c2gen/passes/internal/planner"

// residuals returns the ways in which the residual kernel may serve a table.
func (c *compilation) residuals(in planner.Input) []attempt {
	if in.Ordered() {
		return []attempt{c.adding(in)}
	}
	return []attempt{func() (planner.Method, error) { return planner.Removing(in, c.uses("rows")), nil }}
}

func (c *compilation) adding(in planner.Input) attempt {
	return func() (planner.Method, error) { return planner.Adding(in), nil }
}
