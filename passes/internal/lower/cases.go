package lower

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

const (
	mostCases    = 20_000
	casesLimited = "the number of cases that closed subformulas make"
)

// A Case is a coefficient and a conjunction of facts: universal sentences with
// nothing global inside, cardinality literals, and literals of those nullary
// predicates whose sizes are counted. The coefficient carries the weights of
// the other nullary predicates.
type Case struct {
	Coef  poly.Poly
	Facts *logic.Node
}

// Cases writes the value of the sentences and one more as a sum of cases.
func (p *Problem) Cases(extra *logic.Node) []Case {
	var nullary []*logic.Node
	for _, pred := range p.Preds {
		if pred.Arity == 0 && !p.counted[pred] {
			nullary = append(nullary, p.B.Atom(pred))
		}
	}
	sum := &caseSum{place: map[*logic.Node]int{}}
	sentence := p.B.And(append(slices.Clone(p.Sentences), extra)...)
	if p.Uses("flags") {
		sentence, nullary = p.raiseFlags(sentence, nullary)
	}
	if p.Uses("bodies") {
		sentence = p.shareBodies(sentence)
	}
	if p.Uses("tangles") {
		p.addByTangles(sum, poly.One, sentence, nullary, mostComplements)
	} else {
		p.addCases(sum, poly.One, sentence, nullary)
	}
	return p.withoutDenials(sum.nonzero())
}

// A caseSum adds up the cases that have the same facts.
type caseSum struct {
	cases []Case
	place map[*logic.Node]int
}

func (s *caseSum) add(c Case) {
	if i, ok := s.place[c.Facts]; ok {
		s.cases[i].Coef = s.cases[i].Coef.Add(c.Coef)
		return
	}
	s.place[c.Facts] = len(s.cases)
	s.cases = append(s.cases, c)
	limit.Check(casesLimited, len(s.cases), mostCases)
}

func (s *caseSum) nonzero() []Case {
	return slices.DeleteFunc(s.cases, func(c Case) bool { return c.Coef.IsZero() })
}

// addCases adds coef times the cases of a sentence, summed over the given nullary atoms.
func (p *Problem) addCases(sum *caseSum, coef poly.Poly, sentence *logic.Node, nullary []*logic.Node, given ...*logic.Node) {
	b := p.B
	if sentence == b.False || coef.IsZero() {
		return
	}
	facts, pending := p.factsOf(sentence)
	rest, known := b.And(pending...), b.And(append(given, facts...)...)
	open := p.nullaryAtoms(rest)
	coef = coef.Mul(unmentioned(nullary, open))
	for _, c := range p.split(rest, open) {
		facts := b.And(known, c.Facts)
		if facts != b.False {
			sum.add(Case{coef.Mul(c.Coef), facts})
		}
	}
}

// unmentioned returns the weight of those nullary atoms that are not among the open ones.
func unmentioned(nullary, open []*logic.Node) poly.Poly {
	weight := poly.One
	for _, atom := range nullary {
		if !logic.Among(open, atom) {
			weight = weight.Mul(atom.Pred.True.Add(atom.Pred.False))
		}
	}
	return weight
}

// factsOf returns the conjuncts of a sentence that are facts, and those that must be split.
func (p *Problem) factsOf(sentence *logic.Node) (facts, pending []*logic.Node) {
	for _, conjunct := range sentence.Conjuncts() {
		fact := p.fact(conjunct)
		if fact != nil {
			facts = append(facts, fact)
		} else {
			pending = append(pending, conjunct)
		}
	}
	return facts, pending
}

// fact returns a conjunct as a fact, or nil if it must be split. Literals that
// may also stand elsewhere in the sentence are split, with one side empty.
func (p *Problem) fact(conjunct *logic.Node) *logic.Node {
	n, positive := conjunct.Literal()
	switch {
	case n.IsForall() && positive && !n.Kids[0].HasGlobal:
		return n
	case n.Op == logic.OpAt && !n.Kids[0].HasGlobal:
		return p.atAsUniversal(n, positive)
	}
	return nil
}

