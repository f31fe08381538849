package engine

import (
	"math"
	"sort"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
)

const vectorLanes = 8 // of the widest vector

// A batch is the units of one sum in one medium. Its lanes are the marker points
// of each prime in turn, and a unit is one part of the kernel in some of them.
type batch struct {
	*option
	medium
	index int // of the sum

	lanes, unitLanes, parts int
	first                   int     // the number of its first unit
	unitSeconds             float64 // of one with unitLanes lanes

	// The results so far, by vector and then by lane.
	residueSums []uint64
	ballSums    []ball.Ball
}

func (b *batch) blocks() int { return (b.lanes + b.unitLanes - 1) / b.unitLanes }

// cut divides the chosen options into units.
func (j *Job) cut() {
	const mostRootOrder = 1 << 36
	j.batches, j.units, j.rootOrder = nil, 0, max(j.RootOrder, 1)
	total := 0.0
	for _, o := range j.chosen {
		if o == nil || o.task == nil {
			continue
		}
		total += o.seconds
		for _, order := range append([]int{o.cost.RootOrder}, o.dims...) {
			if j.rootOrder = plan.LCM(j.rootOrder, order); j.rootOrder > mostRootOrder {
				refuse("at n = %d the kernel needs roots of unity of an order past the limit of 2^36", j.To)
			}
		}
	}
	// Longer jobs get more and longer units: 80 for a second, 600 for a minute.
	const mostUnits = 1 << 16
	units := min(max(min(80*math.Sqrt(total), 4096), total/60, 1), mostUnits)
	// Waste is harmless in a short job, and a trial run on a cluster should reach every shard.
	const short, trialUnits = 0.5, 64
	fine := j.request.Stored && total < short
	if fine {
		units = trialUnits
	}
	for i, o := range j.chosen {
		for _, m := range []medium{j.residues, j.balls} {
			if o != nil && o.task != nil && m.primes > 0 {
				b := &batch{option: o, medium: m, index: i, lanes: m.primes * o.points, first: j.units}
				b.divide(o.laneSeconds(m, j.RootOrder > 0), total/units, fine)
				j.batches, j.units = append(j.batches, b), j.units+b.blocks()*b.parts
			}
		}
	}
}

// divide makes units of about the wanted seconds: by lanes while blocks stay
// efficient, and then by parts while their repeated setup stays small.
func (b *batch) divide(productSeconds, wanted float64, fine bool) {
	const setupShare = 16
	cost, worthwhile := b.cost, b.cost.Products/(setupShare*(b.cost.Setup+1))
	units := max(1, (cost.Products+cost.Setup)*productSeconds/wanted)
	block, align := cost.Lanes, vectorLanes
	switch {
	case fine:
		block, align, worthwhile, units = 1, 1, cost.Parts, max(units, b.seconds/wanted)
	case b.precision > 0:
		block, align = 1, 1
	case cost.Parts*float64(b.lanes)/float64(block) < units:
		block = 2 * vectorLanes // balance matters more than full blocks
	}
	blocks := int(min(math.Round(units), math.Ceil(float64(b.lanes)/float64(block))))
	b.unitLanes = ((b.lanes+blocks-1)/blocks + align - 1) / align * align
	if b.unitLanes > block {
		b.unitLanes = (b.unitLanes + block - 1) / block * block
	}
	b.unitLanes = min(b.unitLanes, b.lanes)
	b.parts = int(max(1, min(math.Round(units/float64(b.blocks())), cost.Parts, worthwhile)))
	share := float64(b.unitLanes) / float64(b.lanes)
	b.unitSeconds = (cost.Products/float64(b.parts)+cost.Setup)*productSeconds*share + cost.Bookkeeping*share + unitSeconds
}

// locate returns a unit's batch, its lanes and its part.
func (j *Job) locate(unit int) (b *batch, from, to, part int) {
	b = j.batches[sort.Search(len(j.batches), func(i int) bool { return j.batches[i].first > unit })-1]
	from = (unit - b.first) / b.parts * b.unitLanes
	return b, from, min(from+b.unitLanes, b.lanes), (unit - b.first) % b.parts
}

// Units implements work.Job.
func (j *Job) Units() int { return j.units }

// Cost implements work.Job.
func (j *Job) Cost(unit int) float64 {
	b, from, to, _ := j.locate(unit)
	return b.unitSeconds * float64(to-from) / float64(b.unitLanes)
}

// numberBytes returns the size of one lane of a register.
func (m medium) numberBytes() float64 {
	if m.precision > 0 {
		return 200 + float64(m.precision)
	}
	return 8
}

// laneLimits returns the fewest and the most lanes that a unit takes at once.
func (b *batch) laneLimits() (least, most int) {
	if b.precision > 0 {
		return 1, 1
	}
	return vectorLanes, max(b.cost.Lanes, vectorLanes)
}

// growth is what a field may hold for each byte of its registers, since it grows by copying.
const growth = 2.5

// Memory implements work.Job.
func (j *Job) Memory() (shared, least, most int64) {
	const bytesADigit = 12 // of a value, its product tree and its text
	held, fewest, fullest := 1e6+bytesADigit*j.Digits+float64(j.To-j.From+1)*j.Digits*float64(len(j.goals)), 0.0, 0.0
	for _, b := range j.batches {
		results := float64(len(b.vectors)) * b.numberBytes()
		held += results*float64(b.lanes) + b.cost.SharedBytes + 64*float64(len(b.vectors))
		if len(b.sum.Rows) > 0 {
			held += 2 * (results*float64(b.lanes) + j.Digits*float64(len(b.vectors)*b.points))
		}
		few, many := b.laneLimits()
		held += growth * b.numberBytes() * float64(3*b.points*few) // to interpolate
		lane := growth * b.numberBytes() * b.cost.Registers
		fewest = max(fewest, lane*float64(few)+2*results*float64(b.unitLanes))
		fullest = max(fullest, lane*float64(max(few, min(many, b.unitLanes)))+2*results*float64(b.unitLanes))
	}
	bytes := func(x float64) int64 { return int64(min(x, 1<<60)) }
	return bytes(held), bytes(fewest), bytes(fullest)
}
