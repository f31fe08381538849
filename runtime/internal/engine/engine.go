// Package engine turns a program and a request into jobs, and their finished
// units into results.
package engine

import (
	"context"
	"fmt"
	"iter"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
	"github.com/c2gen/c2gen/runtime/internal/modular"
	"github.com/c2gen/c2gen/runtime/internal/number"
)

// A Request says what to compute.
type Request struct {
	From, To     int // the domain sizes, both included
	Queries      bool
	Distribution bool
	Digits       int          // 0 asks for exact numbers, and for 15 digits where a weight is irrational
	Path         modular.Path // the arithmetic path
	Memory       int64        // the bytes that a job may hold
	Threads      int          // for reconstruction
	Stored       bool         // the units go to a checkpoint, where shards may share them
	EstimateOnly bool         // the jobs will not be run, so spend little on planning them
}

// A Result holds the answers at one domain size. Where Count is zero, no
// share is defined, and Queries and Distribution are empty.
type Result struct {
	N            int
	Count        number.Number
	Queries      []number.Number // in the order of the program's queries
	Distribution []Row           // rising by size
}

// A Row is one entry of a distribution.
type Row struct {
	Sizes               []int // in the order of the program's distribution
	Weight, Probability number.Number
}

const (
	mostElements  = 1_000_000_000
	mostSizes     = 4096 // of one job
	defaultDigits = 15
)

// Jobs plans a request as jobs that cover its sizes in rising order. It ends
// after an error: a size that is not allowed or is past a limit.
func Jobs(ctx context.Context, p *plan.Program, r Request) iter.Seq2[*Job, error] {
	return func(yield func(*Job, error) bool) {
		switch {
		case r.From < p.Constants:
			yield(nil, fmt.Errorf("n = %d is too small: the file's constants are different elements, so n must be at least %d", r.From, p.Constants))
			return
		case p.Below > 0 && r.To >= p.Below:
			yield(nil, fmt.Errorf("n = %d is too large: a quantifier of the file has so large a modulus that the limit is %d", r.To, p.Below-1))
			return
		case r.To > mostElements:
			yield(nil, fmt.Errorf("n = %d is too large: the limit is %d", r.To, mostElements))
			return
		}
		if p.Kind == plan.Real && r.Digits == 0 {
			r.Digits = defaultDigits
		}
		s := newSolver(p, r)
		for from := r.From; from <= r.To; from += mostSizes {
			to := min(r.To, from+mostSizes-1)
			if job := s.together(ctx, from, to); job != nil {
				if !yield(job, nil) {
					return
				}
				continue
			}
			for n := from; n <= to; n++ {
				job, err := s.plan(ctx, n, n, 0)
				if err == nil {
					err = job.settle(ctx)
				}
				if err != nil {
					yield(nil, err)
					return
				}
				if !yield(job, nil) {
					return
				}
			}
		}
	}
}

// together returns one job for a range of sizes, if that is possible and
// cheaper than a job for each size.
func (s *solver) together(ctx context.Context, from, to int) *Job {
	const quick = 0.005 // seconds that are not worth a comparison
	if from == to {
		return nil
	}
	job, err := s.plan(ctx, from, to, 0)
	if err != nil {
		return nil // the size at fault will say why
	}
	if job.seconds() > quick {
		// Simpson's rule, on neighbouring sizes since odd ones may cost nothing.
		apart := 0.0
		middle := (from + to + 1) / 2
		for i, n := range []int{middle - 1, middle, to - 1, to} {
			if single, err := s.plan(ctx, n, n, 0); err == nil {
				apart += []float64{2, 0.5}[i/2] * single.seconds()
			}
		}
		if job.seconds() > apart*float64(to-from+1)/6 {
			return nil
		}
	}
	// Shards must agree, whatever memory each has.
	if shared, least, _ := job.Memory(); shared+least > ampleMemory || !s.request.Stored && shared+least > s.request.Memory {
		return nil
	}
	if job.settle(ctx) != nil {
		return nil
	}
	return job
}

// refuse leaves the planning or the running of a job with an error.
func refuse(format string, args ...any) { panic(kernel.Abort{Err: fmt.Errorf(format, args...)}) }
