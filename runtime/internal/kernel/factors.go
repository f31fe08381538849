package kernel

import "github.com/c2gen/c2gen/internal/plan"

// A coef is a coefficient under construction: a numbered one times a small integer.
type coef struct {
	number int32
	ways   int64
}

var unit = coef{ways: 1}

// A factorSet numbers the distinct coefficients of one step.
type factorSet struct {
	list  []factor
	slots []int32
}

func (s *factorSet) reset() {
	s.list = s.list[:0]
	if len(s.slots) == 0 {
		s.slots = make([]int32, 16)
	}
	clear(s.slots)
}

// find returns the slot that holds a factor's number, or the empty one that would.
func (s *factorSet) find(f factor) *int32 {
	mask := uint64(len(s.slots) - 1)
	hash := ((uint64(f.parent)<<20+uint64(f.of))*golden + uint64(f.amount)) * golden
	for at := hash >> 32 & mask; ; at = (at + 1) & mask {
		if number := &s.slots[at]; *number == 0 || s.list[*number-1] == f {
			return number
		}
	}
}

func (s *factorSet) number(f factor) int32 {
	number := s.find(f)
	if *number != 0 {
		return *number
	}
	s.list = append(s.list, f)
	*number = int32(len(s.list))
	if 2*len(s.list) > len(s.slots) {
		s.slots = make([]int32, 2*len(s.slots))
		for i, known := range s.list {
			*s.find(known) = int32(i + 1)
		}
	}
	return int32(len(s.list))
}

// power multiplies by weight^exponent. It is small enough to be inlined.
func (s *factorSet) power(c coef, weight plan.Weight, exponent int) coef {
	if weight != plan.One {
		c.number = s.raise(c.number, weight, exponent)
	}
	return c
}

func (s *factorSet) raise(parent int32, weight plan.Weight, exponent int) int32 {
	if exponent == 0 {
		return parent
	}
	return s.number(factor{parent, int32(weight), int64(exponent)})
}

const smallWays = 1 << 31

// pascal holds the binomials that are all below smallWays.
var pascal = func() (rows [34][34]int32) {
	for top := range rows {
		rows[top][0] = 1
		for bottom := 1; bottom <= top; bottom++ {
			rows[top][bottom] = rows[top-1][bottom-1] + rows[top-1][bottom]
		}
	}
	return rows
}()

// choose multiplies by C(top, bottom).
func (s *factorSet) choose(c coef, top, bottom int) coef {
	if top < len(pascal) {
		return s.times(c, int64(pascal[top][bottom]))
	}
	ways := int64(1)
	for i := range min(bottom, top-bottom) {
		ways = ways * int64(top-i) / int64(i+1)
		if ways >= smallWays {
			return coef{s.number(factor{c.number, binomial, int64(top)<<32 | int64(bottom)}), c.ways}
		}
	}
	return s.times(c, ways)
}

// times multiplies by a number below smallWays.
func (s *factorSet) times(c coef, ways int64) coef {
	if c.ways >= smallWays {
		c = coef{s.close(c), 1}
	}
	return coef{c.number, c.ways * ways}
}

// close returns the number of a finished coefficient.
func (s *factorSet) close(c coef) int32 {
	if c.ways == 1 {
		return c.number
	}
	return s.number(factor{c.number, integer, c.ways})
}
