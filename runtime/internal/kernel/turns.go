package kernel

import (
	"math"
	"math/bits"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A state of the staged search is a key of a few words. The lowest bits hold the focus and the number of
// partners ahead that can feed it, which are 0 between turns. The rest are fields of one width, each with
// the count of a class. Only classes that some state has get a field, and one that is met gives its own up.

// A field is the place of a count in a key.
type field struct {
	word  int
	shift uint
}

// A holding is a class with its field.
type holding struct {
	class int
	field
}

// An effect is what one meeting does: it feeds the focus, and adds to a count.
type effect struct {
	feed   int
	weight plan.Weight
	word   int
	one    uint64 // 0 if the partner is gone
}

// An offer lists the effects that leave a partner alive.
type offer struct {
	others []effect
	rest   effect // the last, which feeds nothing if any does
	feeds  bool
	quiet  bool // a focus that is full leaves only the last, and that weighs 1
}

// A host is a class that the focus has yet to meet.
type host struct {
	holding
	offers []offer // by the look of the focus
}

// A turn takes the states with some elements waiting to those with one fewer.
type turn struct {
	waiting []holding // the focus comes from the first that is not empty
	hosts   []host
	stages  []stage
	settled []effect  // by the class of the focus at the end; of weight Zero if that is dead
	starts  []holding // for each start and then each column, with the class as the plan gives it
	held    []holding // after the turn
}

// A stage lets the focus meet some of the hosts.
type stage struct {
	*turn
	met         []host
	first, last bool
	patterned   bool     // all moves of a state lie in one bundle, and many states have the same
	kept        []uint64 // the bits of a key that outlast it; it has as many words as the keys that it makes
	route       []uint64 // the bits that choose a key's bundle
}

// A packing lays out the keys of one search.
type packing struct {
	*plan.Residual
	focusBits, countBits uint
	fields               []field
	taken                []bool // for each field
	fieldOf              []int  // for each class, 1 + the field of its elements that were met in this turn
	room                 []int  // for each class, about how often it can be fed as the focus
	focusFeeds           []int
	// The classes' Lack and Next, side by side for the inner loops.
	lack, next []int
	feeds      int
	sight      int // more partners ahead than this make no difference to a focus
}

func newPacking(p *plan.Residual, n int) *packing {
	k := &packing{
		Residual: p, focusBits: uint(bits.Len(uint(len(p.Classes)))), countBits: uint(bits.Len(uint(max(n, 1)))),
		fieldOf: make([]int, len(p.Classes)), room: make([]int, len(p.Classes)),
	}
	for _, m := range p.Meetings {
		for _, o := range m.Options {
			if o.Focus != 0 && !slices.Contains(k.focusFeeds, o.Focus) {
				k.focusFeeds = append(k.focusFeeds, o.Focus)
			}
		}
	}
	for class, c := range p.Classes {
		k.lack, k.next, k.feeds = append(k.lack, c.Lack), append(k.next, c.Next...), len(c.Next)
		if !c.Done && c.Lack < plan.Never {
			k.sight = max(k.sight, c.Lack, c.LikeBelow)
		}
		for _, feed := range k.focusFeeds {
			// Classes that can take less come first, but for rows.
			room := 0
			for next := c.Next[feed]; next >= 0 && room < n; next = p.Classes[next].Next[feed] {
				room++
				if next < class {
					room += k.room[next]
					break
				}
			}
			k.room[class] = max(k.room[class], room)
		}
	}
	return k
}

func (k *packing) count(key []uint64, f field) int {
	return int(key[f.word] >> (f.shift & 63) & (1<<(k.countBits&63) - 1))
}

// like returns the first class that so many meetings cannot tell from the given one.
func (k *packing) like(class, ahead int) int {
	for ahead < k.Classes[class].LikeBelow {
		class = k.Classes[class].Like
	}
	return class
}

// resolve returns what a class is worth once so many elements are waiting.
func (k *packing) resolve(class, waiting int) int {
	if class < 0 {
		return class
	}
	if !k.Classes[class].Done {
		waiting--
	}
	if k.Classes[class].Wants > waiting {
		return plan.Dead
	}
	return k.like(class, waiting)
}

// hold returns the field in which a class is counted after the turn.
func (k *packing) hold(t *turn, class int) field {
	if k.fieldOf[class] == 0 {
		free := slices.Index(k.taken, false)
		if free < 0 {
			next := field{shift: k.focusBits + k.countBits}
			free = len(k.fields)
			if free > 0 {
				next = field{k.fields[free-1].word, k.fields[free-1].shift + k.countBits}
			}
			if next.shift+k.countBits > 64 {
				next = field{word: next.word + 1}
			}
			k.fields, k.taken = append(k.fields, next), append(k.taken, false)
		}
		k.taken[free], k.fieldOf[class] = true, free+1
		t.held = append(t.held, holding{class, k.fields[free]})
	}
	return k.fields[k.fieldOf[class]-1]
}

// newTurn plans the turn that leaves so many elements waiting, given the states before it and their classes.
// If elements start after it, their classes get fields too.
func (k *packing) newTurn(from *keyList, held []holding, waiting int, starts bool) *turn {
	t := &turn{}
	present, varying := from.bits()
	held = slices.DeleteFunc(slices.Clone(held), func(h holding) bool { return from.len() == 0 || h.word >= from.words || k.count(present, h.field) == 0 })
	slices.SortFunc(held, func(a, b holding) int { return a.class - b.class })
	clear(k.taken)
	clear(k.fieldOf)
	var looks []int // of a focus
	for _, h := range held {
		k.taken[slices.Index(k.fields, h.field)] = true
		if c := &k.Classes[h.class]; !c.Done {
			t.waiting = append(t.waiting, h)
			if !slices.Contains(looks, c.Look) {
				looks = append(looks, c.Look)
			}
		}
	}
	for _, h := range held {
		if k.isInert(h.class, looks) && k.resolve(h.class, waiting) == h.class {
			k.fieldOf[h.class], t.held = slices.Index(k.fields, h.field)+1, append(t.held, h)
		} else {
			t.hosts = append(t.hosts, host{holding: h})
		}
	}
	begin := 0
	ends := k.cutStages(t, from)
	for i, end := range ends {
		s := stage{turn: t, met: t.hosts[begin:end], first: i == 0, last: i == len(ends)-1}
		for _, h := range s.met {
			k.taken[slices.Index(k.fields, h.field)] = false
		}
		kept := slices.Clone(k.taken)
		written := map[int]bool{}
		place := func(class, feed int, weight plan.Weight) effect {
			class = k.resolve(class, waiting)
			switch {
			case class == plan.Dead || weight == plan.Zero:
				return effect{}
			case class == plan.Gone:
				return effect{feed: feed, weight: weight}
			}
			f := k.hold(t, class)
			written[k.fieldOf[class]-1] = true
			return effect{feed, weight, f.word, 1 << f.shift}
		}
		for i := range s.met {
			k.makeOffers(&s.met[i], looks, place)
		}
		if s.last {
			k.settle(t, place)
		}
		if s.last && starts {
			k.holdStarts(t, waiting)
		}
		k.mask(&s, kept, written, varying, from.len())
		t.stages, begin = append(t.stages, s), end
	}
	return t
}

func (k *packing) meeting(look, class int) *plan.Meeting {
	return &k.Meetings[k.Pairs[0][look][k.Classes[class].Look]]
}

// isInert reports whether meeting a class changes nothing.
func (k *packing) isInert(class int, looks []int) bool {
	return !slices.ContainsFunc(looks, func(look int) bool {
		m := k.meeting(look, class)
		return m.Plain != plan.One || len(m.Options) > 0
	})
}

// A placer returns the effect in which an element comes to a class. Its weight is Zero if it cannot happen.
type placer func(class, feed int, weight plan.Weight) effect

func (k *packing) makeOffers(h *host, looks []int, place placer) {
	h.offers = make([]offer, len(k.Pairs[0]))
	for _, look := range looks {
		m := k.meeting(look, h.class)
		effects := make([]effect, 0, len(m.Options)+1)
		for _, option := range m.Options {
			effects = append(effects, place(k.Classes[h.class].Next[option.Other], option.Focus, option.Weight))
		}
		effects = append(effects, place(h.class, 0, m.Plain))
		effects = slices.DeleteFunc(effects, func(e effect) bool { return e.weight == plan.Zero })
		slices.SortStableFunc(effects, func(a, b effect) int { return b.feed - a.feed })
		if last := len(effects) - 1; last >= 0 {
			rest := effects[last]
			quiet := rest.feed == 0 && rest.weight == plan.One && (last == 0 || effects[last-1].feed != 0)
			h.offers[look] = offer{effects[:last], rest, effects[0].feed != 0, quiet}
		}
	}
}

// settle finds where each class that the focus can come to leaves it.
func (k *packing) settle(t *turn, place placer) {
	t.settled = make([]effect, len(k.Classes))
	seen := make([]bool, len(k.Classes))
	var reach func(class int)
	reach = func(class int) {
		if class < 0 || seen[class] {
			return
		}
		c := &k.Classes[class]
		seen[class], t.settled[class] = true, place(c.Settled, 0, c.SettleWeight)
		for _, feed := range k.focusFeeds {
			reach(c.Next[feed])
		}
		if c.LikeBelow > 0 {
			reach(c.Like)
		}
	}
	for _, h := range t.waiting {
		reach(h.class)
	}
}

// holdStarts gives a field to each class in which an element can start.
func (k *packing) holdStarts(t *turn, waiting int) {
	classes := slices.Clone(k.Columns)
	for _, start := range k.Starts {
		classes = append(classes, start.Class)
	}
	slices.Sort(classes)
	for _, class := range slices.Compact(classes) {
		if class < 0 {
			continue
		}
		h := holding{class, field{word: plan.Dead}}
		if resolved := k.resolve(class, waiting); resolved >= 0 {
			h.field = k.hold(t, resolved)
		}
		t.starts = append(t.starts, h)
	}
}

// mask sets the bits that a stage keeps, and those that choose a bundle. If enough counts
// stay as they are, they alone choose, so that the moves of one state lie together.
func (k *packing) mask(s *stage, kept []bool, written map[int]bool, varying []uint64, states int) {
	enough := max(bits.Len(uint(states))-5, 0) / 4
	words, steady := 1, 0
	for i, f := range k.fields {
		if k.taken[i] {
			words = f.word + 1
		}
	}
	s.kept, s.route = make([]uint64, words), make([]uint64, words)
	for i, f := range k.fields[:len(kept)] {
		if !kept[i] {
			continue
		}
		all := (uint64(1)<<k.countBits - 1) << f.shift
		s.kept[f.word] |= all
		if !written[i] && (f.word >= len(varying) || varying[f.word]&all != 0) {
			s.route[f.word] |= all
			steady++
		}
	}
	s.patterned = steady >= enough && (!s.first || !s.last)
	for i := 0; !s.patterned && i < words; i++ {
		s.route[i] = math.MaxUint64
	}
}

// cutStages returns where each stage ends among the hosts. Moves multiply within a stage and add up over
// stages, but each stage has its own states. So a stage ends once a few of the states show enough choices in it.
func (k *packing) cutStages(t *turn, from *keyList) (ends []int) {
	const mostProbes, fewChoices, stageSize = 16, 12, 4 * 7
	probes := min(from.len(), mostProbes)
	ways, whole := make([]float64, len(t.hosts)), 0.0
	for probe := range probes {
		key := from.key((2*probe + 1) * (from.len() / probes) / 2)
		at := slices.IndexFunc(t.waiting, func(h holding) bool { return k.count(key, h.field) > 0 })
		if at < 0 {
			continue
		}
		focus := t.waiting[at].class
		room, product, feeding, others := k.room[focus], 1.0, 0, 1.0
		for i, h := range t.hosts {
			count, m := k.count(key, h.field), k.meeting(k.Classes[focus].Look, h.class)
			if h.class == focus {
				count--
			}
			fed, unfed := 0, 0
			if m.Plain != plan.Zero {
				unfed++
			}
			for _, o := range m.Options {
				switch {
				case count == 0 || k.Classes[h.class].Next[o.Other] == plan.Dead:
				case o.Focus == 0:
					unfed++
				default:
					fed++
				}
			}
			free := spread(count, max(unfed-1, 0))
			own := free * spread(min(count, room), fed)
			ways[i] += own / float64(probes)
			product, feeding, others = product*own, feeding+fed, others*free
		}
		whole += min(product, others*spread(room, feeding)) / float64(probes)
	}
	// The stages get about equal shares of the choices' logarithm, which is counted in quarters of a bit.
	sizes, total := make([]int, len(ways)), 0
	for i := range ways {
		sizes[i] = bits.Len64(uint64(min(ways[i]*ways[i]*ways[i]*ways[i], 1<<60))|1) - 1
		total += sizes[i]
	}
	stages := max((total+stageSize-1)/stageSize, 2)
	for i, sum := 0, 0; whole > fewChoices && i < len(sizes); i++ {
		if sum > 0 && sizes[i] > 0 && (2*sum+sizes[i])*stages > 2*total*(len(ends)+1) {
			ends = append(ends, i)
		}
		sum += sizes[i]
	}
	return append(ends, len(t.hosts))
}
