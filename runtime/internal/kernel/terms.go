package kernel

import "github.com/c2gen/c2gen/internal/plan"

// follow does what the backend unrolls, for the nodes that are too large for that.
func (s *loops) follow(i int) {
	switch {
	case !s.levels[i].live:
	case i == s.closing:
		s.Close()
	case s.isAnchor[i]:
		s.Rest(i + 1)
		s.follow(i + 1)
	default:
		for k := range s.Sizes(i + 1) {
			s.Cell(i+1, k)
			if s.levels[i].carries {
				for _, j := range s.carried[i+1] {
					if s.node.Unit == nil || !s.node.Unit[i][j] {
						s.levels[i].carry(s.f, j)
					}
				}
			}
			s.follow(i + 1)
		}
	}
}

// most returns how many of the elements left block i can take.
func (s *loops) most(i, left int) int {
	for _, j := range s.conflicts[i] {
		if s.levels[j].size > 0 {
			return 0
		}
	}
	if s.lonely[i] {
		return min(left, 1)
	}
	return left
}

func (s *loops) Sizes(block int) int {
	l, next := &s.levels[block-1], &s.levels[block]
	if !l.live {
		return 0
	}
	most := s.most(block-1, l.left)
	l.raised, next.term, next.x = l.term, l.term, l.x
	if most > 0 {
		next.x = l.ownX[:copy(l.ownX, l.x)]
	}
	return most + 1
}

func (s *loops) Cell(block, k int) {
	i, l, next := block-1, &s.levels[block-1], &s.levels[block]
	s.env.Tick(1)
	if s.watch != nil {
		s.watch.resize(i, k)
	}
	if k > 0 {
		s.f.Mul(l.scratch, l.raised, l.x[i])
		l.raised, next.term, l.grown = l.scratch, l.scratch.At(1), l.grown+1
		s.f.Mul(next.term, l.raised, s.weight(i, k))
	}
	complete := k == l.left && i >= s.lastGroup
	l.size, l.carries, next.left = k, k > 0 && !complete, l.left-k
	next.live = s.stretch.enter(i, k == 0, next.left) && !complete
	if complete && s.stretch.owns(block) {
		s.f.Add(s.total, s.total, next.term)
	}
}

func (s *loops) Rest(block int) {
	i, l, next := block-1, &s.levels[block-1], &s.levels[block]
	l.size, next.left, next.x = l.left, s.size(block), l.x
	next.live = l.live && s.most(i, l.left) == l.left && s.stretch.enter(i, true, next.left)
	if next.live {
		next.term = l.scratch
		s.f.Mul(next.term, l.term, s.weight(i, l.left))
	}
}

// Pair has nothing to do for an anchor, whose pairs are in the weights and the first x.
// The table is divided out ahead, so r only confirms it, the first few times.
func (s *loops) Pair(block, later int, r plan.Poly) {
	const confirmed = 4
	l, j := &s.levels[block-1], later-1
	if !l.carries || s.isAnchor[j] {
		return
	}
	if l.grown < confirmed && r != s.env.constants.texts[*s.node.Between(j, block-1)] {
		panic("kernel: the loops and the table of a plan disagree")
	}
	l.carry(s.f, j)
}

// carry gives x_j the pair with one more element of a block.
func (l *level) carry(f plan.Field, j int) {
	x := &l.ownX[j]
	before := *x
	*x = l.scratch.At(j + 2)
	f.Mul(*x, before, l.ratios.At(j))
}

func (s *loops) Close() {
	l := &s.levels[s.closing]
	switch {
	case !l.live || !s.stretch.owns(s.closing):
	case l.left == 0:
		s.f.Add(s.total, s.total, l.term)
	case s.closing == s.last:
		s.closeOne(l)
	default:
		least, most := l.left-s.most(s.last, l.left), s.most(s.closing, l.left)
		if s.node.Pairs[s.closing][s.last] != plan.Zero {
			s.closeTwo(l, least, most)
			return
		}
		s.closeTwo(l, least, 0)
		s.closeTwo(l, l.left, most)
	}
}

// closeTwo adds the terms in which the closing block has least … most elements, and the last the others.
func (s *loops) closeTwo(l *level, least, most int) {
	if least > most {
		return
	}
	s.closeBy(&s.closer, l, least, most)
	if s.watch != nil {
		for _, c := range s.watch.closers() {
			s.closeBy(&c, l, least, most)
		}
	}
}

func (s *loops) closeBy(c *closer, l *level, least, most int) {
	s.env.Tick(2 * (most - least))
	x := l.x[s.closing]
	if l.left < s.tabled {
		s.f.Polynomial(s.temporary, x, c.row(l.left).At(least), most-least+1)
	} else {
		s.f.Horner(s.temporary, x, c.first.At(least), s.weight(s.last, l.left-least), most-least+1)
	}
	s.env.MulPow(s.temporary, x, uint64(least))
	s.f.MulAdd(c.total, s.temporary, l.term, c.total)
}

// closeOne adds the term that gives the elements left to the last block and its satellites.
func (s *loops) closeOne(l *level) {
	if s.most(s.last, l.left) < l.left {
		return
	}
	value := s.weight(s.last, l.left)
	if len(s.node.Satellites) > 0 {
		sum := s.env.Weight(s.node.Blocks[s.last].Weight)
		for j, satellite := range s.node.Satellites {
			s.f.MulAdd(s.temporary, s.env.Weight(satellite.Weight), l.x[s.last+1+j], sum)
			sum = s.temporary
		}
		if s.watch != nil {
			s.watch.share(l, value, sum)
		}
		s.f.Pow(sum, sum, uint64(l.left))
		s.f.Mul(sum, sum, value)
		value = sum
	}
	s.f.MulAdd(s.total, value, l.term, s.total)
}
