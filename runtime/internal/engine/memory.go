package engine

import (
	"context"
	"slices"

	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// A sizing says how many bytes some things take.
type sizing struct {
	register float64 // for each byte of it: a field grows by copying
	result   float64 // for each byte of a unit's
	digit    float64 // of a value, its product tree and its text
	states   float64 // for each byte that a search keeps
	part     float64 // for each byte that a part of a search is guessed to take
	guesses  bool    // whether searches count that have not been done
}

var (
	// What the prices count, which decides whether a range is one job.
	priced = sizing{register: 2.5, result: 1, digit: 12, states: 1, part: 1, guesses: true}
	// What must fit. The collector frees garbage as the limit comes near.
	mustFit = sizing{register: 2.5, result: 1, digit: 22, states: 1, part: 0.5, guesses: true}
	// What is resident where there is room to spare.
	usual = sizing{register: 1.2, result: 2, digit: 50, states: 1.4, part: 1, guesses: true}
)

const quadBytes = 40

// numberBytes returns the size of one lane of a register.
func (b *batch) numberBytes() float64 {
	if b.precision > 0 {
		return 200 + float64(b.precision)
	}
	return 8
}

// laneLimits returns the fewest and the most lanes that a unit takes at once.
func (b *batch) laneLimits(cost kernel.Cost) (least, most int) {
	if b.precision > 0 {
		return 1, 1
	}
	return kernel.VectorLanes, max(cost.Lanes, kernel.VectorLanes)
}

// Memory returns the expected bytes: those held once, and those of each running
// unit when it takes the fewest and the most lanes at a time.
func (j *Job) Memory() (shared, least, most int64) { return j.memory(mustFit) }

// Footprint returns the bytes that prices count for the job on one thread.
func (j *Job) Footprint() float64 {
	shared, least, _ := j.memory(priced)
	return float64(shared + least)
}

// Resident returns the expected peak on some threads, each given so many bytes.
func (j *Job) Resident(threads int, each int64) float64 {
	_, _, given := j.memory(mustFit)
	shared, _, taken := j.memory(usual)
	return float64(shared) + float64(threads)*float64(taken)*min(1, float64(each)/float64(given+1))
}

func (j *Job) memory(s sizing) (shared, least, most int64) {
	digits := j.Digits
	if j.inFloats() {
		digits = 0
	}
	held, fewest, fullest := 1e6+s.digit*digits+float64(j.To-j.From+1)*digits*float64(len(j.goals)), 0.0, 0.0
	for _, b := range j.batches {
		if b.integers != nil {
			cost := b.integers.Cost()
			values := 8 * (cost.Words + 20) * float64(len(b.Vectors)+b.Split.Parts)
			held += s.result * (values + 8*cost.Held)
			if len(b.sum.Columns) > 0 {
				held += 2 * digits * float64(len(b.Vectors))
			}
			fewest, fullest = max(fewest, values), max(fullest, values)
			continue
		}
		cost, results := b.Cost(), float64(len(b.Vectors))*b.numberBytes()
		if cost.Guessed && !s.guesses {
			cost.SharedBytes, cost.Registers = 0, 0
		}
		own := 0.0 // the states of one unit
		if b.searchesApart() {
			share := cost.Largest * s.part
			own, cost.SharedBytes, cost.Registers = s.states*cost.SharedBytes*share, 0, cost.Registers*share
		}
		held += s.result*results*float64(b.lanes) + s.states*cost.SharedBytes + 64*float64(len(b.Vectors))
		if b.isWatching() {
			held += float64(len(b.Vectors)) * (rowBytes/2 + j.Bits/4)
		}
		if len(b.sum.Columns) > 0 {
			held += 2 * (results*float64(b.lanes) + digits*float64(len(b.Vectors))*float64(b.Points))
		}
		few, many := b.laneLimits(cost)
		held += s.register * b.numberBytes() * 3 * float64(b.Points) * float64(few) // to interpolate
		lane := s.register * b.numberBytes() * cost.Registers
		if b.Choice.Quads && b.Network != nil { // all in one array, and far too many for balls; its residues are not computed
			lane = quadBytes * cost.Registers * float64(min(b.precision, 1))
		}
		fewest = max(fewest, own+lane*float64(few)+2*results*float64(b.Lanes))
		fullest = max(fullest, own+lane*float64(max(int64(few), min(int64(many), b.Lanes)))+2*results*float64(b.Lanes))
	}
	bytes := func(x float64) int64 { return int64(min(x, 1<<60)) }
	return bytes(held), bytes(fewest), bytes(fullest)
}

// Prepare searches for the states that some units need, within the memory that the rest
// of the job leaves. Memory then tells what was found, unless the rest alone is past the limit.
func (j *Job) Prepare(ctx context.Context, units []int) error {
	var waiting []*Layout
	apart := 0
	for _, unit := range units {
		b, _, _, _ := j.locate(unit)
		if b.searchesApart() {
			apart++
		} else if b.Searches() && !slices.Contains(waiting[max(len(waiting)-1, 0):], b.Layout) {
			waiting = append(waiting, b.Layout)
		}
	}
	if len(waiting)+apart == 0 {
		return nil
	}
	known := mustFit
	known.guesses = false
	shared, least, _ := j.memory(known)
	room := kernel.NewRoom(j.Request.Memory, float64(shared+least))
	room.Threads, j.commons.room = j.Request.Threads, room
	if shared+least > j.Request.Memory {
		return nil
	}
	err := kernel.Catch(func() {
		j.inParallel(len(waiting), func(i int) {
			kernel.Must(j.Blame(waiting[i].sum.Line, func() { search(ctx, waiting[i].Task.(kernel.Searcher), room) }))
		})
	})
	// Threads that no unit keeps busy help with the searches.
	room.Threads = (room.Threads + apart - 1) / max(apart, 1)
	return err
}
