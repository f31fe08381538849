package logic

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
)

// A Counter is a weighted model counter for formulas that are made of atoms
// and connectives. It splits conjunctions into independent components, and
// remembers the count of every subproblem.
type Counter struct {
	b      *Builder
	weight func(atom *Node, value bool) poly.Poly
	counts map[*Node]poly.Poly
	cuts   map[*Node]int // the atoms at which trees were cut, numbered from 1
}

// Counter returns the one counter for a key, which must determine the weights of literals.
func (b *Builder) Counter(key string, weight func(atom *Node, value bool) poly.Poly) *Counter {
	if b.counters[key] == nil {
		b.counters[key] = b.NewCounter(weight)
	}
	return b.counters[key]
}

// NewCounter returns a counter with the given weights of literals.
func (b *Builder) NewCounter(weight func(atom *Node, value bool) poly.Poly) *Counter {
	return &Counter{b, weight, map[*Node]poly.Poly{}, map[*Node]int{}}
}

// Over returns the weight of the assignments to atoms that satisfy n, which
// must mention no others.
func (c *Counter) Over(atoms []*Node, n *Node) poly.Poly {
	count := c.count(n)
	if count.IsZero() {
		return nil
	}
	used := n.Atoms()
	for _, atom := range atoms {
		if !Among(used, atom) {
			count = count.Mul(c.weight(atom, true).Add(c.weight(atom, false)))
		}
	}
	return count
}

// count returns the weight of the assignments to n's own atoms that satisfy it.
func (c *Counter) count(n *Node) poly.Poly {
	switch n.Op {
	case OpTrue:
		return poly.One
	case OpAtom:
		return c.weight(n, true)
	}
	count, ok := c.counts[n]
	if ok {
		return count
	}
	switch n.Op {
	case OpNot:
		count = c.Over(n.Atoms(), c.b.True).Sub(c.count(n.Kids[0]))
	case OpAnd:
		count = c.conjunction(n)
	default:
		count = c.choice(n)
	}
	c.counts[n] = count
	return count
}

func (c *Counter) conjunction(n *Node) poly.Poly {
	components := Components(n.Kids, (*Node).Atoms)
	if len(components) > 1 {
		product := poly.One
		for _, kids := range components {
			product = product.Mul(c.count(c.b.And(kids...)))
			if product.IsZero() {
				break
			}
		}
		return product
	}
	units := c.b.Forced(n, anyAtom)
	if len(units) > 0 {
		return c.given(n, units)
	}
	return c.branch(n)
}

// choice counts an equivalence or a oneof, in one pass where its parts share no atom.
func (c *Counter) choice(n *Node) poly.Poly {
	if len(Components(n.Kids, (*Node).Atoms)) < len(n.Kids) {
		return c.branch(n)
	}
	var one poly.Poly
	none := poly.One
	for _, kid := range n.Kids {
		holds, fails := c.count(kid), c.count(c.b.Not(kid))
		one, none = one.Mul(fails).Add(none.Mul(holds)), none.Mul(fails)
	}
	if n.Op == OpIff {
		return none.Add(c.count(n.Kids[0]).Mul(c.count(n.Kids[1])))
	}
	return one
}

func (c *Counter) branch(n *Node) poly.Poly {
	atom := c.cutOf(n)
	if atom == nil {
		atom = busiestAtom(n)
	}
	return c.given(n, map[*Node]bool{atom: true}).Add(c.given(n, map[*Node]bool{atom: false}))
}

// busiestAtom returns an atom that the most parts of n share. Among
// equals it takes the middle one, which cuts a chain in halves.
func busiestAtom(n *Node) *Node {
	uses, most := make(map[*Node]int, len(n.Atoms())), 0
	for _, kid := range n.Kids {
		for _, atom := range kid.Atoms() {
			uses[atom]++
			most = max(most, uses[atom])
		}
	}
	best := slices.DeleteFunc(slices.Clone(n.Atoms()), func(atom *Node) bool { return uses[atom] < most })
	return best[len(best)/2]
}

func (c *Counter) given(n *Node, values map[*Node]bool) poly.Poly {
	weight := poly.One
	var open []*Node
	for _, atom := range n.Atoms() {
		if value, ok := values[atom]; ok {
			weight = weight.Mul(c.weight(atom, value))
		} else {
			open = append(open, atom)
		}
	}
	if weight.IsZero() {
		return nil
	}
	return weight.Mul(c.Over(open, c.b.Assign(n, values)))
}

// Components groups the items that are linked by shared keys, keeping their order.
func Components[Item any, Key comparable](items []Item, keys func(Item) []Key) [][]Item {
	parent := make([]int, len(items))
	root := func(i int) int {
		for ; parent[i] != i; i = parent[i] {
			parent[i] = parent[parent[i]]
		}
		return i
	}
	owner := make(map[Key]int, len(items))
	for i, item := range items {
		parent[i] = i
		for _, key := range keys(item) {
			if j, ok := owner[key]; ok {
				parent[root(i)] = root(j)
			} else {
				owner[key] = i
			}
		}
	}
	var components [][]Item
	place := map[int]int{}
	for i, item := range items {
		at, ok := place[root(i)]
		if !ok {
			at, place[root(i)] = len(components), len(components)
			components = append(components, nil)
		}
		components[at] = append(components[at], item)
	}
	return components
}

// Satisfiable reports whether n has a model, whatever the weights.
func (c *Counter) Satisfiable(n *Node) bool { return c.b.Satisfiable(n) }
