// Package kernel runs the kernels of a plan in the lanes of a field.
//
// A kernel is given size vectors: for each group of cells, how many elements it
// has. For each vector it computes the total weight of all ways to give n
// labelled elements cells of those sizes.
package kernel

import (
	"context"
	"fmt"
	"math"

	"github.com/c2gen/c2gen/internal/plan"
)

// A Task is a kernel with its size vectors. It is safe from many goroutines.
type Task interface {
	Cost() Cost
	// Split returns the best way to divide the task into so many parts, at least two.
	Split(parts int, c plan.Cutting) plan.Split
	// Outline describes the terms that a split numbers, or fails if the task cannot follow it.
	// Parts fit together only if they were computed under the same outline.
	Outline(s plan.Split) (outline []uint64, ok bool)
	// Run adds one part of each vector's value to the array out.
	Run(env *Env, s plan.Split, part int, out plan.Vec)
}

// A Searcher is a task that must search for its states before it can run: that of the residual kernel.
type Searcher interface {
	Task
	searching
}

type searching interface {
	Guess(ctx context.Context, known Trials, rival float64, prices plan.Prices, room *Room)
	Sample(ctx context.Context, seconds float64, room *Room)
	Search(ctx context.Context, most Budget, room *Room) bool
}

// A Divider is a Searcher whose parts each have their own states.
type Divider interface {
	Searcher
	Divide(ctx context.Context, prices plan.Prices, room *Room) bool
	Refine(ctx context.Context, known Trials, rival float64, prices plan.Prices, room *Room)
	// Part returns the task that searches for one part, and then runs it.
	Part(s plan.Split, part int) Searcher
}

// around returns a task that is wrapped around another, as a Searcher if that is one.
func around(outer, inner Task) Task {
	if searcher, ok := inner.(Searcher); ok {
		return struct {
			Task
			searching
		}{outer, searcher}
	}
	return outer
}

// Whole is the split into one part, which every task follows.
var Whole = plan.Split{Parts: 1, Rule: plan.Whole}

// VectorLanes is the number of lanes of the widest vector.
const VectorLanes = 8

// A Cost is what a task is expected to need.
type Cost struct {
	Products  float64 // a lane, over all parts
	Setup     float64 // products a lane that every part repeats
	Registers float64
	Parts     float64 // the most that it can be cut into
	Lanes     int     // the best number to take at once
	Wide      bool    // it fills spare lanes by itself
	// Ungrouped has the products and the parts of the cells kernel as format 1 saw them, which was blind to groups.
	Ungrouped *[2]float64
	RootOrder int64 // the field must have roots of unity of this order

	// A search for states is done once for all lanes.
	SearchSteps float64
	SearchBytes float64 // at its peak
	SharedBytes float64 // of what it leaves
	Largest     float64 // where it has parts, the share of the largest in all these, and in the registers
	Threaded    bool    // the search takes all threads
	Guessed     bool    // all of this is extrapolated
}

// kernels has the constructors by name. Each is entered by the init of the file of
// that name, which the folder of a program that cannot use the kernel goes without.
var kernels = map[string]func(m *plan.Method, constants *Constants, sizes [][]int) Task{}

// Has reports whether this program carries a kernel.
func Has(name string) bool {
	return kernels[name] != nil || pruners[name] != nil || name == "network" && networks != nil
}

// Networking is what the network kernel is told.
type Networking struct {
	Context   context.Context
	Program   *plan.Program
	Method    *plan.Method
	Constants *Constants
	Sizes     []plan.Size
	Room      *Room
	RowBytes  float64 // that the caller needs for each result
}

// networks is like an entry of kernels.
var networks func(Networking) (Task, [][][]int)

// NewNetwork returns the task of that kernel, and for each size the keys of its results. A value's is empty.
func NewNetwork(n Networking) (t Task, rows [][][]int) { return networks(n) }

// New returns the task of a method. A Searcher's cost is unknown until it is guessed, sampled or found.
func New(m *plan.Method, constants *Constants, sizes [][]int) Task {
	return kernels[m.Kernel()](m, constants, sizes)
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

// Refuse aborts with a refusal.
func Refuse(limit plan.Limit, remedy, format string, args ...any) {
	panic(Abort{&plan.Refusal{Limit: limit, Cause: fmt.Sprintf(format, args...), Remedy: remedy}})
}

// Must aborts with an error, if there is one.
func Must(err error) {
	if err != nil {
		panic(Abort{err})
	}
}

// Check aborts if ctx has ended.
func Check(ctx context.Context) { Must(ctx.Err()) }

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
		ways = math.Min(ways*(float64(n)+float64(i))/float64(i), math.MaxFloat32)
	}
	return ways
}

// powCost returns about the products that raising to an exponent takes.
func powCost(exponent int) float64 { return 1.5 * math.Log2(float64(exponent)+2) }
