package engine

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/human"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
	"github.com/c2gen/c2gen/runtime/internal/modular"
)

const (
	mostDigits    = 300_000_000
	mostPrecision = 1 << 22
	primeBits     = 49.9
	// witnesses are the primes that tell an exact 0, or an exact tie, from what
	// a ball cannot tell it from.
	witnesses = 4
)

// A Job computes the results at consecutive sizes. It implements work.Job.
type Job struct {
	From, To int
	Digits   float64  // about how many decimal digits the largest exact value has; 0 if unknown
	Notes    []string // for -v: the kernels chosen, the primes, the precision
	MayRetry bool     // whether Finish can return another job

	*solver
	terms   [][][]*plan.Term // by n and by goal, those that are not 0 for their tests on n
	scales  [][]scale
	bits    float64 // the most of any scale
	demands [][]demand

	residues, balls medium
	rivals          [][]*option // for each sum, cheapest first
	chosen          []*option
	rootOrder       int
	batches         []*batch
	units           int
	products        atomic.Int64

	primesOnce sync.Once
	primes     []modular.Prime
	primesErr  error
}

// plan prices a job. A precision of 0 leaves it to choose the first.
func (s *solver) plan(ctx context.Context, from, to, precision int) (*Job, error) {
	j := &Job{From: from, To: to, solver: s, demands: make([][]demand, len(s.Sums))}
	err := kernel.Catch(func() {
		for n := from; n <= to; n++ {
			kernel.Check(ctx)
			j.addSize(n)
		}
		j.chooseMedium(ctx, precision)
		for _, options := range j.rivals {
			j.chosen = append(j.chosen, slices.Concat(options, []*option{nil})[0])
		}
		j.cut()
	})
	return j, err
}

// addSize notes what the goals need at n.
func (j *Job) addSize(n int) {
	var terms [][]*plan.Term
	var scales []scale
	bounds := map[plan.Part]float64{}
	for _, goal := range j.goals {
		var active []*plan.Term
		for i := range goal {
			if j.filter(goal[i].When, n).passes(nil) {
				active = append(active, &goal[i])
				for _, part := range goal[i].Parts {
					j.demand(part, n)
				}
			}
		}
		if terms = append(terms, active); j.Kind != plan.Real {
			sc := j.scaleOf(active, n, bounds)
			scales, j.bits, j.Digits = append(scales, sc), max(j.bits, sc.bits), max(j.Digits, sc.digits)
		}
	}
	j.terms, j.scales = append(j.terms, terms), append(j.scales, scales)
}

func (j *Job) demand(part plan.Part, n int) {
	demands := j.demands[part.Sum]
	if len(demands) == 0 || demands[len(demands)-1].n != n {
		demands = append(demands, demand{n: n})
	}
	if last := &demands[len(demands)-1]; !slices.Contains(last.readings, part.Reading) {
		last.readings = append(last.readings, part.Reading)
	}
	j.demands[part.Sum] = demands
}

// chooseMedium takes residues where the result is exact and that is asked for, or is cheap.
func (j *Job) chooseMedium(ctx context.Context, precision int) {
	const quick = 0.2 // seconds
	exact := math.Inf(1)
	switch {
	case j.Kind == plan.Real:
	case j.Digits <= mostDigits:
		// One prime more holds the sign, and another checks the result.
		j.residues = medium{primes: int((j.bits+1)/primeBits) + 2}
		j.rivals = j.price(ctx, j.residues)
		if exact = cheapest(j.rivals) + j.FinishSeconds(); j.request.Digits == 0 || exact < quick {
			return
		}
	case j.request.Digits == 0:
		refuse("at n = %d the value may have %.3g digits, and the limit for an exact one is %d; -digits 15 gives it rounded", j.To, j.Digits, mostDigits)
	}
	if precision == 0 {
		precision = 64 + int(float64(j.request.Digits)*math.Ln10/math.Ln2+4*math.Log2(float64(j.To)+1))
	}
	if precision > mostPrecision {
		if math.IsInf(exact, 1) {
			refuse("at n = %d the digits need more than %d bits of precision, which is the limit", j.To, mostPrecision)
		}
		return
	}
	balls := medium{1, precision}
	if rivals := j.price(ctx, balls); 4*cheapest(rivals) < exact {
		j.residues, j.balls, j.rivals, j.MayRetry, j.Digits = medium{primes: witnesses}, balls, rivals, true, 0
	}
}

