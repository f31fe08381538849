package kernel

import (
	"cmp"
	"container/heap"
	"context"
	"math"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// An ordering takes vertices out of a graph one by one, and joins the neighbours of each.
type ordering struct {
	*graph
	ctx        context.Context
	neighbours [][]int32 // some may be gone
	joined     map[[2]int32]struct{}
	degrees    []int32
	ranks      []int32 // -1 while a vertex is there
	queue      scored
	scores     []int64

	entries float64 // of all tables so far
	width   int
	steps   int64 // that are left
}

// scored is a heap of vertices, each with its score in the upper half.
type scored []int64

func (s scored) Len() int           { return len(s) }
func (s scored) Less(i, j int) bool { return s[i] < s[j] }
func (s scored) Swap(i, j int)      { s[i], s[j] = s[j], s[i] }
func (s *scored) Push(x any)        { *s = append(*s, x.(int64)) }
func (s *scored) Pop() any {
	last := (*s)[len(*s)-1]
	*s = (*s)[:len(*s)-1]
	return last
}

// joins reports whether an edge ties two vertices together, which it does not if one has a single state.
func (g *graph) joins(e edge) bool {
	return len(g.sortOf(e.ends[0]).States) > 1 && len(g.sortOf(e.ends[1]).States) > 1
}

// order returns the rank of each vertex in the cheapest of a few orders, and refuses a graph that is too wide.
func (g *graph) order(ctx context.Context) []int32 {
	size := float64(len(g.vertices) + len(g.edges))
	cheap, most := 1e5+64*size, 1<<25+1024*size
	var best *ordering
	isWhole := false
	for _, rule := range []func(*ordering) func(int32) int64{(*ordering).byDegree, (*ordering).bySweep, (*ordering).byFill} {
		o := g.newOrdering(ctx)
		ended := o.run(rule(o), most)
		if best == nil || ended && (!isWhole || cmp.Or(cmp.Compare(o.entries, best.entries), o.width-best.width) < 0) {
			best, isWhole = o, ended
		}
		if best.entries < cheap || best.width > 64 {
			break
		}
	}
	if best.entries <= most {
		return best.ranks
	}
	states, atLeast := 2, ""
	for _, e := range g.edges {
		states = max(states, len(g.sortOf(e.ends[0]).States), len(g.sortOf(e.ends[1]).States))
	}
	if !isWhole {
		atLeast = " or more"
	}
	Refuse(plan.SizeLimit, "state fewer facts between constants, or more about single ones",
		"the evidence is too dense to eliminate: in the best order found, its graph has width %d%s; with up to %d states an element, the limit is a width of %d, and %.0f entries in all tables",
		best.width, atLeast, states, int(math.Log2(mostEntries)/math.Log2(float64(states)))-1, most)
	return nil
}

// mostEntries limits one table.
const mostEntries = 1 << 22

func (g *graph) newOrdering(ctx context.Context) *ordering {
	count := len(g.vertices)
	o := &ordering{
		graph: g, ctx: ctx, neighbours: make([][]int32, count), joined: make(map[[2]int32]struct{}, len(g.edges)),
		degrees: make([]int32, count), ranks: slices.Repeat([]int32{-1}, count), scores: make([]int64, count), steps: 3e6,
	}
	for _, e := range g.edges {
		if g.joins(e) {
			o.join(e.ends[0], e.ends[1])
		}
	}
	return o
}

func (o *ordering) areJoined(a, b int32) bool {
	_, ok := o.joined[[2]int32{min(a, b), max(a, b)}]
	return ok
}

func (o *ordering) join(a, b int32) {
	if !o.areJoined(a, b) {
		o.joined[[2]int32{min(a, b), max(a, b)}] = struct{}{}
		o.neighbours[a], o.neighbours[b] = append(o.neighbours[a], b), append(o.neighbours[b], a)
		o.degrees[a]++
		o.degrees[b]++
	}
}

func (o *ordering) around(v int32) []int32 {
	o.neighbours[v] = slices.DeleteFunc(o.neighbours[v], func(other int32) bool { return o.ranks[other] >= 0 })
	return o.neighbours[v]
}

func (o *ordering) byDegree() func(int32) int64 {
	return func(v int32) int64 { return int64(o.degrees[v]) }
}

// byFill takes the vertex that joins the fewest new pairs.
func (o *ordering) byFill() func(int32) int64 {
	const mostCounted = 32
	return func(v int32) (fill int64) {
		if o.degrees[v] > mostCounted {
			return mostCounted*mostCounted + int64(o.degrees[v])
		}
		around := o.around(v)
		o.spend(len(around))
		for i, a := range around {
			for _, b := range around[:i] {
				if !o.areJoined(a, b) {
					fill++
				}
			}
		}
		return fill
	}
}

// bySweep takes the vertices by their distance from a far end, which suits long grids.
func (o *ordering) bySweep() func(int32) int64 {
	places := make([]int64, len(o.vertices))
	reach := func(from int32) []int32 {
		found := []int32{from}
		places[from] = 1
		for i := 0; i < len(found); i++ {
			for _, next := range o.neighbours[found[i]] {
				if places[next] == 0 {
					found, places[next] = append(found, next), int64(len(found)+1)
				}
			}
		}
		return found
	}
	for v := range places {
		if places[v] == 0 {
			found := reach(int32(v))
			for _, other := range found {
				places[other] = 0
			}
			reach(found[len(found)-1])
		}
	}
	return func(v int32) int64 {
		if o.degrees[v] <= 2 {
			return 0
		}
		return places[v]
	}
}

// spend counts the work on so many neighbours, once the order is past the limit.
func (o *ordering) spend(neighbours int) {
	if math.IsInf(o.entries, 1) {
		o.steps -= int64(neighbours) * int64(neighbours) / 2
	}
}

// run always takes the vertex of least score. Past the limit it goes on a while, to learn the width, and reports whether it got to the end.
func (o *ordering) run(score func(int32) int64, most float64) bool {
	enter := func(v int32) {
		if next := score(v)<<32 | int64(v); next != o.scores[v] {
			o.scores[v] = next
			heap.Push(&o.queue, next)
		}
	}
	for v := range o.scores {
		o.scores[v] = score(int32(v))<<32 | int64(v)
	}
	o.queue = slices.Clone(o.scores)
	heap.Init(&o.queue)
	for rank := int32(0); len(o.queue) > 0; {
		top := heap.Pop(&o.queue).(int64)
		v := int32(top)
		if o.ranks[v] >= 0 || top != o.scores[v] {
			continue
		}
		if rank%1024 == 0 {
			Check(o.ctx)
		}
		around, entries := o.around(v), float64(len(o.sortOf(v).States))
		for _, other := range around {
			entries *= float64(len(o.sortOf(other).States))
		}
		o.ranks[v], o.width, o.entries, rank = rank, max(o.width, len(around)), o.entries+entries, rank+1
		if entries > mostEntries || o.entries > most {
			o.entries = math.Inf(1)
		}
		o.spend(len(around))
		if o.steps < 0 {
			return false
		}
		for i, a := range around {
			o.degrees[a]--
			for _, b := range around[:i] {
				o.join(a, b)
			}
		}
		for _, other := range around {
			enter(other)
		}
	}
	return true
}
