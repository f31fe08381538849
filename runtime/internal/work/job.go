// Package work schedules the independent units of a computation: over
// threads, through checkpoints and among shards.
package work

import "context"

// A Job is a computation cut into independent units. How it is cut depends on
// the plan and the request alone, never on the machine.
type Job interface {
	// Identity describes the sizes, the precision and the cut. Two jobs of one
	// program with the same identity have the same units.
	Identity() string
	// Units returns their number, which may be 0.
	Units() int
	// Cost returns the expected seconds of one unit on one reference core.
	Cost(unit int) float64
	// Memory returns the expected bytes: those held once, and those of each
	// running unit when it takes the fewest and the most lanes at a time.
	Memory() (shared, least, most int64)
	// Run computes a unit within about the given bytes, and returns its result
	// in a form that is the same on every machine and arithmetic path. It is
	// safe from many goroutines, and returns soon after ctx ends.
	Run(ctx context.Context, unit int, memory int64) ([]byte, error)
	// Add takes in the result of a unit, once for each unit, in any order and
	// from one goroutine at a time.
	Add(unit int, result []byte) error
}
