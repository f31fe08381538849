package solve

import (
	"context"
	"fmt"
	"time"

	"github.com/c2gen/c2gen/runtime/internal/human"
	"github.com/c2gen/c2gen/runtime/internal/work"
)

// longest is the expected length, in seconds, past which a run is refused.
const longest = human.Year

// A Forecast says what a request is expected to take.
type Forecast struct {
	Seconds float64 // on one core
	Wall    float64 // on the threads that fit
	Threads int     // the most at work at once
	Memory  int64
	Digits  float64 // of the largest exact value; 0 if unknown
	Units   int

	spans []span  // the jobs that have not been reached, rising
	ahead float64 // their seconds
}

type span struct {
	to      int
	seconds float64
}

// after returns the seconds of the sizes above n. From call to call n must not fall.
func (f *Forecast) after(n int) float64 {
	for len(f.spans) > 0 && f.spans[0].to <= n {
		f.ahead -= f.spans[0].seconds
		f.spans = f.spans[1:]
	}
	if len(f.spans) == 0 {
		return 0
	}
	return max(f.ahead, 0)
}

// add counts one shard's part of a job.
func (f *Forecast) add(r *Run, job *Job, shards int) {
	share := (job.Units() + shards - 1) / shards
	crew := work.Fit(job, share, r.Request.Threads, r.Request.Memory)
	seconds, wall := job.cost(work.All(job), crew.Threads*shards)
	if job.Units() < shards { // this job keeps only some of the shards busy
		wall *= float64(job.Units()) / float64(shards)
	}
	f.addTime(job.To, seconds/float64(shards), wall)
	f.Seconds, f.Wall = f.Seconds+job.Outside, f.Wall+job.Outside
	f.widen(Forecast{Threads: crew.Threads, Memory: crew.Peak, Digits: job.Digits})
	f.Units += job.Units()
}

func (f *Forecast) addTime(to int, seconds, wall float64) {
	f.Seconds += seconds
	f.Wall += wall
	f.ahead += seconds
	f.spans = append(f.spans, span{to, seconds})
}

// widen raises the peaks of f to those of other.
func (f *Forecast) widen(other Forecast) {
	f.Threads, f.Memory, f.Digits = max(f.Threads, other.Threads), max(f.Memory, other.Memory), max(f.Digits, other.Digits)
}

// Estimate forecasts the part of the request that falls to one of that many shards.
func (r *Run) Estimate(ctx context.Context, shards int) (Forecast, error) {
	f, err := r.ending(ctx, shards)
	if err != nil || r.Request.To-r.Request.From < 2 {
		return f, err
	}
	var whole Forecast
	whole.widen(f)
	err = r.extend(ctx, &whole, r.Request.From, shards, 2*time.Second)
	return whole, err
}

// ending forecasts the last two sizes, where the limits bite first.
func (r *Run) ending(ctx context.Context, shards int) (f Forecast, err error) {
	_, err = r.survey(ctx, &f, max(r.Request.From, r.Request.To-1), r.Request.To, shards, time.Time{})
	return f, err
}

// survey adds to f the jobs of the sizes from … to until the deadline, and
// returns the last size covered. It covers two at least, since many sentences
// have no model, and cost nothing, at every other size.
func (r *Run) survey(ctx context.Context, f *Forecast, from, to, shards int, deadline time.Time) (reached int, err error) {
	request := r.Request
	request.From, request.To, request.EstimateOnly = from, to, true
	for job, err := range r.Source(ctx, request) {
		if err != nil {
			return 0, err
		}
		f.add(r, job, shards)
		if reached = job.To; reached > from && !time.Now().Before(deadline) {
			break
		}
	}
	return reached, ctx.Err()
}

// extend adds to f the sizes from the given one on: job by job until its
// patience ends, and then by sampling the middles of a few stretches, which
// errs on the low side where costs grow ever faster.
func (r *Run) extend(ctx context.Context, f *Forecast, from, shards int, patience time.Duration) error {
	const stretches = 4
	last := r.Request.To
	reached, err := r.survey(ctx, f, from, last, shards, time.Now().Add(patience))
	for i := stretches; i > 0 && reached < last && err == nil; i-- {
		length := min(last-reached, max(2, (last-reached)/i))
		middle, end := reached+max(1, length/2), reached+length
		var sample Forecast
		if reached, err = r.survey(ctx, &sample, middle, end, shards, time.Time{}); err == nil {
			times := float64(length) / float64(reached-middle+1)
			f.addTime(end, times*sample.Seconds, times*sample.Wall)
			f.Units += int(times * float64(sample.Units))
			f.widen(sample)
		}
		reached = end
	}
	return err
}

// admitEnding refuses a range whose last sizes are past a limit.
func (r *Run) admitEnding(ctx context.Context, shards int) error {
	if r.end != nil {
		return nil
	}
	end, err := r.ending(ctx, shards)
	if r.end = &end; err != nil {
		return err
	}
	return r.Refusal(r.Request.To-1, r.Request.To, end)
}

// walkAdmitted is walk for a run that computes. The first job of a long range
// can take long to plan, so the range's end is looked at before it.
func (r *Run) walkAdmitted(ctx context.Context, shards int, visit visitor) error {
	const longRange = 256
	if r.Request.To-r.Request.From >= longRange {
		if err := r.admitEnding(ctx, shards); err != nil {
			return err
		}
	}
	return r.walk(ctx, shards, func(job *Job, owners []int) (*Job, error) {
		if err := r.lookAhead(ctx, job, shards); err != nil {
			return nil, err
		}
		return visit(job, owners)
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
	if err := r.admitEnding(ctx, shards); err != nil {
		return err
	}
	patience := 200 * time.Millisecond
	if r.Advanced == nil {
		if first.From == first.To && r.end.Wall*float64(last-from) <= longest {
			return nil // no job is dearer than the last, and nobody needs their sum
		}
		patience = 0
	}
	if err := r.extend(ctx, &r.forecast, first.To+1, shards, patience); err != nil {
		return err
	}
	return r.Refusal(from, last, r.forecast)
}

// admit returns the crew for some units of a job, unless they are past a limit.
func (r *Run) admit(job *Job, units []int) (work.Crew, error) {
	crew := work.Fit(job, len(units), r.Request.Threads, r.Request.Memory)
	_, wall := job.cost(units, crew.Threads)
	return crew, r.Refusal(job.From, job.To, Forecast{Wall: wall, Threads: crew.Threads, Memory: crew.Peak})
}

// Refusal says why the sizes with that forecast will not be run, or is nil.
func (r *Run) Refusal(from, to int, f Forecast) error {
	switch {
	case f.Memory > r.Request.Memory:
		return fmt.Errorf("%s needs about %s of memory, and the limit is %s",
			human.Sizes(from, to), human.Bytes(f.Memory), human.Bytes(r.Request.Memory))
	case f.Wall > longest:
		return fmt.Errorf("%s would take about %s on %s, and the limit is a year",
			human.Sizes(from, to), human.Duration(f.Wall), human.Count(f.Threads, "thread"))
	}
	return nil
}
