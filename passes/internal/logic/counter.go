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
	atoms  map[*Node][]*Node
}

// NewCounter returns a counter with the given weights of literals.
func (b *Builder) NewCounter(weight func(atom *Node, value bool) poly.Poly) *Counter {
	return &Counter{b, weight, map[*Node]poly.Poly{}, map[*Node][]*Node{}}
}

// Atoms returns the atoms of n, ordered ByID.
func (c *Counter) Atoms(n *Node) []*Node {
	switch n.Op {
	case OpAtom:
		return []*Node{n}
	case OpNot:
		return c.Atoms(n.Kids[0])
	}
	atoms, ok := c.atoms[n]
	if !ok {
		for _, kid := range n.Kids {
			atoms = append(atoms, c.Atoms(kid)...)
		}
		slices.SortFunc(atoms, ByID)
		atoms = slices.Clip(slices.Compact(atoms))
		c.atoms[n] = atoms
	}
	return atoms
}

// Over returns the weight of the assignments to atoms that satisfy n, which
// must mention no others.
func (c *Counter) Over(atoms []*Node, n *Node) poly.Poly {
	count := c.count(n)
	if count.IsZero() {
		return nil
	}
	used := c.Atoms(n)
	for _, atom := range atoms {
		if !Among(used, atom) {
			count = count.Mul(c.weight(atom, true).Add(c.weight(atom, false)))
		}
	}
	return count
}

// Satisfiable reports whether n has a model, given that all weights are positive.
func (c *Counter) Satisfiable(n *Node) bool { return !c.count(n).IsZero() }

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
		count = c.Over(c.Atoms(n), c.b.True).Sub(c.count(n.Kids[0]))
	case OpAnd:
		count = c.conjunction(n)
	default:
		count = c.branch(n)
	}
	c.counts[n] = count
	return count
}

func (c *Counter) conjunction(n *Node) poly.Poly {
	components := Components(n.Kids, c.Atoms)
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
	units := map[*Node]bool{}
	for _, kid := range n.Kids {
		if atom, value := kid.Literal(); atom.Op == OpAtom {
			units[atom] = value
		}
	}
	if len(units) > 0 {
		return c.given(n, units)
	}
	return c.branch(n)
}

// branch tries both values of an atom that the most parts of n share. Among
// equals it takes the middle one, which cuts a chain in halves.
func (c *Counter) branch(n *Node) poly.Poly {
	uses, most := map[*Node]int{}, 0
	for _, kid := range n.Kids {
		for _, atom := range c.Atoms(kid) {
			uses[atom]++
			most = max(most, uses[atom])
		}
	}
	best := slices.DeleteFunc(slices.Clone(c.Atoms(n)), func(atom *Node) bool { return uses[atom] < most })
	atom := best[len(best)/2]
	return c.given(n, map[*Node]bool{atom: true}).Add(c.given(n, map[*Node]bool{atom: false}))
}

func (c *Counter) given(n *Node, values map[*Node]bool) poly.Poly {
	weight := poly.One
	var open []*Node
	for _, atom := range c.Atoms(n) {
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
	owner := map[Key]int{}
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
