// Package solve carries a request through its jobs: it checks that they fit,
// runs or restores their units, and repeats them at a higher precision where
// they ask for it.
package solve

import (
	"context"
	"fmt"
	"iter"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/work"
)

// A Job is what scheduling needs to know of an engine.Job.
type Job struct {
	work.Job
	From, To int
	Digits   float64
	Notes    []string
	MayRetry bool
	Outside  float64      // the expected seconds outside the units
	Products func() int64 // the modular products done so far
	Finish   func(context.Context) (results []engine.Result, retry *Job, err error)
}

// A Source plans the jobs of a request, as engine.Jobs does.
type Source func(context.Context, engine.Request) iter.Seq2[*Job, error]

// Engine returns the source of a program's jobs.
func Engine(p *plan.Program) Source {
	return func(ctx context.Context, r engine.Request) iter.Seq2[*Job, error] {
		return func(yield func(*Job, error) bool) {
			for job, err := range engine.Jobs(ctx, p, r) {
				if !yield(fromEngine(job), err) {
					return
				}
			}
		}
	}
}

func fromEngine(j *engine.Job) *Job {
	if j == nil {
		return nil
	}
	return &Job{
		Job: j, From: j.From, To: j.To, Digits: j.Digits, Notes: j.Notes, MayRetry: j.MayRetry,
		Outside: j.FinishSeconds(), Products: j.Products,
		Finish: func(ctx context.Context) ([]engine.Result, *Job, error) {
			results, retry, err := j.Finish(ctx)
			return results, fromEngine(retry), err
		},
	}
}

// name identifies the job among those of its program in a checkpoint.
func (j *Job) name() string {
	return fmt.Sprintf("n=%d..%d units=%d %s", j.From, j.To, j.Units(), j.Identity())
}

// cost returns the expected seconds of some units: their sum, and the time
// that they take on the given threads.
func (j *Job) cost(units []int, threads int) (sum, wall float64) {
	for _, unit := range units {
		seconds := j.Cost(unit)
		sum += seconds
		wall = max(wall, seconds)
	}
	return sum, max(wall, sum/float64(max(threads, 1)))
}
