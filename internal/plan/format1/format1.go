// Package format1 holds what gives the units of checkpoint format 1 their meaning.
// Such a unit carries only its plan's fingerprint, its job's name and its number,
// so the plan and the job must be made again just as they were.
//
// Nothing here ever changes. Where a piece of the compiler or the runtime that
// these rules need is replaced, the old piece moves here.
package format1

import (
	"fmt"
	"math"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// Rules are those of every run in format 1. Later optimisations and kernels stay out of them.
var Rules = plan.Rules{
	Optimisations: []string{
		"components", "trim", "steps", "merge", "sorts", "pin", "share", "tally", "factor", "cliques", "independent", "rows",
	},
	Kernels:      []string{"cells", "residual", "moments"},
	AutoEffort:   plan.Effort{Terms: 100_000, Axes: 6},
	ForcedEffort: plan.Effort{Terms: 2_000_000, Axes: 12},

	Prices: plan.Prices{
		Product: 0.33e-9, LeastLanes: 20, Float: 200e-9, Unit: 20e-6, Search: 22e-9, TrialMemory: math.MaxFloat64, AmpleMemory: 2 << 30,
		Prime: 4e-6, Rebuild: 1.5e-8,
	},
	Cutting: plan.Cutting{Units: 80, TrialUnits: 64, SetupRatio: 16, Dealt: 8, Overhead: 4},
}

// JobName returns the name of a job that was planned under Rules, given the number
// of its units, and that of the size vectors of each of its choices.
func JobName(j plan.Job, units int, vectors []int) string {
	name := fmt.Sprintf("n=%d..%d units=%d goals=%d primes=%d order=%d precision=%d", j.From, j.To, units, j.Goals, j.Primes, j.RootOrder, j.Precision)
	for i, c := range j.Choices {
		var points []int
		for _, p := range c.Points {
			points = append(points, p.Count)
		}
		for _, cut := range c.Cuts {
			name += fmt.Sprintf(" %d.%d:%dx%v/%d/%d", c.Sum, c.Method, vectors[i], points, cut.Lanes, cut.Split.Parts)
		}
	}
	return name
}

// Unstaged returns a plan without its stages. Where they are all that it has gained since format 1,
// that is the plan of that format, and no compiler is needed to make it.
func Unstaged(own *plan.Program) *plan.Program {
	p := *own
	p.Sums = slices.Clone(p.Sums)
	for i := range p.Sums {
		methods := slices.Clone(p.Sums[i].Methods)
		for j, m := range methods {
			if m.Residual == nil {
				continue
			}
			k := *m.Residual
			k.Staged, k.Classes = false, slices.Clone(k.Classes)
			for at := range k.Classes {
				c := &k.Classes[at]
				c.Wants, c.Like, c.LikeBelow = 0, 0, 0
			}
			methods[j].Residual = &k
		}
		p.Sums[i].Methods = methods
	}
	p.Fingerprint, p.Unstaged = own.Unstaged, ""
	return &p
}
