package solve

import (
	"context"
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/engine"
)

// A Run is one pass over a request. Its hooks may be nil, and are called one
// at a time.
type Run struct {
	Basis
	Source  Source
	Request engine.Request // with Threads and Memory above 0

	Starting func(j *Job, units int, crew Crew) // before the units of a job are computed
	Computed func(j *Job)                       // after them
	Advanced func(Progress)
	Damaged  func(file string) // units are missing, and the file holds damage

	pace     float64 // the time of a modular product here, over that on the reference core; 0 if unknown
	progress Progress
	forecast Forecast
	end      *Forecast // of the last two sizes, once known
}

// New returns a run of a program's own plan, without a checkpoint.
func New(p *plan.Program, r engine.Request) Run {
	return Run{Basis: Basis{Program: p, Rules: &plan.Today}, Source: Jobs, Request: r}
}

// Progress measures a run in the expected seconds of its units.
type Progress struct {
	Computed float64 // by this process
	Restored float64 // from the checkpoint
	Left     float64
	Threads  int // at work now
}

// Done returns the part that is done, from 0 to 1.
func (p Progress) Done() float64 {
	done := p.Computed + p.Restored
	if done == 0 {
		return 0
	}
	return done / (done + p.Left)
}

// Results computes the whole request, and emits each job's results as it ends.
func (r *Run) Results(ctx context.Context, emit func([]engine.Result) error) error {
	return r.walkAdmitted(ctx, 1, func(j *Job, _ []int) (*Job, error) {
		saved, missing := r.split(j, All(j))
		err := r.compute(ctx, j, saved, missing, j.Add)
		if err != nil {
			return nil, err
		}
		results, retry, err := r.finish(ctx, j, saved)
		if err != nil || retry != nil {
			return retry, err
		}
		return nil, emit(results)
	})
}

// Shard computes and saves the units of shard index of count.
func (r *Run) Shard(ctx context.Context, index, count int) error {
	return r.walkAdmitted(ctx, count, func(j *Job, owners []int) (*Job, error) {
		own := slices.DeleteFunc(All(j), func(unit int) bool { return owners[unit] != index })
		saved, missing := r.split(j, own)
		err := r.compute(ctx, j, saved, missing, func(int, []byte) error { return nil })
		if err != nil || !j.MayRetry {
			return nil, err
		}
		// Only the finished job tells whether a retry has more for this shard.
		err = r.Checkpoint.Refresh()
		if err != nil {
			return nil, err
		}
		saved, missing = r.split(j, All(j))
		if len(missing) > 0 {
			return nil, nil
		}
		_, retry, err := r.finish(ctx, j, saved)
		return retry, err
	})
}

// A Gap says what a checkpoint lacks.
type Gap struct {
	Units  int
	Shards []int // the owners of those units, rising
}

// Missing finds the work that is left for a run in that many shards.
func (r *Run) Missing(ctx context.Context, shards int) (Gap, error) {
	_, gap, err := r.gather(ctx, shards, false)
	return gap, err
}

// Merge returns the results from saved units alone, or else what is missing.
func (r *Run) Merge(ctx context.Context, shards int) ([]engine.Result, Gap, error) {
	return r.gather(ctx, shards, true)
}

func (r *Run) gather(ctx context.Context, shards int, wantResults bool) (all []engine.Result, gap Gap, err error) {
	behind := make([]bool, shards)
	err = r.walk(ctx, shards, func(j *Job, owners []int) (*Job, error) {
		saved, missing := r.split(j, All(j))
		gap.Units += len(missing)
		for _, unit := range missing {
			behind[owners[unit]] = true
		}
		wantResults = wantResults && len(missing) == 0
		if len(missing) > 0 || !wantResults && !j.MayRetry {
			return nil, nil
		}
		_, err := r.prepare(ctx, j, nil)
		if err != nil {
			return nil, err
		}
		results, retry, err := r.finish(ctx, j, saved)
		if wantResults && retry == nil {
			all = append(all, results...)
		}
		return retry, err
	})
	for shard, late := range behind {
		if late {
			gap.Shards = append(gap.Shards, shard)
		}
	}
	if err != nil || gap.Units > 0 {
		return nil, gap, err
	}
	return all, gap, nil
}

// A visitor is given a job and the shard of each of its units.
type visitor func(j *Job, owners []int) (retry *Job, err error)

// walk visits each job of the request, and the retry jobs that the visits return.
func (r *Run) walk(ctx context.Context, shards int, visit visitor) error {
	dealer := NewDealer(shards, 0)
	for j, err := range r.Source(ctx, r.Basis, r.Request) {
		// Not every shard gets to see a retry, so it has a dealer of its own.
		for next := dealer; j != nil && err == nil; {
			err = ctx.Err()
			if err != nil {
				break
			}
			j, err = visit(j, next.Deal(j))
			if j != nil {
				next = NewDealer(shards, j.From)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// split sorts units by whether the checkpoint has them. Damage whose units
// have been redone since is not worth a warning.
func (r *Run) split(j *Job, units []int) (saved, missing []int) {
	if r.Checkpoint == nil {
		return nil, units
	}
	for _, unit := range units {
		if r.Checkpoint.Has(j, unit) {
			saved = append(saved, unit)
		} else {
			missing = append(missing, unit)
		}
	}
	if len(missing) > 0 && r.Damaged != nil {
		for _, file := range r.Checkpoint.TakeDamaged() {
			r.Damaged(file)
		}
	}
	return saved, missing
}

// compute runs the missing units, saves each and hands it to add.
func (r *Run) compute(ctx context.Context, j *Job, saved, missing []int, add func(int, []byte) error) error {
	crew, err := r.prepare(ctx, j, missing)
	if err != nil {
		return err
	}
	if r.Starting != nil {
		r.Starting(j, len(missing), crew)
	}
	restored, _ := j.cost(saved, 1)
	left, _ := j.cost(missing, 1)
	r.progress.Restored += restored
	r.progress.Left = left + r.forecast.after(j.To)
	r.progress.Threads = crew.Threads
	r.advance(0)
	err = runUnits(ctx, j, missing, crew, func(unit int, result []byte) error {
		if r.Checkpoint != nil {
			err := r.Checkpoint.Save(j, unit, result)
			if err != nil {
				return err
			}
		}
		r.advance(j.Cost(unit))
		return add(unit, result)
	})
	if err == nil && r.Computed != nil {
		r.Computed(j)
	}
	return err
}

func (r *Run) advance(seconds float64) {
	r.progress.Computed += seconds
	r.progress.Left = max(0, r.progress.Left-seconds)
	if r.Advanced != nil {
		r.Advanced(r.progress)
	}
}

// finish adds the saved units, the last that a job lacks, and finishes it.
func (r *Run) finish(ctx context.Context, j *Job, saved []int) ([]engine.Result, *Job, error) {
	for _, unit := range saved {
		err := ctx.Err()
		if err != nil {
			return nil, nil, err
		}
		result, err := r.Checkpoint.Load(j, unit)
		if err != nil {
			return nil, nil, err
		}
		err = j.Add(unit, result)
		if err != nil {
			return nil, nil, fmt.Errorf("saved unit %d does not fit this run, so use another checkpoint folder: %w", unit, err)
		}
	}
	return j.Finish(ctx)
}
