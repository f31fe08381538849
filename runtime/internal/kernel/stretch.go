package kernel

import (
	"math/bits"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A stretch is one part of a node's terms. The terms are laid out on a line in
// loop order, each as long as it is costly, and a part has those that begin in
// it. Lengths are integers, so that every machine cuts alike.
type stretch struct {
	whole      bool
	from, to   uint64
	lengths    [][]uint64 // of the terms from each block on, by the elements left
	begin, end []uint64   // of the terms that each block is in
}

func (s *stretch) plan(node *plan.Node, sizes []int, split plan.Split, part int) {
	s.whole = split.Rule != plan.ByTerms
	if s.whole {
		return
	}
	var total uint64
	s.lengths, total = termLengths(node, sizes, split.Overhead)
	s.begin, s.end = make([]uint64, len(s.lengths)), make([]uint64, len(s.lengths))
	s.from, s.to = cut(total, part, split.Parts), cut(total, part+1, split.Parts)
	s.whole = s.lengths == nil && part == 0
}

// termLengths is the rule plan.ByTerms. It returns nothing where the terms are too
// many to number: then nearly all are ruled out, or the run would not have begun.
func termLengths(node *plan.Node, sizes []int, overhead int) (all [][]uint64, total uint64) {
	size := func(block int) int { return sizes[node.Blocks[block].Group] }
	closing := node.Closing()
	all = make([][]uint64, closing+1)
	for i, b := range slices.Backward(node.Blocks[:closing+1]) {
		lengths, isAnchor := make([]uint64, size(i)+1), node.IsAnchor(i)
		for left := range lengths {
			switch {
			case i == closing && i < len(node.Blocks)-1:
				lengths[left] = uint64(overhead + left)
			case i == closing:
				lengths[left] = uint64(overhead + bits.Len(uint(left)))
			case isAnchor:
				lengths[left] = all[i+1][size(i+1)]
			case left == 0:
				lengths[left] = all[i+1][left]
			case b.Inner == 0 && b.Self == plan.Zero:
				lengths[left] = all[i+1][left] + all[i+1][left-1]
			default:
				lengths[left] = all[i+1][left] + lengths[left-1]
			}
			if lengths[left] >= 1<<62 {
				return nil, 0
			}
		}
		all[i] = lengths
	}
	return all, all[0][size(0)]
}

// cut returns ⌊total·part/parts⌋.
func cut(total uint64, part, parts int) uint64 {
	high, low := bits.Mul64(total, uint64(part))
	quotient, _ := bits.Div64(high, low, uint64(parts))
	return quotient
}

// enter moves on to the next terms under block i, and reports whether any may be this part's.
func (s *stretch) enter(i int, first bool, left int) bool {
	if s.whole || s.lengths == nil {
		return s.whole
	}
	s.begin[i+1] = s.end[i+1]
	if first {
		s.begin[i+1] = s.begin[i]
	}
	s.end[i+1] = s.begin[i+1] + s.lengths[i+1][left]
	return s.begin[i+1] < s.to && s.end[i+1] > s.from
}

// owns reports whether the terms that block i is in begin in this part's stretch.
func (s *stretch) owns(i int) bool {
	return s.whole || s.from <= s.begin[i] && s.begin[i] < s.to
}
