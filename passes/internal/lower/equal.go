package lower

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// A unary predicate is local if only clauses about one element read it. Summing
// it out leaves a weight that depends on the element's other atoms, and two cases
// that leave the same weight have the same value: so the 2^k ways to forbid some
// of k classes make as many cases as their weights have distinct sums.

// A partial is the sum of the products of cases that have come out equal so far, with the facts of one of them.
type partial struct {
	Case
	key partialKey
}

type partialKey struct {
	weight logic.Diagram // of an element, under the universal facts
	others *logic.Node   // the other facts
}

// addUpEqual multiplies out some choices, and adds up the cases that have the same value under the common facts.
func (p *Problem) addUpEqual(common *logic.Node, choices [][]Case, most int) []Case {
	b := p.B
	keyed := func(before partialKey, choice, which int) partialKey {
		return partialKey{others: b.And(before.others, choices[choice][which].Facts)}
	}
	if len(choices) < 2 {
		return p.product(choices, most, keyed)
	}
	views := [][][]Case{choices}
	named, definitions := p.nameClauses(choices)
	if definitions != b.True {
		views = [][][]Case{named, choices}
	}
	for _, view := range views {
		var cases []Case
		s := p.newSummer(b.And(common, definitions), view)
		err := limit.Catch(func() error { cases = p.product(choices, most, s.next); return nil })
		if err == nil {
			return cases
		}
		definitions = b.True
	}
	return p.product(choices, most, keyed)
}

// nameClauses puts an atom for each clause of some choices that shares atoms with another
// choice. Those atoms are then summed out at once, and only what later clauses read of them tells cases apart.
func (p *Problem) nameClauses(choices [][]Case) (named [][]Case, definitions *logic.Node) {
	b := p.B
	readers := map[*logic.Pred]int{}
	for _, choice := range choices {
		for pred := range predsOf(factsOfAll(choice)...) {
			readers[pred]++
		}
	}
	var defined []*logic.Node
	name := func(fact *logic.Node) *logic.Node {
		if !fact.IsForall() || fact.Kids[0].Quantified || !slices.ContainsFunc(fact.Atoms(), func(atom *logic.Node) bool { return readers[atom.Pred] > 1 }) {
			return fact
		}
		atom := b.Loop(b.Name("clause", fact, 1))
		defined = append(defined, b.Forall(b.Iff(atom, b.Not(fact.Kids[0]))))
		return b.Forall(atom)
	}
	for _, choice := range choices {
		named = append(named, logic.Map(choice, func(c Case) Case { return Case{c.Coef, b.And(logic.Map(c.Facts.Conjuncts(), name)...)} }))
	}
	return named, b.And(defined...)
}

func (p *Problem) product(choices [][]Case, most int, next func(before partialKey, choice, which int) partialKey) []Case {
	b := p.B
	partials := []partial{{Case{poly.One, b.True}, partialKey{logic.Always, b.True}}}
	for i, choice := range choices {
		b.Pos = slices.MaxFunc(factsOfAll(choice), logic.ByID).Pos
		var sums []partial
		places := table.Numbering[partialKey]{}
		for _, before := range partials {
			for j, c := range choice {
				key := next(before.key, i, j)
				at, isNew := places.Of(key)
				if isNew {
					sums = append(sums, partial{Case{nil, b.And(before.Facts, c.Facts)}, key})
					limit.Check(casesLimited, len(sums), most)
				}
				sums[at].Coef = sums[at].Coef.Add(before.Coef.Mul(c.Coef))
			}
		}
		partials = slices.DeleteFunc(sums, func(s partial) bool { return s.Coef.IsZero() })
	}
	return logic.Map(partials, func(s partial) Case { return s.Case })
}

// A summer sums out each local predicate after the last choice that mentions it.
type summer struct {
	b        *logic.Builder
	diagrams *logic.Diagrams
	choices  [][]Case
	summed   []int         // by choice: how many atoms are summed out once it is made
	clauses  []*logic.Node // by choice: the common clauses that come in with those atoms
}

// clausesOf returns what some facts ask of each element, and the other facts.
func clausesOf(b *logic.Builder, facts *logic.Node) (clauses, others []*logic.Node) {
	for _, fact := range facts.Conjuncts() {
		if fact.IsForall() {
			clauses = append(clauses, b.Not(fact.Kids[0]).Conjuncts()...)
		} else {
			others = append(others, fact)
		}
	}
	return clauses, others
}

func (p *Problem) newSummer(common *logic.Node, choices [][]Case) *summer {
	b := p.B
	shared := p.readAsWhole(common, choices)
	logic.Walk(func(n *logic.Node) {
		if n.Op == logic.OpAtom && n.Pred.Arity != 1 {
			shared[n.Pred] = true
		}
		if n.Op == logic.OpCount && n.Free != 0 {
			for _, atom := range n.Atoms() {
				shared[atom.Pred] = true
			}
		}
	}, append(factsOfAll(slices.Concat(choices...)), common)...)
	last := map[*logic.Node]int{}
	for i, choice := range choices {
		for _, c := range choice {
			for _, atom := range c.Facts.Atoms() {
				last[atom] = i
			}
		}
	}
	readers := map[*logic.Node][]*logic.Node{}
	clauses, _ := clausesOf(b, common)
	for _, clause := range clauses {
		for _, atom := range clause.Atoms() {
			readers[atom] = append(readers[atom], clause)
		}
	}
	s := &summer{b: b, choices: choices}
	var order []*logic.Node
	seen := map[*logic.Node]bool{}
	for i, choice := range choices {
		var taken []*logic.Node
		var follow func(n *logic.Node)
		follow = func(n *logic.Node) {
			for _, atom := range n.Atoms() {
				if seen[atom] || shared[atom.Pred] || last[atom] > i {
					continue
				}
				seen[atom], order = true, append(order, atom)
				for _, clause := range readers[atom] {
					if !seen[clause] {
						seen[clause], taken = true, append(taken, clause)
						follow(clause)
					} else if clause == atom {
						taken = append(taken, clause)
					}
				}
			}
		}
		for _, c := range choice {
			follow(c.Facts)
		}
		s.summed, s.clauses = append(s.summed, len(order)), append(s.clauses, b.And(taken...))
	}
	s.diagrams = logic.NewDiagrams(order)
	return s
}

func (s *summer) next(before partialKey, choice, which int) partialKey {
	d, from := s.diagrams, 0
	if choice > 0 {
		from = s.summed[choice-1]
	}
	clauses, others := clausesOf(s.b, s.choices[choice][which].Facts)
	allowed := d.Times(d.Of(s.b.And(clauses...)), d.Of(s.clauses[choice]))
	return partialKey{d.SumOut(d.Times(before.weight, allowed), from, s.summed[choice]), s.b.And(append(others, before.others)...)}
}
