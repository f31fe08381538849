package logic

import (
	"cmp"
	"slices"
)

// Rewrite rebuilds n from the top down. Where replace returns a node, that
// stands for the subformula; where it returns nil, the parts are rewritten.
func (b *Builder) Rewrite(n *Node, replace func(*Node) *Node) *Node {
	done := map[*Node]*Node{}
	var rewrite func(*Node) *Node
	rewrite = func(n *Node) *Node {
		if result := done[n]; result != nil {
			return result
		}
		result := replace(n)
		switch {
		case result != nil:
			return result
		case len(n.Kids) == 0:
			return n
		case n.Op == OpNot:
			return b.MapKids(n, rewrite) // its part is remembered
		}
		result = b.MapKids(n, rewrite)
		done[n] = result
		return result
	}
	return rewrite(n)
}

// MapKids returns n with each of its parts changed.
func (b *Builder) MapKids(n *Node, change func(*Node) *Node) *Node {
	var few [4]*Node
	kids := few[:0]
	for _, kid := range n.Kids {
		kids = append(kids, change(kid))
	}
	if slices.Equal(kids, n.Kids) {
		return n
	}
	if n.Quantified {
		b.Pos = n.Pos
	}
	switch n.Op {
	case OpNot:
		return b.Not(kids[0])
	case OpAnd:
		return b.And(kids...)
	case OpIff:
		return b.Iff(kids[0], kids[1])
	case OpOneOf:
		return b.OneOf(kids...)
	case OpCount:
		return b.Count(n.Vars[0], n.Condition, kids[0])
	default:
		return b.At(n.Sorts, kids[0])
	}
}

// Assign returns n with the values of some of its leaves put in.
func (b *Builder) Assign(n *Node, values map[*Node]bool) *Node {
	return b.Rewrite(n, func(leaf *Node) *Node {
		if value, ok := values[leaf]; ok {
			return b.Bool(value)
		}
		return nil
	})
}

// Substitute returns n with formulas in place of some of its Leaves.
func (b *Builder) Substitute(n *Node, formulas map[*Node]*Node) *Node {
	return b.Rewrite(n, func(n *Node) *Node {
		if n.isConnective() {
			return nil
		}
		return cmp.Or(formulas[n], n)
	})
}

// Swap exchanges x and y.
func (b *Builder) Swap(n *Node) *Node { return b.rename(n, Var.Other) }

// Diagonal puts x for y in a formula without quantifiers.
func (b *Builder) Diagonal(n *Node) *Node { return b.rename(n, func(Var) Var { return X }) }

func (b *Builder) rename(n *Node, to func(Var) Var) *Node {
	return b.Rewrite(n, func(n *Node) *Node {
		if n.Free == 0 {
			return n
		}
		vars := Map(n.Vars, to)
		switch n.Op {
		case OpAtom:
			return b.Atom(n.Pred, vars...)
		case OpMember:
			return b.Member(n.Sorts[0], vars[0])
		case OpSame:
			return b.Same(vars[0], vars[1])
		case OpBefore:
			return b.Before(vars[0], vars[1])
		case OpStep:
			return b.Step(n.Step, vars[0], vars[1])
		case OpLink:
			return b.Link(n.Link, vars[0], vars[1])
		case OpCount:
			b.Pos = n.Pos
			return b.Count(vars[0], n.Condition, b.rename(n.Kids[0], to))
		}
		return nil
	})
}

// Map returns what change gives for each item, in order.
func Map[From, To any](items []From, change func(From) To) []To {
	changed := make([]To, len(items))
	for i, item := range items {
		changed[i] = change(item)
	}
	return changed
}
