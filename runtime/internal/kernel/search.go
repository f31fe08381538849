package kernel

import (
	"context"
	"errors"
	"math/bits"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// errBudget ends the writing of a diagram that has taken more work or memory than it was given.
var errBudget = errors.New("over budget")

// A search writes a diagram: it finds the states that follow each state.
type search struct {
	*plan.Residual
	ctx      context.Context
	sizes    [][]int
	share    share
	most     Budget
	room     *Room
	taken    float64 // from the room
	scratch  float64 // the bytes that stages hold beside the diagram
	dropped  bool    // the diagram did not fit the room, so it is only measured
	doubt    func()  // if set, it is called once the search has taken a while
	sample   *sample // if set, only some states of each layer are followed
	diagram  *diagram
	full     []bool // for each class: as the focus it can be fed no more
	oneSided []bool // for each meeting: it feeds the focus alone
	lack     []int  // what must be met within the steps that remain

	begun, lastStarts []int // the elements of each start in hand, and the starts that decide its share

	this, next *layer
	factors    factorSet
	moves      []plan.Move
	work       int

	// The state under construction: some words that the mode reads, and a histogram.
	held     []uint32
	counts   []int32
	present  []uint64 // a bit for each class that may have a count
	key      uint64   // the counts as digits, if they fit: it then finds a state without its words
	digits   []uint64 // the place value of each class
	exact    bool
	words    []uint32
	partners []partner
	arrive   func(focus int, c coef) // called when the focus has met them all
}

func newSearch(ctx context.Context, s *plan.Residual, sizes [][]int, most Budget, room *Room) *search {
	r := &search{
		Residual: s, ctx: ctx, sizes: sizes, most: most, room: room, diagram: &diagram{exponents: map[plan.Weight]int{}},
		this: &layer{}, next: &layer{}, counts: make([]int32, len(s.Classes)), present: make([]uint64, len(s.Classes)/64+1),
		digits: make([]uint64, len(s.Classes)), begun: make([]int, len(s.Starts)), lastStarts: lastStarts(s),
	}
	var feeds []int
	for _, m := range s.Meetings {
		r.oneSided = append(r.oneSided, !slices.ContainsFunc(m.Options, func(o plan.Option) bool { return o.Other != 0 }))
		for _, o := range m.Options {
			if o.Focus != 0 && !slices.Contains(feeds, o.Focus) {
				feeds = append(feeds, o.Focus)
			}
		}
	}
	for _, c := range s.Classes {
		r.full = append(r.full, !slices.ContainsFunc(feeds, func(feed int) bool { return c.Next[feed] != plan.Dead }))
		r.lack = append(r.lack, c.Lack)
		if s.Mode == plan.ByArcs && !c.Done {
			r.lack[len(r.lack)-1] = 0 // its own turn meets all the others
		}
	}
	r.this.reset()
	r.next.reset()
	r.factors.reset()
	return r
}

const moveBytes, factorBytes, stepBytes = 12, 16, 112

// spend counts work, and now and then checks the context and the budgets.
func (r *search) spend(work int) {
	const between = 1024
	r.work += work
	if r.work >= between {
		r.audit()
	}
}

func (r *search) audit() {
	Check(r.ctx)
	t := r.diagram
	t.work, r.work = t.work+float64(r.work), 0
	kept := moveBytes*t.moves + factorBytes*t.factors + stepBytes*t.layers
	scratch := 2 * (moveBytes*float64(cap(r.moves)) + factorBytes*float64(cap(r.factors.list)) + r.this.bytes() + r.next.bytes())
	if r.Staged {
		kept, scratch = t.bytes(), r.scratch
	}
	t.peak = max(t.peak, kept+scratch)
	if t.work > r.most.Steps || kept+scratch > r.most.Bytes || len(r.next.words) > 1<<30 {
		panic(Abort{errBudget})
	}
	if doubt := r.doubt; doubt != nil && t.work > doubtSteps {
		r.doubt = nil
		doubt()
	}
	// Whether a search stays within its budget must not depend on the room, so it goes on without its diagram.
	if !r.dropped && !r.resize(kept+scratch) {
		r.dropped, t.steps = true, nil
	}
	if r.dropped && (r.most == Unlimited || !r.resize(scratch)) {
		r.room.Refuse("the states of the residual kernel need more")
	}
}

// resize changes what the search has taken from the room, if the room allows.
func (r *search) resize(bytes float64) bool {
	ok := r.room.Take(bytes - r.taken)
	if ok {
		r.taken = bytes
	}
	return ok
}

// run writes the diagram, or returns false if that is past the budget. Only the diagram stays in the room.
func (r *search) run() (ok bool) {
	err := Catch(func() {
		switch {
		case r.Mode == plan.Adding:
			r.addAll(r.sizes)
		case r.Staged:
			r.removeInStages()
		default:
			r.remove(r.sizes)
		}
	})
	t := r.diagram
	t.work += float64(r.work)
	ok = err == nil && t.work <= r.most.Steps
	r.resize(0)
	if !errors.Is(err, errBudget) {
		Must(err)
	}
	t.tables = float64(2 * t.binomials)
	for _, most := range t.exponents {
		t.tables += float64(most)
	}
	return ok
}

// states yields those of the current layer that are to be followed.
func (r *search) states(yield func(state int) bool) {
	if r.sample != nil {
		r.sample.draw(r, r.this.len(), yield)
		return
	}
	for state := 0; state < r.this.len() && yield(state); state++ {
	}
}

// endStep closes a step that has the given number of states, and moves on to the next layer.
func (r *search) endStep(states int, first bool, reads []plan.Move) {
	t := r.diagram
	if r.sample != nil {
		r.sample.count(r, len(reads))
	} else if !r.dropped {
		t.steps = append(t.steps, step{factors: slices.Clone(r.factors.list), states: states, first: first, moves: slices.Clone(r.moves), reads: reads})
	}
	t.layers++
	t.noteTables(r.factors.list)
	t.moves, t.factors = t.moves+float64(len(r.moves)+len(reads)+states/4), t.factors+float64(len(r.factors.list)+2)
	t.states, t.widest = max(t.states, float64(states), 1), max(t.widest, float64(len(r.factors.list)))
	r.this, r.next, r.moves = r.next, r.this, r.moves[:0]
	r.next.reset()
	r.factors.reset()
	r.spend(8)
}

func (r *search) add(class, count int) {
	if class >= 0 {
		r.counts[class] += int32(count)
		r.key += r.digits[class] * uint64(count)
		r.present[class>>6] |= 1 << (class & 63)
	}
}

func entry(word uint32) (class, count int) {
	return int(word >> countBits), int(word & (1<<countBits - 1))
}

// load starts the histogram from that of a state.
func (r *search) load(histogram []uint32) {
	for i, word := range r.present {
		for ; word != 0; word &= word - 1 {
			r.counts[i<<6+bits.TrailingZeros64(word)] = 0
		}
		r.present[i] = 0
	}
	r.key = 0
	for _, word := range histogram {
		r.add(entry(word))
	}
}

// number returns the number in a layer of the state with these first words and
// the histogram, unless some element cannot be fed enough in the meetings left.
func (r *search) number(l *layer, words []uint32, meetings int) (int32, bool) {
	if r.exact {
		if state, ok := l.lookup(r.key); ok {
			return state, true
		}
	}
	for i, word := range r.present {
		for ; word != 0; word &= word - 1 {
			class := i<<6 + bits.TrailingZeros64(word)
			count := r.counts[class]
			switch {
			case count == 0:
				continue
			case r.lack[class] > meetings:
				return 0, false
			case count > 1 && r.Classes[class].Once:
				count = 1
			}
			words = append(words, uint32(class)<<countBits|uint32(count))
		}
	}
	r.words = words
	r.spend(3)
	if r.exact {
		return l.number(r.key, words), true
	}
	return l.number(hash(words), words), true
}

// ending returns the weight of elements that are fed no more, unless it is 0.
func (r *search) ending(c coef, histogram []uint32) (coef, bool) {
	for _, word := range histogram {
		class, count := entry(word)
		if r.Classes[class].Final == plan.Zero {
			return c, false
		}
		c = r.factors.power(c, r.Classes[class].Final, count)
	}
	return c, true
}
