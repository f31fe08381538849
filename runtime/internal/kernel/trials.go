package kernel

import (
	"context"
	"fmt"
	"math"

	"github.com/c2gen/c2gen/internal/plan"
)

// Trials remembers the small diagrams by which searches were estimated, as the sizes
// of a range try the same ones. What it remembers changes no estimate.
type Trials map[trialKey]outcome

type trialKey struct {
	residual *plan.Residual
	sizes    string
}

// An outcome measures a diagram, or says that it takes more than some work.
type outcome struct {
	extent
	unfinished bool
}

// measure returns the extent of a diagram, if it can be written within a budget.
func (known Trials) measure(ctx context.Context, p *plan.Residual, sizes [][]int, most Budget, room *Room) (extent, bool) {
	key := trialKey{p, fmt.Sprint(sizes)}
	o, ok := known[key]
	if !ok || o.unfinished && o.work < most.Steps {
		o = outcome{extent{work: most.Steps}, true}
		r := newSearch(ctx, p, sizes, most, room)
		r.dropped = true
		ended := r.run()
		if ended {
			o = outcome{extent: r.diagram.extent}
		}
		known[key] = o
	}
	return o.extent, !o.unfinished && o.work <= most.Steps
}

// Guess estimates the diagram. No formula knows how many states can be reached, so it
// writes the diagrams of smaller sizes and follows their growth. The trials take a small
// part of rival, the seconds that another method would need.
func (s *Residual) Guess(ctx context.Context, known Trials, rival float64, prices plan.Prices, room *Room) {
	const trialSeconds = 0.04
	s.guess(ctx, known, rival, trialSeconds, prices, room)
}

func (s *Residual) guess(ctx context.Context, known Trials, rival, trialSeconds float64, prices plan.Prices, room *Room) {
	const (
		leastWork = 2000 // of one trial
		ratio     = 40   // the whole run is so many times the largest trial, at least
		losing    = 4    // times the rival's seconds
		hopeless  = 30   // the same
	)
	p, sizes, workSeconds := s.plan, s.sizes, prices.Search
	mostWork := trialSeconds / workSeconds
	fixed, n := fixedGroups(sizes)
	before, last := trial{}, trial{size: 1, extent: extent{work: 1, moves: 1, factors: 1, states: 1, widest: 1}}
	for size, trials := 2, 0; ; size, trials = max(size+2, size*4/3), trials+1 {
		size += (n - size) & 1
		if size*8 >= n*7 {
			size = n
		}
		budget := min(mostWork, rival/workSeconds/ratio)
		if trials >= 2 {
			whole := before.extend(last, n).work
			budget = min(budget, whole/ratio)
			if prices.Thrift > 0 && trials > 2 && whole*workSeconds > losing*rival {
				budget *= 1 - prices.Thrift
				if before.extend(last, size).work > 2*max(budget, leastWork) {
					break
				}
			}
			if last.work > max(leastWork, budget/2) || last.work > 20*leastWork && whole*workSeconds > hopeless*rival {
				break
			}
		}
		budget = 4 * max(budget, leastWork)
		if size == n {
			found := s.Search(ctx, Budget{budget, prices.TrialMemory}, room)
			if found {
				return
			}
		} else {
			smaller := shrink(sizes, fixed, size, n)
			measured, ok := known.measure(ctx, p, smaller, Budget{budget, prices.TrialMemory}, room)
			if ok {
				before, last = last, trial{size, measured}
				s.tried, s.triedExtent = smaller, measured
				continue
			}
		}
		// It takes more than the budget, and no less than the growth so far suggests.
		if trials < 2 || before.extend(last, size).work < 2*budget {
			before, last = last, trial{size, last.scaled(2 * budget / last.work)}
		}
		break
	}
	s.estimate = before.extend(last, n)
}

type trial struct {
	size int
	extent
}

func (t extent) scaled(by float64) extent {
	return extent{
		work: t.work * by, moves: t.moves * by, factors: t.factors * by, states: t.states * by, widest: t.widest * by,
		peak: t.peak * by, packed: t.packed * by,
	}
}

// extend carries the growth between two trials on to a size, as a power of it.
func (a trial) extend(b trial, size int) extent {
	along := math.Log(float64(max(size, 1))/float64(b.size)) / math.Log(float64(b.size)/float64(a.size))
	if a.size >= b.size {
		along = 0
	}
	grow := func(x, y float64) float64 { return min((y+1)*math.Pow(max((y+1)/(x+1), 1), along), math.MaxFloat32) }
	t := extent{
		work: grow(a.work, b.work), moves: grow(a.moves, b.moves), factors: grow(a.factors, b.factors),
		states: grow(a.states, b.states), widest: grow(a.widest, b.widest),
	}
	t.work = max(t.work, float64(size))
	if b.packed > 0 {
		t.packed = max(b.packed, packedMoveBytes*t.moves+factorBytes*t.factors)
	}
	return t
}

// fixedGroups returns the groups that trials leave as they are, and the most
// elements in the others. Small groups are most often fixed by the sentence.
func fixedGroups(sizes [][]int) (fixed []bool, n int) {
	const mostEach, mostInAll = 8, 32
	total := 0
	for g := range sizes[0] {
		most := 0
		for _, vector := range sizes {
			most = max(most, vector[g])
		}
		fixed = append(fixed, most <= mostEach && total+most <= mostInAll && 4*most < largestTotal(sizes))
		if fixed[g] {
			total += most
		}
	}
	for _, vector := range sizes {
		free := 0
		for g, count := range vector {
			if !fixed[g] {
				free += count
			}
		}
		n = max(n, free)
	}
	return fixed, n
}

// shrink scales the groups that are not fixed by size/n.
func shrink(sizes [][]int, fixed []bool, size, n int) [][]int {
	if size == n {
		return sizes
	}
	scale := func(count int) int { return int(int64(count) * int64(size) / int64(n)) }
	var shrunk [][]int
	seen := map[string]bool{}
	for _, vector := range sizes {
		small := make([]int, len(vector))
		sum := 0 // rounding sums, not groups, keeps the total in proportion
		for g, count := range vector {
			small[g] = count
			if !fixed[g] {
				small[g], sum = scale(sum+count)-scale(sum), sum+count
			}
		}
		if key := fmt.Sprint(small); !seen[key] {
			seen[key], shrunk = true, append(shrunk, small)
		}
	}
	return shrunk
}
