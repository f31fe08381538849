// Package kernel runs the kernels of a plan in the lanes of a field.
//
// A kernel is given size vectors: for each group of cells, how many elements it
// has. For each vector it computes the total weight of all ways to give n
// labelled elements cells of those sizes.
package kernel

import (
	"context"
	"math"

	"github.com/c2gen/c2gen/internal/plan"
)

// A Task is a kernel with its size vectors. It is safe from many goroutines.
type Task interface {
	Cost() Cost
	// Run adds one of several parts of each vector's value to the array out.
	Run(env *Env, part, parts int, out plan.Vec)
}

// A Cost is what a task is expected to need.
type Cost struct {
	Products  float64 // a lane, over all parts
	Setup     float64 // products a lane that every part repeats
	Registers float64
	Parts     float64 // the most that it can be cut into
	Lanes     int     // the best number to take at once
	Wide      bool    // it fills spare lanes by itself
	RootOrder int     // the field must have roots of unity of this order

	Bookkeeping float64 // seconds, once for all lanes
	SharedBytes float64
}

// New returns the task of a method. A sweep's cost is found by trials, which
// take a small share of rival, the seconds that another method would need.
func New(ctx context.Context, m *plan.Method, constants *Constants, sizes [][]int, rival float64, trials Trials) Task {
	switch {
	case m.Sweep != nil:
		return trials.newSweep(ctx, m.Sweep, sizes, rival)
	case m.Moments != nil:
		return newMoments(m.Moments, constants, sizes)
	default:
		return newCells(m.Cells, sizes)
	}
}

// Abort is the value with which a kernel panics to leave its loops: its context
// has ended, or it has met a limit.
type Abort struct{ Err error }

// Catch runs work and returns the error of any Abort.
func Catch(work func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case Abort:
			err = r.Err
		default:
			panic(r)
		}
	}()
	work()
	return nil
}

// Check aborts if ctx has ended.
func Check(ctx context.Context) {
	if err := ctx.Err(); err != nil {
		panic(Abort{err})
	}
}

// Total returns the number of elements of a size vector.
func Total(sizes []int) int {
	total := 0
	for _, size := range sizes {
		total += size
	}
	return total
}

func largestTotal(vectors [][]int) int {
	largest := 0
	for _, sizes := range vectors {
		largest = max(largest, Total(sizes))
	}
	return largest
}

func pairsOf(n int) uint64 { return uint64(n) * uint64(max(n-1, 0)) / 2 }

// spread returns about the number of ways to share at most n elements among some cells.
func spread(n, cells int) float64 {
	ways := float64(min(n+1, 1))
	for i := 1; i <= cells; i++ {
		ways = math.Min(ways*float64(n+i)/float64(i), math.MaxFloat32)
	}
	return ways
}

// powCost returns about the products that raising to an exponent takes.
func powCost(exponent int) float64 { return 1.5 * math.Log2(float64(exponent)+2) }
