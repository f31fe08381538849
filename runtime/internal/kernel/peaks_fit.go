package kernel

import (
	"cmp"
	"math"
	"slices"
)

// A summit is a term of a branch that no single move improves.
type summit struct {
	counts []int     // by place
	gaps   []float64 // what it costs to move an element to an empty cell
	size   float64
}

func fitWork(b *branch) int { return 1500 + 40*len(b.cells)*len(b.cells) }

// plainCeiling is fitted to the cells' present weights alone. For a closed shape it is exact.
func (s *peakSearch) plainCeiling(b *branch) *ceiling {
	return s.ceilingAt(b, s.climb(b, s.purest(b), 0), s.pairsOf(b), nil)
}

// fit looks for a ceiling that is tight at the highest term of a branch, and keeps the best.
func (s *peakSearch) fit(b *branch) {
	const rounds, tight, worthwhile = 2, 3, 8
	best, lowest, floor, before := b.ceiling, b.bound, s.floor, b.bound
	s.floor = math.Inf(-1)
	for round := range rounds {
		top := s.climb(b, s.likeliest(b), 8)
		pairs := s.pairsOf(b)
		tried := []*ceiling{s.ceilingAt(b, top, pairs, nil)}
		bends := s.flatten(b, top, pairs)
		if len(bends) > 0 {
			tried = append(tried, s.ceilingAt(b, top, pairs, bends))
		}
		more := s.relieve(b, top, pairs)
		if len(more) > 0 {
			tried = append(tried, s.ceilingAt(b, top, pairs, slices.Concat(bends, more)))
		}
		for _, c := range tried {
			s.under(b, c)
			if b.bound < lowest {
				best, lowest = c, b.bound
			}
		}
		if lowest > top.size+tight*float64(len(b.cells)) && lowest > floor {
			c := s.balance(b, best, top)
			s.under(b, c)
			if b.bound < lowest {
				best, lowest = c, b.bound
			}
			s.under(b, best)
		}
		s.spend(fitWork(b))
		if round == 0 && lowest < top.size+tight*float64(len(b.cells)) {
			break
		}
	}
	s.floor, b.ceiling, b.work, b.vain = floor, best, 0, b.vain+1
	if lowest < before-worthwhile {
		b.vain /= 2
		b.split = nil
	}
	s.under(b, best)
}

// purest puts the elements of each set into the one cell that would be best for them if they were alone.
func (s *peakSearch) purest(b *branch) []int {
	counts := make([]int, len(b.cells))
	for g, set := range b.sets {
		weight := func(cell int) float64 { return b.field[cell] + float64(b.sizes[g]-1)/2*s.finite[cell][cell] }
		best := slices.MaxFunc(set, func(i, j int) int { return cmp.Compare(weight(i), weight(j)) })
		counts[b.starts[g]+slices.Index(set, best)] = b.sizes[g]
	}
	return counts
}

// likeliest rounds the counts that a branch's shares expect.
func (s *peakSearch) likeliest(b *branch) []int {
	counts := make([]int, len(b.cells))
	for g, size := range b.sizes {
		sum, given := 0.5, 0
		for place := b.starts[g]; place < b.starts[g+1]; place++ {
			sum += float64(size) * exp2(s.powers, b.shares[place])
			counts[place] = min(int(sum), size) - given
			given += counts[place]
		}
		counts[b.starts[g]] += size - given
	}
	return counts
}

// climb moves elements from cell to cell while that makes the term larger, for at most so many sweeps.
func (s *peakSearch) climb(b *branch, counts []int, sweeps int) summit {
	const low, least = -1e18, 1e-3
	factorials, fields := s.roughFactorials, make([]float64, len(counts))
	add := func(place, count int) {
		row := s.finite[b.cells[place]]
		for other, cell := range b.cells {
			fields[other] += float64(count) * row[cell]
		}
	}
	for place, cell := range b.cells {
		fields[place] += max(b.field[cell], low) - s.finite[cell][cell]/2
		if counts[place] > 0 {
			add(place, counts[place])
		}
	}
	gain := func(from, to, count int) float64 {
		i, j, k := b.cells[from], b.cells[to], float64(count)
		return k*(fields[to]-fields[from]+k*((s.finite[i][i]+s.finite[j][j])/2-s.finite[i][j])) +
			factorials[counts[to]] - factorials[counts[to]+count] + factorials[counts[from]] - factorials[counts[from]-count]
	}
	for moved := true; moved && sweeps > 0; sweeps-- {
		moved = false
		for g := range b.sets {
			for from := b.starts[g]; from < b.starts[g+1]; from++ {
				best, target, amount := least, -1, 0
				for to := b.starts[g]; to < b.starts[g+1] && counts[from] > 0; to++ {
					for count, last := 1, 0.0; to != from; count = min(2*count, counts[from]) {
						now := gain(from, to, count)
						if now > best {
							best, target, amount = now, to, count
						}
						if count == counts[from] {
							break
						}
						if now < last { // only moving all may still pay
							count = counts[from]
						}
						last = now
					}
				}
				if target >= 0 {
					counts[from], counts[target], moved = counts[from]-amount, counts[target]+amount, true
					add(from, -amount)
					add(target, amount)
				}
			}
		}
	}
	top := summit{counts, make([]float64, len(counts)), b.log}
	for g := range b.sets {
		fullest := b.starts[g] + slices.Index(counts[b.starts[g]:], slices.Max(counts[b.starts[g]:b.starts[g+1]]))
		for place := b.starts[g]; place < b.starts[g+1]; place++ {
			if cell := b.cells[place]; counts[place] == 0 {
				top.gaps[place] = min(max(-gain(fullest, place, 1), 0), 1e9)
			} else {
				top.size += float64(counts[place])*(fields[place]+max(b.field[cell], low)-s.finite[cell][cell]/2)/2 - factorials[counts[place]]
			}
		}
	}
	return top
}

