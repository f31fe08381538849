package ground

import (
	"math"
	"slices"
)

// A ref is a propositional formula: a node's index times two, plus one if the
// node is negated.
type ref int32

const (
	top ref = iota
	bottom
)

func (r ref) not() ref      { return r ^ 1 }
func (r ref) negated() bool { return r&1 == 1 }

// notIf returns r, negated if flip is set.
func (r ref) notIf(flip bool) ref {
	if flip {
		return r.not()
	}
	return r
}

func truth(holds bool) ref { return bottom.notIf(holds) }

type operator uint8

const (
	constant    operator = iota
	atom                 // a ground atom, known by its rank
	witness              // the truth of grounding number bound of soft rule number modulus
	conjunction          // all of args
	atLeast              // sum >= bound, where sum adds the coefs of the true args
	exactly              // sum = bound
	congruent            // sum = bound, modulo modulus
)

// never is the rank of a node that holds no atom.
const never = math.MaxInt64

type node struct {
	op             operator
	rank           int64 // the least rank of an atom below this node
	bound, modulus int64
	args           []ref
	coefs          []int64

	sameHash  ref // the previous node with this hash, or top
	split     bool
	cofactors [2]ref // if split: the node with its first atom false, and true
}

const nodeBytes = 200 // a node, its entry in the index, and room for both to grow

// A circuit holds formulas, each once, so that equal formulas have equal refs.
type circuit struct {
	budget *budget
	nodes  []node
	byHash map[uint64]ref
	bytes  int
}

func newCircuit(b *budget) *circuit {
	return &circuit{budget: b, nodes: []node{{op: constant, rank: never}}, byHash: map[uint64]ref{}}
}

// node returns r's node. The pointer is good until the next node is made.
func (c *circuit) node(r ref) *node { return &c.nodes[r>>1] }

// intern returns the ref of n, and keeps n's slices if n is new.
func (c *circuit) intern(n node) ref {
	hash := uint64(n.op)
	mix := func(word int64) {
		hash = (hash ^ hash>>29 ^ uint64(word)) * 0x9e3779b97f4a7c15
	}
	if n.op != atom {
		n.rank = never
	}
	for _, arg := range n.args {
		n.rank = min(n.rank, c.node(arg).rank)
		mix(int64(arg))
	}
	for _, coef := range n.coefs {
		mix(coef)
	}
	mix(n.rank)
	mix(n.bound)
	mix(n.modulus)

	n.sameHash = c.byHash[hash]
	for r := n.sameHash; r != top; r = c.node(r).sameHash {
		if old := c.node(r); old.op == n.op && old.rank == n.rank && old.bound == n.bound &&
			old.modulus == n.modulus && slices.Equal(old.args, n.args) && slices.Equal(old.coefs, n.coefs) {
			return r
		}
	}
	r := ref(2 * len(c.nodes))
	c.nodes = append(c.nodes, n)
	c.byHash[hash] = r
	bytes := nodeBytes + 4*cap(n.args) + 8*cap(n.coefs)
	c.bytes += bytes
	c.budget.spend(bytes)
	return r
}

// conjuncts returns formulas, none a conjunction, whose conjunction is r.
func (c *circuit) conjuncts(r ref) []ref {
	if n := c.node(r); n.op == conjunction && !r.negated() {
		return n.args
	}
	return []ref{r}
}

func (c *circuit) and(args ...ref) ref {
	flat := make([]ref, 0, len(args))
	for _, arg := range args {
		if arg == bottom {
			return bottom
		}
		if arg != top {
			flat = append(flat, c.conjuncts(arg)...)
		}
	}
	slices.Sort(flat)
	flat = slices.Compact(flat)
	switch len(flat) {
	case 0:
		return top
	case 1:
		return flat[0]
	}
	for i, arg := range flat[1:] {
		if arg == flat[i].not() {
			return bottom
		}
	}
	return c.intern(node{op: conjunction, args: flat})
}

func (c *circuit) or(args ...ref) ref { return c.and(mapped(args, ref.not)...).not() }

// rebuild returns n with other args, simplified.
func (c *circuit) rebuild(n node, args []ref) ref {
	switch n.op {
	case atom, witness:
		return c.intern(node{op: n.op, rank: n.rank, bound: n.bound, modulus: n.modulus})
	case conjunction:
		return c.and(args...)
	}
	addends := make([]addend, len(args))
	for i, arg := range args {
		addends[i] = addend{arg, n.coefs[i]}
	}
	return c.linear(n.op, addends, n.bound, n.modulus)
}

// decide returns what is left of r when the atom of the given rank is false,
// and when it is true. No atom in r has a lower rank.
func (c *circuit) decide(r ref, rank int64) [2]ref {
	if c.node(r).rank != rank || c.budget.err != nil {
		return [2]ref{r, r}
	}
	n := *c.node(r)
	switch {
	case n.op == atom:
		n.cofactors = [2]ref{bottom, top}
	case !n.split:
		args := make([]ref, 2*len(n.args))
		ifFalse, ifTrue := args[:len(n.args)], args[len(n.args):]
		for i, arg := range n.args {
			both := c.decide(arg, rank)
			ifFalse[i], ifTrue[i] = both[0], both[1]
		}
		n.cofactors = [2]ref{c.rebuild(n, ifFalse), c.rebuild(n, ifTrue)}
		n.split = true
		*c.node(r) = n
	}
	return [2]ref{n.cofactors[0].notIf(r.negated()), n.cofactors[1].notIf(r.negated())}
}

// adopt copies r from another circuit. The map holds the nodes copied so far.
func (c *circuit) adopt(from *circuit, r ref, copied map[ref]ref) ref {
	if r == top || r == bottom {
		return r
	}
	plain := r.notIf(r.negated())
	if _, ok := copied[plain]; !ok {
		n := *from.node(r)
		args := mapped(n.args, func(arg ref) ref { return c.adopt(from, arg, copied) })
		copied[plain] = c.rebuild(n, args)
	}
	return copied[plain].notIf(r.negated())
}
