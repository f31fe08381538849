package solve

import (
	"context"
	"fmt"
	"time"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/human"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// longest is the expected length, in seconds, past which a run is refused.
const longest = human.Year

// admitEnding refuses a range whose last sizes are past a limit.
func (r *Run) admitEnding(ctx context.Context, shards int) error {
	if r.end != nil {
		return nil
	}
	end, err := r.ending(ctx, shards)
	r.end = &end
	if err != nil {
		return err
	}
	return r.Refusal(r.Request.To-1, r.Request.To, end)
}

// walkAdmitted is walk for a run that computes. The first job of a long range
// can take long to plan, so the range's end is looked at before it.
func (r *Run) walkAdmitted(ctx context.Context, shards int, visit visitor) error {
	const longRange = 256
	if r.Request.To-r.Request.From >= longRange {
		err := r.admitEnding(ctx, shards)
		if err != nil {
			return err
		}
	}
	return r.walk(ctx, shards, func(j *Job, owners []int) (*Job, error) {
		err := r.lookAhead(ctx, j, shards)
		if err != nil {
			return nil, err
		}
		return visit(j, owners)
	})
}

// lookAhead, at the first of several jobs, refuses a request that is past a
// limit further on, and notes the cost of the later jobs for the progress.
func (r *Run) lookAhead(ctx context.Context, first *Job, shards int) error {
	from, last := r.Request.From, r.Request.To
	if first.To == last || r.forecast.spans != nil {
		return nil
	}
	r.forecast.add(r, first, shards)
	err := r.admitEnding(ctx, shards)
	if err != nil {
		return err
	}
	patience := 200 * time.Millisecond
	if r.Advanced == nil {
		if first.From == first.To && r.end.Wall*float64(last-from) <= longest {
			return nil // no job is dearer than the last, and nobody needs their sum
		}
		patience = 0
	}
	err = r.extend(ctx, &r.forecast, first.To+1, shards, patience)
	if err != nil {
		return err
	}
	return r.Refusal(from, last, r.forecast)
}

// prepare returns the crew for some units of a job, unless they are past a limit.
func (r *Run) prepare(ctx context.Context, j *Job, units []int) (Crew, error) {
	crew := Fit(j, len(units), r.Request.Threads, r.Request.Memory)
	_, wall := j.cost(units, r.Request.Threads)
	if wall <= longest {
		err := j.Prepare(ctx, units)
		if err != nil {
			return crew, err
		}
		crew = Fit(j, len(units), r.Request.Threads, r.Request.Memory)
	}
	_, wall = j.cost(units, crew.Threads)
	return crew, r.Refusal(j.From, j.To, Forecast{Wall: wall, Threads: crew.Threads, Memory: crew.Peak})
}

// Refusal says why the sizes with that forecast will not be run, or is nil.
func (r *Run) Refusal(from, to int, f Forecast) error {
	switch {
	case f.Memory > r.Request.Memory:
		return &plan.Refusal{Limit: plan.MemoryLimit, Remedy: kernel.MoreMemory, Cause: fmt.Sprintf(
			"%s needs about %s of memory, and the limit is %s", human.Sizes(from, to), human.Bytes(f.Memory), human.Bytes(r.Request.Memory))}
	case f.Wall > longest:
		return &plan.Refusal{Limit: plan.TimeLimit, Remedy: "try a smaller n, or more threads or shards", Cause: fmt.Sprintf(
			"%s would take about %s on %s, and the limit is a year", human.Sizes(from, to), human.Duration(f.Wall), human.Count(f.Threads, "thread"))}
	}
	return nil
}
