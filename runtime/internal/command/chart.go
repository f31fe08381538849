package command

import (
	"fmt"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/number"
	"github.com/c2gen/c2gen/runtime/internal/plot"
)

// A chart gathers what -plot draws: the values of a range, or else the
// distribution at one size.
type chart struct {
	program *plan.Program
	isRange bool
	from    int
	sizes   [][]int
	values  []plot.Value
}

func (c *chart) add(r engine.Result) {
	if c.isRange {
		c.values = append(c.values, plotValue(r.Count))
		return
	}
	for _, row := range r.Distribution {
		c.sizes, c.values = append(c.sizes, row.Sizes), append(c.values, plotValue(row.Probability))
	}
}

func (c *chart) draw() []byte {
	if c.isRange {
		return plot.Curve(c.program.Name, c.from, c.values)
	}
	title := c.program.Name
	if c.program.UsesN() {
		title += fmt.Sprintf(", n = %d", c.from)
	}
	return plot.Distribution(title, c.program.Distribution, c.sizes, c.values)
}

func plotValue(x number.Number) plot.Value {
	if x.Sign() == 0 {
		return plot.Value{}
	}
	return plot.Value{Sign: x.Sign(), Log10: x.Log10()}
}
