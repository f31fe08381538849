package lower

import (
	"maps"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// Two choices among cases are alike if exchanging some predicates exchanges
// them, and changes nothing else. Of choices that are alike it matters only how
// many take each case, so k classes that must all occur make k + 1 cases.

type predSet map[*logic.Pred]bool

// A likeness finds the exchanges of predicates under which the common facts stay as they are.
type likeness struct {
	b        *logic.Builder
	facts    []*logic.Node
	factsOn  map[*logic.Pred][]*logic.Node
	fixed    predSet             // a test, a distribution or a definition reads them
	choosers map[*logic.Pred]int // how many choices mention each
}

// joinAlike makes one choice of all that are alike.
func (p *Problem) joinAlike(common *logic.Node, choices [][]Case) [][]Case {
	const mostFailures = 4096
	if len(choices) < 2 {
		return choices
	}
	l := &likeness{
		b: p.B, facts: common.Conjuncts(), factsOn: map[*logic.Pred][]*logic.Node{},
		fixed: p.readAsWhole(common, choices), choosers: map[*logic.Pred]int{},
	}
	for _, fact := range l.facts {
		for pred := range predsOf(fact) {
			l.factsOn[pred] = append(l.factsOn[pred], fact)
		}
	}
	for _, choice := range choices {
		for pred := range predsOf(factsOfAll(choice)...) {
			l.choosers[pred]++
		}
	}
	var sets [][][]Case
	failures := 0
	for _, choice := range choices {
		i := slices.IndexFunc(sets, func(set [][]Case) bool { return failures < mostFailures && l.areAlike(set[0], choice) })
		if i < 0 {
			i, sets = len(sets), append(sets, nil)
		}
		sets[i], failures = append(sets[i], choice), failures+i
	}
	return logic.Map(sets, p.byNumbers)
}

func factsOfAll(cases []Case) []*logic.Node {
	return logic.Map(cases, func(c Case) *logic.Node { return c.Facts })
}

func predsOf(roots ...*logic.Node) predSet {
	preds := predSet{}
	logic.Walk(func(n *logic.Node) {
		for _, pred := range predsAt(n) {
			preds[pred] = true
		}
	}, roots...)
	return preds
}

// readAsWhole returns the predicates that matter beyond the atoms that the facts show.
func (p *Problem) readAsWhole(common *logic.Node, choices [][]Case) predSet {
	read := predSet{}
	maps.Copy(read, p.counted)
	defined := walkWithDefinitions(func(n *logic.Node) {
		for _, pred := range predsAt(n) {
			read[pred] = read[pred] || n.Op == logic.OpTest || len(pred.Patterns) > 0
		}
	}, append(factsOfAll(slices.Concat(choices...)), common))
	for _, pred := range defined {
		maps.Copy(read, predsOf(pred.Definition))
	}
	return read
}

func (l *likeness) areAlike(first, second []Case) bool {
	if !slices.EqualFunc(first, second, func(a, b Case) bool { return a.Coef.Equal(b.Coef) }) {
		return false
	}
	inFirst, inSecond := predsOf(factsOfAll(first)...), predsOf(factsOfAll(second)...)
	exchange, ok := l.guess(inFirst, inSecond)
	if !ok {
		return false
	}
	exchanged := func(n *logic.Node) *logic.Node {
		return l.b.Rewrite(n, func(n *logic.Node) *logic.Node {
			if other := exchange[n.Pred]; other != nil {
				return l.b.Atom(other, n.Vars...)
			}
			return nil
		})
	}
	moved := predSet{}
	for pred := range exchange {
		moved[pred] = true
		if own := inFirst[pred] || inSecond[pred]; own && l.choosers[pred] > 1 || !own && l.choosers[pred] > 0 {
			return false
		}
	}
	return slices.EqualFunc(first, second, func(a, b Case) bool { return exchanged(a.Facts) == b.Facts }) &&
		!slices.ContainsFunc(l.factsOnAny(moved), func(fact *logic.Node) bool { return !logic.Among(l.facts, exchanged(fact)) })
}

// guess pairs off, by age, the predicates that only one of two sides has, and then those of the facts about them.
func (l *likeness) guess(left, right predSet) (map[*logic.Pred]*logic.Pred, bool) {
	exchange := map[*logic.Pred]*logic.Pred{}
	only := func(own, other predSet) []*logic.Pred {
		preds := slices.DeleteFunc(slices.Collect(maps.Keys(own)), func(p *logic.Pred) bool { return other[p] || exchange[p] != nil })
		slices.SortFunc(preds, func(p, q *logic.Pred) int { return p.ID - q.ID })
		return preds
	}
	for {
		from, to := only(left, right), only(right, left)
		if !slices.EqualFunc(from, to, l.canExchange) {
			return nil, false
		}
		if len(from) == 0 {
			return exchange, true
		}
		left, right = predSet{}, predSet{}
		for i, pred := range from {
			exchange[pred], exchange[to[i]] = to[i], pred
			left[pred], right[to[i]] = true, true
		}
		left, right = predsOf(l.factsOnAny(left)...), predsOf(l.factsOnAny(right)...)
	}
}

func (l *likeness) canExchange(p, q *logic.Pred) bool {
	return !l.fixed[p] && !l.fixed[q] && p.Arity == q.Arity && p.True.Equal(q.True) && p.False.Equal(q.False)
}

func (l *likeness) factsOnAny(preds predSet) []*logic.Node {
	var facts []*logic.Node
	for pred := range preds {
		facts = append(facts, l.factsOn[pred]...)
	}
	slices.SortFunc(facts, logic.ByID)
	return slices.Compact(facts)
}

// byNumbers returns a case for each way to say how many of some alike choices take each of their cases.
func (p *Problem) byNumbers(alike [][]Case) []Case {
	if len(alike) == 1 {
		return alike[0]
	}
	var cases []Case
	var share func(which int, left [][]Case, coef poly.Poly, facts []*logic.Node)
	share = func(which int, left [][]Case, coef poly.Poly, facts []*logic.Node) {
		if len(left) == 0 {
			cases = append(cases, Case{coef, p.B.And(facts...)})
			limit.Check(casesLimited, len(cases), mostCases)
			return
		}
		for taken := 0; ; taken++ {
			if which+1 < len(alike[0]) || taken == len(left) {
				ways := new(big.Int).Binomial(int64(len(left)), int64(taken))
				share(which+1, left[taken:], coef.Mul(poly.Rat(new(big.Rat).SetInt(ways))), facts)
			}
			if taken == len(left) {
				return
			}
			coef, facts = coef.Mul(left[taken][which].Coef), append(facts, left[taken][which].Facts)
		}
	}
	share(0, alike, poly.One, nil)
	return cases
}
