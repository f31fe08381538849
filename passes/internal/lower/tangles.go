package lower

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// A tangle is a set of conjuncts that are linked by the global subformulas they
// share. The cases of a sentence are the product of its tangles' cases, and
// multiplying them out one tangle at a time lets equal cases be added up early.

const (
	fewCases         = 256 // past so many, an exists that can be a cardinality is one
	manyPropositions = 32
	manyForalls      = 8
	manyDisjuncts    = 64
	mostComplements  = 4
)

// addByTangles adds coef times the cases of a sentence, summed over the given nullary atoms.
func (p *Problem) addByTangles(sum *caseSum, coef poly.Poly, sentence *logic.Node, nullary []*logic.Node, complements int) {
	b := p.B
	sentence, nullary, weight := p.settle(sentence, nullary)
	coef = coef.Mul(weight)
	if sentence == b.False || coef.IsZero() {
		return
	}
	conjuncts := sentence.Conjuncts()
	if i := slices.IndexFunc(conjuncts, p.isWideDisjunction); i >= 0 && complements > 0 {
		others := b.And(slices.Delete(slices.Clone(conjuncts), i, i+1)...)
		p.addByTangles(sum, coef, others, nullary, complements-1)
		p.addByTangles(sum, coef.Neg(), b.And(others, b.Not(conjuncts[i])), nullary, complements-1)
		return
	}
	facts, pending := p.factsOf(sentence)
	coef = coef.Mul(unmentioned(nullary, p.nullaryAtoms(b.And(pending...))))
	tangles := p.tangles(pending)
	var cases []Case
	err := limit.Catch(func() error { cases = p.multiply(facts, tangles, fewCases); return nil })
	if err != nil {
		cases = p.multiply(facts, p.countWitnesses(sentence, tangles), mostCases)
	}
	for _, c := range cases {
		sum.add(Case{coef.Mul(c.Coef), c.Facts})
	}
}

// settle puts in the values that a sentence forces on nullary atoms. It returns
// what is left of the sentence and of the atoms, and the weight of those values.
func (p *Problem) settle(sentence *logic.Node, nullary []*logic.Node) (*logic.Node, []*logic.Node, poly.Poly) {
	weight, settled := poly.One, map[*logic.Node]bool{}
	for {
		forced := p.B.Forced(sentence, p.isProposition)
		if len(forced) == 0 {
			return sentence, slices.DeleteFunc(slices.Clone(nullary), func(atom *logic.Node) bool { return settled[atom] }), weight
		}
		for atom, value := range forced {
			weight, settled[atom] = weight.Mul(atom.Pred.Weight(value)), true
		}
		sentence = p.B.Assign(sentence, forced)
	}
}

// isProposition reports whether n is a nullary atom whose weight goes into a coefficient.
func (p *Problem) isProposition(n *logic.Node) bool {
	return n.Op == logic.OpAtom && n.Free == 0 && !p.counted[n.Pred]
}

// globalsOf returns the global subformulas of n, at any depth.
func globalsOf(n *logic.Node) []*logic.Node {
	var globals []*logic.Node
	logic.Walk(func(n *logic.Node) {
		if n.IsGlobal() {
			globals = append(globals, n)
		}
	}, n)
	return globals
}

// isWideDisjunction reports whether a conjunct is better counted as all
// structures less those that fail it, since its negation falls into tangles.
func (p *Problem) isWideDisjunction(conjunct *logic.Node) bool {
	negation, positive := conjunct.Literal()
	if positive || negation.Op != logic.OpAnd {
		return false
	}
	closed := slices.DeleteFunc(globalsOf(negation), p.isProposition)
	if len(negation.Kids) >= manyDisjuncts {
		return len(closed) > 0
	}
	return len(closed) >= manyForalls && !slices.ContainsFunc(closed, func(n *logic.Node) bool { return !n.IsForall() })
}

type tangle struct {
	sentence *logic.Node
	cases    []Case
}

func (p *Problem) tangles(conjuncts []*logic.Node) []tangle {
	var tangles []tangle
	for _, family := range logic.Components(conjuncts, globalsAndCounts) {
		sentence := p.B.And(family...)
		cases, ok := p.byTypes(sentence)
		if ok {
			tangles = append(tangles, tangle{sentence, cases})
			continue
		}
		for _, linked := range logic.Components(family, globalsOf) {
			sentence := p.B.And(linked...)
			tangles = append(tangles, tangle{sentence, p.split(sentence, p.nullaryAtoms(sentence))})
		}
	}
	return tangles
}

// countPropositions returns the one case of a sentence that has no global subformulas but propositions.
func (p *Problem) countPropositions(sentence *logic.Node, nullary []*logic.Node) []Case {
	counter := p.B.Counter("propositions", func(atom *logic.Node, value bool) poly.Poly { return atom.Pred.Weight(value) })
	return []Case{{counter.Over(nullary, sentence), p.B.True}}
}

// countWitnesses turns each exists into a cardinality, where the sentence has few
// others on the same predicates. That costs its own piece a factor of n, and not every piece a factor of 2.
func (p *Problem) countWitnesses(sentence *logic.Node, tangles []tangle) []tangle {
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
	return logic.Map(tangles, func(t tangle) tangle {
		if none, positive := t.sentence.Literal(); alone[t.sentence] && !positive && none.IsForall() && !none.Kids[0].HasGlobal {
			p.B.Pos = none.Pos
			t.cases = []Case{{poly.One, p.B.Not(p.asCardinality(none))}}
		}
		return t
	})
}

// multiply returns the product of some facts and the cases of tangles, unless it comes to more than the most.
func (p *Problem) multiply(facts []*logic.Node, tangles []tangle, most int) []Case {
	b, coef := p.B, poly.One
	facts = slices.Clone(facts)
	var choices [][]Case
	for _, t := range tangles {
		switch len(t.cases) {
		case 0:
			return nil
		case 1:
			coef, facts = coef.Mul(t.cases[0].Coef), append(facts, t.cases[0].Facts)
		default:
			choices = append(choices, t.cases)
		}
	}
	common := b.And(facts...)
	if p.Uses("alike") {
		choices = p.joinAlike(common, choices)
	}
	var cases []Case
	for _, c := range p.addUpEqual(common, choices, most) {
		facts := b.And(common, c.Facts)
		if facts != b.False {
			cases = append(cases, Case{coef.Mul(c.Coef), facts})
		}
	}
	return cases
}
