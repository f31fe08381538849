package choose

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// An option is a method's layout, priced in a medium.
type option struct {
	*engine.Layout
	cost     kernel.Cost // as it was priced: a later search does not change it
	seconds  float64
	integers kernel.IntegerTask // if it is computed on those; cost is then that of its check
	check    float64            // the seconds of that
	raced    bool               // its search had to end within a rival's price
}

// How a method is priced, from the quickest on.
const (
	byFormula = iota
	bySurvey
	byTrials
	paces
)

func paceOf(m *plan.Method) int {
	switch {
	case m.Prunes():
		return bySurvey
	case m.Searches():
		return byTrials
	}
	return byFormula
}

// options prices the methods of a sum, and returns them cheapest first.
//
// Pricing takes time too. So methods are priced in rounds, the quick ones first,
// and each may spend only a fraction of the best price so far.
func (d *draft) options(ctx context.Context, sum int, m medium) []*option {
	const (
		instant    = 3e-4 // seconds that trials of the residual kernel cannot beat
		trySeconds = 4e-7 // to try one size of one group
		fewTries   = 10_000
	)
	methods, sizes, mostTries := d.Sums[sum].Methods, len(d.needs.Demands[sum]), float64(4*engine.MostVectors)
	if sizes > 1 {
		mostTries /= 16 // a range can fall back on a job for each size
	}
	var options []*option
	var refusal error
	rival, priced := d.most, make([]bool, len(methods))
	for round := range 2 * paces {
		patient := round >= paces
		for i := range methods {
			tries := fewTries + sizes*len(methods[i].Groups)
			if patient {
				tries += int(min(mostTries, rival/trySeconds/2))
			}
			if priced[i] || paceOf(&methods[i]) != round%paces || round%paces != byFormula && rival < instant || methods[i].Prunes() && !d.prunes {
				continue
			}
			err := kernel.Catch(func() {
				l := d.needs.Layout(ctx, d.choosePoints(ctx, sum, i), tries, d.room)
				if l != nil {
					o := d.newOption(ctx, l, m, rival)
					options, rival = append(options, o), min(rival, o.seconds)
				}
				priced[i] = true
			})
			kernel.Check(ctx)
			if isForMemory(err) {
				kernel.Must(err)
			}
			if patient {
				refusal = cmp.Or(refusal, err)
			}
		}
	}
	if len(options) == 0 {
		kernel.Must(refusal)
		kernel.Refuse(plan.SizeLimit, "ask for one size at a time", "no one method serves these sizes")
	}
	slices.SortStableFunc(options, func(a, b *option) int { return cmp.Compare(a.seconds, b.seconds) })
	return options
}

// choosePoints gives a marker whose statistic is only tested modulo a number so many points,
// unless the kernel would divide by 0 at one. The others get a shift, and their count later.
func (d *draft) choosePoints(ctx context.Context, sum, method int) plan.Choice {
	const mostLanes, leastShift = 4096, 1 << 30
	m, demands := &d.Sums[sum].Methods[method], d.needs.Demands[sum]
	shifted, lanes := plan.Choice{Sum: sum, Method: method}, 1
	periodic := shifted
	for i, marker := range m.Markers {
		points := plan.Points{Count: 1, Shift: leastShift + d.arbitrary(i, leastShift)}
		shifted.Points = append(shifted.Points, points)
		period, saves := d.Period(&d.Sums[sum], m, marker, demands[len(demands)-1].N)
		if saves && lanes*period <= mostLanes {
			points, lanes = plan.Points{Count: period}, lanes*period
		}
		periodic.Points = append(periodic.Points, points)
	}
	if slices.Equal(periodic.Points, shifted.Points) || !d.CanDivide(ctx, m, periodic.Points) {
		return shifted
	}
	return periodic
}

