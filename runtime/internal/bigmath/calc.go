// Package bigmath does integer arithmetic at millions of bits in near-linear
// time, where math/big alone would be slow and could not be interrupted.
package bigmath

import (
	"context"
	"math/big"
	"math/bits"
)

// A Calc does arithmetic. The zero Calc uses one thread and never stops early;
// Do lends one that can be cancelled. Results are always new integers, and
// operands are never changed.
type Calc struct {
	done    <-chan struct{}
	threads int
}

// cancelled is the panic that unwinds a calculation up to Do.
type cancelled struct{}

// Do runs work with a Calc that uses up to the given threads. Soon after ctx
// ends, it abandons work in the middle of an operation and returns ctx's error.
// The Calc serves only the goroutine that work is called on.
func Do(ctx context.Context, threads int, work func(Calc)) error {
	err := ctx.Err()
	if err != nil {
		return err
	}
	failure := (Calc{ctx.Done(), threads}).attempt(work)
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

func (c Calc) poll() {
	select {
	case <-c.done:
		panic(cancelled{})
	default:
	}
}

// parallelWords is the least size of operand that pays for a goroutine.
const parallelWords = 400

// both runs two jobs on operands of the given words, at once where that pays.
func (c Calc) both(words int, first, second func(Calc)) {
	if c.threads < 2 || words < parallelWords {
		first(c)
		second(c)
		return
	}
	other := make(chan any)
	go func() { other <- Calc{c.done, c.threads / 2}.attempt(second) }()
	mine := Calc{c.done, (c.threads + 1) / 2}.attempt(first)
	for _, failure := range []any{<-other, mine} {
		if failure != nil {
			panic(failure)
		}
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
