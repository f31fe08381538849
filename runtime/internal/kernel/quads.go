package kernel

import (
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
)

// SuitsQuads reports whether a method's kernel only adds and multiplies positive numbers.
func SuitsQuads(m *plan.Method, constants *Constants) bool {
	adds := m.Cells != nil || m.Elimination != nil || m.Residual != nil || m.Automaton != nil && m.Searches() ||
		m.Network != nil && SuitsQuads(m.Network.Inner, constants.inner)
	return adds && len(m.Markers) == 0 && constants.arePositive()
}

// A twoFielder is a task that subtracts only at its end, and can do that in another field.
type twoFielder interface {
	runApart(summing, reading *Env, carry func(dst, src plan.Vec), split plan.Split, part int, out plan.Vec)
}

// RunInQuads is Task.Run for one lane of balls, by way of quads. Where those are spoilt, it runs on the balls.
func RunInQuads(env *Env, p *plan.Program, t Task, s plan.Split, part int, out plan.Vec, count int) {
	f, isWhole := ball.NewQuadField(), true
	quads := NewEnv(env.Context, f, p)
	quads.Load(env.constants)
	carry := func(dst, src plan.Vec) {
		value, ok := f.Ball(src)
		env.Field.(*ball.Field).Load(dst, []ball.Ball{value})
		isWhole = isWhole && ok
	}
	if task, ok := t.(twoFielder); ok {
		task.runApart(quads, env, carry, s, part, out)
	} else {
		values := f.Alloc(count)
		t.Run(quads, s, part, values)
		for i := range count {
			carry(out.At(i), values.At(i))
		}
	}
	if !isWhole {
		env.Clear(out, count)
		t.Run(env, s, part, out)
	}
}
