package kernel

import (
	"context"
	"errors"
	"math/bits"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// errBudget ends the writing of a tape that has taken more work or memory than it was given.
var errBudget = errors.New("over budget")

// A coef is a coefficient under construction: a numbered one times a small integer.
type coef struct {
	number int32
	ways   int64
}

var unit = coef{ways: 1}

// A partner is some elements of one class, as the focus meets them.
type partner struct {
	class, count int
	held         int // where the state holds it singly, or -1
	meeting      *plan.Meeting
	feeders      int  // the elements from here on that can feed the focus
	quiet        bool // from here on nothing happens to a focus that is full
}

// A recorder writes a tape: it finds the states that follow each state.
type recorder struct {
	*plan.Sweep
	ctx                  context.Context
	mostWork, mostMemory float64
	tape                 *tape
	full                 []bool // for each class: as the focus it can be fed no more
	lack                 []int  // what must be met within the steps that remain

	this, next *layer
	factors    factorSet
	moves      []plan.Move
	work       int

	// The state under construction: some words that the mode reads, and a histogram.
	held     []uint32
	counts   []int32
	present  []uint64 // a bit for each class that may have a count
	words    []uint32
	partners []partner
	arrive   func(focus int, c coef) // called when the focus has met them all
}

func newRecorder(ctx context.Context, s *plan.Sweep, mostWork, mostMemory float64) *recorder {
	r := &recorder{
		Sweep: s, ctx: ctx, mostWork: mostWork, mostMemory: mostMemory, tape: &tape{exponents: map[plan.Weight]int{}},
		this: &layer{}, next: &layer{}, counts: make([]int32, len(s.Classes)), present: make([]uint64, len(s.Classes)/64+1),
	}
	var feeds []int
	for _, m := range s.Meetings {
		for _, o := range m.Options {
			if o.Focus != 0 && !slices.Contains(feeds, o.Focus) {
				feeds = append(feeds, o.Focus)
			}
		}
	}
	for _, c := range s.Classes {
		r.full = append(r.full, !slices.ContainsFunc(feeds, func(feed int) bool { return c.Next[feed] != plan.Dead }))
		if r.lack = append(r.lack, c.Lack); s.Mode == plan.Rows && !c.Done {
			r.lack[len(r.lack)-1] = 0 // its own turn meets all the others
		}
	}
	r.this.reset()
	r.next.reset()
	r.factors.reset()
	return r
}

// spend counts work, and now and then checks the context and the budgets.
func (r *recorder) spend(work int) {
	const between, moveBytes, factorBytes, stepBytes = 1024, 12, 16, 112
	if r.work += work; r.work < between {
		return
	}
	Check(r.ctx)
	t := r.tape
	t.work, r.work = t.work+float64(r.work), 0
	memory := moveBytes*(t.moves+2*float64(cap(r.moves))) + factorBytes*(t.factors+2*float64(cap(r.factors.list))) +
		float64(stepBytes*len(t.steps)+2*(r.this.bytes()+r.next.bytes()))
	if t.work > r.mostWork || memory > r.mostMemory || len(r.next.words) > 1<<30 {
		panic(Abort{errBudget})
	}
}

// endStep closes a step that has the given number of states, and moves on to the next layer.
func (r *recorder) endStep(states int, first bool, reads []plan.Move) {
	t := r.tape
	t.steps = append(t.steps, step{slices.Clone(r.factors.list), states, first, slices.Clone(r.moves), reads})
	t.moves, t.factors = t.moves+float64(len(r.moves)+len(reads)+states/4), t.factors+float64(len(r.factors.list)+2)
	t.states, t.widest = max(t.states, float64(states), 1), max(t.widest, float64(len(r.factors.list)))
	r.this, r.next, r.moves = r.next, r.this, r.moves[:0]
	r.next.reset()
	r.factors.reset()
	r.spend(8)
}

func (r *recorder) power(c coef, weight plan.Weight, exponent int) coef {
	if weight != plan.One && exponent > 0 {
		known := len(r.factors.list)
		if c.number = r.factors.number(factor{c.number, int32(weight), int64(exponent)}); int(c.number) > known {
			r.tape.exponents[weight] = max(r.tape.exponents[weight], exponent)
		}
	}
	return c
}

const smallWays = 1 << 31

// choose multiplies by C(top, bottom).
func (r *recorder) choose(c coef, top, bottom int) coef {
	ways := int64(1)
	for i := range min(bottom, top-bottom) {
		if ways = ways * int64(top-i) / int64(i+1); ways >= smallWays {
			r.tape.binomials = max(r.tape.binomials, top)
			return coef{r.factors.number(factor{c.number, binomial, int64(top)<<32 | int64(bottom)}), c.ways}
		}
	}
	return r.times(c, ways)
}

// times multiplies by a number below smallWays.
func (r *recorder) times(c coef, ways int64) coef {
	if c.ways >= smallWays {
		c = coef{r.close(c), 1}
	}
	return coef{c.number, c.ways * ways}
}

// close returns the number of a finished coefficient.
func (r *recorder) close(c coef) int32 {
	if c.ways == 1 {
		return c.number
	}
	return r.factors.number(factor{c.number, integer, c.ways})
}

func (r *recorder) add(class, count int) {
	if class >= 0 {
		r.counts[class] += int32(count)
		r.present[class>>6] |= 1 << (class & 63)
	}
}

func entry(word uint32) (class, count int) { return int(word >> countBits), int(word & MostElements) }

// load starts the histogram from that of a state.
func (r *recorder) load(histogram []uint32) {
	for i, word := range r.present {
		for ; word != 0; word &= word - 1 {
			r.counts[i<<6+bits.TrailingZeros64(word)] = 0
		}
		r.present[i] = 0
	}
	for _, word := range histogram {
		r.add(entry(word))
	}
}

// number returns the number in a layer of the state with these first words and
// the histogram, unless some element cannot be fed enough in the meetings left.
func (r *recorder) number(l *layer, words []uint32, meetings int) (int32, bool) {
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
	return l.number(words), true
}

// ending returns the weight of elements that are fed no more, unless it is 0.
func (r *recorder) ending(c coef, histogram []uint32) (coef, bool) {
	for _, word := range histogram {
		class, count := entry(word)
		if r.Classes[class].Final == plan.Zero {
			return c, false
		}
		c = r.power(c, r.Classes[class].Final, count)
	}
	return c, true
}

// meet adds a partner of the focus.
func (r *recorder) meet(focus, kind, class, count, held int) {
	if count > 0 && class >= 0 {
		meeting := &r.Meetings[r.Pairs[kind][r.Classes[focus].Row][r.Classes[class].Row]]
		if meeting.Plain != plan.One || len(meeting.Options) > 0 {
			r.partners = append(r.partners, partner{class: class, count: count, held: held, meeting: meeting})
		}
	}
}

// explore calls arrive for each way in which the focus can meet its partners.
func (r *recorder) explore(focus int, c coef) {
	feeders, quiet := 0, true
	for i := range slices.Backward(r.partners) {
		p := &r.partners[i]
		feeds := false
		for _, o := range p.meeting.Options {
			if r.Classes[p.class].Next[o.Other] != plan.Dead {
				feeds, quiet = feeds || o.Focus != 0, quiet && o.Focus != 0
			}
		}
		if quiet = quiet && p.meeting.Plain == plan.One; feeds {
			feeders += p.count
		}
		p.feeders, p.quiet = feeders, quiet
	}
	r.spend(1 + len(r.partners))
	r.visit(0, focus, c)
	r.partners = r.partners[:0]
}

func (r *recorder) visit(i, focus int, c coef) {
	switch {
	case i == len(r.partners) || r.full[focus] && r.partners[i].quiet:
		if r.Classes[focus].Toll != plan.Zero {
			r.arrive(r.Classes[focus].Settled, r.power(c, r.Classes[focus].Toll, 1))
		}
	case r.Classes[focus].Lack <= r.partners[i].feeders:
		r.share(i, 0, r.partners[i].count, focus, c)
	}
}

// share decides how many of the elements left of partner i take each option from the given one on.
func (r *recorder) share(i, option, left, focus int, c coef) {
	p := &r.partners[i]
	if left == 0 || option == len(p.meeting.Options) {
		if left == 0 || p.meeting.Plain != plan.Zero {
			r.visit(i+1, focus, r.power(c, p.meeting.Plain, left))
		}
		return
	}
	r.spend(1)
	r.share(i, option+1, left, focus, c)
	o := &p.meeting.Options[option]
	becomes, taken := r.Classes[p.class].Next[o.Other], 0
	forced := option+1 == len(p.meeting.Options) && p.meeting.Plain == plan.Zero
	for becomes != plan.Dead && taken < left {
		if focus = r.Classes[focus].Next[o.Focus]; focus == plan.Dead {
			break
		}
		taken++
		r.change(p, p.class, becomes, 1)
		if !forced || taken == left {
			r.share(i, option+1, left-taken, focus, r.power(r.choose(c, left, taken), o.Weight, taken))
		}
	}
	if taken > 0 {
		r.change(p, becomes, p.class, taken)
	}
}

func (r *recorder) change(p *partner, from, to, count int) {
	if p.held >= 0 {
		r.held[p.held] = uint32(to)
		return
	}
	r.add(from, -count)
	r.add(to, count)
}
