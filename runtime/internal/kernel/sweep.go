package kernel

import (
	"context"
	"errors"
	"sync"

	"github.com/c2gen/c2gen/internal/plan"
)

// workSeconds is the time of one unit of a recorder's work, on the reference core.
const workSeconds = 22e-9

// A Sweep is the task of a sweep. It writes its tape when it is first needed.
type Sweep struct {
	plan     *plan.Sweep
	sizes    [][]int
	estimate tally

	mutex sync.Mutex
	tape  *tape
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
	if r.tape.work += float64(r.work); r.tape.work > mostWork {
		return nil, errBudget
	}
	r.tape.prune()
	return r.tape, nil
}

// Record writes the tape, and reports whether that was possible within the seconds and bytes given.
func (s *Sweep) Record(ctx context.Context, seconds, memory float64) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.tape == nil {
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
	const bestLanes, move, factor = 32, 2.2, 4 // in products: moves miss the cache
	t := s.estimate
	return Cost{
		Products: move*t.moves + factor*t.factors, Registers: t.registers() + float64(len(s.sizes)), Parts: 1, Lanes: bestLanes, RootOrder: 1,
		Bookkeeping: t.work * workSeconds, SharedBytes: 12*t.moves + 16*t.factors + 100*t.states,
	}
}

// Run implements Task, once Record has succeeded.
func (s *Sweep) Run(env *Env, _, _ int, out plan.Vec) { s.tape.play(env, out) }
