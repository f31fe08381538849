package kernel

import (
	"context"
	"math"
	"runtime/debug"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/human"
)

// A Residual is the task of the residual kernel. Only Cost and Run are safe from many goroutines.
type Residual struct {
	plan     *plan.Residual
	sizes    [][]int
	estimate extent
	measured bool     // the estimate is that of a whole search
	sampled  float64  // the steps of the largest sample so far
	least    float64  // the bytes of the diagram, by that sample, at least
	diagram  *diagram // nil until a search has had room for it

	share       share   // if this is one part
	tried       [][]int // the sizes of the largest trial
	triedExtent extent
	parts       int     // 0 unless it is divided
	gain        float64 // the whole, over its largest part
}

func init() {
	kernels["residual"] = func(m *plan.Method, _ *Constants, sizes [][]int) Task {
		return &Residual{plan: m.Residual, sizes: sizes}
	}
}

// A Budget ends a search at the same point on every machine.
type Budget struct{ Steps, Bytes float64 }

// Covers reports whether a search of that cost ends within the budget.
func (b Budget) Covers(c Cost) bool { return c.SearchSteps <= b.Steps && c.SearchBytes <= b.Bytes }

// Unlimited is the budget of a search that must reach its end.
var Unlimited = Budget{math.Inf(1), math.Inf(1)}

// A search that has taken doubtSteps looks ahead by a sample of sampleSeconds.
const doubtSteps, sampleSeconds = 1.5e7, 0.4

// Search writes the diagram, and reports whether that is possible within a budget. It is refused
// where the room is too small: early, if a sample shows that. Under a budget the diagram is left
// unwritten instead, where the search itself fits.
func (s *Residual) Search(ctx context.Context, most Budget, room *Room) bool {
	if s.diagram != nil || s.measured && most != Unlimited {
		return true
	}
	r := newSearch(ctx, s.plan, s.sizes, most, room)
	r.share = s.share
	if most == Unlimited {
		s.Admit(ctx, room)
	}
	r.doubt = func() {
		// Few searches grow faster than this from layer to layer.
		ahead := math.Pow(max(float64(largestTotal(s.sizes))/(r.diagram.layers+1), 1), 6)
		if s.share.parts > 0 || room.Fits(r.taken*ahead) {
			return
		}
		s.Sample(ctx, sampleSeconds, room)
		const spare = 2 // a search near its budget may yet give way to another method
		if spare*s.estimate.work < most.Steps && spare*s.estimate.peak < most.Bytes {
			s.refuseUnlessFits(room, r.taken)
		}
	}
	ended := r.run()
	if !ended {
		if most == Unlimited {
			room.Refuse("the states of the residual kernel need more")
		}
		return false
	}
	s.estimate, s.least, s.measured = r.diagram.extent, r.diagram.bytes(), true
	kept := !r.dropped && room.Take(r.diagram.bytes())
	if kept {
		s.diagram = r.diagram
		if !s.plan.Staged {
			s.diagram.prune()
			s.diagram.poolFactors()
		}
		// What a long search has freed lies too scattered to serve as registers.
		const long = 16 << 20
		if s.share.parts == 0 && s.estimate.bytes() > long {
			debug.FreeOSMemory()
		}
	} else if most == Unlimited {
		s.refuseUnlessFits(room, 0)
	}
	return true
}

// Admit refuses the residual kernel that is sure not to fit a room.
func (s *Residual) Admit(ctx context.Context, room *Room) {
	if s.diagram == nil && !room.Fits(s.estimate.bytes()) {
		s.Sample(ctx, sampleSeconds, room)
		s.refuseUnlessFits(room, 0)
	}
}

func (s *Residual) refuseUnlessFits(room *Room, own float64) {
	if need := s.least; !room.Fits(need - own) {
		room.Refuse("the states of the residual kernel need at least " + human.Bytes(int64(min(need, 1<<60))) + ", and so the run more")
	}
}

func (t *extent) bytes() float64 {
	if t.packed > 0 {
		return t.packed
	}
	return 12*t.moves + 16*t.factors + 100*t.states
}

// Cost implements Task.
func (s *Residual) Cost() Cost {
	const bestLanes, move, factor = 32, 2.2, 4 // in products: moves miss the cache
	t := s.estimate
	return Cost{
		Products: move*t.moves + factor*t.factors, Registers: t.registers() + float64(len(s.sizes)), Lanes: bestLanes, RootOrder: 1,
		Parts: float64(max(s.parts, 1)), Largest: 1 / max(s.gain, 1), Threaded: s.plan.Staged,
		SearchSteps: t.work, SearchBytes: t.peak, SharedBytes: t.bytes(), Guessed: !s.measured,
	}
}

// Run implements Task, once an unlimited Search has ended. The parts of a split are tasks of their own.
func (s *Residual) Run(env *Env, _ plan.Split, _ int, out plan.Vec) { s.diagram.play(env, out) }
