package solve

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
)

// A Crew says how many units of a job run at once, and in how many bytes each.
type Crew struct {
	Threads int
	Each    int64
	Peak    int64 // the expected bytes of the whole job
}

// Fit returns the largest crew for that many units of a job that stays within
// the threads and the bytes given. It gives up lanes before it gives up
// threads. Where nothing fits it returns the smallest crew, whose Peak is
// above the limit.
func Fit(job Work, units, threads int, limit int64) Crew {
	shared, least, most := job.Memory()
	// Sizes past any machine are clamped so that their sums cannot overflow.
	const huge = 1 << 61
	shared, least = min(shared, huge), min(max(least, 1), huge)
	if units == 0 {
		return Crew{Peak: shared}
	}
	room := limit - shared
	count := max(1, min(int64(threads), int64(units), room/least))
	each := max(least, min(most, room/count))
	return Crew{Threads: int(count), Each: each, Peak: shared + count*each}
}

// runUnits computes the given units and hands each result to done, one call at a
// time. It returns the first error once every thread has stopped; a unit that
// finishes in the meantime is still handed over.
func runUnits(ctx context.Context, job Work, units []int, crew Crew, done func(unit int, result []byte) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	queue := dearestFirst(job, units)
	var (
		next    atomic.Int64
		turn    sync.Mutex
		threads sync.WaitGroup
	)
	compute := func(unit int) (err error) {
		defer recoverAsError(&err)
		result, err := job.Run(ctx, unit, crew.Each)
		if err != nil {
			return err
		}
		turn.Lock()
		defer turn.Unlock()
		return done(unit, result)
	}
	for range crew.Threads {
		threads.Add(1)
		go func() {
			defer threads.Done()
			for i := next.Add(1) - 1; i < int64(len(queue)) && ctx.Err() == nil; i = next.Add(1) - 1 {
				err := compute(queue[i])
				if err != nil {
					stop(err)
				}
			}
		}()
	}
	threads.Wait()
	return context.Cause(ctx)
}

// recoverAsError, when deferred, turns a panic into an error.
func recoverAsError(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error: %v", cause)
	}
}

// dearestFirst orders units so that the cheap ones fill the gaps at the end.
func dearestFirst(job Work, units []int) []int {
	costs := make([]float64, job.Units())
	for _, unit := range units {
		costs[unit] = coarseCost(job, unit)
	}
	queue := slices.Clone(units)
	slices.SortFunc(queue, func(a, b int) int {
		return cmp.Or(cmp.Compare(costs[b], costs[a]), cmp.Compare(a, b))
	})
	return queue
}
