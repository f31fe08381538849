package choose

import (
	"context"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/engine"
)

// mayPrune reports whether digits are asked for, and some method prunes. Where more and more
// precision has settled nothing, the value may be exactly 0 or a tie, which only all terms can show.
func (c *Chooser) mayPrune(n, precision int) bool {
	const mostExtraBits = 8000
	return c.Request.Digits > 0 && precision <= engine.FirstPrecision(c.Request.Digits, n)+mostExtraBits && c.hasPruning()
}

func (c *Chooser) hasPruning() bool {
	return slices.ContainsFunc(c.Sums, func(s plan.Sum) bool {
		return slices.ContainsFunc(s.Methods, func(m plan.Method) bool { return m.Prunes() })
	})
}

// proxies lists those that some method gives, if queries or marginals are asked for.
func (c *Chooser) proxies(mayPrune bool) (proxies []plan.Part) {
	for i, sum := range c.Sums {
		isGiven := slices.ContainsFunc(sum.Methods, func(m plan.Method) bool { return m.Observables != nil && (mayPrune || !m.Prunes()) })
		for k := 0; (c.Request.Queries || c.Request.Marginals && len(c.Shares) > 0) && isGiven && k < len(sum.Proxies); k++ {
			proxies = append(proxies, plan.Part{Sum: i, Reading: sum.ProxyReading(k)})
		}
	}
	return proxies
}

// observedDraft reads the queries off the sums of the value, with all their terms.
func (c *Chooser) observedDraft(ctx context.Context, from, to, precision int, most float64) *draft {
	proxies := c.proxies(false)
	if proxies == nil {
		return nil
	}
	return c.newDraft(c.Needs(ctx, from, to, proxies...), most).complete(ctx, precision)
}

// prunedDraft reads the queries off the sums of the value, but for those that are too small for it.
func (c *Chooser) prunedDraft(ctx context.Context, from, to, precision int, most float64) (d *draft) {
	if !c.mayPrune(c.Largest(from, to), precision) {
		return nil
	}
	var proxies []plan.Part
	// A proxy that needs far more precision may be exactly 0, which its own sum can show.
	if precision <= 2*engine.FirstPrecision(c.Request.Digits, c.Largest(from, to)) {
		proxies = c.proxies(true)
	}
	for before := -1; len(proxies) != before; {
		before, d = len(proxies), c.newDraft(c.Needs(ctx, from, to, proxies...), most)
		d.prunes = true
		d.complete(ctx, precision)
		for _, o := range d.chosen {
			small := o.SmallProxies()
			proxies = slices.DeleteFunc(slices.Clone(proxies), func(proxy plan.Part) bool { return slices.Contains(small, proxy) })
		}
	}
	return d
}

// standInDraft counts exactly, with fractions in place of the powers of e. A few tries settle all but a tie, which floats can show.
func (c *Chooser) standInDraft(ctx context.Context, from, to, precision int, most float64) *draft {
	const mostExtraBits = 300
	first := engine.FirstPrecision(c.Request.Digits, c.Largest(from, to))
	if c.Generators == nil || precision > first+mostExtraBits {
		return nil
	}
	standIns := c.Approximate(from, to, engine.PrunedBits(max(precision, first), c.Largest(from, to)))
	if standIns == nil {
		return nil
	}
	rational := &Chooser{c.WithStandIns(standIns), c.Rules, c.trials}
	return rational.newDraft(rational.Needs(ctx, from, to), most).complete(ctx, 0)
}
