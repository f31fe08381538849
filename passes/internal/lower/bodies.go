package lower

import (
	"slices"

	"github.com/c2gen/c2gen/passes/internal/logic"
)

// shareBodies gives one body, and so one counter, to the inner quantifiers whose bodies
// the sentence makes equivalent: E(x, y) and its converse in a symmetric relation, for one.
func (p *Problem) shareBodies(sentence *logic.Node) *logic.Node {
	b := p.B
	var bodies, axioms, others []*logic.Node
	for _, conjunct := range sentence.Conjuncts() {
		axiom := p.axiomOf(conjunct)
		if axiom == nil {
			others = append(others, conjunct)
		} else {
			axioms = append(axioms, axiom)
		}
	}
	isBody := map[*logic.Node]bool{}
	logic.Walk(func(n *logic.Node) {
		if n.Op != logic.OpCount || n.Free == 0 || n.Kids[0].Quantified || n.Kids[0].HasGlobal {
			return
		}
		body := p.bodyOverY(n)
		if !isBody[body] {
			isBody[body], bodies = true, append(bodies, body)
		}
	}, others...)
	same := p.equivalents(bodies, axioms)
	if len(same) == 0 {
		return sentence
	}
	return b.And(logic.Map(sentence.Conjuncts(), func(conjunct *logic.Node) *logic.Node {
		if p.axiomOf(conjunct) != nil {
			return conjunct
		}
		return b.Rewrite(conjunct, func(n *logic.Node) *logic.Node {
			if n.Op != logic.OpCount || n.Free == 0 {
				return nil
			}
			body := same[p.bodyOverY(n)]
			if body == nil {
				return nil
			}
			if n.Free == logic.Y {
				body = b.Swap(body)
			}
			b.Pos = n.Pos
			return b.Count(n.Vars[0], n.Condition, body)
		})
	})...)
}

// equivalents maps bodies to earlier ones that the axioms make equivalent to them.
func (p *Problem) equivalents(bodies, axioms []*logic.Node) map[*logic.Node]*logic.Node {
	const mostCompared = 16
	if len(bodies) < 2 {
		return nil
	}
	type formula struct {
		*logic.Node
		isBody bool
	}
	var formulas []formula
	for i, n := range slices.Concat(bodies, axioms) {
		formulas = append(formulas, formula{n, i < len(bodies)})
	}
	same := map[*logic.Node]*logic.Node{}
	for _, linked := range logic.Components(formulas, func(f formula) []*logic.Pred { return relationsOf(f.Node) }) {
		var candidates, given, kept []*logic.Node
		for _, f := range linked {
			if f.isBody {
				candidates = append(candidates, f.Node)
			} else {
				given = append(given, f.Node)
			}
		}
		for _, body := range candidates[:min(len(candidates), mostCompared)] {
			i := slices.IndexFunc(kept, func(other *logic.Node) bool { return p.entails(p.B.And(given...), p.B.Iff(other, body)) })
			if i < 0 {
				kept = append(kept, body)
			} else {
				same[body] = kept[i]
			}
		}
	}
	return same
}

// bodyOverY returns the body of an inner quantifier, with y as the variable that it counts.
func (p *Problem) bodyOverY(count *logic.Node) *logic.Node {
	if count.Free == logic.Y {
		return p.B.Swap(count.Kids[0])
	}
	return count.Kids[0]
}

// axiomOf returns what a conjunct says of all x and y, if it says so without further quantifiers.
func (p *Problem) axiomOf(conjunct *logic.Node) *logic.Node {
	matrix := p.matrixOf(conjunct)
	if matrix.Quantified || matrix.HasGlobal {
		return nil
	}
	return matrix
}

// relationsOf returns the predicates of n that have two places or more.
func relationsOf(n *logic.Node) []*logic.Pred {
	preds := logic.Map(n.Atoms(), func(atom *logic.Node) *logic.Pred { return atom.Pred })
	return slices.DeleteFunc(preds, func(pred *logic.Pred) bool { return pred.Arity < 2 })
}

// entails reports whether a claim on x and y follows from an axiom's instances on those two elements.
func (p *Problem) entails(axiom, claim *logic.Node) bool {
	b := p.B
	loop := b.Diagonal(axiom)
	apart := b.Assign(b.And(axiom, b.Swap(axiom), loop, b.Swap(loop), b.Not(claim)), map[*logic.Node]bool{b.Same(logic.X, logic.Y): false})
	counterexample := b.Rewrite(b.Or(apart, b.And(loop, b.Not(b.Diagonal(claim)))), func(n *logic.Node) *logic.Node {
		if len(n.Kids) == 0 && n.Op != logic.OpAtom && n.Op != logic.OpTrue {
			return b.Atom(b.Name("leaf", n, 0))
		}
		return nil
	})
	return !b.Satisfiable(counterexample)
}
