package solve

import "context"

// Work is a computation cut into independent units. How it is cut never depends on the machine.
type Work interface {
	// Units returns their number, which may be 0.
	Units() int
	// Cover says what a unit covers.
	Cover(unit int) string
	// Cost returns the expected seconds of one unit on one reference core.
	Cost(unit int) float64
	// Prepare does what some units share, given in rising order.
	Prepare(ctx context.Context, units []int) error
	// Memory returns the expected bytes: those held once, and those of each
	// running unit when it takes the fewest and the most lanes at a time.
	Memory() (shared, least, most int64)
	// Run computes a prepared unit within about the given bytes. It is safe
	// from many goroutines, and returns soon after ctx ends.
	Run(ctx context.Context, unit int, memory int64) ([]byte, error)
	// Add takes in the result of a unit, once for each unit, in any order and
	// from one goroutine at a time.
	Add(unit int, result []byte) error
}
