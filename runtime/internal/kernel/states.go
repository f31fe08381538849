package kernel

import "slices"

const (
	countBits = 20
	// MostElements limits the residual kernel, so that a class and its count share a word.
	MostElements = 1<<countBits - 1
)

// A layer numbers the distinct states of one step. A state is a few words.
type layer struct {
	words []uint32
	ends  []int32
	slots []slot
}

type slot struct {
	key   uint64
	state int32 // its number plus one
}

func (l *layer) reset() {
	l.words, l.ends = l.words[:0], append(l.ends[:0], 0)
	if len(l.slots) == 0 {
		l.slots = make([]slot, 16)
	}
	clear(l.slots)
}

func (l *layer) len() int { return len(l.ends) - 1 }

func (l *layer) state(i int) []uint32 { return l.words[l.ends[i]:l.ends[i+1]] }

func (l *layer) bytes() float64 {
	return 4*float64(cap(l.words)+cap(l.ends)) + 16*float64(len(l.slots))
}

const golden = 0x9e3779b97f4a7c15

func (l *layer) home(key uint64) uint64 { return key * golden >> 32 & uint64(len(l.slots)-1) }

// lookup finds a state by a key that no other state has.
func (l *layer) lookup(key uint64) (int32, bool) {
	for at := l.home(key); ; at = (at + 1) & uint64(len(l.slots)-1) {
		if s := l.slots[at]; s.key == key || s.state == 0 {
			return s.state - 1, s.state != 0
		}
	}
}

// number returns the number of a state, which it adds if it is new. Equal states have equal keys.
func (l *layer) number(key uint64, state []uint32) int32 {
	at := l.home(key)
	for ; l.slots[at].state != 0; at = (at + 1) & uint64(len(l.slots)-1) {
		if s := l.slots[at]; s.key == key && slices.Equal(l.state(int(s.state-1)), state) {
			return s.state - 1
		}
	}
	l.words = append(l.words, state...)
	l.ends = append(l.ends, int32(len(l.words)))
	l.slots[at] = (slot{key, int32(l.len())})
	if 2*l.len() > len(l.slots) {
		l.grow()
	}
	return int32(l.len() - 1)
}

func hash(state []uint32) uint64 {
	var key uint64
	for _, word := range state {
		key = (key>>31 ^ key + uint64(word)) * golden
	}
	return key
}

func (l *layer) grow() {
	old := l.slots
	l.slots = make([]slot, 2*len(old))
	for _, s := range old {
		if s.state != 0 {
			at := l.home(s.key)
			for l.slots[at].state != 0 {
				at = (at + 1) & uint64(len(l.slots)-1)
			}
			l.slots[at] = s
		}
	}
}
