package lower

import (
	"slices"

	"github.com/c2gen/c2gen/passes/internal/logic"
)

// A ground atom inside a universal sentence doubles the cases. But where the sentence
// reads it only with x or y a certain named element, it can be a flag: an atom over those variables.

// raiseFlags returns the sentence with flags, and the nullary atoms that are left.
func (p *Problem) raiseFlags(sentence *logic.Node, nullary []*logic.Node) (*logic.Node, []*logic.Node) {
	const mostLeaves = 256
	b := p.B
	conjuncts, readers := slices.Clone(sentence.Conjuncts()), map[*logic.Node]int{}
	for _, conjunct := range conjuncts {
		for _, atom := range conjunct.Atoms() {
			readers[atom]++
		}
	}
	flagged := map[*logic.Node]bool{}
	for i, conjunct := range sentence.Conjuncts() {
		matrix := p.matrixOf(conjunct)
		if !conjunct.IsForall() || !matrix.HasGlobal {
			continue
		}
		leaves := logic.Leaves(matrix)
		for _, ground := range leaves[:min(len(leaves), mostLeaves)] {
			if ground.Op != logic.OpAt && (!p.isProposition(ground) || readers[ground] > 1) {
				continue
			}
			guards := p.guardsOf(ground, matrix)
			flag := p.flagFor(ground, guards)
			if flag == nil {
				continue
			}
			changed := b.Substitute(matrix, map[*logic.Node]*logic.Node{ground: flag})
			if ground.Op == logic.OpAtom {
				if logic.Among(changed.Atoms(), ground) {
					continue
				}
				flagged[ground], conjuncts = true, append(conjuncts, flag.Pred.Definition)
			}
			b.Pos, matrix = conjunct.Pos, changed
			conjuncts[i] = b.Forall(matrix)
		}
	}
	return b.And(conjuncts...), slices.DeleteFunc(slices.Clone(nullary), func(atom *logic.Node) bool { return flagged[atom] })
}

// matrixOf returns a sentence without its leading universal quantifiers.
func (p *Problem) matrixOf(sentence *logic.Node) *logic.Node {
	for sentence.IsForall() {
		sentence = p.B.Not(sentence.Kids[0])
	}
	return sentence
}

// guardsOf returns, for x and then y, an atom that names it and without which a matrix does not read a leaf, if there is one.
func (p *Problem) guardsOf(leaf, matrix *logic.Node) (guards []*logic.Node) {
	members := slices.DeleteFunc(logic.Leaves(matrix), func(n *logic.Node) bool { return n.Op != logic.OpMember || n.Sorts[0].Size != 1 })
	for _, v := range []logic.Var{logic.X, logic.Y} {
		i := slices.IndexFunc(members, func(member *logic.Node) bool {
			return member.Free == v && !slices.Contains(logic.Leaves(p.B.Substitute(matrix, map[*logic.Node]*logic.Node{member: p.B.False})), leaf)
		})
		if i >= 0 {
			guards = append(guards, members[i])
		}
	}
	return guards
}

// flagFor returns a formula that can stand for a ground atom where some guards hold, or nil.
func (p *Problem) flagFor(ground *logic.Node, guards []*logic.Node) *logic.Node {
	b := p.B
	if len(guards) == 0 {
		return nil
	}
	if ground.Op == logic.OpAt {
		holds := func(first logic.Var) bool {
			return slices.Contains(guards, b.Member(ground.Sorts[0], first)) &&
				(len(ground.Sorts) == 1 || slices.Contains(guards, b.Member(ground.Sorts[1], first.Other())))
		}
		switch {
		case holds(logic.X):
			return ground.Kids[0]
		case holds(logic.Y):
			return b.Swap(ground.Kids[0])
		}
		return nil
	}
	// Two predicates carry the two weights, so that other elements weigh 1.
	vars := logic.Map(guards, func(guard *logic.Node) logic.Var { return guard.Free })
	holds, fails := b.Invent("flag", len(vars)), b.Invent("flag", len(vars))
	holds.True, fails.True = ground.Pred.True, ground.Pred.False
	holds.Definition = b.Forall(b.OneOf(b.Not(b.And(guards...)), b.Atom(holds, vars...), b.Atom(fails, vars...)))
	fails.Definition = holds.Definition
	return b.Atom(holds, vars...)
}
