package choose

import (
	"context"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// mayPrune reports whether digits are asked for, and some method prunes. Where more and more
// precision has settled nothing, the value may be exactly 0 or a tie, which only all terms can show.
func (c *Chooser) mayPrune(n, precision int) bool {
	const mostExtraBits = 8000
	prunes := func(s plan.Sum) bool {
		return slices.ContainsFunc(s.Methods, func(m plan.Method) bool { return m.Prunes() })
	}
	return c.Request.Digits > 0 && precision <= engine.FirstPrecision(c.Request.Digits, n)+mostExtraBits && slices.ContainsFunc(c.Sums, prunes)
}

// prunedDraft reads the queries off the sums of the value, but for those that are too small for it. It returns nil past a limit.
func (c *Chooser) prunedDraft(ctx context.Context, from, to, precision int) (d *draft) {
	var proxies []plan.Part
	// A proxy that needs far more precision may be exactly 0, which its own sum can show.
	if c.Request.Queries && precision <= 2*engine.FirstPrecision(c.Request.Digits, to) {
		for i, sum := range c.Sums {
			for k := range sum.Proxies {
				proxies = append(proxies, plan.Part{Sum: i, Reading: len(sum.Readings) - len(sum.Proxies) + k})
			}
		}
	}
	for before := -1; len(proxies) != before; {
		before, d = len(proxies), c.newDraft(c.Needs(ctx, from, to, proxies...))
		d.prunes = true
		err := kernel.Catch(func() { d.complete(ctx, precision) })
		kernel.Check(ctx)
		if isForMemory(err) {
			kernel.Must(err)
		}
		if err != nil {
			return nil
		}
		for _, o := range d.chosen {
			small := o.SmallProxies()
			proxies = slices.DeleteFunc(slices.Clone(proxies), func(proxy plan.Part) bool { return slices.Contains(small, proxy) })
		}
	}
	return d
}
