package ground

import (
	"math/big"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/ir"
)

// placeSign starts no name in a theory.
const placeSign = '@'

// placeOf names a unary predicate that holds at a constant's place alone.
func placeOf(constant string) string { return string(placeSign) + constant }

// placeConstants makes the constants the first elements of their domains. Under "order all"
// those of the ordered one take every place instead, and it returns the conditions that give each one of its own.
func (g *grounder) placeConstants() (conditions []ref) {
	t, taken := g.theory, make([]int, len(g.domains))
	occupants, one := make([][]ref, g.domains[t.Ordered].size), big.NewRat(1, 1)
	for i, name := range t.Constants {
		if home := facts.DomainAt(t.Homes, i); t.Order != ir.OrderAll || home != t.Ordered {
			g.elements[ir.Term{Name: name, Constant: true}] = g.domains[home].first + taken[home]
			taken[home]++
			continue
		}
		g.predicates[placeOf(name)] = &ir.Predicate{Name: placeOf(name), Arity: 1, True: one, False: one}
		places := g.allAtoms(placeOf(name))
		conditions = append(conditions, g.compare(units(places...), ir.Eq, 1, 0))
		for e, there := range places {
			occupants[e] = append(occupants[e], there)
		}
	}
	for _, here := range occupants {
		conditions = append(conditions, g.compare(units(here...), ir.Le, 1, 0))
	}
	return conditions
}

// isAt says that a constant is some element.
func (g *grounder) isAt(constant string, element int) ref {
	if place, ok := g.elements[ir.Term{Name: constant, Constant: true}]; ok {
		return truth(place == element)
	}
	return g.atom(placeOf(constant), []int{element})
}

// overPlaces grounds f, by cases on the place of each of its terms that has no element.
func (g *grounder) overPlaces(f *ir.Formula) ref {
	for _, term := range f.Terms {
		if _, placed := g.elements[term]; placed {
			continue
		}
		var cases []ref
		for e, there := range g.allAtoms(placeOf(term.Name)) {
			g.elements[term] = g.domains[g.theory.Ordered].first + e
			cases = append(cases, g.and(there, g.overPlaces(f)))
		}
		delete(g.elements, term)
		return g.or(cases...)
	}
	return g.translate(f, g.operands(f))
}
