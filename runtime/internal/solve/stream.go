package solve

import (
	"cmp"
	"context"
	"iter"
	"time"

	"github.com/c2gen/c2gen/runtime/internal/engine"
)

// grace is how long a caller waits for a cancelled run. One that is inside a
// single huge multiplication is left to end by itself.
const grace = 50 * time.Millisecond

// Await calls f in a goroutine, and returns its error, or its panic as an
// error. Once ctx has ended it waits for f no longer than patience.
func Await(ctx context.Context, patience time.Duration, f func() error) error {
	ended := make(chan error, 1)
	go func() {
		var err error
		defer func() { ended <- err }()
		defer recoverAsError(&err)
		err = f()
	}()
	select {
	case err := <-ended:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-ended:
		return err
	case <-time.After(patience):
		return ctx.Err()
	}
}

// Stream returns the results of a run one by one, and ends after an error.
// progress, unless nil, gets fractions that rise to 1. It is called by the
// goroutine that ranges over the stream, and so never after the loop.
func Stream(ctx context.Context, run Run, progress func(done float64)) iter.Seq2[engine.Result, error] {
	return func(yield func(engine.Result, error) bool) {
		inner, stop := context.WithCancel(ctx)
		batches, fractions := make(chan []engine.Result), make(chan float64, 1)
		run := run // a stream may be ranged over again
		if progress != nil {
			run.Advanced = func(p Progress) {
				select {
				case <-fractions: // a slow reader skips fractions, and holds up no work
				default:
				}
				fractions <- p.Done()
			}
		}
		over := make(chan struct{})
		var failure error
		go func() {
			defer close(over)
			failure = Await(inner, grace, func() error {
				return run.Results(inner, func(results []engine.Result) error {
					select {
					case batches <- results:
						return nil
					case <-inner.Done():
						return inner.Err()
					}
				})
			})
		}()
		defer func() {
			stop()
			<-over
		}()
		reported := 0.0
		report := func(fraction float64) {
			if progress != nil && fraction > reported {
				reported = fraction
				progress(fraction)
			}
		}
		for {
			select {
			case fraction := <-fractions:
				report(min(fraction, 0.99)) // the rest is reconstruction, or a retry
			case results := <-batches:
				for _, result := range results {
					err := ctx.Err()
					if err != nil {
						yield(engine.Result{}, err)
						return
					}
					if result.N == run.Request.To {
						report(1)
					}
					if !yield(result, nil) {
						return
					}
				}
			case <-over:
				if failure != nil {
					yield(engine.Result{}, cmp.Or(ctx.Err(), failure))
				}
				return
			}
		}
	}
}
