package kernel

import (
	"math/bits"
	"slices"
)

// A share is one part of a nest's terms. The terms are laid out on a line in
// loop order, each as long as it is costly, and a part has those that begin in its
// stretch. Lengths are integers, so that every machine cuts alike.
type share struct {
	whole      bool
	from, to   uint64
	lengths    [][]uint64 // of the terms from each block on, by the elements left
	begin, end []uint64   // of the terms that each block is in
}

func (s *share) plan(n *nest, part, parts int) {
	if s.whole = parts == 1; s.whole {
		return
	}
	const overhead = 4
	s.lengths, s.begin, s.end = make([][]uint64, n.closing+1), make([]uint64, n.closing+1), make([]uint64, n.closing+1)
	for i := range slices.Backward(s.lengths) {
		lengths := make([]uint64, n.size(i)+1)
		for left := range lengths {
			switch {
			case i == n.closing && i < n.last:
				lengths[left] = overhead + uint64(left)
			case i == n.closing:
				lengths[left] = overhead + uint64(bits.Len(uint(left)))
			case n.node.IsBase(i):
				lengths[left] = s.lengths[i+1][n.size(i+1)]
			case left == 0:
				lengths[left] = s.lengths[i+1][left]
			case n.lonely[i]:
				lengths[left] = s.lengths[i+1][left] + s.lengths[i+1][left-1]
			default:
				lengths[left] = s.lengths[i+1][left] + lengths[left-1]
			}
			if lengths[left] >= 1<<62 {
				// Too many to number: nearly all are ruled out, or the run would not have begun.
				s.from, s.to, s.whole = 0, 0, part == 0
				s.lengths = nil
				return
			}
		}
		s.lengths[i] = lengths
	}
	s.from, s.to = cut(s.lengths[0][n.size(0)], part, parts), cut(s.lengths[0][n.size(0)], part+1, parts)
}

// cut returns ⌊total·part/parts⌋.
func cut(total uint64, part, parts int) uint64 {
	high, low := bits.Mul64(total, uint64(part))
	quotient, _ := bits.Div64(high, low, uint64(parts))
	return quotient
}

// enter moves on to the next terms under block i, and reports whether any may be this part's.
func (s *share) enter(i int, first bool, left int) bool {
	if s.whole || s.lengths == nil {
		return s.whole
	}
	if s.begin[i+1] = s.end[i+1]; first {
		s.begin[i+1] = s.begin[i]
	}
	s.end[i+1] = s.begin[i+1] + s.lengths[i+1][left]
	return s.begin[i+1] < s.to && s.end[i+1] > s.from
}

// owns reports whether the terms that block i is in begin in this part's stretch.
func (s *share) owns(i int) bool {
	return s.whole || s.from <= s.begin[i] && s.begin[i] < s.to
}
