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
	f.Threads = max(f.Threads, crew.Threads)
	f.Memory = max(f.Memory, crew.Peak)
	f.Digits = max(f.Digits, job.Digits)
	f.Units += job.Units()
}

func (f *Forecast) addTime(to int, seconds, wall float64) {
	f.Seconds += seconds
	f.Wall += wall
	f.ahead += seconds
	f.spans = append(f.spans, span{to, seconds})
}

// Estimate forecasts the part of the request that falls to one of that many shards.
func (r *Run) Estimate(ctx context.Context, shards int) (Forecast, error) {
	if r.Request.From == r.Request.To {
		return r.survey(ctx, r.Request.From, shards, func(Forecast, int) bool { return true })
	}
	return r.estimateRange(ctx, shards, 3*time.Second)
}

// survey adds up the jobs from the given size on, for as long as more, which
// is told the last size covered, allows.
func (r *Run) survey(ctx context.Context, from, shards int, more func(f Forecast, reached int) bool) (f Forecast, err error) {
	request := r.Request
	request.From, request.EstimateOnly = from, true
	for job, err := range r.Source(ctx, request) {
		if err != nil {
			return f, err
		}
		f.add(r, job, shards)
		if !more(f, job.To) {
			break
		}
	}
	return f, ctx.Err()
}

// estimateRange plans the end of the range first, where the limits bite. It
// then plans from the start until its patience ends, and takes each size that
// is left to cost as much as the last; but a refusal never rests on that guess.
func (r *Run) estimateRange(ctx context.Context, shards int, patience time.Duration) (Forecast, error) {
	// Two sizes, since many sentences have no model at every other one.
	last := r.Request.To
	end, err := r.survey(ctx, last-1, shards, func(Forecast, int) bool { return true })
	if err != nil || r.Request.From == last-1 {
		return end, err
	}
	deadline, rest := time.Now().Add(patience), 0.0
	f, err := r.survey(ctx, r.Request.From, shards, func(f Forecast, reached int) bool {
		rest = float64(last-reached) / 2
		undecided := max(f.Wall, end.Wall) <= longest && f.Wall+rest*end.Wall > longest
		return undecided || time.Now().Before(deadline)
	})
	if rest > 0 {
		f.addTime(last, rest*end.Seconds, rest*end.Wall)
		f.Threads, f.Memory, f.Digits = max(f.Threads, end.Threads), max(f.Memory, end.Memory), max(f.Digits, end.Digits)
		f.Units += int(rest * float64(end.Units))
	}
	return f, err
}

// lookAhead, at the first of several jobs, refuses a request whose later jobs
// would be refused, and notes their cost for the progress.
func (r *Run) lookAhead(ctx context.Context, job *Job, shards int) (err error) {
	if job.From != r.Request.From || job.To == r.Request.To || r.forecast.spans != nil {
		return nil
	}
	var patience time.Duration
	if r.Advanced != nil {
		patience = 200 * time.Millisecond
	}
	if r.forecast, err = r.estimateRange(ctx, shards, patience); err != nil {
		return err
	}
	return r.Refusal(r.Request.From, r.Request.To, r.forecast)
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
