// Package choose prices the ways to compute some sizes, and makes a job of the
// cheapest. It asks the rules alone, never the machine, so that all shards agree.
package choose

import (
	"context"
	"fmt"
	"hash/fnv"
	"math"
	"strings"
	"time"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/cut"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// A Chooser plans the jobs of one request.
type Chooser struct {
	*engine.Problem
	*plan.Rules
	trials kernel.Trials
}

// New returns a chooser that follows some rules.
func New(p *engine.Problem, rules *plan.Rules) *Chooser { return &Chooser{p, rules, kernel.Trials{}} }

// A Choice is a job, with what was learnt in choosing it.
type Choice struct {
	*engine.Job
	Notes    []string // for -v: the kernels, the primes, the precision
	Expected Effort
}

// A medium is the numbers in the lanes: residues modulo some primes, or balls.
type medium struct {
	primes    int // 1 for balls
	precision int // in bits; 0 for residues
}

// A draft is a job whose methods are priced.
type draft struct {
	*Chooser
	needs           *engine.Needs
	room            *kernel.Room
	residues, balls medium
	integers        bool        // the residues only check them
	prunes          bool        // methods may
	most            float64     // the seconds of a job that is at hand already
	rivals          [][]*option // for each sum that is needed, cheapest first
	chosen          []*option
	begun           time.Time // only samples look at the clock
}

// Job plans the sizes from … to as one job. A precision of 0 leaves it to choose the first.
func (c *Chooser) Job(ctx context.Context, from, to, precision int) (choice *Choice, err error) {
	err = kernel.Catch(func() { choice = c.draft(ctx, from, to, precision).settle(ctx) })
	return choice, err
}

// Together returns one job for a range of sizes, or nil if a job for each size is cheaper or is needed.
func (c *Chooser) Together(ctx context.Context, from, to int) (choice *Choice, err error) {
	const quick = 0.005 // seconds that are not worth a comparison
	if !c.Grows() {
		return nil, nil // kernels take their sizes in rising order
	}
	err = kernel.Catch(func() {
		d := c.draft(ctx, from, to, 0)
		atStake := d.seconds() > quick && (!c.Prices.ByDigits || cheapest(d.rivals) > d.finishSeconds()/4)
		if atStake && d.seconds() > c.secondsApart(ctx, from, to) {
			return
		}
		// Shards must agree, whatever memory each has.
		j := d.job()
		shared, least, _ := j.Memory()
		if j.Footprint() <= c.Prices.AmpleMemory && (c.Request.Stored || shared+least <= c.Request.Memory) {
			choice = d.settle(ctx)
		}
	})
	if c.Request.Stored && isForMemory(err) {
		return nil, err
	}
	return choice, nil // the size at fault will say why
}

// secondsApart is Simpson's rule, on neighbouring sizes since odd ones may cost nothing.
func (c *Chooser) secondsApart(ctx context.Context, from, to int) float64 {
	seconds, middle := 0.0, from+(to-from+1)/2
	for i, n := range []int{middle - 1, middle, to - 1, to} {
		err := kernel.Catch(func() { seconds += []float64{2, 0.5}[i/2] * c.draft(ctx, n, n, 0).seconds() })
		if isForMemory(err) {
			kernel.Must(err)
		}
	}
	return seconds * float64(to-from+1) / 6
}

// isForMemory tells the refusals that must end the planning: going on without
// what was refused would let the limit change the choice.
func isForMemory(err error) bool {
	refusal := plan.AsRefusal(err)
	return refusal != nil && refusal.Limit == plan.MemoryLimit
}

// A way prices one kind of job. It may give up, with nil or a refusal, on one that would cost more than most.
type way func(ctx context.Context, from, to, precision int, most float64) *draft

// draft returns the cheapest way, or the first that is quick. Those that read queries off the value's sums go first, as they have fewer sums to price.
func (c *Chooser) draft(ctx context.Context, from, to, precision int) (best *draft) {
	ways, plain := []way{c.plainDraft, c.prunedDraft, c.standInDraft}, 0
	if c.proxies(true) != nil {
		ways, plain = []way{c.observedDraft, c.prunedDraft, c.plainDraft, c.standInDraft}, 2
	}
	var refusal error
	for i, price := range ways {
		most := math.Inf(1)
		if best != nil {
			most = best.seconds()
		}
		if most < c.Prices.Unpruned || i != plain && best != nil && best.isQuickAndExact() {
			continue
		}
		err := kernel.Catch(func() {
			d := price(ctx, from, to, precision, most)
			if d != nil && (best == nil || d.seconds() < most) {
				best = d
			}
		})
		kernel.Check(ctx)
		if isForMemory(err) {
			kernel.Must(err)
		}
		if i == plain {
			refusal = err
		}
	}
	if r := plan.AsRefusal(refusal); r != nil && c.Request.Digits == 0 && c.hasPruning() && !strings.Contains(r.Remedy, "-digits") {
		r.Remedy += "; with -digits 15, negligible terms can be skipped"
	}
	if best == nil {
		kernel.Must(refusal)
	}
	return best
}

// plainDraft sums every term of every sum as it stands.
func (c *Chooser) plainDraft(ctx context.Context, from, to, precision int, most float64) *draft {
	return c.newDraft(c.Needs(ctx, from, to), most).complete(ctx, precision)
}

func (c *Chooser) newDraft(needs *engine.Needs, most float64) *draft {
	d := &draft{Chooser: c, needs: needs, most: most, room: kernel.NewRoom(c.Request.Memory, 0)}
	d.room.Threads = c.Request.Threads
	return d
}

// complete takes the cheapest method of each sum.
func (d *draft) complete(ctx context.Context, precision int) *draft {
	d.chooseMedium(ctx, precision)
	for _, options := range d.rivals {
		d.chosen = append(d.chosen, options[0])
	}
	d.rootOrder() // it may be past the limit
	return d
}

// quickSeconds are those of an exact result that is then rounded, without a look at floats.
const quickSeconds = 0.2

func (d *draft) isQuickAndExact() bool { return d.balls.precision == 0 && d.seconds() < quickSeconds }

// chooseMedium takes residues where the result is exact and that is asked for, or is cheap.
func (d *draft) chooseMedium(ctx context.Context, precision int) {
	// witnesses are the primes that tell an exact 0, or an exact tie, from what a ball cannot tell it from.
	const witnesses = 4
	exact, n := math.Inf(1), d.needs.Most
	switch {
	case d.Numbers == plan.Real || d.prunes:
	case d.needs.Digits <= engine.MostDigits:
		exact = d.chooseExact(ctx)
		if d.Request.Digits == 0 || exact < quickSeconds || d.StandIns != nil {
			return
		}
	case d.Request.Digits == 0 || d.StandIns != nil:
		kernel.Refuse(plan.SizeLimit, "-digits 15 gives it rounded",
			"at n = %d the value may have %.3g digits, and the limit for an exact one is %d", n, d.needs.Digits, engine.MostDigits)
	}
	if precision == 0 {
		precision = engine.FirstPrecision(d.Request.Digits, n)
	}
	if precision > engine.MostPrecision {
		if math.IsInf(exact, 1) {
			kernel.Refuse(plan.SizeLimit, "try a smaller n, or fewer digits",
				"at n = %d the digits need more than %d bits of precision, which is the limit", n, engine.MostPrecision)
		}
		return
	}
	balls := medium{1, precision}
	rivals := d.price(ctx, balls)
	if 4*cheapest(rivals) < exact {
		d.residues, d.balls, d.rivals, d.integers = medium{primes: witnesses}, balls, rivals, false
	}
}

// chooseExact takes residues or integers, and returns their price.
func (d *draft) chooseExact(ctx context.Context) float64 {
	const (
		primeBits = 49.9
		wider     = 2 // residues are so much quicker on a processor with wider vectors, and integers are not
	)
	onIntegers, checking := math.Inf(1), medium{primes: checks}
	rivals, ok := d.priceIntegers(ctx, checking)
	if ok {
		d.residues, d.integers = checking, true
		onIntegers = cheapest(rivals) + d.finishSeconds()
	}
	// One prime more holds the sign, and another checks the result.
	d.residues, d.integers = medium{primes: int((d.needs.Bits+1)/primeBits) + 2}, false
	if d.finishSeconds() < onIntegers {
		d.rivals = d.price(ctx, d.residues)
		if cheapest(d.rivals)/wider+d.finishSeconds() <= onIntegers {
			return cheapest(d.rivals) + d.finishSeconds()
		}
	}
	d.residues, d.integers, d.rivals = checking, true, rivals
	return onIntegers
}

// price leaves out what comes after the sums that already cost more than the job at hand. The draft then loses to that.
func (d *draft) price(ctx context.Context, m medium) (rivals [][]*option) {
	for sum, demands := range d.needs.Demands {
		if len(demands) > 0 && cheapest(rivals) <= d.most {
			kernel.Must(d.Blame(d.Sums[sum].Line, func() { rivals = append(rivals, d.options(ctx, sum, m)) }))
		}
	}
	return rivals
}

func cheapest(rivals [][]*option) float64 {
	seconds := 0.0
	for _, options := range rivals {
		seconds += options[0].seconds
	}
	return seconds
}

// finishSeconds prices the work outside the units: to find the primes and to turn residues into digits.
func (d *draft) finishSeconds() float64 {
	size, orders, digitSeconds := max(d.needs.Digits, 1), 0.0, d.Prices.Print
	if !d.integers {
		digitSeconds += d.Prices.Rebuild
	}
	if d.balls.precision > 0 {
		size = 1
		if d.AllOrders {
			orders = float64(d.needs.Most) * d.Prices.Float
		}
	}
	values := float64((d.needs.To - d.needs.From + 1) * d.Goals())
	if d.Prices.ByDigits && d.balls.precision == 0 {
		values = d.needs.AllDigits / size
	}
	return orders + float64(d.residues.primes)*d.Prices.Prime + values*digitSeconds*size*math.Log2(size+1)
}

// seconds returns the price of the whole job.
func (d *draft) seconds() float64 { return cheapest(d.rivals) + d.finishSeconds() + 5*d.Prices.Unit }

// settle makes the choice of methods final.
func (d *draft) settle(ctx context.Context) *Choice {
	if products, ok := plan.Budget(ctx); ok && d.seconds() > products*d.Prices.Product {
		kernel.Must(plan.OverBudget())
	}
	d.begun = time.Now()
	for i, options := range d.rivals {
		kernel.Must(d.Blame(d.Sums[options[0].Choice.Sum].Line, func() { d.chosen[i] = d.confirm(ctx, i) }))
	}
	d.reconsider()
	return &Choice{d.job(), d.notes(), d.effort()}
}

func (d *draft) rootOrder() int64 {
	order := int64(max(d.RootOrder, 1))
	include := func(o *option, more int64) {
		order = plan.LCM(order, more)
		if order > engine.MostRootOrder {
			kernel.Must(d.Blame(d.Sums[o.Choice.Sum].Line, func() {
				kernel.Refuse(plan.SizeLimit, "try a smaller n", "at n = %d the kernel needs roots of unity of an order past the limit of 2^36", d.needs.To)
			}))
		}
	}
	for _, o := range d.chosen {
		if o.Task != nil {
			include(o, o.cost.RootOrder)
			for _, points := range o.Choice.Points {
				include(o, int64(points.Count))
			}
		}
	}
	return order
}

// job writes down the choices so far, and has them cut into units.
func (d *draft) job() *engine.Job {
	spec := plan.Job{
		From: d.needs.From, To: d.needs.To, Goals: d.Goals(),
		Primes: d.residues.primes, RootOrder: d.rootOrder(), Stride: 1, Precision: d.balls.precision, Integers: d.integers,
		StandIns: d.StandIns, Proxies: d.needs.Proxies,
	}
	if spec.Precision > 0 { // no file may know its witnesses
		spec.Stride += d.arbitrary(-1, min(1<<24, 1<<38/spec.RootOrder))
	}
	total := 0.0
	for _, o := range d.chosen {
		total += o.seconds
	}
	cutter := cut.New(d.Rules, total, d.Request.Stored)
	var layouts []*engine.Layout
	for _, o := range d.chosen {
		choice := o.Choice
		for _, m := range d.media(o) {
			if !o.IsWitnessed() && m.precision == 0 {
				choice.Cuts = append(choice.Cuts, plan.Cut{Lanes: int64(m.primes), Split: kernel.Whole, Seconds: d.Prices.Unit})
				continue
			}
			choice.Cuts = append(choice.Cuts, cutter.Cut(cut.Work{
				Task: o.Task, Cost: o.cost, Lanes: int64(m.primes) * int64(o.Points), Floats: m.precision > 0,
				Product: d.productSeconds(o, m), Seconds: o.seconds,
			}))
		}
		if o.integers != nil {
			choice.Cuts = cutter.CutIntegers(o.integers, int64(d.residues.primes), o.check)
		}
		spec.Choices, layouts = append(spec.Choices, choice), append(layouts, o.Layout)
	}
	return engine.New(d.needs, spec, layouts)
}

// media lists those in whose lanes an option is computed.
func (d *draft) media(o *option) []medium {
	if o.Task == nil || o.integers != nil {
		return nil
	}
	return []medium{d.residues, d.balls}[:1+d.balls.primes]
}

// arbitrary returns a number below the limit that a file's author cannot aim at,
// since any change to the file changes it.
func (c *Chooser) arbitrary(purpose int, limit int64) int64 {
	hash := fnv.New64a()
	_, _ = fmt.Fprint(hash, purpose, c.Fingerprint) // a hash takes every write
	return int64(hash.Sum64() >> 8 % uint64(limit))
}
