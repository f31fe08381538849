package engine

import (
	"context"
	"fmt"
	"math"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
	"github.com/c2gen/c2gen/runtime/internal/bigmath"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
	"github.com/c2gen/c2gen/runtime/internal/modular"
)

// A Job computes the results at consecutive sizes.
type Job struct {
	*Needs
	Spec plan.Job

	batches  []*batch
	added    []bool // for each unit
	products atomic.Int64
	team     *bigmath.Team
	commons  commons

	tallyLock sync.Mutex
	tally     kernel.Tally

	primesOnce sync.Once
	primes     []modular.Prime
	primesErr  error
}

// A batch is the units of one cut.
type batch struct {
	*Layout
	plan.Cut
	precision int                // 0 for residues
	integers  kernel.IntegerTask // nil for residues and floats
	lanes     int64              // of all blocks
	first     int                // the number of its first unit
	cost      func() kernel.Cost // as the units find it, once they are prepared

	// The results so far, by vector and then by lane.
	residueSums []uint64
	ballSums    []ball.Ball
	parts       [][]bigmath.Factored // on integers, by part instead
}

func (b *batch) units() int64 { return (b.lanes + b.Lanes - 1) / b.Lanes * int64(b.Split.Parts) }

// New returns the job of a specification, given the layout of each of its choices.
func New(needs *Needs, spec plan.Job, layouts []*Layout) *Job {
	const mostUnits = 1 << 26
	if spec.Integers {
		needs = needs.withFactorsIn()
	}
	j, units := &Job{Needs: needs, Spec: spec, team: bigmath.NewTeam(needs.Request.Threads)}, int64(0)
	for i, c := range spec.Choices {
		l, integers := layouts[i], kernel.IntegerTask(nil)
		if spec.Integers && l.Task != nil {
			integers, l = l.OnIntegers()
		}
		for medium, cut := range c.Cuts {
			b := &batch{Layout: l, Cut: cut, lanes: int64(spec.Primes) * int64(l.Points), first: int(units)}
			b.cost = sync.OnceValue(b.Cost)
			if medium > 0 {
				b.precision, b.integers, b.lanes = spec.Precision, integers, int64(b.Points)
			}
			j.batches, units = append(j.batches, b), units+b.units()
			if units > mostUnits {
				kernel.Refuse(plan.SizeLimit, "try a smaller n", "the work has more than %d units, which is the limit", mostUnits)
			}
		}
	}
	j.added = make([]bool, units)
	return j
}

// MayRetry reports whether the job's results are rounded, from numbers whose precision may prove too low.
func (j *Job) MayRetry() bool { return j.inFloats() || j.StandIns != nil }

func (j *Job) inFloats() bool { return j.Spec.Precision > 0 }

// ExactDigits returns about how many digits the largest value has, or 0 if it is rounded.
func (j *Job) ExactDigits() float64 {
	if j.MayRetry() {
		return 0
	}
	return j.Digits
}

// locate returns a unit's batch, its lanes and its part.
func (j *Job) locate(unit int) (b *batch, from, to int64, part int) {
	b = j.batches[sort.Search(len(j.batches), func(i int) bool { return j.batches[i].first > unit })-1]
	from = int64((unit-b.first)/b.Split.Parts) * b.Lanes
	return b, from, min(from+b.Lanes, b.lanes), (unit - b.first) % b.Split.Parts
}

// Units returns their number, which may be 0.
func (j *Job) Units() int { return len(j.added) }

// Cost returns the price of a unit, in seconds on the reference core.
func (j *Job) Cost(unit int) float64 {
	b, from, to, _ := j.locate(unit)
	return b.Seconds * float64(to-from) / float64(b.Lanes)
}

// Cover says what a unit covers. The units of a job cover all of it, and nothing twice.
func (j *Job) Cover(unit int) string {
	b, from, to, part := j.locate(unit)
	medium := "residues"
	if b.precision > 0 {
		medium = "floats"
	} else if b.integers != nil {
		medium = "integers"
	}
	return fmt.Sprintf("sum %d %s %d..%d part %d/%d %s", b.Choice.Sum, medium, from, to-1, part, b.Split.Parts, b.Split.Rule)
}

func (j *Job) firstPrimes(ctx context.Context, count int) ([]modular.Prime, error) {
	return modular.ManyPrimes(ctx, j.team, j.Request.Path, uint64(j.Spec.RootOrder*j.Spec.Stride), j.avoid, count)
}

// findPrimes is put off until the job is run, as an estimate needs none.
func (j *Job) findPrimes(ctx context.Context) []modular.Prime {
	j.primesOnce.Do(func() {
		j.primes, j.primesErr = j.firstPrimes(ctx, j.Spec.Primes)
		bits := 0.0
		for _, p := range j.primes[:max(len(j.primes)-1, 0)] {
			bits += math.Log2(float64(p.P))
		}
		if j.primesErr == nil && !j.inFloats() && !j.Spec.Integers && bits < j.Bits+1 {
			j.primesErr = fmt.Errorf("there are too few primes of 50 bits with roots of unity of order %d; try a smaller n", j.Spec.RootOrder)
		}
	})
	kernel.Must(j.primesErr)
	return j.primes
}
