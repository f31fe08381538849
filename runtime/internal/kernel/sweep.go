package kernel

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/c2gen/c2gen/internal/plan"
)

const (
	workSeconds  = 14e-9 // of one unit of a recorder's work, on the reference core
	trialSeconds = 0.02  // the most that one trial takes
)

// A Sweep is the task of a sweep. It writes its tape when it is first needed.
type Sweep struct {
	plan     *plan.Sweep
	sizes    [][]int
	estimate tally

	mutex sync.Mutex
	tape  *tape
}

// newSweep estimates the tape. No formula knows how many states can be reached,
// so it writes the tapes of smaller sizes and follows their growth.
func newSweep(ctx context.Context, p *plan.Sweep, sizes [][]int, rival float64) *Sweep {
	s := &Sweep{plan: p, sizes: sizes}
	n, budget := largestTotal(sizes), max(min(trialSeconds, rival/10)/workSeconds, 5000)
	before, last := trial{}, trial{size: 1, tally: tally{1, 1, 1, 1, 1}}
	for size := 2; ; size = max(size+2, size*4/3) {
		if size += (n - size) & 1; size*8 >= n*7 {
			size = n
		}
		if before.size > 0 && before.extend(last, size).work > budget {
			break
		}
		t, err := record(ctx, p, shrink(sizes, size, n), 2*budget, math.Inf(1))
		if err != nil {
			before, last = last, trial{size, last.scaled(4 * budget / last.work)}
			break
		}
		if size == n {
			s.tape, s.estimate = t, t.tally
			return s
		}
		before, last = last, trial{size, t.tally}
	}
	if s.estimate = before.extend(last, n); n > MostElements {
		s.estimate.work = math.Inf(1)
	}
	return s
}

type trial struct {
	size int
	tally
}

func (t tally) scaled(by float64) tally {
	return tally{t.work * by, t.moves * by, t.factors * by, t.states * by, t.widest * by}
}

// extend carries the growth between two trials on to a size, as a power of it.
func (a trial) extend(b trial, size int) tally {
	along := math.Log(float64(max(size, 1))/float64(b.size)) / math.Log(float64(b.size)/float64(a.size))
	if a.size >= b.size {
		along = 0
	}
	grow := func(x, y float64) float64 { return min((y+1)*math.Pow(max((y+1)/(x+1), 1), along), math.MaxFloat32) }
	t := tally{grow(a.work, b.work), grow(a.moves, b.moves), grow(a.factors, b.factors), grow(a.states, b.states), grow(a.widest, b.widest)}
	t.work = max(t.work, float64(size))
	return t
}

// shrink scales size vectors from n elements down to about size. Small groups
// are most often fixed by the sentence, so they shrink last.
func shrink(sizes [][]int, size, n int) [][]int {
	if size == n {
		return sizes
	}
	var shrunk [][]int
	seen := map[string]bool{}
	for _, vector := range sizes {
		small := make([]int, len(vector))
		for g, count := range vector {
			small[g] = max((count*size+n/2)/n, min(count, size/max(4, len(vector))))
		}
		if key := fmt.Sprint(small); !seen[key] {
			seen[key], shrunk = true, append(shrunk, small)
		}
	}
	return shrunk
}

// record writes a tape, or returns errBudget.
func record(ctx context.Context, p *plan.Sweep, sizes [][]int, mostWork, mostMemory float64) (*tape, error) {
	r := newRecorder(ctx, p, mostWork, mostMemory)
	err := Catch(func() {
		if p.Mode == plan.Adding {
			r.addAll(sizes)
		} else {
			r.remove(sizes)
		}
	})
	switch {
	case errors.Is(err, errBudget):
		return nil, err
	case err != nil:
		panic(Abort{err})
	}
	r.tape.work += float64(r.work)
	r.tape.prune()
	return r.tape, nil
}

// Record writes the tape, and reports whether that was possible within the seconds and bytes given.
func (s *Sweep) Record(ctx context.Context, seconds, memory float64) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.tape == nil && largestTotal(s.sizes) <= MostElements {
		s.tape, _ = record(ctx, s.plan, s.sizes, seconds/workSeconds, memory)
	}
	return s.tape != nil
}

// Registers returns how many a run needs, once the tape is written.
func (s *Sweep) Registers() float64 {
	registers := s.tape.registers() + float64(len(s.sizes)+2*s.tape.binomials)
	for _, most := range s.tape.exponents {
		registers += float64(most)
	}
	return registers
}

// Cost implements Task.
func (s *Sweep) Cost() Cost {
	const bestLanes, move, factor = 32, 1.5, 3 // in products: moves miss the cache
	t := s.estimate
	return Cost{
		Products: move*t.moves + factor*t.factors, Registers: t.registers() + float64(len(s.sizes)), Parts: 1, Lanes: bestLanes, RootOrder: 1,
		Bookkeeping: t.work * workSeconds, SharedBytes: 12*t.moves + 16*t.factors + 100*t.states,
	}
}

// Run implements Task, once Record has succeeded.
func (s *Sweep) Run(env *Env, _, _ int, out plan.Vec) { s.tape.play(env, out) }
