package choose

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/runtime/internal/human"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// An Effort is what a job is expected to take, in seconds on the reference core.
type Effort struct {
	Residues, Floats float64 // in the units, which threads and shards share
	Apart            float64 // in searches that the units do themselves
	Integers         float64 // in units that can each take all threads
	Search, Serial   float64 // in every shard; so much of it has one thread
	Finish           float64
	SearchBytes      float64
	Guessed          bool // it rests on a sample of a search, or on a first precision
}

// effort uses all that is known by now, whereas the prices stay as they were.
func (d *draft) effort() Effort {
	e := Effort{Finish: d.finishSeconds()}
	searchSeconds := func(c kernel.Cost) float64 {
		const cached, missing = 3e7, 1.5 // steps; the states of a longer search miss the cache
		return d.Prices.Search * max(c.SearchSteps, missing*(c.SearchSteps-cached/missing))
	}
	for i, o := range d.chosen {
		given := 0.0 // to searches that are given up
		for k, lost := range d.rivals[i] {
			if lost == o {
				break
			}
			given += min(d.rivals[i][k+1].seconds, searchSeconds(lost.Cost()))
			e.SearchBytes, e.Guessed = max(e.SearchBytes, min(lost.Cost().SearchBytes, 2*d.Prices.AmpleMemory)), true
		}
		if o.Task == nil {
			continue
		}
		cost := o.Cost()
		search := searchSeconds(cost)
		if cost.Parts > 1 {
			e.Apart, search = e.Apart+search, 0
		}
		e.Search, e.SearchBytes = e.Search+given+search, max(e.SearchBytes, cost.SearchBytes*cost.Largest)
		if cost.Threaded {
			const serial = 0.25
			search *= serial + (1-serial)/float64(max(d.Request.Threads, 1))
		}
		e.Serial += given
		if o.raced {
			e.Serial += search
		}
		e.Serial, e.Guessed = max(e.Serial, search), e.Guessed || cost.Guessed
		if o.integers != nil {
			e.Residues, e.Integers = e.Residues+o.check, e.Integers+o.seconds-o.check-o.cost.SearchSteps*d.Prices.Search
			continue
		}
		products := cost.Products + cost.Setup + o.transform()
		e.Residues += products*d.productSeconds(o, d.residues) + d.Prices.Unit
		if d.balls.precision > 0 {
			e.Floats += products * d.productSeconds(o, d.balls)
			e.Guessed = e.Guessed || o.Points > 2 || cost.RootOrder > 2
		}
	}
	return e
}

func (d *draft) notes() (notes []string) {
	const mostNotes = 24
	for i, o := range d.chosen {
		if o.Task == nil || len(notes) >= mostNotes {
			continue
		}
		notes = append(notes, fmt.Sprintf("sum %d, in about %s by %s", o.Choice.Sum+1, human.Duration(o.seconds), cmp.Or(o.Name, o.Kernel())))
		for _, rival := range d.rivals[i] {
			if rival != o {
				notes = append(notes, fmt.Sprintf("  rather than %s by %s", human.Duration(rival.seconds), cmp.Or(rival.Name, rival.Kernel())))
			}
		}
	}
	if len(d.chosen) > 0 && !slices.ContainsFunc(d.chosen, func(o *option) bool { return o.Task != nil && !o.Choice.Quads }) && d.balls.precision > 0 {
		return append(notes, "positive floats of 128 bits, whose roundings are counted")
	}
	if d.balls.precision > 0 {
		return append(notes, fmt.Sprintf("floats of %d bits with an error bound", d.balls.precision))
	}
	if d.StandIns != nil {
		notes = append(notes, "fractions in place of the powers of e, with an error bound")
	}
	if d.integers {
		return append(notes, fmt.Sprintf("integers of at most %.0f bits, checked modulo a prime", d.needs.Bits))
	}
	return append(notes, fmt.Sprintf("%d primes for at most %.0f bits", d.residues.primes, d.needs.Bits))
}
