package choose

import (
	"cmp"
	"context"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// checks is the primes that check a job on integers: the fewest that a job has.
const checks = 2

// priceIntegers prices the methods of each sum on big integers, with a check in some medium.
// It gives up where one sum has no such method, or where primes are too few to be worth the pricing.
func (d *draft) priceIntegers(ctx context.Context, checking medium) (rivals [][]*option, ok bool) {
	if !d.mayUseIntegers() {
		return nil, false
	}
	mayServe := func(m plan.Method) bool { return kernel.MayUseIntegers(&m) && !m.Searches() }
	for sum, demands := range d.needs.Demands {
		if len(demands) > 0 && !slices.ContainsFunc(d.Sums[sum].Methods, mayServe) {
			return nil, false
		}
	}
	for sum, demands := range d.needs.Demands {
		var options []*option
		for i := 0; len(demands) > 0 && i < len(d.Sums[sum].Methods); i++ {
			err := kernel.Catch(func() { options = append(options, d.onIntegers(ctx, sum, i, checking)...) })
			kernel.Check(ctx)
			if isForMemory(err) {
				kernel.Must(err)
			}
		}
		slices.SortStableFunc(options, func(a, b *option) int { return cmp.Compare(a.seconds, b.seconds) })
		if len(options) > 0 {
			rivals = append(rivals, options)
		} else if len(demands) > 0 {
			return nil, false
		}
	}
	return rivals, true
}

// onIntegers returns the option of a method, if it has one.
func (d *draft) onIntegers(ctx context.Context, sum, method int, checking medium) []*option {
	const fewTries = 100_000
	m := &d.Sums[sum].Methods[method]
	if !kernel.MayUseIntegers(m) || m.Searches() {
		return nil
	}
	l := d.needs.Layout(ctx, plan.Choice{Sum: sum, Method: method}, fewTries+len(d.needs.Demands[sum])*len(m.Groups), d.room)
	if l == nil {
		return nil
	}
	return d.layoutOnIntegers(l, checking)
}

func (d *draft) layoutOnIntegers(l *engine.Layout, checking medium) []*option {
	if l.Task == nil {
		return []*option{{Layout: l}}
	}
	task, check := l.OnIntegers()
	if task == nil {
		return nil
	}
	o, cost := &option{Layout: l, integers: task, cost: check.Cost()}, task.Cost()
	o.check = (o.cost.Products+o.cost.Setup)*d.productSeconds(o, checking) + d.Prices.Unit
	o.seconds = (cost.Work+cost.Setup)*d.Prices.Word + o.check + o.cost.SearchSteps*d.Prices.Search + d.Prices.Unit
	o.seconds *= max(1, 8*cost.Held/d.Prices.AmpleMemory)
	return []*option{o}
}

// reconsider moves a job to integers once its methods are final. A kernel that searches for its
// states is priced by a guess, so it must win on residues first, where its rivals can take over.
func (d *draft) reconsider() {
	const quick = 2 // seconds; on integers its work is one unit on one thread
	if d.integers || d.balls.precision > 0 || !d.mayUseIntegers() || !slices.ContainsFunc(d.chosen, func(o *option) bool { return o.Searches() }) {
		return
	}
	moved := *d
	moved.residues, moved.integers, moved.rivals, moved.chosen = medium{primes: checks}, true, nil, nil
	onResidues := 0.0
	for _, o := range d.chosen {
		options := d.layoutOnIntegers(o.Layout, moved.residues)
		if options == nil || o.Searches() && o.cost.Parts > 1 || options[0].integers != nil && 8*options[0].integers.Cost().Held > 2*d.Prices.TrialMemory {
			return
		}
		moved.rivals, moved.chosen, onResidues = append(moved.rivals, options), append(moved.chosen, options[0]), onResidues+o.seconds
	}
	saved := d.finishSeconds() - moved.finishSeconds()
	if cheapest(moved.rivals) < min(onResidues, quick)+saved {
		*d = moved
	}
}

func (d *draft) mayUseIntegers() bool {
	return d.Prices.Word > 0 && d.needs.Bits >= d.Prices.IntegerBits && d.StandIns == nil
}
