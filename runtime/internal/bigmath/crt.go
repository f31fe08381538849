package bigmath

import (
	"context"
	"math/big"
	"sync"
)

// A CRT rebuilds integers from their residues modulo a fixed list of primes.
// It is safe from many goroutines.
type CRT struct {
	primes  []uint64
	threads int

	mutex   sync.Mutex
	root    *node    // nil until the first use
	weights []uint64 // of each prime p: the inverse, modulo p, of all the others
}

// A node holds the product of the primes from index first on, count in all.
type node struct {
	first, count int
	product      *big.Int
	left, right  *node
	cofactors    []big.Int // in a leaf: the product without each prime
}

// leafPrimes is as many as are combined faster one by one than in a tree.
const leafPrimes = 32

// NewCRT takes distinct odd primes below 2^63. The tables that all values
// share are built by the first call of Rebuild.
func NewCRT(primes []uint64, threads int) *CRT { return &CRT{primes: primes, threads: threads} }

// Rebuild returns the integer of least absolute value that has the given
// residues, one for each prime. Its only error is that of ctx.
func (t *CRT) Rebuild(ctx context.Context, residues []uint64) (*big.Int, error) {
	if len(residues) != len(t.primes) {
		panic("bigmath: residues and primes differ in number")
	}
	if len(residues) == 0 {
		return new(big.Int), nil
	}
	var x *big.Int
	err := Do(ctx, t.threads, func(c Calc) {
		t.prepare(c)
		x = t.root.combine(c, func(i int) uint64 { return mulMod(residues[i], t.weights[i], t.primes[i]) })
		x.Mod(x, t.root.product)
		negative := new(big.Int).Sub(x, t.root.product)
		if negative.CmpAbs(x) < 0 {
			x = negative
		}
	})
	return x, err
}

// fractionGuard is the bits that a fraction has beyond its node's product.
// Each level of the tree at most doubles the error and adds a unit.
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
	root := t.grow(c, 0, len(t.primes))
	sum := root.combine(c, func(int) uint64 { return 1 })
	fraction, _ := c.QuoRem(sum.Lsh(sum, uint(root.fractionBits())), root.product)
	t.weights = make([]uint64, len(t.primes))
	t.descend(c, root, lowBits(fraction, root.fractionBits()))
	t.root = root
}

func (n *node) fractionBits() int { return n.product.BitLen() + fractionGuard }

func (t *CRT) grow(c Calc, first, count int) *node {
	n := &node{first: first, count: count}
	if count <= leafPrimes {
		n.product, n.cofactors = big.NewInt(1), make([]big.Int, count)
		var prime big.Int
		for _, p := range t.primes[first:][:count] {
			n.product.Mul(n.product, prime.SetUint64(p))
		}
		for i, p := range t.primes[first:][:count] {
			n.cofactors[i].Quo(n.product, prime.SetUint64(p))
		}
		return n
	}
	c.both(count,
		func(c Calc) { n.left = t.grow(c, first, count/2) },
		func(c Calc) { n.right = t.grow(c, first+count/2, count-count/2) })
	n.product = c.Mul(n.left.product, n.right.product)
	return n
}

// descend takes the fractional part of S/n.product, in fixed point.
func (t *CRT) descend(c Calc, n *node, fraction *big.Int) {
	if n.left == nil {
		sum := fraction.Mul(fraction, n.product) // S modulo the product, once rounded
		sum.Add(sum, powerOfTwo(n.fractionBits()-1)).Rsh(sum, uint(n.fractionBits()))
		for i := n.first; i < n.first+n.count; i++ {
			t.weights[i] = inverseMod(Residue(sum, t.primes[i]), t.primes[i])
		}
		return
	}
	into := func(c Calc, child, sibling *node) {
		scaled := c.Mul(fraction, sibling.product)
		scaled.Rsh(scaled, uint(n.fractionBits()-child.fractionBits()))
		t.descend(c, child, lowBits(scaled, child.fractionBits()))
	}
	c.both(n.count, func(c Calc) { into(c, n.left, n.right) }, func(c Calc) { into(c, n.right, n.left) })
}

// combine returns Σ term(i)·n.product/prime(i) over the node's primes.
func (n *node) combine(c Calc, term func(i int) uint64) *big.Int {
	if n.left == nil {
		var sum, factor, product big.Int
		for i := range n.cofactors {
			sum.Add(&sum, product.Mul(&n.cofactors[i], factor.SetUint64(term(n.first+i))))
		}
		return &sum
	}
	var left, right *big.Int
	c.both(n.count,
		func(c Calc) { left = c.Mul(n.left.combine(c, term), n.right.product) },
		func(c Calc) { right = c.Mul(n.right.combine(c, term), n.left.product) })
	return left.Add(left, right)
}
