package kernel

import (
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A scout finds the moves of one state after another through a stage. It serves one goroutine.
type scout struct {
	*packing
	*stage
	factors factorSet
	// records has for each move the key that it leads to, and a word with its source and its coefficient.
	// Where the stage is patterned, a record stands for all moves of a state: it has the part of
	// the key that they share, and the number of a pattern for a coefficient.
	records []uint64
	patterns
	steps  int    // of work since the last report
	report func() // is called after every so many

	seen         keySet // what the stage reads of a state, for each pattern
	source       int32
	key          []uint64
	read, shared []uint64
	into         *[]uint64 // the records, or the changes of a new pattern
	guests       []guests
	ahead        int // the partners in later stages that can feed the focus
}

// patterns holds the moves of states as what they add to a key, and their coefficients.
// A stage reads only a few counts, so most states find their moves here.
type patterns struct {
	changes []uint64
	limits  []int // pattern i lies between limits i and i+1
}

func (p *patterns) pattern(i uint32) []uint64 { return p.changes[p.limits[i]:p.limits[i+1]] }

func (s *scout) begin(at *stage) {
	s.stage, s.records, s.changes, s.limits = at, s.records[:0], s.changes[:0], append(s.limits[:0], 0)
	s.key = append(s.key[:0], at.kept...)
	s.into = &s.records
	s.seen.reset(0, 0)
	s.factors.reset()
}

// guests are the elements of one class, as the focus meets them.
type guests struct {
	*offer
	count   int
	feeders int  // the partners from here on that can feed the focus
	quiet   bool // from here on nothing happens to a focus that is full
}

// walk records the moves of a state.
func (s *scout) walk(source int, state []uint64) {
	s.source, s.guests = int32(source), s.guests[:0]
	clear(s.key)
	for i, kept := range s.kept[:min(len(s.kept), len(state))] {
		s.key[i] = state[i] & kept
	}
	focus, taken := int(state[0]&(1<<s.focusBits-1)), plan.Dead
	s.ahead = s.count(state, field{shift: s.focusBits})
	if s.first {
		focus = s.pick(state)
		taken = focus
	}
	s.spend(stateSteps + len(s.met)/2)
	if focus < 0 {
		return
	}
	look := s.Classes[focus].Look
	for i := range s.met {
		h := &s.met[i]
		count := s.count(state, h.field)
		if h.class == taken {
			count--
		}
		if count == 0 {
			continue
		}
		o := &h.offers[look]
		if o.rest.weight == plan.Zero {
			return
		}
		s.guests = append(s.guests, guests{offer: o, count: count, feeders: s.ahead})
		if o.feeds {
			s.ahead -= count
		}
	}
	s.key[0] |= uint64(s.ahead) << s.focusBits
	if s.first && s.last {
		s.explore(focus) // no other state reads the same
	} else {
		s.recall(focus, state)
	}
}

// recall records the moves of a state by its pattern, which it finds if it is new.
func (s *scout) recall(focus int, state []uint64) {
	s.read = s.read[:0]
	for i, word := range state {
		if i < len(s.kept) {
			word &^= s.kept[i]
		}
		s.read = append(s.read, word)
	}
	s.read[0] = s.read[0]&^(1<<(s.focusBits+s.countBits)-1) | uint64(focus) | uint64(min(s.ahead, s.sight))<<s.focusBits
	s.seen.words = len(state)
	number := s.seen.number(s.read)
	if int(number)+1 == len(s.limits) {
		s.shared = append(s.shared[:0], s.key...)
		clear(s.key)
		s.into = &s.changes
		s.explore(focus)
		s.limits = append(s.limits, len(s.changes))
		copy(s.key, s.shared)
	}
	changes, source := s.pattern(uint32(number)), uint64(s.source)<<32
	s.records = widen(s.records, len(changes))
	if s.patterned && len(changes) > 0 {
		s.records = append(appendKey(s.records, s.key), source|uint64(number))
		return
	}
	for words := len(s.key); len(changes) > 0; changes = changes[words+1:] {
		for i, word := range s.key {
			s.records = append(s.records, word+changes[i])
		}
		s.records = append(s.records, source|uint64(uint32(changes[words])))
		s.steps++
	}
}

// pick takes the first waiting element of a state as the focus, and counts the partners that can feed it.
func (s *scout) pick(state []uint64) (focus int) {
	for _, h := range s.waiting {
		if s.count(state, h.field) == 0 {
			continue
		}
		if h.word < len(s.kept) {
			s.key[h.word] -= s.kept[h.word] & (1 << h.shift)
		}
		look := s.Classes[h.class].Look
		for i := range s.hosts {
			if other := &s.hosts[i]; other.offers[look].feeds {
				s.ahead += s.count(state, other.field)
				if other.class == h.class {
					s.ahead--
				}
			}
		}
		s.spend(len(s.hosts) / 4)
		return h.class
	}
	return plan.Dead
}

// The work of a scout is counted in steps, of which stepsInOne take as long as one of the plain search.
const stepsInOne, stateSteps, recordSteps, moveSteps = 3, 6, 4, 3

func (s *scout) spend(steps int) {
	const between = 1 << 15
	s.steps += steps
	if s.steps >= between {
		s.report()
	}
}

// explore records every way in which the focus can meet the guests. They all start out at their last effect.
func (s *scout) explore(focus int) {
	quiet := true
	for i := range slices.Backward(s.guests) {
		g := &s.guests[i]
		s.key[g.rest.word] += g.rest.one * uint64(g.count)
		quiet = quiet && g.offer.quiet
		g.quiet = quiet
	}
	s.meet(0, focus, unit)
}

// meet goes through the guests from i on. The loop leaves each at its last effect, and share tries the others.
func (s *scout) meet(i, focus int, c coef) {
	for ; i < len(s.guests); i++ {
		g := &s.guests[i]
		if g.quiet && s.room[focus] == 0 {
			break
		}
		if s.lack[focus] > g.feeders {
			return
		}
		if len(g.others) > 0 {
			s.share(i, 0, g.count, focus, c)
		}
		focus = s.fed(focus, g.rest.feed, g.count)
		if focus < 0 {
			return
		}
		c = s.factors.power(c, g.rest.weight, g.count)
	}
	switch o := &s.settled[focus]; {
	case s.lack[focus] > s.ahead:
	case !s.last:
		s.record(0, uint64(s.like(focus, s.ahead)), c)
	case o.weight != plan.Zero:
		s.record(o.word, o.one, s.factors.power(c, o.weight, 1))
	}
}

// share lets at least one of the elements left of some guests take another effect, from the given one on.
func (s *scout) share(i, from, left, focus int, c coef) {
	g, key := &s.guests[i], s.key
	for at := from; at < len(g.others); at++ {
		o, taken := &g.others[at], 0
		for fed := s.next[focus*s.feeds+o.feed]; fed >= 0 && taken < left; fed = s.next[fed*s.feeds+o.feed] {
			taken++
			key[o.word] += o.one
			key[g.rest.word] -= g.rest.one
			chosen := s.factors.power(s.factors.choose(c, left, taken), o.weight, taken)
			if at+1 < len(g.others) && taken < left {
				s.share(i, at+1, left-taken, fed, chosen)
			}
			if after := s.fed(fed, g.rest.feed, left-taken); after >= 0 {
				s.meet(i+1, after, s.factors.power(chosen, g.rest.weight, left-taken))
			}
		}
		key[o.word] -= o.one * uint64(taken)
		key[g.rest.word] += g.rest.one * uint64(taken)
		s.spend(1 + taken/2)
	}
}

// fed returns the class of a focus after a feed has come so many times.
func (k *packing) fed(focus, feed, times int) int {
	for ; feed != 0 && times > 0 && focus >= 0; times-- {
		focus = k.next[focus*k.feeds+feed]
	}
	return focus
}

// record notes a move to the key in hand, with something added to one word.
func (s *scout) record(word int, added uint64, c coef) {
	list := appendKey(widen(*s.into, len(s.key)+1), s.key)
	list[len(*s.into)+word] += added
	*s.into = append(list, uint64(s.source)<<32|uint64(s.factors.close(c)))
	s.steps += recordSteps
}
