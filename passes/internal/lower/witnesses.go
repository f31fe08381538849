package lower

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// An exists doubles the cases, or else is the cardinality "at least 1", which costs its piece a factor of n.

// witness returns the body of a tangle that is one exists and makes several cases, or nil.
func (t tangle) witness() *logic.Node {
	none, positive := t.sentence.Literal()
	if len(t.cases) < 2 || positive || !none.IsForall() || none.Kids[0].HasGlobal {
		return nil
	}
	return none.Kids[0]
}

// countWitnesses turns the chosen sentences into cardinalities, if they are exists.
func (p *Problem) countWitnesses(tangles []tangle, chosen map[*logic.Node]bool) []tangle {
	return logic.Map(tangles, func(t tangle) tangle {
		if chosen[t.sentence] && t.witness() != nil {
			none := p.B.Not(t.sentence)
			p.B.Pos = none.Pos
			t.cases = []Case{{poly.One, p.B.Not(p.asCardinality(none))}}
		}
		return t
	})
}

// aloneInPiece returns the conjuncts that make cases, where few others on the same predicates do.
func aloneInPiece(sentence *logic.Node, tangles []tangle) map[*logic.Node]bool {
	const mostInPiece = 2
	isSplit, alone := map[*logic.Node]bool{}, map[*logic.Node]bool{}
	for _, t := range tangles {
		for _, conjunct := range t.sentence.Conjuncts() {
			isSplit[conjunct] = len(t.cases) > 1
		}
	}
	for _, linked := range logic.Components(sentence.Conjuncts(), linksOf) {
		linked = slices.DeleteFunc(linked, func(n *logic.Node) bool { return !isSplit[n] })
		for _, conjunct := range linked {
			alone[conjunct] = len(linked) <= mostInPiece
		}
	}
	return alone
}

// disjointWitnesses returns the exists of each piece in which no element can witness two.
// Their cardinalities bound the sizes of cells, and add no combinations of them.
func (p *Problem) disjointWitnesses(facts []*logic.Node, tangles []tangle) map[*logic.Node]bool {
	b := p.B
	bodyOf, disjoint := map[*logic.Node]*logic.Node{}, map[*logic.Node]bool{}
	sentences := slices.DeleteFunc(slices.Clone(facts), func(fact *logic.Node) bool {
		axiom := p.axiomOf(fact)
		return axiom == nil || axiom.Free != logic.X
	})
	for _, t := range tangles {
		body := t.witness()
		if body != nil && !body.Quantified {
			bodyOf[t.sentence], sentences = body, append(sentences, t.sentence)
		}
	}
	for _, linked := range logic.Components(sentences, linksOf) {
		var axioms, witnessed []*logic.Node
		for _, n := range linked {
			if bodyOf[n] == nil {
				axioms = append(axioms, p.axiomOf(n))
			} else {
				witnessed = append(witnessed, n)
			}
		}
		bodies := logic.Map(witnessed, func(n *logic.Node) *logic.Node { return bodyOf[n] })
		if len(bodies) > 1 && p.entails(b.And(axioms...), b.Implies(b.Or(bodies...), b.OneOf(bodies...))) {
			for _, n := range witnessed {
				disjoint[n] = true
			}
		}
	}
	return disjoint
}
