package kernel

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

// An IntegerTask is a kernel with its size vectors, on big integers. Where terms are
// few and long, that is near-linear in their length, and primes times terms is not.
// It is safe from many goroutines.
type IntegerTask interface {
	Cost() IntegerCost
	// Rule returns the one way in which it is split.
	Rule() plan.SplitRule
	// Width returns how many numbers a part has.
	Width(part, parts int) int
	Run(c bigmath.Calc, part, parts int) []bigmath.Factored
	// Join returns the value of each vector.
	Join(c bigmath.Calc, parts [][]bigmath.Factored) []bigmath.Factored
}

// An IntegerCost is what an IntegerTask is expected to need. Work is in operations on one word.
type IntegerCost struct {
	Work  float64 // over all parts
	Setup float64 // that every part repeats
	Parts float64 // the most that it can be cut into
	Words float64 // of the longest value
	Held  float64 // the words that a part holds at its peak
}

// ErrCheck says that two ways to a result disagree.
var ErrCheck = errors.New("the result fails its check against a further prime, so none is given: " +
	"this is a fault in c2gen, in a checkpoint or in the hardware")

// An integral task can also be done on integers.
type integral interface {
	// onIntegers also returns the task that checks it modulo a few primes.
	onIntegers(w *exactWeights) (IntegerTask, Task)
}

// MayUseIntegers reports whether a method's numbers are rational, and its kernel can compute on them.
func MayUseIntegers(m *plan.Method) bool {
	switch {
	case len(m.Markers)+len(m.Inverses)+len(m.Observables) > 0:
		return false
	case m.Moments != nil:
		return len(m.Moments.Axes)+len(m.Moments.Taps) == 0
	case m.Residual != nil:
		return !m.Residual.Staged
	}
	return m.Cells != nil || m.Series != nil || m.Automaton != nil && !m.Searches()
}

// OnIntegers returns a task on big integers, for values of about so many words, with one that checks it
// modulo a few primes. It returns nil where it cannot.
func OnIntegers(m *plan.Method, constants *Constants, t Task, words float64) (IntegerTask, Task) {
	kernel, ok := t.(integral)
	if !ok || !MayUseIntegers(m) {
		return nil, nil
	}
	w := &exactWeights{formulas: constants.weights, words: words}
	for _, p := range w.formulas {
		value := p.scale
		switch {
		case p.mentions('w') || p.mentions('e'):
			return nil, nil
		case !p.mentions('s'):
			value = new(big.Rat).Mul(value, new(big.Rat).SetInt(p.numerator(nil)))
		}
		w.factors, w.sized = append(w.factors, bigmath.Factor(value)), append(w.sized, p.mentions('s'))
	}
	return kernel.onIntegers(w)
}

// numerator returns the value of a polynomial in the sizes s<i>, without its scale.
func (p Formula) numerator(sizes []int) *big.Int {
	sum := new(big.Int)
	for _, t := range p.terms {
		term := new(big.Int).Set(t.Coef.Num())
		for _, power := range t.Powers {
			size := big.NewInt(int64(sizes[power.Index]))
			term.Mul(term, size.Exp(size, big.NewInt(int64(power.Exponent)), nil))
		}
		sum.Add(sum, term)
	}
	return sum
}

// exactWeights are the weights of a method as rational numbers.
type exactWeights struct {
	formulas []Formula
	sized    []bool
	factors  []bigmath.Factored // a weight, or the scale of one that depends on sizes
	words    float64            // of the values, for a kernel that cannot tell
}

func (w *exactWeights) at(weight plan.Weight, sizes []int) bigmath.Factored {
	if !w.sized[weight] {
		return w.factors[weight]
	}
	return bigmath.Calc{}.Times(w.factors[weight], bigmath.Unfactored(w.formulas[weight].numerator(sizes)))
}

// A height is so many words: of powers of 2, which are only shifted, and of all else.
type height struct{ twos, others float64 }

func (a height) words() float64 { return a.twos + a.others }

func (a height) plus(times float64, b height) height {
	return height{a.twos + times*b.twos, a.others + times*b.others}
}

