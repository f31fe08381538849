package choose

import (
	"cmp"
	"context"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// priceIntegers prices the methods of each sum on big integers, with a check in some medium.
// It gives up where one sum has no such method, or where primes are too few to be worth the pricing.
func (d *draft) priceIntegers(ctx context.Context, checking medium) (rivals [][]*option, ok bool) {
	if d.Prices.Word == 0 || d.needs.Bits < d.Prices.IntegerBits {
		return nil, false
	}
	mayServe := func(m plan.Method) bool { return kernel.MayUseIntegers(&m) }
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
	if !kernel.MayUseIntegers(m) {
		return nil
	}
	l := d.needs.Layout(ctx, plan.Choice{Sum: sum, Method: method}, fewTries+len(d.needs.Demands[sum])*len(m.Groups), d.room)
	switch {
	case l == nil:
		return nil
	case l.Task == nil:
		return []*option{{Layout: l}}
	}
	task, check := l.OnIntegers()
	if task == nil {
		return nil
	}
	o, cost := &option{Layout: l, integers: task, cost: check.Cost()}, task.Cost()
	o.check = (o.cost.Products+o.cost.Setup)*d.productSeconds(o, checking) + d.Prices.Unit
	o.seconds = (cost.Work+cost.Setup)*d.Prices.Word + o.check + d.Prices.Unit
	o.seconds *= max(1, 8*cost.Held/d.Prices.AmpleMemory)
	return []*option{o}
}
