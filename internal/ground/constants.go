package ground

import (
	"math/big"

	"github.com/c2gen/c2gen/ir"
)

// placeOf names a unary predicate that holds at a constant's place alone. No
// name in a theory starts with its sign.
func placeOf(constant string) string { return "@" + constant }

// placeConstants makes the constants the first elements. Under "order all" they
// take every place instead, and it returns the conditions that give each one of its own.
func (g *grounder) placeConstants() (conditions []ref) {
	if g.theory.Order != ir.OrderAll {
		for e, name := range g.theory.Constants {
			g.elements[ir.Term{Name: name, Constant: true}] = e
		}
		return nil
	}
	occupants, one := make([][]ref, g.n), big.NewRat(1, 1)
	for _, name := range g.theory.Constants {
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

// overPlaces grounds f, by cases on the place of each of its terms that has no element.
func (g *grounder) overPlaces(f *ir.Formula) ref {
	for _, term := range f.Terms {
		if _, placed := g.elements[term]; placed {
			continue
		}
		var cases []ref
		for e, there := range g.allAtoms(placeOf(term.Name)) {
			g.elements[term] = e
			cases = append(cases, g.and(there, g.overPlaces(f)))
		}
		delete(g.elements, term)
		return g.or(cases...)
	}
	return g.translate(f, g.operands(f))
}
