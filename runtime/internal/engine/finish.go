package engine

import (
	"context"
	"math"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/bigmath"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
	"github.com/c2gen/c2gen/runtime/internal/number"
)

// Finish turns the added units into results. Where the precision did not
// settle every digit, it returns instead the one to try next.
func (j *Job) Finish(ctx context.Context) (results []Result, precision int, err error) {
	if slices.Contains(j.added, false) {
		return nil, 0, errTiling
	}
	err = kernel.Catch(func() {
		r := j.newReadout(ctx)
		residues := j.outputResidues(ctx, r)
		switch {
		case j.inFloats():
			results, precision = j.round(ctx, r, residues)
		case j.StandIns != nil:
			integers := make([]*big.Int, len(r.outputs))
			j.rebuild(ctx, r, residues, func(_ bigmath.Calc, i int, x *big.Int) { integers[i] = x })
			results, precision = j.roundStandIns(ctx, r, integers)
		default:
			results = j.exactResults(ctx, r, residues)
		}
	})
	return results, precision, err
}

func (j *Job) batchesIn(precision int) []*batch {
	return slices.DeleteFunc(slices.Clone(j.batches), func(b *batch) bool { return b.precision != precision || b.integers != nil })
}

// outputResidues returns each output modulo each prime: over its scale if the job is exact.
func (j *Job) outputResidues(ctx context.Context, r *readout) [][]uint64 {
	primes, batches := j.findPrimes(ctx), j.batchesIn(0)
	registers := len(r.outputs) + r.slots
	for _, b := range batches {
		registers += 3 * b.Points
	}
	block := min(max((1<<20)/(registers+1)/kernel.VectorLanes, 1), 32) * kernel.VectorLanes
	residues := make([][]uint64, len(r.outputs))
	for i := range residues {
		residues[i] = make([]uint64, len(primes))
	}
	j.inParallel((len(primes)+block-1)/block, func(index int) {
		from, to := index*block, min((index+1)*block, len(primes))
		f, lanes := j.residueField(primes[from:to]), make([]uint64, to-from)
		env := kernel.NewEnv(ctx, f, j.Program)
		outputs := r.follow(env, batches, func(dst plan.Vec, b *batch, vector, point int) {
			for i := range lanes {
				lanes[i] = b.residueSums[vector*int(b.lanes)+(from+i)*b.Points+point]
			}
			f.Load(dst, lanes)
		})
		if !j.inFloats() {
			j.unscale(env, r, outputs)
		}
		kernel.Must(f.Err())
		for i := range residues {
			f.Store(residues[i][from:to], outputs.At(i))
		}
		f.Release()
	})
	return residues
}

// unscale divides each output by its known factors, which leaves an integer.
func (j *Job) unscale(env *kernel.Env, r *readout, outputs plan.Vec) {
	factor, bases, inverses := env.Alloc(1), env.Alloc(len(j.bases)+1), env.Alloc(len(j.bases)+1)
	for i, base := range j.bases {
		env.SetRat(bases.At(i), new(big.Rat).SetInt(base))
		env.Inv(inverses.At(i), bases.At(i))
	}
	for i, o := range r.outputs {
		if i == 0 || o.n != r.outputs[i-1].n || o.goal != r.outputs[i-1].goal {
			env.SetInt(factor, 1)
			for b, exponent := range j.scaleAt(o).exponents {
				env.MulPow(factor, inverses.At(b), uint64(max(exponent, 0)))
				env.MulPow(factor, bases.At(b), uint64(max(-exponent, 0)))
			}
			// Of the n! orders, only the places of the constants are not a known factor.
			size, placed := j.ordering(o.n)
			for c := 0; j.AllOrders && c < placed; c++ {
				env.MulInt(factor, size-c)
			}
		}
		env.Tick(1)
		env.Mul(outputs.At(i), outputs.At(i), factor)
	}
}

// fromResidues returns a function that gives an output over its scale, from as many primes as its size needs, but never the last.
func (j *Job) fromResidues(primes []uint64, r *readout, residues [][]uint64) func(c bigmath.Calc, output int) *big.Int {
	const trees = 16 // of rising size: the early values of a range need few primes
	var crts [trees]*bigmath.CRT
	last := len(primes) - 1
	length := func(tree int) int { return (last*(tree+1) + trees - 1) / trees }
	for tree := range crts {
		crts[tree] = bigmath.NewCRT(primes[:length(tree)])
	}
	return func(c bigmath.Calc, i int) *big.Int {
		bits, tree := j.scaleAt(r.outputs[i]).bits, 0
		for tree < trees-1 && float64(length(tree))*math.Log2(float64(primes[last])) < bits+2 {
			tree++
		}
		return crts[tree].Rebuild(c, residues[i][:length(tree)])
	}
}

func (j *Job) scaleAt(o output) scale { return j.scales[o.n-j.From][o.goal] }

