package logic

import "slices"

// Forced returns values that the literals among n's conjuncts force on the chosen
// atoms, directly or through its short conjuncts. A long one would be rewritten once
// for each of its atoms, so it waits until the caller has put all the values in.
func (b *Builder) Forced(n *Node, chosen func(atom *Node) bool) map[*Node]bool {
	const mostAtoms = 16
	values := map[*Node]bool{}
	var queue []*Node
	note := func(formula *Node) {
		for _, conjunct := range formula.Conjuncts() {
			if atom, value := conjunct.Literal(); atom.Op == OpAtom && chosen(atom) {
				values[atom], queue = value, append(queue, atom)
			}
		}
	}
	note(n)
	if len(queue) == 0 {
		return nil
	}
	readers := map[*Node][]*Node{}
	for _, conjunct := range n.Conjuncts() {
		if atoms := conjunct.Atoms(); len(atoms) > 1 && len(atoms) <= mostAtoms {
			for _, atom := range atoms {
				readers[atom] = append(readers[atom], conjunct)
			}
		}
	}
	for i := 0; i < len(queue); i++ {
		for _, conjunct := range readers[queue[i]] {
			note(b.Assign(conjunct, values))
		}
	}
	return values
}

func anyAtom(*Node) bool { return true }

// Satisfiable reports whether a formula of atoms and connectives has a model.
func (b *Builder) Satisfiable(n *Node) bool {
	if inner, _ := n.Literal(); len(inner.Kids) == 0 {
		return n != b.False
	}
	satisfiable, known := b.satisfiable[n]
	if !known {
		satisfiable = b.findModel(n)
		b.satisfiable[n] = satisfiable
	}
	return satisfiable
}

func (b *Builder) findModel(n *Node) bool {
	inner, positive := n.Literal()
	if inner.Op == OpAnd && !positive {
		return slices.ContainsFunc(inner.Kids, func(kid *Node) bool { return b.Satisfiable(b.Not(kid)) })
	}
	forced := b.Forced(n, anyAtom)
	if len(forced) > 0 {
		return b.Satisfiable(b.Assign(n, forced))
	}
	components := Components(n.Conjuncts(), (*Node).Atoms)
	if len(components) > 1 {
		return !slices.ContainsFunc(components, func(kids []*Node) bool { return !b.Satisfiable(b.And(kids...)) })
	}
	atom := busiestAtom(inner)
	return b.Satisfiable(b.Assign(n, map[*Node]bool{atom: true})) || b.Satisfiable(b.Assign(n, map[*Node]bool{atom: false}))
}
