package solve

import (
	"context"
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/store"
	"github.com/c2gen/c2gen/runtime/internal/work"
)

// A Run is one pass over a request. Its hooks may be nil, and are called one
// at a time.
type Run struct {
	Source  Source
	Request engine.Request // with Threads and Memory above 0
	Store   *store.Store   // nil without a checkpoint

	Starting func(job *Job, units int, crew work.Crew) // before the units of a job are computed
	Computed func(job *Job)                            // after them
	Advanced func(Progress)
	Damaged  func(file string) // units are missing, and the file holds damage

	progress Progress
	forecast Forecast
	end      *Forecast // of the last two sizes, once known
}

// Progress measures a run in the expected seconds of its units.
type Progress struct {
	Computed float64 // by this process
	Restored float64 // from the checkpoint
	Left     float64
	Threads  int // at work now
}

// Share returns the part that is done, from 0 to 1.
func (p Progress) Share() float64 {
	done := p.Computed + p.Restored
	if done == 0 {
		return 0
	}
	return done / (done + p.Left)
}

// Results computes the whole request, and emits each job's results as it ends.
func (r *Run) Results(ctx context.Context, emit func([]engine.Result) error) error {
	return r.walkAdmitted(ctx, 1, func(job *Job, _ []int) (*Job, error) {
		saved, missing := r.split(job, work.All(job))
		if err := r.compute(ctx, job, saved, missing, job.Add); err != nil {
			return nil, err
		}
		results, retry, err := r.finish(ctx, job, saved)
		if err != nil || retry != nil {
			return retry, err
		}
		return nil, emit(results)
	})
}

// Shard computes and saves the units of shard index of count.
func (r *Run) Shard(ctx context.Context, index, count int) error {
	return r.walkAdmitted(ctx, count, func(job *Job, owners []int) (*Job, error) {
		own := slices.DeleteFunc(work.All(job), func(unit int) bool { return owners[unit] != index })
		saved, missing := r.split(job, own)
		if err := r.compute(ctx, job, saved, missing, func(int, []byte) error { return nil }); err != nil || !job.MayRetry {
			return nil, err
		}
		// Only the finished job tells whether a retry has more for this shard.
		if err := r.Store.Refresh(); err != nil {
			return nil, err
		}
		if saved, missing = r.split(job, work.All(job)); len(missing) > 0 {
			return nil, nil
		}
		_, retry, err := r.finish(ctx, job, saved)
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
	err = r.walk(ctx, shards, func(job *Job, owners []int) (*Job, error) {
		saved, missing := r.split(job, work.All(job))
		gap.Units += len(missing)
		for _, unit := range missing {
			behind[owners[unit]] = true
		}
		wantResults = wantResults && len(missing) == 0
		if len(missing) > 0 || !wantResults && !job.MayRetry {
			return nil, nil
		}
		if _, err := r.admit(job, nil); err != nil {
			return nil, err
		}
		results, retry, err := r.finish(ctx, job, saved)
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
type visitor func(job *Job, owners []int) (retry *Job, err error)

// walk visits each job of the request, and the retry jobs that the visits return.
func (r *Run) walk(ctx context.Context, shards int, visit visitor) error {
	dealer := work.NewDealer(shards, 0)
	for job, err := range r.Source(ctx, r.Request) {
		// Not every shard gets to see a retry, so it has a dealer of its own.
		for next := dealer; job != nil && err == nil; {
			if err = ctx.Err(); err != nil {
				break
			}
			if job, err = visit(job, next.Deal(job)); job != nil {
				next = work.NewDealer(shards, job.From)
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
func (r *Run) split(job *Job, units []int) (saved, missing []int) {
	if r.Store == nil {
		return nil, units
	}
	name := job.name()
	for _, unit := range units {
		if r.Store.Has(name, unit) {
			saved = append(saved, unit)
		} else {
			missing = append(missing, unit)
		}
	}
	if len(missing) > 0 && r.Damaged != nil {
		for _, file := range r.Store.TakeDamaged() {
			r.Damaged(file)
		}
	}
	return saved, missing
}

// compute runs the missing units, saves each and hands it to add.
func (r *Run) compute(ctx context.Context, job *Job, saved, missing []int, add func(int, []byte) error) error {
	crew, err := r.admit(job, missing)
	if err != nil {
		return err
	}
	if r.Starting != nil {
		r.Starting(job, len(missing), crew)
	}
	restored, _ := job.cost(saved, 1)
	left, _ := job.cost(missing, 1)
	r.progress.Restored += restored
	r.progress.Left = left + r.forecast.after(job.To)
	r.progress.Threads = crew.Threads
	r.advance(0)
	name := job.name()
	err = work.Run(ctx, job, missing, crew, func(unit int, result []byte) error {
		if r.Store != nil {
			if err := r.Store.Save(name, unit, result); err != nil {
				return err
			}
		}
		r.advance(job.Cost(unit))
		return add(unit, result)
	})
	if err == nil && r.Computed != nil {
		r.Computed(job)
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
func (r *Run) finish(ctx context.Context, job *Job, saved []int) ([]engine.Result, *Job, error) {
	name := job.name()
	for _, unit := range saved {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		result, err := r.Store.Load(name, unit)
		if err != nil {
			return nil, nil, err
		}
		if err := job.Add(unit, result); err != nil {
			return nil, nil, fmt.Errorf("saved unit %d does not fit this run, so use another checkpoint folder: %w", unit, err)
		}
	}
	return job.Finish(ctx)
}
