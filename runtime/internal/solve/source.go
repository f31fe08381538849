// Package solve carries a request through its jobs: it checks that they fit,
// runs or restores their units, and repeats them at a higher precision where
// they ask for it.
package solve

import (
	"cmp"
	"context"
	"fmt"
	"iter"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/choose"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

const (
	mostSizes = 4096 // of one job
	fewSizes  = 512  // a longer range that is not one job, for its memory above all, is tried by halves
)

// A Job is what scheduling needs to know of a engine.Job.
type Job struct {
	Work
	From, To int
	Digits   float64
	Notes    []string
	MayRetry bool
	Expected choose.Effort
	Resident func(threads int, each int64) float64 // nil if it is what must fit
	Products func() int64                          // the modular products done so far
	Tally    func() kernel.Tally                   // what pruning has done so far
	Finish   func(context.Context) (results []engine.Result, retry *Job, err error)
	Record   any // what the checkpoint knows it by
}

// A Checkpoint keeps jobs and their finished units.
type Checkpoint interface {
	// Recall returns the stored job of some sizes, or nil. An attempt above 0 is a retry.
	Recall(ctx context.Context, p *engine.Problem, from, to, attempt int) (*engine.Job, error)
	// Apart reports whether this request was begun with a job for each of the sizes.
	Apart(from, to int) bool
	// Record describes a job for the other methods.
	Record(ctx context.Context, j *engine.Job, attempt int) (any, error)

	Has(j *Job, unit int) bool
	Load(j *Job, unit int) ([]byte, error)
	Save(j *Job, unit int, result []byte) error
	// Refresh takes in what other processes have saved since.
	Refresh() error
	// TakeDamaged returns the files found to hold damage since the last call.
	TakeDamaged() []string
}

// A Basis is what jobs are made from.
type Basis struct {
	Program    *plan.Program
	Rules      *plan.Rules
	Checkpoint Checkpoint // nil if there is none
}

// A Source gives jobs that cover the sizes of a request in rising order. It ends after an error.
type Source func(context.Context, Basis, engine.Request) iter.Seq2[*Job, error]

// Jobs is the source of real jobs: those of the checkpoint, and else new ones.
func Jobs(ctx context.Context, b Basis, r engine.Request) iter.Seq2[*Job, error] {
	return func(yield func(*Job, error) bool) {
		err := checkSizes(b.Program, r)
		if err != nil {
			yield(nil, err)
			return
		}
		p := planner{choose.New(engine.NewProblem(b.Program, r), b.Rules), b.Checkpoint}
		// cover reports whether there is a job for some sizes, and whether to go on.
		cover := func(from, to int) (found, more bool) {
			j, err := p.job(ctx, from, to, 0, 0)
			found = j != nil || err != nil
			return found, !found || yield(j, err) && err == nil
		}
		var coverAll func(from, to int) bool
		coverAll = func(from, to int) bool {
			together, more := cover(from, to)
			if middle := from + (to-from)/2; !together && !r.Stored && to-from >= fewSizes {
				return coverAll(from, middle) && coverAll(middle+1, to)
			}
			for n := from; n <= to && more && !together; n++ {
				_, more = cover(n, n)
			}
			return more
		}
		for from := r.From; from <= r.To; from += mostSizes {
			more := coverAll(from, min(r.To, from+mostSizes-1))
			if !more {
				return
			}
		}
	}
}

func checkSizes(p *plan.Program, r engine.Request) error {
	refusal := &plan.Refusal{Limit: plan.SizeLimit, File: p.File, Remedy: "try a smaller n"}
	if r.To > plan.MostElements && (p.Below == 0 || p.Domains != nil) {
		refusal.Cause = fmt.Sprintf("n = %d is too large: the limit is %d", r.To, plan.MostElements)
		return refusal
	}
	// The sizes are linear in n.
	err := cmp.Or(p.CheckSize(r.From), p.CheckSize(min(r.From+1, r.To)), p.CheckSize(r.To))
	if err != nil {
		return err
	}
	if most := max(p.SizeAt(r.From).Elements, p.SizeAt(r.To).Elements); p.Below > 0 && most >= p.Below {
		refusal.Cause = fmt.Sprintf("n = %d is too large: a quantifier of the file has so large a modulus that the limit is %d", most, p.Below-1)
		refusal.Line, refusal.Remedy = p.BelowLine, "try a smaller n, or a modulus of at most 30"
		return refusal
	}
	return nil
}

type planner struct {
	*choose.Chooser
	checkpoint Checkpoint
}

// job returns nil for a range that is done size by size.
func (p planner) job(ctx context.Context, from, to, attempt, precision int) (*Job, error) {
	c, err := p.choose(ctx, from, to, attempt, precision)
	if c == nil || err != nil {
		return nil, err
	}
	j := &Job{
		Work: c, From: from, To: to, Digits: c.ExactDigits(), Notes: c.Notes, MayRetry: c.MayRetry(),
		Expected: c.Expected, Resident: c.Resident, Products: c.Products, Tally: c.Tally,
		Finish: func(ctx context.Context) ([]engine.Result, *Job, error) {
			results, precision, err := c.Finish(ctx)
			if err != nil || precision == 0 {
				return results, nil, err
			}
			retry, err := p.job(ctx, from, to, attempt+1, precision)
			return nil, retry, err
		},
	}
	if p.checkpoint != nil {
		j.Record, err = p.checkpoint.Record(ctx, c.Job, attempt)
	}
	return j, err
}

func (p planner) choose(ctx context.Context, from, to, attempt, precision int) (*choose.Choice, error) {
	if p.checkpoint != nil {
		stored, err := p.checkpoint.Recall(ctx, p.Problem, from, to, attempt)
		if stored != nil || err != nil {
			return &choose.Choice{Job: stored, Notes: []string{"the methods, primes and units that the checkpoint began with"}}, err
		}
	}
	switch {
	case from == to || attempt > 0:
		return p.Job(ctx, from, to, precision)
	case p.checkpoint != nil && p.checkpoint.Apart(from, to):
		return nil, nil
	}
	return p.Together(ctx, from, to)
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