func (j *Job) price(ctx context.Context, m medium) [][]*option {
	rivals := make([][]*option, len(j.Sums))
	for i, demands := range j.demands {
		if len(demands) > 0 {
			rivals[i] = j.options(ctx, &j.Sums[i], demands, m)
		}
	}
	return rivals
}

func cheapest(rivals [][]*option) float64 {
	seconds := 0.0
	for _, options := range rivals {
		if len(options) > 0 {
			seconds += options[0].seconds
		}
	}
	return seconds
}

// FinishSeconds estimates the time outside the units: to find the primes and to turn residues into digits.
func (j *Job) FinishSeconds() float64 {
	const primeSeconds, digitSeconds = 4e-6, 1.5e-8
	size, orders := max(j.Digits, 1), 0.0
	if j.MayRetry && j.AllOrders {
		orders = float64(j.To) * ballSeconds
	}
	return orders + float64(j.residues.primes)*primeSeconds + float64((j.To-j.From+1)*len(j.goals))*digitSeconds*size*math.Log2(size+1)
}

// seconds returns the expected time of the whole job on one core.
func (j *Job) seconds() float64 { return cheapest(j.rivals) + j.FinishSeconds() + 5*unitSeconds }

// settle makes the choice of methods final.
func (j *Job) settle(ctx context.Context) error {
	return kernel.Catch(func() {
		for i, options := range j.rivals {
			if len(options) > 0 {
				j.chosen[i] = j.confirm(ctx, options)
			}
		}
		j.cut()
		j.describe()
	})
}

func (j *Job) describe() {
	const mostNotes = 24
	for i, o := range j.chosen {
		if o == nil || o.task == nil || len(j.Notes) >= mostNotes {
			continue
		}
		j.Notes = append(j.Notes, fmt.Sprintf("sum %d, in about %s by %s", i+1, human.Duration(o.seconds), o.Name))
		for _, rival := range j.rivals[i] {
			if rival != o {
				j.Notes = append(j.Notes, fmt.Sprintf("  rather than %s by %s", human.Duration(rival.seconds), rival.Name))
			}
		}
	}
	if j.MayRetry {
		j.Notes = append(j.Notes, fmt.Sprintf("floats of %d bits with an error bound", j.balls.precision))
	} else {
		j.Notes = append(j.Notes, fmt.Sprintf("%d primes for at most %.0f bits", j.residues.primes, j.bits))
	}
}

// Identity implements work.Job.
func (j *Job) Identity() string {
	id := fmt.Sprintf("goals=%d primes=%d order=%d precision=%d", len(j.goals), j.residues.primes, j.rootOrder, j.balls.precision)
	for _, b := range j.batches {
		method := slices.IndexFunc(j.Sums[b.index].Methods, func(m plan.Method) bool { return &m.Weights[0] == &b.Weights[0] })
		id += fmt.Sprintf(" %d.%d:%dx%v/%d/%d", b.index, method, len(b.vectors), b.dims, b.unitLanes, b.parts)
	}
	return id
}

// findPrimes is put off until the job is run, as an estimate needs none.
func (j *Job) findPrimes(ctx context.Context) []modular.Prime {
	j.primesOnce.Do(func() {
		order := j.rootOrder
		if j.MayRetry { // no file may know its witnesses
			const witnessChoice = -1
			order *= 1 + j.arbitrary(witnessChoice, min(1<<24, 1<<38/order))
		}
		j.primes, j.primesErr = modular.Primes(ctx, uint64(order), j.avoid, 0, j.residues.primes-1)
		bits := 0.0
		for _, p := range j.primes[:max(len(j.primes)-1, 0)] {
			bits += math.Log2(float64(p.P))
		}
		if j.primesErr == nil && !j.MayRetry && bits < j.bits+1 {
			j.primesErr = fmt.Errorf("there are too few primes of 50 bits with roots of unity of order %d", j.rootOrder)
		}
	})
	if j.primesErr != nil {
		panic(kernel.Abort{Err: j.primesErr})
	}
	return j.primes
}