// pairsOf returns the logarithms of the pair weights, by places.
func (s *peakSearch) pairsOf(b *branch) []float64 {
	pairs := reused(&s.scratch.pairs, len(b.cells)*len(b.cells))[:0]
	for _, i := range b.cells {
		for _, j := range b.cells {
			pairs = append(pairs, s.finite[i][j])
		}
	}
	return pairs
}

// flatten completes a square for each direction in which a summit is concave. It adds them to the pairs, and returns their vectors.
func (s *peakSearch) flatten(b *branch, top summit, pairs []float64) (bends [][]float64) {
	const mostBends, leastLoss = 12, 1.0
	p := len(b.cells)
	for len(bends) < mostBends {
		best, first, second, curve := leastLoss, 0, 0, 0.0
		for g, size := range b.sizes {
			for i := b.starts[g]; i < b.starts[g+1]; i++ {
				for j := b.starts[g]; j < i && top.counts[i] > 0; j++ {
					x, y, c := float64(top.counts[i]), float64(top.counts[j]), 2*pairs[i*p+j]-pairs[i*p+i]-pairs[j*p+j]
					if loss := c * x * y / (x + y) * float64(size) / 2; loss > best {
						best, first, second, curve = loss, i, j, c
					}
				}
			}
		}
		if curve == 0 {
			break
		}
		v := make([]float64, p)
		for g, size := range b.sizes {
			mean := 0.0
			for i := b.starts[g]; i < b.starts[g+1]; i++ {
				v[i] = (pairs[first*p+i] - pairs[second*p+i]) / math.Sqrt(curve)
				mean += v[i] * float64(top.counts[i]) / float64(size)
			}
			for i := b.starts[g]; i < b.starts[g+1]; i++ {
				v[i] -= mean
			}
		}
		addSquare(pairs, v)
		bends = append(bends, v)
	}
	return bends
}

// ceilingAt begins with the mean pair weights at a summit. What a pair has above those is shared between
// its cells by how much each can afford.
func (s *peakSearch) ceilingAt(b *branch, top summit, pairs []float64, bends [][]float64) *ceiling {
	p, sets := len(b.cells), len(b.sets)
	c := &ceiling{slopes: make([]float64, p*sets), bends: bends, points: make([]float64, len(bends))}
	means := s.meansAt(b, top, pairs)
	for i, g := range b.setOf {
		for h := range sets {
			own, excess := (1+top.gaps[i])*float64(b.sizes[g]), math.Inf(-1)
			for j := b.starts[h]; j < b.starts[h+1]; j++ {
				share := own / (own + (1+top.gaps[j])*float64(b.sizes[h]))
				if x := share * (pairs[i*p+j] - means[i*sets+h] - means[j*sets+g]); x > excess {
					excess = x
				}
			}
			c.slopes[i*sets+h] = means[i*sets+h] + excess
		}
	}
	return s.lower(b, c, top, pairs)
}

// lower takes each slope down as far as it goes, the likeliest cells' first. Whatever they were, that makes them a bound.
func (s *peakSearch) lower(b *branch, c *ceiling, top summit, pairs []float64) *ceiling {
	p, sets, order := len(b.cells), len(b.sets), make([]int, len(b.cells))
	for i := range order {
		order[i] = i
	}
	c.offsets = make([]float64, p)
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Or(top.counts[j]-top.counts[i], cmp.Compare(top.gaps[i], top.gaps[j])) })
	for _, i := range order {
		g := b.setOf[i]
		for h := range sets {
			slope := math.Inf(-1)
			for j := b.starts[h]; j < b.starts[h+1]; j++ {
				x := pairs[i*p+j] - c.slopes[j*sets+g]
				if i == j {
					x = pairs[i*p+i] / 2
				}
				if x > slope {
					slope = x
				}
			}
			c.slopes[i*sets+h], c.largest = slope, max(c.largest, math.Abs(slope))
		}
		c.offsets[i] = -c.slopes[i*sets+g]
		for _, v := range c.bends {
			c.offsets[i], c.largest = c.offsets[i]+v[i]*v[i]/2, max(c.largest, v[i]*v[i]*float64(len(c.bends)))
		}
	}
	s.spend(600 + 8*p*p)
	return c
}

