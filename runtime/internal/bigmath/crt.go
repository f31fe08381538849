package bigmath

import (
	"math"
	"math/big"
	"math/bits"
	"sync"
)

// A CRT rebuilds integers from their residues modulo a fixed list of primes.
// It is safe from many goroutines.
type CRT struct {
	primes []uint64

	mutex   sync.Mutex
	root    *node     // nil until the first use
	weights []twiddle // of each prime p: the inverse, modulo p, of all the others
}

// A node holds the product of the primes from index first on, count in all.
type node struct {
	first, count int
	product      *big.Int
	left, right  *node
}

// leafPrimes is as many as are combined faster one by one than in a tree.
const leafPrimes = 16

// NewCRT takes distinct odd primes below 2^62. The tables that all values
// share are built by the first call of Rebuild.
func NewCRT(primes []uint64) *CRT { return &CRT{primes: primes} }

// Rebuild returns the integer of least absolute value that has the given residues, one for each prime.
func (t *CRT) Rebuild(c Calc, residues []uint64) *big.Int {
	if len(residues) != len(t.primes) {
		panic("bigmath: residues and primes differ in number")
	}
	if len(residues) == 0 {
		return new(big.Int)
	}
	t.prepare(c)
	terms, multiple := make([]uint64, len(residues)), 0.0
	for i, p := range t.primes {
		terms[i] = t.weights[i].times(residues[i], p)
		multiple += float64(int64(terms[i])) / float64(int64(p))
	}
	x, product := t.combine(c, t.root, terms), t.root.product
	excess := big.NewInt(int64(math.Round(multiple)))
	x.Sub(x, excess.Mul(excess, product))
	if excess.Lsh(x, 1).CmpAbs(product) > 0 { // the rounding was close, and went the wrong way
		x.Sub(x, excess.Mul(big.NewInt(int64(x.Sign())), product))
	}
	return x
}

// fractionGuard is the bits that a fraction has beyond its node's product.
// Each level of the tree at most doubles the error and adds two units.
const fractionGuard = 64

// prepare finds the weights by a scaled remainder tree. With M the product of
// the primes, S = Σ M/p is M/p modulo each p, and the fractional part of S/p
// follows from that of S/M by multiplications alone.
func (t *CRT) prepare(c Calc) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.root != nil {
		return
	}
	root, sum := t.grow(c, 0, len(t.primes))
	precision := root.fractionBits()
	fraction := c.Mul(sum, c.reciprocal(root.product, precision))
	t.weights = make([]twiddle, len(t.primes))
	t.descend(c, root, bitsOf(fraction, root.product.BitLen(), root.product.BitLen()+precision))
	t.root = root
}

func (n *node) fractionBits() int { return n.product.BitLen() + fractionGuard }

// grow returns the tree of some primes, and their S.
func (t *CRT) grow(c Calc, first, count int) (*node, *big.Int) {
	n := &node{first: first, count: count}
	if count <= leafPrimes {
		var sum *big.Int
		sum, n.product = combineLeaf(t.primes[first:][:count], nil)
		return n, sum
	}
	var left, right *big.Int
	c.Both(count,
		func() { n.left, left = t.grow(c, first, count/2) },
		func() { n.right, right = t.grow(c, first+count/2, count-count/2) })
	both := c.MulMatrices(Matrix{{left, n.left.product}, {n.left.product, new(big.Int)}}, Matrix{{n.right.product}, {right}})
	n.product = both[1][0]
	return n, both[0][0]
}

// descend takes the fractional part of S/n.product, in fixed point.
func (t *CRT) descend(c Calc, n *node, fraction *big.Int) {
	length := n.fractionBits()
	if n.left == nil {
		sum := fraction.Mul(fraction, n.product) // S modulo the product, once rounded
		sum.Add(sum, powerOfTwo(length-1)).Rsh(sum, uint(length))
		for i := n.first; i < n.first+n.count; i++ {
			t.weights[i] = newTwiddle(InverseMod(Residue(sum, t.primes[i]), t.primes[i]), t.primes[i])
		}
		return
	}
	parts := c.middles(fraction, []*big.Int{n.right.product, n.left.product},
		[]window{{length - n.left.fractionBits(), length}, {length - n.right.fractionBits(), length}})
	c.Both(n.count, func() { t.descend(c, n.left, parts[0]) }, func() { t.descend(c, n.right, parts[1]) })
}

// combine returns Σ terms[i]·n.product/prime(i) over the node's primes.
func (t *CRT) combine(c Calc, n *node, terms []uint64) *big.Int {
	if n.left == nil {
		sum, _ := combineLeaf(t.primes[n.first:][:n.count], terms[n.first:])
		return sum
	}
	var left, right *big.Int
	c.Both(n.count, func() { left = t.combine(c, n.left, terms) }, func() { right = t.combine(c, n.right, terms) })
	if n.count < vectorWords {
		sum := new(big.Int).Mul(left, n.right.product)
		return sum.Add(sum, left.Mul(right, n.left.product))
	}
	return c.MulMatrices(Matrix{{left, right}}, Matrix{{n.right.product}, {n.left.product}})[0][0]
}

// combineLeaf returns Σ terms[i]/primes[i] as a fraction over the product of the primes. Without terms, each is 1.
func combineLeaf(primes, terms []uint64) (sum, product *big.Int) {
	var above, below [leafPrimes + 2]uint64
	below[0] = 1
	length := 1
	for i, p := range primes {
		term := uint64(1)
		if terms != nil {
			term = terms[i]
		}
		var aboveCarry, belowCarry uint64
		for k, b := range below[:length] {
			high, low := bits.Mul64(above[k], p)
			otherHigh, otherLow := bits.Mul64(b, term)
			low, carry := bits.Add64(low, otherLow, 0)
			high, _ = bits.Add64(high, otherHigh, carry)
			above[k], carry = bits.Add64(low, aboveCarry, 0)
			aboveCarry, _ = bits.Add64(high, 0, carry)
			high, low = bits.Mul64(b, p)
			below[k], carry = bits.Add64(low, belowCarry, 0)
			belowCarry, _ = bits.Add64(high, 0, carry)
		}
		if aboveCarry|belowCarry != 0 {
			above[length], below[length], length = aboveCarry, belowCarry, length+1
		}
	}
	if terms != nil {
		return fromWords(above[:length]), nil
	}
	return fromWords(above[:length]), fromWords(below[:length])
}

func fromWords(words []uint64) *big.Int {
	const each = 64 / bits.UintSize
	w := make([]big.Word, each*len(words))
	for i := range w {
		w[i] = big.Word(words[i/each] >> (i % each * 32))
	}
	return new(big.Int).SetBits(w)
}
