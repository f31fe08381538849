package kernel

import (
	"github.com/c2gen/c2gen/internal/plan"
)

// A parcel holds the records of some states' moves, ordered by bundle.
type parcel struct {
	records []uint64
	patterns
	ends    []int // of each bundle's
	factors []factor
	numbers []int32 // that the stage gives to its coefficients
	starts  bool    // its sources are size vectors
}

// A hand is what one thread works with.
type hand struct {
	scout
	counted int // the words of records and patterns that were reported
	routes  []uint16
	set     keySet
	moves   []plan.Move
	gaps    []byte
}

func (h *hand) begin(s *stage) {
	h.scout.begin(s)
	h.counted = 0
}

// sort moves the records into a parcel.
func (h *hand) sort(c *parcel, bundleBits int, starts bool) {
	c.factors, c.starts = append(c.factors[:0], h.factors.list...), starts
	c.patterns, h.patterns = h.patterns, c.patterns
	c.ends = append(c.ends[:0], make([]int, 1<<bundleBits)...)
	if bundleBits == 0 {
		c.records, h.records, c.ends[0] = h.records, c.records, len(h.records)
		return
	}
	size, records := len(h.kept)+1, h.records
	h.routes = h.routes[:0]
	for at := 0; at < len(records); at += size {
		var hash uint64
		for i, mask := range h.route {
			hash = (hash>>29 ^ hash ^ records[at+i]&mask) * golden
		}
		route := uint16(hash >> (64 - bundleBits))
		h.routes = append(h.routes, route)
		c.ends[route] += size
	}
	begin := 0
	for i, length := range c.ends {
		c.ends[i], begin = begin, begin+length
	}
	c.records = widen(c.records[:0], len(records))[:len(records)]
	for i, route := range h.routes {
		to := c.records[c.ends[route]:][:size]
		for j := range to {
			to[j] = records[i*size+j]
		}
		c.ends[route] += size
	}
}

// gather numbers the states of one bundle and lists the moves to them. It returns those that come from size vectors.
// Values run against the search, from the new states to the old.
func (h *hand) gather(parcels []*parcel, bundle int) (starts []plan.Move) {
	share := func(c *parcel) []uint64 {
		if bundle == 0 {
			return c.records[:c.ends[0]]
		}
		return c.records[c.ends[bundle-1]:c.ends[bundle]]
	}
	words, expected := len(h.kept), 0
	for _, c := range parcels {
		expected += len(share(c)) / (words + 1)
	}
	if h.patterned {
		h.set.reset(words, 2*expected)
	} else {
		h.set.reset(words, expected/4)
	}
	moves, key := h.moves[:0], h.key
	for _, c := range parcels {
		for records := share(c); len(records) > 0; records = records[words+1:] {
			source, number := int32(records[words]>>32), uint32(records[words])
			switch {
			case c.starts:
				starts = append(starts, plan.Move{Dst: source, Src: h.set.number(records[:words]), Coef: c.numbers[number]})
			case !h.patterned:
				moves = append(moves, plan.Move{Dst: source, Src: h.set.number(records[:words]), Coef: c.numbers[number]})
			default:
				for changes := c.pattern(number); len(changes) > 0; changes = changes[words+1:] {
					for i := range key {
						key[i] = records[i] + changes[i]
					}
					moves = append(moves, plan.Move{Dst: source, Src: h.set.number(key), Coef: c.numbers[uint32(changes[words])]})
				}
			}
		}
	}
	h.moves = moves
	return starts
}