func (d *draft) newOption(ctx context.Context, l *engine.Layout, m medium, rival float64) *option {
	o := &option{Layout: l}
	if l.Task == nil {
		return o
	}
	if residual, ok := l.Task.(kernel.Searcher); ok {
		residual.Guess(ctx, d.trials, rival, d.Prices, d.room)
	}
	if pruner, ok := l.Task.(kernel.Pruner); ok {
		pruner.Survey(ctx, engine.PrunedBits(m.precision, d.needs.Most))
	}
	isFirst := m.precision == engine.FirstPrecision(d.Request.Digits, d.needs.Most)
	l.Choice.Quads = d.Prices.Quad > 0 && isFirst && engine.PrunedBits(m.precision, d.needs.Most) <= ball.QuadFieldBits && l.SuitsQuads()
	o.cost = l.Cost()
	if o.cost.Ungrouped != nil && !d.Prices.ByGroups {
		o.cost.Products, o.cost.Parts = o.cost.Ungrouped[0], o.cost.Ungrouped[1]
	}
	o.seconds = (o.cost.Products+o.cost.Setup+o.transform())*d.productSeconds(o, m) + o.cost.SearchSteps*d.Prices.Search + d.Prices.Unit
	if o.cost.SharedBytes > d.Prices.AmpleMemory {
		o.seconds *= o.cost.SharedBytes / d.Prices.AmpleMemory
	}
	return o
}

// transform returns the products that turn the values at the marker points into coefficients.
func (o *option) transform() (products float64) {
	for _, points := range o.Choice.Points {
		products += 4 * math.Log2(float64(points.Count)) * float64(len(o.Vectors))
	}
	return products
}

// productSeconds returns the price of one product in each of an option's lanes.
func (c *Chooser) productSeconds(o *option, m medium) float64 {
	lanes := float64(m.primes) * float64(o.Points)
	switch {
	case m.precision == 0 && !o.IsWitnessed():
		return 0
	case o.Prunes():
		return 1e-9
	case o.Choice.Quads:
		return c.Prices.Quad
	}
	if m.precision == 0 {
		if !o.cost.Wide {
			lanes = max(lanes, c.Prices.LeastLanes)
		}
		return lanes * c.Prices.Product
	}
	bits, cancels := float64(m.precision), o.Points > 2 || o.cost.RootOrder > 2
	if n := float64(o.Largest()); cancels {
		bits = max(bits, n*math.Log2(n+2)) // sums over roots of unity lose about so many
	}
	if cancels || c.RootOrder > 0 {
		lanes *= 4 // the numbers are complex
	}
	return lanes * c.Prices.Float * (1 + math.Pow(bits/1500, 1.7))
}

// confirm returns the best option of the sum after so many. The price of the residual kernel is a guess, so where
// another option is near, its search must end within that one's price. For an estimate a sample decides.
func (d *draft) confirm(ctx context.Context, done int) *option {
	const near = 1000
	options := d.rivals[done]
	for i, o := range options {
		if d.divide(ctx, o) {
			if i == len(options)-1 || d.winsInParts(ctx, o, options[i+1].seconds) {
				return o
			}
			continue
		}
		residual, ok := o.Task.(kernel.Searcher)
		if ok && o.cost.Guessed && d.Request.Sampling > 0 {
			const least = 0.002 // seconds
			residual.Sample(ctx, max(least, (d.Request.Sampling-time.Since(d.begun).Seconds())/float64(len(d.rivals)-done+i)), d.room)
		}
		if !ok || i == len(options)-1 || options[i+1].seconds > near*o.seconds || o.cost.SharedBytes > d.Prices.AmpleMemory {
			return o
		}
		o.raced = true
		budget := kernel.Budget{Steps: options[i+1].seconds / d.Prices.Search, Bytes: 2 * d.Prices.AmpleMemory}
		wins := d.Request.EstimateOnly && budget.Covers(o.Cost()) || !d.Request.EstimateOnly && residual.Search(ctx, budget, d.room)
		if wins {
			return o
		}
	}
	panic("choose: no option")
}

// divide lets the search of an option be cut into parts, if that is worth it.
func (d *draft) divide(ctx context.Context, o *option) bool {
	divider, ok := o.Task.(kernel.Divider)
	if !ok || o.integers != nil || !divider.Divide(ctx, d.Prices, d.room) {
		return false
	}
	o.cost.Parts = divider.Cost().Parts
	return true
}

// winsInParts compares a divided search with a rival's seconds. No shard may do all of it, so longer trials decide.
func (d *draft) winsInParts(ctx context.Context, o *option, rival float64) bool {
	const near = 30
	if rival > near*o.seconds || d.Request.EstimateOnly {
		return true
	}
	o.Task.(kernel.Divider).Refine(ctx, d.trials, rival, d.Prices, d.room)
	return o.Cost().SearchSteps*d.Prices.Search <= rival
}
