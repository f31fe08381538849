package kernel

import (
	"context"
	"math"

	"github.com/c2gen/c2gen/internal/plan"
)

// The elements of the last look become the focus last, so for most of a search their number stays as it began.
// Starts that differ in it therefore share few states, and can be searched apart.

// A share names the starts of one part: those whose number of such elements has a remainder. The zero value has all.
type share struct{ part, parts int }

// lastStarts returns the starts that have the look of the last class in which any begins.
func lastStarts(p *plan.Residual) (starts []int) {
	last := -1
	for _, start := range p.Starts {
		last = max(last, start.Class)
	}
	for i, start := range p.Starts {
		if start.Class >= 0 && p.Classes[start.Class].Look == p.Classes[last].Look {
			starts = append(starts, i)
		}
	}
	return starts
}

// owns reports whether the start in hand belongs to the search's share.
func (r *search) owns() bool {
	count := 0
	for _, start := range r.lastStarts {
		count += r.begun[start]
	}
	return r.share.parts == 0 || count%r.share.parts == r.share.part
}

func (s *Residual) divisible() bool {
	return s.plan.Mode != plan.Adding && len(lastStarts(s.plan)) < len(s.plan.Starts)
}

// Divide reports whether a long search is worth cutting into parts, which the cost then allows. It repeats
// the last trial in parts, to see how much they share and how even they are.
func (s *Residual) Divide(ctx context.Context, prices plan.Prices, room *Room) bool {
	const leastGain = 2
	if s.measured || s.tried == nil || prices.Parting == 0 || s.estimate.work*prices.Search < prices.Parting || !s.divisible() {
		return false
	}
	size, n := largestTotal(s.tried), largestTotal(s.sizes)
	whole, left, moves, largest := s.triedExtent, 4*s.triedExtent.work, 0.0, 1.0
	for part := range size + 1 {
		r := newSearch(ctx, s.plan, s.tried, Budget{left, prices.TrialMemory}, room)
		r.share, r.dropped = share{part, size + 1}, true
		ended := r.run()
		if !ended {
			return false
		}
		left, moves, largest = left-r.diagram.work, moves+r.diagram.moves, max(largest, r.diagram.moves)
	}
	// What the parts share has fewer dimensions than the rest. Past the memory, some waste is the lesser evil.
	waste, mostWaste := (moves/whole.moves-1)*float64(size)/float64(n), 0.2
	if s.estimate.bytes() > prices.AmpleMemory/2 {
		mostWaste = 2
	}
	gain := whole.moves / largest * float64(n) / float64(size)
	if waste > mostWaste || gain < leastGain || whole.moves < 1.5*largest {
		return false
	}
	// An odd number keeps the parts even where only every other count can occur.
	s.gain, s.parts = gain, min(int(2*gain)|1, n+1)
	return true
}

// Refine guesses again, by trials that may take a fixed share of the whole however long that is.
func (s *Residual) Refine(ctx context.Context, known Trials, rival float64, prices plan.Prices, room *Room) {
	s.guess(ctx, known, rival, math.Inf(1), prices, room)
}

// Split implements Task.
func (s *Residual) Split(parts int, _ plan.Cutting) plan.Split {
	return plan.Split{Parts: parts, Rule: plan.ByLastLook}
}

// Outline implements Task.
func (s *Residual) Outline(split plan.Split) (outline []uint64, ok bool) {
	for _, start := range lastStarts(s.plan) {
		outline = append(outline, uint64(start))
	}
	return outline, split.Rule == plan.ByLastLook && s.divisible()
}

// Part implements Divider.
func (s *Residual) Part(split plan.Split, part int) Searcher {
	return &Residual{plan: s.plan, sizes: s.sizes, share: share{part, split.Parts}}
}
