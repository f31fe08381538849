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
	fewCases         = 256  // past so many, an exists that is nearly alone in its piece becomes a cardinality
	manyCases        = 4096 // and past so many, those whose bodies are disjoint do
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
	for _, c := range p.multiplyOrCount(sentence, facts, tangles) {
		sum.add(Case{coef.Mul(c.Coef), c.Facts})
	}
}

// multiplyOrCount multiplies out some tangles. Where that makes too many cases, it first turns some into cardinalities.
func (p *Problem) multiplyOrCount(sentence *logic.Node, facts []*logic.Node, tangles []tangle) (cases []Case) {
	fit := func(most int) bool {
		return limit.Catch(func() error { cases = p.multiply(facts, tangles, most); return nil }) == nil
	}
	if fit(fewCases) {
		return cases
	}
	tangles = p.countWitnesses(tangles, aloneInPiece(sentence, tangles))
	disjoint := p.disjointWitnesses(facts, tangles)
	if len(disjoint) > 0 && fit(manyCases) {
		return cases
	}
	return p.multiply(facts, p.countWitnesses(tangles, disjoint), mostCases)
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