// highest returns the greatest height of some weights.
func (w *exactWeights) highest(sizes []int, weights ...plan.Weight) (l height) {
	for _, weight := range weights {
		twos, others := w.at(weight, sizes).Height()
		l = height{max(l.twos, twos/64), max(l.others, others/64)}
	}
	return l
}

// ProductWork returns the work of a product of so many words, from factors of about equal height.
func ProductWork(words float64) float64 { return 40 + words*min(1+words/4, 4.5*math.Log2(words+2)) }

// A nest is the sum over the sizes of some blocks, of a multinomial coefficient times a term.
// In each group the last block takes the elements that the others leave.
type nest struct {
	groups   []int               // of each block
	apart    bool                // each group has labels of its own
	excludes func(i, j int) bool // the pairs between block i and block j ≤ i weigh 0
	capacity func(i int) int     // if set, the most elements that a block can have whatever the others do
	term     func(c bigmath.Calc, sizes []int) bigmath.Factored
}

func (s *nest) isLast(i int) bool { return !slices.Contains(s.groups[i+1:], s.groups[i]) }

// most returns how many of some elements block i can take.
func (s *nest) most(i, elements int) int {
	switch {
	case s.excludes(i, i):
		return min(elements, 1)
	case s.capacity != nil:
		return min(elements, s.capacity(i))
	}
	return elements
}

// firstLoop returns the first block whose size varies, or the number of blocks.
func (s *nest) firstLoop() (i int) {
	for i < len(s.groups) && s.isLast(i) {
		i++
	}
	return i
}

// A partialNest is a nest with the sizes of some blocks chosen.
type partialNest struct {
	*nest
	bigmath.Calc
	sizes, left []int
	loop        int // the first, whose sizes are cut into parts and shared by threads
	part, parts int
}

// sums returns one part of the sum for each vector, by the rule plan.BySizes.
func (s *nest) sums(c bigmath.Calc, vectors [][]int, part, parts int) []bigmath.Factored {
	values, loop := make([]bigmath.Factored, len(vectors)), s.firstLoop()
	c.Each(0, len(vectors), largestTotal(vectors), func(i int) {
		if loop == len(s.groups) && i%parts != part {
			return
		}
		d := partialNest{s, c, make([]int, len(s.groups)), slices.Clone(vectors[i]), loop, part, parts}
		values[i] = d.from(0)
		for g := 1; g < len(vectors[i]) && !s.apart && !values[i].IsZero(); g++ {
			values[i] = c.Times(values[i], bigmath.Unfactored(c.Binomial(Total(vectors[i][:g+1]), vectors[i][g])))
		}
	})
	return values
}

// from sums over the sizes of the blocks from i on.
func (d *partialNest) from(i int) bigmath.Factored {
	if i == len(d.sizes) {
		d.Poll()
		return d.term(d.Calc, d.sizes)
	}
	left := d.left[d.groups[i]]
	most := d.most(i, left)
	for j := range i {
		if d.sizes[j] > 0 && d.excludes(i, j) {
			most = 0
		}
	}
	switch {
	case d.isLast(i) && most < left:
		return bigmath.Factored{}
	case d.isLast(i):
		d.sizes[i] = left
		return d.from(i + 1)
	case i == d.loop:
		const pieces = 16
		return d.share(int(cut(uint64(most+1), d.part, d.parts)), int(cut(uint64(most+1), d.part+1, d.parts)), pieces)
	}
	return d.stretch(i, 0, most+1, big.NewInt(1))
}

// share sums a stretch of the first loop in some pieces, which idle threads may take.
func (d partialNest) share(from, to, pieces int) bigmath.Factored {
	const leastTerms = 64
	if pieces == 1 || to-from < 2*leastTerms {
		d.sizes, d.left = slices.Clone(d.sizes), slices.Clone(d.left)
		return d.stretch(d.loop, from, to, d.Binomial(d.left[d.groups[d.loop]], from))
	}
	var low, high bigmath.Factored
	middle := from + (to-from)/2
	d.Both(math.MaxInt, func() { low = d.share(from, middle, pieces/2) }, func() { high = d.share(middle, to, pieces/2) })
	return d.Plus(low, high)
}

