// Package cut divides the work of a job into units, by its price alone.
package cut

import (
	"math"
	"math/bits"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// A Cutter cuts the sums of one job.
type Cutter struct {
	*plan.Rules
	wanted float64 // the seconds of a unit
	fine   bool
}

// New returns the cutter for a job whose sums have that price together.
// Longer jobs get more and longer units: 80 for a second, 600 for a minute.
func New(rules *plan.Rules, seconds float64, stored bool) Cutter {
	const mostUnits, short = 1 << 16, 0.5
	if stored && seconds < short { // waste is harmless there
		return Cutter{rules, seconds / rules.Cutting.TrialUnits, true}
	}
	units := min(max(min(rules.Cutting.Units*math.Sqrt(seconds), 4096), seconds/60, 1), mostUnits)
	return Cutter{rules, seconds / units, false}
}

// Work is one sum in residues, or in floats.
type Work struct {
	Task    kernel.Task
	Cost    kernel.Cost
	Lanes   int64
	Floats  bool
	Product float64 // the seconds of one product in all lanes
	Seconds float64 // the price of the sum
}

// Cut makes units of about the wanted seconds: by lanes while blocks stay
// efficient, and then by parts while their repeated setup stays small.
func (c Cutter) Cut(w Work) plan.Cut {
	cost, worthwhile := w.Cost, w.Cost.Products/(c.Cutting.SetupRatio*(w.Cost.Setup+1))
	units := max(1, (cost.Products+cost.Setup)*w.Product/c.wanted)
	if cost.SearchSteps > 0 && cost.Parts > 1 {
		return c.cutSearch(w, units)
	}
	block, align := int64(cost.Lanes), int64(kernel.VectorLanes)
	switch {
	case c.fine:
		block, align, worthwhile, units = 1, 1, cost.Parts, max(units, w.Seconds/c.wanted)
	case w.Floats:
		block, align = 1, 1
	case cost.Parts*float64(w.Lanes)/float64(block) < units:
		block = 2 * kernel.VectorLanes // balance matters more than full blocks
	}
	blocks := int64(min(math.Round(units), math.Ceil(float64(w.Lanes)/float64(block))))
	lanes := ceilDiv(ceilDiv(w.Lanes, blocks), align) * align
	if lanes > block {
		lanes = ceilDiv(lanes, block) * block
	}
	cut := plan.Cut{Lanes: min(lanes, w.Lanes), Split: kernel.Whole}
	parts := int(max(1, min(math.Round(units/float64(ceilDiv(w.Lanes, cut.Lanes))), cost.Parts, worthwhile)))
	if parts > 1 {
		cut.Split = w.Task.Split(parts, c.Cutting)
	}
	fraction := float64(cut.Lanes) / float64(w.Lanes)
	cut.Seconds = (cost.Products/float64(parts)+cost.Setup)*w.Product*fraction + cost.SearchSteps*c.Prices.Search*fraction + c.Prices.Unit
	return cut
}

// cutSearch takes all parts of a search, as they save memory too. Each block of lanes repeats its part's search.
func (c Cutter) cutSearch(w Work, units float64) plan.Cut {
	cost, block := w.Cost, int64(w.Cost.Lanes)
	if w.Floats {
		block = 1
	}
	search, play := cost.SearchSteps*c.Prices.Search/cost.Parts, (cost.Products/cost.Parts+cost.Setup)*w.Product
	blocks := int64(max(1, min(units/cost.Parts, play/(c.Cutting.SetupRatio*search), float64(w.Lanes))))
	lanes := min(ceilDiv(ceilDiv(w.Lanes, blocks), block)*block, w.Lanes)
	seconds := search + play*float64(lanes)/float64(w.Lanes) + c.Prices.Unit
	return plan.Cut{Lanes: lanes, Split: w.Task.Split(int(cost.Parts), c.Cutting), Seconds: seconds}
}

// CutIntegers returns the cuts of a sum on integers: its check, of the given lanes and price, and then the sum itself.
// Threads can share one unit, so parts serve only checkpoints and shards. They are few, as each is as long as the result.
func (c Cutter) CutIntegers(task kernel.IntegerTask, lanes int64, checkSeconds float64) []plan.Cut {
	const mostParts, leastSeconds = 64, 0.5
	cost := task.Cost()
	parts := min(cost.Work*c.Prices.Word/leastSeconds, cost.Work/(c.Cutting.SetupRatio*(cost.Setup+cost.Words+1)))
	if c.fine {
		parts = 4
	}
	// A power of two keeps the tree that joins them even.
	split := plan.Split{Parts: 1 << (bits.Len(uint(max(1, min(parts, cost.Parts, mostParts)))) - 1), Rule: task.Rule()}
	if split.Parts == 1 {
		split = kernel.Whole
	}
	return []plan.Cut{
		{Lanes: lanes, Split: kernel.Whole, Seconds: checkSeconds},
		{Lanes: 1, Split: split, Seconds: (cost.Work/float64(split.Parts)+cost.Setup)*c.Prices.Word + c.Prices.Unit},
	}
}

func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }
