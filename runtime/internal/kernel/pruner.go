package kernel

import (
	"context"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
)

// A Pruner is a task that computes in floats alone, to a relative accuracy of some bits, and skips
// what bounds show to be negligible. The bits never change for one task, and never decide whether a ball holds its value.
type Pruner interface {
	Task
	// Survey finds the cost, in nanoseconds for products.
	Survey(ctx context.Context, bits int)
	// Share guesses, after a survey, what part of a pool's sum an observable is.
	Share(pool, observable int) float64
	// Values returns one part of the value of each observable of each pool.
	Values(ctx context.Context, bits int, s plan.Split, part int) ([]ball.Ball, Tally)
}

// A Pruning is what a pruner is to compute.
type Pruning struct {
	Program   *plan.Program
	Method    *plan.Method
	Constants *Constants
	Pools     []Pool
}

// Run is not for a pruner, which has no residues.
func (p Pruning) Run(*Env, plan.Split, int, plan.Vec) { panic("kernel: a pruner is run in a field") }

// LeastShare is the least of an observable that is worth reading off the whole sum. A smaller one has peaks of its own.
const LeastShare = 1.0 / (1 << 14)

// A Tally says what a pruner has done.
type Tally struct {
	Summed  int64   // terms, each of which may be a closed sum
	Skipped float64 // about the others, as a part of the whole; it is for reports, and no radius rests on it
}

// pruners is like kernels.
var pruners = map[string]func(Pruning) Pruner{}

// NewPruner returns the task of a method that prunes.
func NewPruner(p Pruning) Pruner { return pruners[p.Method.Kernel()](p) }

// realWeights are those of a method, with the base-2 logarithms of their absolute values.
type realWeights struct {
	*ball.Logarithms
	balls []ball.Ball
	logs  []ball.Log
	signs []int
}

// evaluateReals finds the weights to some bits, at a higher precision while one of them cancels.
func evaluateReals(ctx context.Context, p *plan.Program, constants *Constants, bits int) *realWeights {
	const tries = 4
	needed, logarithms := max(bits, 128), ball.NewLogarithms()
	for try := range tries {
		f, r := ball.NewField(1, needed+32<<(2*try)), &realWeights{Logarithms: logarithms, balls: make([]ball.Ball, len(constants.weights))}
		env, accurate := NewEnv(ctx, f, p), true
		env.Load(constants)
		Must(f.Err())
		for w := range r.balls {
			f.Store(r.balls[w:][:1], env.Weight(w))
			accurate = accurate && r.balls[w].Accuracy() >= needed
			size, sign := r.balls[w].Quad()
			if sign == 0 {
				size = ball.QuadOf(1)
			}
			r.logs, r.signs = append(r.logs, r.Log(size)), append(r.signs, sign)
		}
		if accurate {
			return r
		}
	}
	Refuse(plan.SizeLimit, "write the weights so that they cancel less", "a weight is too near 0 to be told from it")
	return nil
}
