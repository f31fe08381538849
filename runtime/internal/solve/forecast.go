package solve

import (
	"cmp"
	"context"
	"time"
)

// A Forecast says what a request is expected to take.
type Forecast struct {
	Seconds  float64 // on one core
	Wall     float64 // on the threads that fit
	Threads  int     // the most at work at once
	Memory   int64   // that must fit
	Resident int64   // at the peak, if it does
	Digits   float64 // of the largest exact value; 0 if unknown
	Units    int
	Guessed  bool // the time and the memory may be off by several times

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
func (f *Forecast) add(r *Run, j *Job, shards int) {
	e, own := j.Expected, (j.Units()+shards-1)/shards
	crew := Fit(j, own, r.Request.Threads, r.Request.Memory)
	seconds, wall := j.cost(All(j), crew.Threads*shards)
	if j.Units() < shards { // this job keeps only some of the shards busy
		wall *= float64(j.Units()) / float64(shards)
	}
	if better := e.Residues*cmp.Or(r.pace, 1) + e.Floats + e.Apart; better > 0 {
		seconds, wall = better, wall/seconds*better
	}
	if e.Integers > 0 {
		const mostThreads = 8 // that one long sum keeps busy
		seconds = e.Integers + e.Residues
		wall = max(e.Residues, e.Integers/float64(min(r.Request.Threads, mostThreads)*min(shards, max(j.Units()-1, 1))))
		f.widen(Forecast{Threads: r.Request.Threads})
	}
	f.addTime(j.To, seconds/float64(shards), wall)
	f.Seconds += e.Search + e.Finish
	f.Wall += max(e.Serial, e.Search/float64(r.Request.Threads)) + e.Finish
	resident := crew.Peak
	if j.Resident != nil && crew.Peak <= r.Request.Memory {
		resident = int64(min(j.Resident(crew.Threads, crew.Each)+e.SearchBytes*2/3, float64(r.Request.Memory)))
	}
	f.widen(Forecast{Threads: crew.Threads, Memory: crew.Peak, Resident: resident, Digits: j.Digits, Guessed: e.Guessed})
	f.Units += j.Units()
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
	f.Resident, f.Guessed = max(f.Resident, other.Resident), f.Guessed || other.Guessed
}

// Estimate forecasts the part of the request that falls to one of that many shards, within a second or two.
func (r *Run) Estimate(ctx context.Context, shards int) (Forecast, error) {
	r.pace, r.Request.Sampling = measurePace(r.Request.Path), 0.9
	if r.Request.To > r.Request.From {
		r.Request.Sampling /= 8
	}
	f, err := r.ending(ctx, shards)
	if err != nil || r.Request.To-r.Request.From < 2 {
		return f, err
	}
	var whole Forecast
	whole.widen(f)
	err = r.extend(ctx, &whole, r.Request.From, shards, 300*time.Millisecond)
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
	for j, err := range r.Source(ctx, Basis{Program: r.Program, Rules: r.Rules}, request) {
		if err != nil {
			return 0, err
		}
		f.add(r, j, shards)
		reached = j.To
		if reached > from && !time.Now().Before(deadline) {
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
		reached, err = r.survey(ctx, &sample, middle, end, shards, time.Time{})
		if err == nil {
			times := float64(length) / float64(reached-middle+1)
			f.addTime(end, times*sample.Seconds, times*sample.Wall)
			f.Units += int(times * float64(sample.Units))
			f.widen(sample)
			f.Guessed = true
		}
		reached = end
	}
	return err
}
