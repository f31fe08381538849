package solve

import (
	"math"
)

// A Dealer deals the units of successive jobs among shards. It remembers
// what each shard holds, so many small jobs are balanced as well as one large.
type Dealer struct{ shards loads }

// NewDealer returns a dealer for count shards that starts with the shard
// first, modulo count.
func NewDealer(count, first int) *Dealer {
	shards := make(loads, count)
	for turn := range shards {
		shards[turn] = load{shard: (first + turn) % count, turn: turn}
	}
	return &Dealer{shards}
}

// Deal returns the shard of each unit: the dearest unit left goes to the shard
// that holds least. The outcome depends on the jobs dealt so far alone.
func (d *Dealer) Deal(job Work) []int {
	owners := make([]int, job.Units())
	for _, unit := range dearestFirst(job, All(job)) {
		owners[unit] = d.shards[0].shard
		d.shards[0].seconds += coarseCost(job, unit)
		d.shards.sinkTop()
	}
	return owners
}

// All lists the units of a job.
func All(job Work) []int {
	units := make([]int, job.Units())
	for unit := range units {
		units[unit] = unit
	}
	return units
}

// coarseCost rounds a cost to ten bits. Processors differ in the last bits of
// a float, and shards on different ones must still agree on who does what.
func coarseCost(job Work, unit int) float64 {
	const least = 1e-9 // so that free units are spread too
	fraction, exponent := math.Frexp(max(job.Cost(unit), least))
	return math.Ldexp(math.Round(fraction*1024), exponent-10)
}

type load struct {
	shard, turn int
	seconds     float64
}

func (a load) lighter(b load) bool {
	return a.seconds < b.seconds || a.seconds == b.seconds && a.turn < b.turn
}

// loads is a heap with the lightest shard on top.
type loads []load

// sinkTop restores the heap after its top has grown.
func (l loads) sinkTop() {
	for parent, child := 0, 1; child < len(l); parent, child = child, 2*child+1 {
		if child+1 < len(l) && l[child+1].lighter(l[child]) {
			child++
		}
		if !l[child].lighter(l[parent]) {
			return
		}
		l[parent], l[child] = l[child], l[parent]
	}
}