// stretch sums over the sizes from … to−1 of block i, and moves their binomial coefficient along. It adds
// neighbours first: they share nearly all of their powers, so that only the last few sums are long.
func (d *partialNest) stretch(i, from, to int, binomial *big.Int) bigmath.Factored {
	switch middle := from + (to-from)/2; {
	case to <= from:
		return bigmath.Factored{}
	case to-from > 1:
		low := d.stretch(i, from, middle, binomial)
		return d.Plus(low, d.stretch(i, middle, to, binomial))
	}
	left := &d.left[d.groups[i]]
	d.sizes[i], *left = from, *left-from
	value := d.Times(d.from(i+1), bigmath.Unfactored(new(big.Int).Set(binomial)))
	binomial.Mul(binomial, big.NewInt(int64(*left))).Quo(binomial, big.NewInt(int64(from+1)))
	*left += from
	return value
}

// A termCost describes the terms of a nest.
type termCost struct {
	work     float64
	own      float64 // the words of a term besides its powers
	span     height  // of the powers by which terms differ
	fraction float64 // of the terms, that no pair of weight 0 rules out
}

// cost returns the work of one sum, and the words of its value.
func (s *nest) cost(sizes []int, t termCost) (work, words float64) {
	const factorWork = 250
	n, blocks := float64(Total(sizes)), float64(len(s.groups))
	free, terms, longest := make([]int, len(sizes)), 1.0, 1.0
	for i, g := range s.groups {
		switch most := s.most(i, sizes[g]); {
		case s.isLast(i):
		case most < sizes[g]/len(s.groups):
			terms *= float64(most + 1)
		default:
			free[g]++
		}
	}
	for g, size := range sizes {
		terms *= spread(size, free[g])
		if free[g] > 0 {
			longest = max(longest, float64(size/free[g]))
		}
	}
	terms = max(terms*t.fraction, 1)
	words = t.span.words() + t.own + n/64*math.Log2(max(blocks, 1))
	work = t.work + factorWork*blocks + 2*ProductWork(t.span.others)
	if len(sizes) > 1 {
		work += float64(len(sizes)-1) * (6*n + 4*ProductWork(n/64))
	}
	if terms == 1 {
		return work, words
	}
	tree := 0.0
	for nodes := 1.0; nodes < longest; nodes *= 2 {
		tree += 4 * t.span.words()
		if t.span.others > 0 {
			tree += nodes * 3 * ProductWork(t.span.others/nodes+t.own+n/64)
		}
	}
	term := t.work + factorWork*blocks*(blocks+1)/2 + n/8 + t.own*(4+min(n/64, 60))
	return work + terms*term + max(terms/longest, 1)*tree, words
}

// summed is the part of an IntegerTask that adds up its parts.
type summed struct{ vectors [][]int }

func (summed) Rule() plan.SplitRule { return plan.BySizes }

func (s summed) Width(int, int) int { return len(s.vectors) }

func (s summed) Join(c bigmath.Calc, parts [][]bigmath.Factored) []bigmath.Factored {
	if len(parts) == 1 {
		return parts[0]
	}
	var low, high []bigmath.Factored
	c.Both(math.MaxInt, func() { low = s.Join(c, parts[:len(parts)/2]) }, func() { high = s.Join(c, parts[len(parts)/2:]) })
	sums := make([]bigmath.Factored, len(low))
	c.Each(0, len(sums), math.MaxInt, func(i int) { sums[i] = c.Plus(low[i], high[i]) })
	return sums
}

// price adds up the costs of the vectors, which begin with the sizes of some groups. It takes a sample if they are many.
func (s summed) price(root *nest, groups int, term func(sizes []int) termCost) IntegerCost {
	const samples = 32
	cost, stride := IntegerCost{Parts: float64(len(s.vectors))}, (len(s.vectors)+samples-1)/samples|1
	for i := len(s.vectors) - 1; i >= 0; i -= stride {
		work, words := root.cost(s.vectors[i][:groups], term(s.vectors[i]))
		cost.Work, cost.Words = cost.Work+work*float64(min(stride, i+1)), max(cost.Words, words)
	}
	if loop := root.firstLoop(); loop < len(root.groups) {
		cost.Parts = float64(s.vectors[len(s.vectors)-1][root.groups[loop]] + 1)
	}
	cost.Held = 4 * cost.Words
	return cost
}
