package engine

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// The reference core: AMD Zen 3 on the AVX2 path. Choices depend on these
// figures and never on the machine, so that all shards of a run agree.
const (
	productSeconds = 0.33e-9 // in one lane of a full block
	leastLanes     = 20      // fewer take as long: a call's overhead and latency
	ballSeconds    = 200e-9  // a real product at a few words of precision
	unitSeconds    = 20e-6   // to set up a field
	ampleMemory    = 2 << 30 // a method that needs more is avoided, if another is near
)

// A medium is the numbers in the lanes: residues modulo some primes, or balls.
type medium struct {
	primes    int // 1 for balls
	precision int // in bits; 0 for residues
}

// An option is a method with its task, priced in a medium.
type option struct {
	*layout
	task      kernel.Task // nil if no size is wanted
	constants *kernel.Constants
	cost      kernel.Cost
	seconds   float64
}

// laneSeconds returns the time of one product in each of the option's lanes.
func (o *option) laneSeconds(m medium, complexRoots bool) float64 {
	lanes := float64(m.primes) * float64(o.points)
	if m.precision == 0 {
		if !o.cost.Wide {
			lanes = max(lanes, leastLanes)
		}
		return lanes * productSeconds
	}
	bits := float64(m.precision)
	if o.points > 2 || o.cost.RootOrder > 2 {
		// Sums over roots of unity cancel, by about this many bits.
		n := float64(o.frames[len(o.frames)-1].n)
		bits, complexRoots = max(bits, n*math.Log2(n+2)), true
	}
	if complexRoots {
		lanes *= 4
	}
	return lanes * ballSeconds * (1 + math.Pow(bits/1500, 1.7))
}

// price returns the expected seconds of the option on one core.
func (o *option) price(m medium, complexRoots bool) float64 {
	if o.task == nil {
		return 0
	}
	transform := 0.0
	for _, size := range o.dims {
		transform += 4 * math.Log2(float64(size)) * float64(len(o.vectors))
	}
	seconds := (o.cost.Products+o.cost.Setup+transform)*o.laneSeconds(m, complexRoots) + o.cost.Bookkeeping + unitSeconds
	if o.cost.SharedBytes > ampleMemory {
		seconds *= o.cost.SharedBytes / ampleMemory
	}
	return seconds
}

// options prices the methods of a sum, and returns them cheapest first.
//
// Pricing takes time too. So methods are priced in rounds, the quick ones first,
// and each may spend only a share of the best price so far.
func (s *solver) options(ctx context.Context, sum *plan.Sum, demands []demand, m medium) []*option {
	const (
		instant    = 3e-4 // seconds that trials of a sweep cannot beat
		trySeconds = 4e-7 // to try one size of one group
		fewTries   = 10_000
	)
	mostTries := float64(4 * mostVectors)
	if len(demands) > 1 {
		mostTries /= 16 // a range can fall back on a job for each size
	}
	var options []*option
	var refusal error
	rival, priced := math.Inf(1), make([]bool, len(sum.Methods))
	for round := range 4 {
		sweeps, patient := round%2 == 1, round >= 2
		for i := range sum.Methods {
			method, tries := &sum.Methods[i], fewTries+len(demands)*len(sum.Methods[i].Groups)
			if patient {
				tries += int(min(mostTries, rival/trySeconds/2))
			}
			if priced[i] || (method.Sweep != nil) != sweeps || sweeps && rival < instant {
				continue
			}
			err := kernel.Catch(func() {
				if l := s.newLayout(ctx, sum, method, demands, tries); l != nil {
					o := s.newOption(ctx, l, rival)
					o.seconds = o.price(m, s.RootOrder > 0)
					options, rival = append(options, o), min(rival, o.seconds)
				}
				priced[i] = true
			})
			if kernel.Check(ctx); patient {
				refusal = cmp.Or(refusal, err)
			}
		}
	}
	if len(options) == 0 {
		if refusal == nil {
			refuse("no one method serves these sizes")
		}
		panic(kernel.Abort{Err: refusal})
	}
	slices.SortStableFunc(options, func(a, b *option) int { return cmp.Compare(a.seconds, b.seconds) })
	return options
}

func (s *solver) newOption(ctx context.Context, l *layout, rival float64) *option {
	o := &option{layout: l, constants: s.constantsOf(l.Method), cost: kernel.Cost{RootOrder: 1}}
	if len(l.vectors) == 0 {
		return o
	}
	if n := l.frames[len(l.frames)-1].n; l.Sweep != nil && n > kernel.MostElements {
		refuse("n = %d is too large for a kernel that takes one element at a time: the limit is %d", n, kernel.MostElements)
	}
	o.task = kernel.New(ctx, l.Method, o.constants, l.vectors, rival, s.trials)
	o.cost = o.task.Cost()
	o.cost.Setup += o.constants.Cost() + 200*float64(len(l.Markers)+len(l.frames)*len(l.Factors))
	o.cost.Registers += float64(len(l.Weights))
	return o
}

// confirm returns the best option. A sweep's price is a guess, so where another
// option is near, the sweep must write its tape within that one's price.
func (s *solver) confirm(ctx context.Context, options []*option) *option {
	const near = 1000
	for i, o := range options[:len(options)-1] {
		sweep, ok := o.task.(*kernel.Sweep)
		rival := options[i+1].seconds
		if !ok || s.request.EstimateOnly || rival > near*o.seconds || o.cost.SharedBytes > ampleMemory {
			return o
		}
		if sweep.Record(ctx, rival, 2*ampleMemory) {
			return o
		}
	}
	return options[len(options)-1]
}