// meansAt returns, by place and set, slopes that give a cell its mean pair weight at a summit.
func (s *peakSearch) meansAt(b *branch, top summit, pairs []float64) []float64 {
	p, sets := len(b.cells), len(b.sets)
	means := reused(&s.scratch.tangent, p*sets)
	clear(means)
	for h, size := range b.sizes {
		for j := b.starts[h]; j < b.starts[h+1]; j++ {
			for i := 0; i < p && top.counts[j] > 0; i++ {
				means[i*sets+h] += pairs[j*p+i] * float64(top.counts[j]) / float64(size)
			}
		}
	}
	for h := range sets {
		for g, size := range b.sizes {
			mean := 0.0
			for i := b.starts[g]; i < b.starts[g+1]; i++ {
				mean += means[i*sets+h] * float64(top.counts[i]) / float64(size)
			}
			for i := b.starts[g]; i < b.starts[g+1]; i++ {
				means[i*sets+h] -= mean / 2
			}
		}
	}
	return means
}

// relieve is flatten for the pairs that are too heavy for the gaps of their cells, although
// neither cell is too heavy with itself. It is Cholesky's method, on those pairs alone.
func (s *peakSearch) relieve(b *branch, top summit, pairs []float64) (bends [][]float64) {
	const mostBends, few = 8, 8
	p, sets, elements, means := len(b.cells), len(b.sets), float64(Total(b.sizes)), s.meansAt(b, top, pairs)
	room := func(i, j int) float64 {
		return (top.gaps[i]+top.gaps[j])/elements + means[i*sets+b.setOf[j]] + means[j*sets+b.setOf[i]] - pairs[i*p+j]
	}
	for len(bends) < mostBends && elements > few {
		pivot, worst := -1, 1/elements
		for i := range p {
			lack, own := 0.0, room(i, i)
			for j := 0; j < p && own > 1/elements; j++ {
				if x := room(i, j); x < 0 && x*x < 2*own*room(j, j) {
					lack -= x
				}
			}
			if lack > worst {
				pivot, worst = i, lack
			}
		}
		if pivot < 0 {
			break
		}
		v, own := make([]float64, p), room(pivot, pivot)
		for j := range p {
			if x := room(pivot, j); j == pivot || x < 0 && x*x < 2*own*room(j, j) {
				v[j] = x / math.Sqrt(own)
			}
		}
		addSquare(pairs, v)
		bends = append(bends, v)
	}
	return bends
}

func addSquare(pairs, v []float64) {
	for i, x := range v {
		for j, y := range v {
			pairs[i*len(v)+j] += x * y
		}
	}
}

// balance improves a ceiling by coordinate descent: for each two sets in turn, it gives both the slopes that make their highest cells lowest.
func (s *peakSearch) balance(b *branch, from *ceiling, top summit) *ceiling {
	const sweeps = 12
	p, sets, pairs := len(b.cells), len(b.sets), s.pairsOf(b)
	c := &ceiling{slopes: slices.Clone(from.slopes), bends: from.bends, points: slices.Clone(from.points)}
	for _, v := range c.bends {
		addSquare(pairs, v)
	}
	heights, others := make([]float64, p), make([]float64, p) // of a set with all its elements in one cell
	depth := 200 + 2*float64(Total(b.sizes))*(slices.Max(pairs)-slices.Min(pairs))
	for i, g := range b.setOf {
		highest := slices.MaxFunc(b.sets[g], func(x, y int) int { return cmp.Compare(b.field[x], b.field[y]) })
		heights[i] = max(b.field[b.cells[i]], b.field[highest]-depth)
		for k, v := range c.bends {
			heights[i] += v[i]*v[i]/2 - c.points[k]*v[i]
		}
		for h := range sets {
			heights[i] += float64(partners(b, g, h)) * c.slopes[i*sets+h]
		}
		heights[i] *= float64(b.sizes[g])
	}
	for range sweeps {
		for g := range sets {
			for h := 0; h < g || h == g && !b.single[g]; h++ {
				count, sides := float64(b.sizes[g])*float64(partners(b, g, h)), slices.Compact([][2]int{{g, h}, {h, g}})
				for _, side := range sides {
					for i := b.starts[side[0]]; i < b.starts[side[0]+1]; i++ {
						others[i] = heights[i] - count*c.slopes[i*sets+side[1]]
					}
				}
				for _, side := range sides {
					for i := b.starts[side[0]]; i < b.starts[side[0]+1]; i++ {
						best := math.Inf(-1)
						for j := b.starts[side[1]]; j < b.starts[side[1]+1]; j++ {
							if x := count*pairs[i*p+j] + others[j]; x > best {
								best = x
							}
						}
						heights[i], c.slopes[i*sets+side[1]] = (best+others[i])/2, (best-others[i])/(2*count)
					}
				}
			}
		}
	}
	s.spend(sweeps * (2*p*p + 20*sets*sets))
	return s.lower(b, c, top, pairs)
}
