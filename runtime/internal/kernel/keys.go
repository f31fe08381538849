package kernel

import (
	"slices"
)

// A keyList holds packed states of one length.
type keyList struct {
	words int
	all   []uint64
}

func (l *keyList) len() int { return len(l.all) / l.words }

func (l *keyList) key(i int) []uint64 { return l.all[i*l.words:][:l.words] }

// bits returns those that some key has, and those in which two differ.
func (l *keyList) bits() (present, varying []uint64) {
	present, varying = make([]uint64, l.words), make([]uint64, l.words)
	for word := range l.words {
		for i := word; i < len(l.all); i += l.words {
			present[word] |= l.all[i]
			varying[word] |= l.all[i] ^ l.all[word]
		}
	}
	return present, varying
}

// widen makes room for some more entries. It doubles, where append's smaller steps would leave four times the garbage.
func widen[T any](list []T, more int) []T {
	if len(list)+more <= cap(list) {
		return list
	}
	return append(make([]T, 0, max(2*cap(list), len(list)+more)), list...)
}

// A keySet numbers distinct keys as they come.
type keySet struct {
	keyList
	count int32
	slots []int32 // a key's number plus one
}

// reset empties the set, and makes room for so many keys.
func (s *keySet) reset(words, expected int) {
	size := 16
	for size < 2*expected {
		size *= 2
	}
	s.words, s.all, s.count, s.slots = words, s.all[:0], 0, slices.Grow(s.slots[:0], size)[:size]
	clear(s.slots)
}

func (s *keySet) bytes() float64 { return 8*float64(cap(s.all)) + 4*float64(cap(s.slots)) }

func (s *keySet) home(key []uint64) int {
	var h uint64
	for _, word := range key {
		h = (h ^ word) * golden
		h ^= h >> 32
	}
	return int(h*golden>>33) & (len(s.slots) - 1)
}

func (s *keySet) number(key []uint64) int32 {
	at := s.home(key)
	for ; s.slots[at] != 0; at = (at + 1) & (len(s.slots) - 1) {
		number := s.slots[at] - 1
		if known := s.all[int(number)*len(key):]; known[0] == key[0] && (len(key) == 1 || slices.Equal(known[1:len(key)], key[1:])) {
			return number
		}
	}
	s.all = appendKey(widen(s.all, len(key)), key)
	s.count++
	s.slots[at] = s.count
	if 2*int(s.count) > len(s.slots) {
		s.grow()
	}
	return s.count - 1
}

func (s *keySet) grow() {
	size := 2 * len(s.slots)
	s.slots = widen(s.slots[:0], size)[:size]
	clear(s.slots)
	for number := range s.count {
		at := s.home(s.key(int(number)))
		for s.slots[at] != 0 {
			at = (at + 1) & (len(s.slots) - 1)
		}
		s.slots[at] = number + 1
	}
}

func appendKey(list, key []uint64) []uint64 {
	for _, word := range key { //nolint:staticcheck // A key is a word or two, and a call of memmove costs more.
		list = append(list, word)
	}
	return list
}
