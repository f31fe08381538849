package kernel

import (
	"cmp"
	"math"
	"slices"
)

// A peakClass is some cells of one set that need never be told apart. Its first cell is its likeliest.
type peakClass struct {
	set    int
	cells  []int
	chance float64
}

// splitOf returns the next split of a branch's shape. It keeps classes whole, and looks first for where the bound
// is loose, then for rare cells, and leaves to the last the splits that have many sizes.
func (s *peakSearch) splitOf(b *branch) *split {
	const loose = 30 // bits above the whole sum
	known, isLoose := &b.split, b.bound > s.found+loose
	if isLoose {
		known = &b.looseSplit
	}
	if *known != nil {
		return *known
	}
	chances := make([]float64, len(s.Cells))
	for place, cell := range b.cells {
		chances[cell] = exp2(s.powers, b.shares[place])
		if isLoose { // the shares cannot be trusted
			chances[cell] = (chances[cell] + 1/float64(len(b.sets[b.setOf[place]]))) / 2
		}
	}
	classes := s.classesOf(b, chances)
	set, isFirst := s.byPoles(b, classes, chances)
	if isFirst == nil {
		set, isFirst = byRarity(b, classes)
	}
	first := make([]bool, len(s.Cells))
	for _, c := range classes {
		for _, cell := range c.cells {
			first[cell] = c.set == set && isFirst(c)
		}
	}
	if len(b.cells) == 2 { // a line counts its first cell
		first[b.cells[0]], first[b.cells[1]] = true, false
	}
	*known = newSplit(b.shape, set, func(cell int) bool { return first[cell] })
	return *known
}

// classesOf returns the division that closes a shape with the fewest terms, of a few that it tries.
func (s *peakSearch) classesOf(b *branch, chances []float64) (best []peakClass) {
	var singles []peakClass
	for g, set := range b.sets {
		for _, cell := range set {
			singles = append(singles, peakClass{g, []int{cell}, chances[cell]})
		}
	}
	byWidth := func(x, y peakClass) int { return cmp.Compare(s.width(b, y), s.width(b, x)) }
	slices.SortStableFunc(singles, byWidth)
	least := math.Inf(1)
	try := func(classes []peakClass) {
		classes = s.merged(b, classes)
		terms, seen := 0.0, make([]bool, len(b.sets))
		slices.SortStableFunc(classes, byWidth)
		for _, c := range classes {
			if seen[c.set] {
				terms += math.Log(1 + s.width(b, c))
			}
			seen[c.set] = true
		}
		if terms < least-1e-6 {
			best, least = classes, terms
		}
	}
	try(slices.Clone(singles))
	const mostTries = 8
	const cheap = 6 // the logarithm of so many terms as are not worth a better division
	for tries := 0; tries < mostTries && least > cheap+float64(tries)/2 && len(best) > len(b.sets)+1; tries++ {
		shuffled := slices.Clone(singles)
		for i := range shuffled {
			j := i + int(s.random()*s.random()*float64(len(shuffled)-i))
			shuffled[i], shuffled[j] = shuffled[j], shuffled[i]
		}
		try(shuffled)
	}
	return best
}

// width is about the number of sizes that a class has among the terms that matter.
func (s *peakSearch) width(b *branch, c peakClass) float64 {
	size, margin := float64(b.sizes[c.set]), min(b.bound-s.floor, s.depth)
	expected := size * c.chance
	return min(size*(0.5+c.chance/2), math.Sqrt(5*margin*expected)+margin/(4+math.Log2(1+1/expected)))
}

// merged joins classes in their order wherever the shape that they make stays closed.
func (s *peakSearch) merged(b *branch, classes []peakClass) (done []peakClass) {
	var several []int // the finished classes of more than one cell
	for len(classes) > 0 {
		c, rest := classes[0], classes[:0]
		for _, other := range classes[1:] {
			i, j := c.cells[0], other.cells[0]
			joined := append(slices.Clip(c.cells), j)
			clashes := func(k int) bool {
				return (done[k].set != c.set || !b.single[c.set]) && !s.parallel(i, j, done[k].cells)
			}
			if other.set == c.set && s.tones[i] == s.tones[j] && (b.single[c.set] || s.parallel(i, j, joined)) && !slices.ContainsFunc(several, clashes) {
				c.cells, c.chance = joined, c.chance+other.chance
			} else {
				rest = append(rest, other)
			}
		}
		if len(c.cells) > 1 {
			several = append(several, len(done))
		}
		s.spend(30 * len(classes))
		done, classes = append(done, c), rest
	}
	return done
}

// byPoles finds the two likely classes of a set that the other elements tell apart most, and gives each class to the nearer.
func (s *peakSearch) byPoles(b *branch, classes []peakClass, chances []float64) (set int, isFirst func(peakClass) bool) {
	distance := func(x, y peakClass) (sum float64) {
		first, second := s.finite[x.cells[0]], s.finite[y.cells[0]]
		for h, others := range b.sets {
			mean, square := 0.0, 0.0
			for _, cell := range others {
				difference := first[cell] - second[cell]
				mean, square = mean+chances[cell]*difference, square+chances[cell]*difference*difference
			}
			if h != x.set || !b.single[h] {
				sum += float64(b.sizes[h]) * math.Sqrt(max(square-mean*mean, 0))
			}
		}
		return sum
	}
	best := 30.0 // bits of looseness, below which rarity decides
	for g, size := range b.sizes {
		x := classes[slices.IndexFunc(classes, func(c peakClass) bool { return c.set == g })]
		for _, y := range classes {
			if y.set != g || y.cells[0] == x.cells[0] || y.chance*float64(size) < 1e-3 {
				continue
			}
			if gain := float64(size) * min(x.chance, y.chance) * distance(x, y); gain > best*(1+1e-6) {
				best, set = gain, g
				isFirst = func(c peakClass) bool {
					return c.cells[0] == x.cells[0] || c.cells[0] != y.cells[0] && distance(c, x) < distance(c, y)
				}
			}
		}
	}
	s.spend(6 * len(classes) * len(b.cells))
	return set, isFirst
}

// byRarity takes from a set its rare classes, or else its narrowest. The classes come widest first.
func byRarity(b *branch, classes []peakClass) (set int, isFirst func(peakClass) bool) {
	const seldom = 0.3 // elements
	counts := make([]int, len(b.sets))
	for _, c := range classes {
		counts[c.set]++
	}
	classes = slices.DeleteFunc(slices.Clone(classes), func(c peakClass) bool { return counts[c.set] == 1 })
	set = classes[len(classes)-1].set
	var rare []int
	expected := 0.0
	for _, c := range slices.Backward(classes) {
		if c.set != set {
			continue
		}
		expected += c.chance * float64(b.sizes[set])
		if len(rare) == 0 || expected < seldom && len(rare)+1 < counts[set] {
			rare = append(rare, c.cells[0])
		}
	}
	return set, func(c peakClass) bool { return slices.Contains(rare, c.cells[0]) }
}

// random returns the next of a fixed sequence of numbers from 0 to below 1.
func (s *peakSearch) random() float64 {
	s.seed = s.seed*6364136223846793005 + 1442695040888963407
	return float64(s.seed>>11) / (1 << 53)
}