func (p *Problem) atAsUniversal(at *logic.Node, positive bool) *logic.Node {
	b := p.B
	var members []*logic.Node
	for i, s := range at.Sorts {
		members = append(members, b.Member(s, logic.X<<i))
	}
	b.Pos = at.Pos
	return b.Forall(b.Implies(b.And(members...), b.Signed(at.Kids[0], positive)))
}

func (p *Problem) nullaryAtoms(n *logic.Node) []*logic.Node {
	var atoms []*logic.Node
	logic.Walk(func(n *logic.Node) {
		if p.isProposition(n) {
			atoms = append(atoms, n)
		}
	}, n)
	slices.SortFunc(atoms, logic.ByID)
	return atoms
}

// split takes both values of an innermost global subformula.
func (p *Problem) split(sentence *logic.Node, nullary []*logic.Node) []Case {
	b := p.B
	if sentence == b.True {
		return []Case{{poly.One, b.True}}
	}
	if cases, ok := p.cases[sentence]; ok {
		return cases
	}
	pivot := choosePivot(sentence)
	if p.Uses("tangles") && len(nullary) > 0 {
		closed := slices.DeleteFunc(globalsOf(sentence), p.isProposition)
		if len(closed) == 0 {
			return p.countPropositions(sentence, nullary)
		}
		// One at a time, many propositions would each rewrite the whole sentence.
		if len(nullary) >= manyPropositions {
			pivot = choosePivot(closed[0])
		}
	}
	b.Pos = pivot.Pos
	with := func(value *logic.Node) *logic.Node {
		return b.Rewrite(sentence, func(n *logic.Node) *logic.Node {
			switch {
			case n == pivot:
				return value
			case !n.HasGlobal:
				return n
			}
			return nil
		})
	}
	sum := &caseSum{place: map[*logic.Node]int{}}
	switch {
	case p.isProposition(pivot):
		others := slices.DeleteFunc(slices.Clone(nullary), func(n *logic.Node) bool { return n == pivot })
		p.addCases(sum, pivot.Pred.True, with(b.True), others)
		p.addCases(sum, pivot.Pred.False, with(b.False), others)
	case pivot.Op == logic.OpAt:
		p.addCases(sum, poly.One, with(b.True), nullary, p.atAsUniversal(pivot, true))
		p.addCases(sum, poly.One, with(b.False), nullary, p.atAsUniversal(pivot, false))
	case pivot.IsForall():
		// Its negation is no fact, so take all structures less those that satisfy it.
		p.addCases(sum, poly.One, with(b.True), nullary, pivot)
		p.addCases(sum, poly.One, with(b.False), nullary)
		p.addCases(sum, poly.Int(-1), with(b.False), nullary, pivot)
	case pivot.Op == logic.OpCount:
		p.addCases(sum, poly.One, with(p.asCardinality(pivot)), nullary)
	default:
		p.addCases(sum, poly.One, with(b.True), nullary, pivot)
		p.addCases(sum, poly.One, with(b.False), nullary, b.Not(pivot))
	}
	p.cases[sentence] = sum.nonzero()
	return p.cases[sentence]
}

// choosePivot prefers a conjunct that is a literal, since that leaves one case.
func choosePivot(sentence *logic.Node) *logic.Node {
	n := sentence
	for _, conjunct := range sentence.Conjuncts() {
		if inner, _ := conjunct.Literal(); inner.IsGlobal() && !inner.IsForall() {
			n = inner
			break
		}
	}
	for {
		i := slices.IndexFunc(n.Kids, func(kid *logic.Node) bool { return kid.HasGlobal })
		if i < 0 {
			return n
		}
		n = n.Kids[i]
	}
}

// asCardinality turns a closed counting quantifier into a test on a unary
// predicate: rule 3 of Tóth and Kuželka.
func (p *Problem) asCardinality(count *logic.Node) *logic.Node {
	b, body := p.B, count.Kids[0]
	pred := body.Pred
	if body.Op != logic.OpAtom || pred.Arity != 1 {
		pred = b.Name("set", body, 1)
		pred.Definition = b.Forall(b.Iff(b.Atom(pred, logic.X), body))
	}
	return b.PredSize(pred, count.Condition)
}
