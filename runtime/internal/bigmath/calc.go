// Package bigmath does integer arithmetic at millions of bits in near-linear
// time, where math/big alone would be slow and could not be interrupted.
package bigmath

import (
	"context"
	"math/big"
	"math/bits"
	"sync/atomic"
)

// A Calc does arithmetic. The zero Calc uses one thread and never stops early;
// Do lends one that can be cancelled. Results are always new integers, and
// operands are never changed.
type Calc struct {
	done <-chan struct{}
	team *Team
}

// A Team is some threads that calculations share: one forks only while a thread is idle.
type Team struct{ idle atomic.Int64 }

// NewTeam returns a team of so many threads, which include those that call Do.
func NewTeam(threads int) *Team {
	t := &Team{}
	t.idle.Store(int64(threads))
	return t
}

// cancelled is the panic that unwinds a calculation up to Do.
type cancelled struct{}

// Do runs work with a Calc that uses up to the given threads. Soon after ctx
// ends, it abandons work in the middle of an operation and returns ctx's error.
// The Calc serves only work, and the jobs of Both and Each.
func Do(ctx context.Context, threads int, work func(Calc)) error {
	return NewTeam(threads).Do(ctx, work)
}

// Do is the function Do on the team's threads. It is safe from many goroutines.
func (t *Team) Do(ctx context.Context, work func(Calc)) error {
	err := ctx.Err()
	if err != nil {
		return err
	}
	t.idle.Add(-1)
	failure := (Calc{ctx.Done(), t}).attempt(work)
	t.idle.Add(1)
	switch failure {
	case nil:
		return nil
	case cancelled{}:
		return ctx.Err()
	default:
		panic(failure)
	}
}

func (c Calc) attempt(work func(Calc)) (failure any) {
	defer func() { failure = recover() }()
	work(c)
	return nil
}

// Poll abandons the calculation if it has been cancelled.
func (c Calc) Poll() {
	select {
	case <-c.done:
		panic(cancelled{})
	default:
	}
}

// parallelWords is the least size of operand that pays for a goroutine.
const parallelWords = 2000

// Both runs two jobs on operands of about the given words, at once where that pays.
func (c Calc) Both(words int, first, second func()) {
	if words < parallelWords || !c.team.take() {
		first()
		second()
		return
	}
	// The job that ends first gives up its thread, and the caller goes on with the other.
	var ended atomic.Bool
	run := func(job func()) any {
		failure := c.attempt(func(Calc) { job() })
		if !ended.Swap(true) {
			c.team.idle.Add(1)
		}
		return failure
	}
	other := make(chan any, 1)
	go func() { other <- run(second) }()
	mine := run(first)
	for _, failure := range []any{<-other, mine} {
		if failure != nil {
			panic(failure)
		}
	}
}

func (t *Team) take() bool {
	if t == nil {
		return false
	}
	idle := t.idle.Load()
	return idle > 0 && t.idle.CompareAndSwap(idle, idle-1)
}

// Each runs the jobs from … to−1, each on operands of about the given words, on the threads that are idle.
func (c Calc) Each(from, to, words int, job func(i int)) {
	switch middle := from + (to-from)/2; {
	case to-from == 1:
		c.Poll()
		job(from)
	case to > from:
		c.Both(min(words, parallelWords)*min(to-middle, parallelWords),
			func() { c.Each(from, middle, words, job) }, func() { c.Each(middle, to, words, job) })
	}
}

func words(x *big.Int) int { return len(x.Bits()) }

// split returns |x| as high·2^(64·at) + low. Both share x's memory.
func split(x *big.Int, at int) (high, low *big.Int) {
	w := x.Bits()
	return new(big.Int).SetBits(w[at:len(w):len(w)]), new(big.Int).SetBits(w[:at:at])
}

// join returns high·2^(64·at) + low.
func join(high, low *big.Int, at int) *big.Int {
	z := new(big.Int).Lsh(high, uint(at)*bits.UintSize)
	return z.Add(z, low)
}

func powerOfTwo(exponent int) *big.Int { return new(big.Int).SetBit(new(big.Int), exponent, 1) }

// lowBits returns x ≥ 0 modulo 2^count.
func lowBits(x *big.Int, count int) *big.Int { return bitsOf(x, 0, count) }

// bitsOf returns the bits from … to−1 of x ≥ 0.
func bitsOf(x *big.Int, from, to int) *big.Int {
	w := x.Bits()
	z := new(big.Int).SetBits(w[:min(len(w), to/bits.UintSize+1)])
	z = new(big.Int).Rsh(z, uint(from))
	w, top := z.Bits(), (to-from)/bits.UintSize
	if top < len(w) {
		w[top] &= 1<<((to-from)%bits.UintSize) - 1
		z.SetBits(w[:top+1])
	}
	return z
}