// rebuild finds each output over its scale, checks it by the last prime, and hands it on.
func (j *Job) rebuild(ctx context.Context, r *readout, residues [][]uint64, take func(c bigmath.Calc, output int, x *big.Int)) {
	var primes []uint64
	for _, p := range j.findPrimes(ctx) {
		primes = append(primes, p.P)
	}
	var integer func(c bigmath.Calc, output int) *big.Int
	if j.Spec.Integers {
		integer = j.fromIntegers(ctx, r)
	} else {
		integer = j.fromResidues(primes, r, residues)
	}
	last := len(primes) - 1
	kernel.Must(j.team.Do(ctx, func(c bigmath.Calc) {
		factorials := j.knownFactorials(c)
		c.Each(0, len(r.outputs), 10*int(j.Bits/64+1), func(i int) {
			x, o := integer(c, i), r.outputs[i]
			if x == nil || bigmath.Residue(x, primes[last]) != residues[i][last] || float64(x.BitLen()) > j.scaleAt(o).bits+1 {
				kernel.Must(kernel.ErrCheck)
			}
			if j.AllOrders {
				x = c.Mul(x, factorials[o.n-j.From])
			}
			take(c, i, x)
		})
	}))
}

// exactResults gives each output back its known factors.
func (j *Job) exactResults(ctx context.Context, r *readout, residues [][]uint64) []Result {
	values, unscaled := make([]number.Number, len(r.outputs)), make([]number.Number, j.To-j.From+1)
	j.rebuild(ctx, r, residues, func(c bigmath.Calc, i int, x *big.Int) {
		o := r.outputs[i]
		exponents := j.scaleAt(o).exponents
		switch {
		case o.goal == 0 && j.Request.Marginals:
			unscaled[o.n-j.From] = number.ScaledBy(c, x, nil, nil)
		case j.keyOf(o) != nil: // these may be many, so what they have in common with the value stays out
			exponents = slices.Clone(exponents)
			for b, common := range j.scales[o.n-j.From][0].exponents {
				exponents[b] -= common
			}
		}
		if x.Sign() != 0 {
			values[i] = number.ScaledBy(c, x, j.bases, exponents)
		}
	})
	return j.collect(r, func(i int) number.Number { return values[i] }, func(i, whole int) number.Number {
		if o := r.outputs[i]; j.keyOf(o) != nil {
			return number.Ratio(values[i], unscaled[o.n-j.From])
		}
		return number.Ratio(values[i], values[whole])
	})
}

// knownFactorials returns, for each size, the orders of the unnamed elements if all orders count.
func (j *Job) knownFactorials(c bigmath.Calc) (factorials []*big.Int) {
	for n, before := j.From, 0; j.AllOrders && n <= j.To; n++ {
		size, placed := j.ordering(n)
		if n == j.From {
			factorials = append(factorials, c.Factorial(size-placed))
		} else {
			factorials = append(factorials, c.Mul(factorials[len(factorials)-1], new(big.Int).MulRange(int64(before+1), int64(size-placed))))
		}
		before = size - placed
	}
	return factorials
}

// collect arranges the outputs as results, given the value of each and its ratio to another.
func (j *Job) collect(r *readout, value func(i int) number.Number, ratio func(i, whole int) number.Number) []Result {
	var results []Result
	for whole, end := 0, 0; whole < len(r.outputs); whole = end {
		n, keyed := r.outputs[whole].n, map[string]int{}
		result := Result{N: n, Count: value(whole), Domains: j.SizeAt(n).Domains}
		for end = whole + 1; end < len(r.outputs) && r.outputs[end].goal > 0; end++ {
			switch o := r.outputs[end]; {
			case result.Count.Sign() == 0:
			case j.keyOf(o) != nil:
				keyed[string(appendKey(nil, j.keyOf(o)...))] = end
			case !j.isTable(o.goal):
				result.Queries = append(result.Queries, ratio(end, whole))
			default:
				if weight := value(end); weight.Sign() != 0 {
					result.Distribution = append(result.Distribution, Row{o.row, weight, ratio(end, whole)})
				}
			}
		}
		if j.Request.Marginals && result.Count.Sign() != 0 {
			j.list(&result, keyed, func(i int) number.Number { return ratio(i, whole) })
		}
		results = append(results, result)
	}
	return results
}

// inParallel does some tasks on the request's threads, and passes on the first panic.
func (j *Job) inParallel(tasks int, do func(i int)) {
	var next atomic.Int64
	var failure atomic.Pointer[any]
	var group sync.WaitGroup
	work := func() {
		defer group.Done()
		defer func() {
			if r := recover(); r != nil {
				failure.CompareAndSwap(nil, &r)
			}
		}()
		for i := int(next.Add(1)) - 1; i < tasks && failure.Load() == nil; i = int(next.Add(1)) - 1 {
			do(i)
		}
	}
	threads := max(1, min(j.Request.Threads, tasks))
	group.Add(threads)
	for range threads - 1 {
		go work()
	}
	work()
	group.Wait()
	if failure.Load() != nil {
		panic(*failure.Load())
	}
}
