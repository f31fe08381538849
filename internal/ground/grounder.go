package ground

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/ir"
)

// A grounder turns first-order formulas into propositional ones over the
// elements 0 to n-1. Where there is an order, an element is its place in it.
type grounder struct {
	*circuit
	theory     *ir.Theory
	n          int
	predicates map[string]*ir.Predicate

	atoms    []groundAtom
	atomRefs map[atomKey]ref

	elements  map[ir.Term]int // of the variables in scope, and of the constants that have one
	free      map[*ir.Formula][]ir.Term
	instances map[instance]ref
}

// An instance is a formula with elements for its free variables. Remembering
// instances keeps nested quantifiers from costing a factor of n each.
type instance struct {
	formula  *ir.Formula
	elements [2]int
}

func newGrounder(b *budget, t *ir.Theory, n int) *grounder {
	g := &grounder{
		circuit: newCircuit(b), theory: t, n: n,
		predicates: map[string]*ir.Predicate{},
		atomRefs:   map[atomKey]ref{},
		elements:   map[ir.Term]int{},
		free:       map[*ir.Formula][]ir.Term{},
		instances:  map[instance]ref{},
	}
	for i, p := range t.Predicates {
		g.predicates[p.Name] = &t.Predicates[i]
	}
	return g
}

// root returns the theory as one formula. In it, each grounding of a soft rule
// is equivalent to a witness of its own.
func (g *grounder) root(sentences []*ir.Formula) ref {
	parts := g.placeConstants()
	for _, s := range sentences {
		parts = append(parts, g.ground(s))
	}
	for rule, soft := range g.theory.Softs {
		g.eachTuple(len(soft.Vars), func(elements []int) {
			for i, name := range soft.Vars {
				g.elements[ir.Term{Name: name}] = elements[i]
			}
			w := g.intern(node{op: witness, bound: int64(len(parts)), modulus: int64(rule)})
			parts = append(parts, g.iff(w, g.ground(soft.Formula)))
		})
	}
	return g.and(parts...)
}

func (g *grounder) freeVariables(f *ir.Formula) []ir.Term {
	free, ok := g.free[f]
	if ok {
		return free
	}
	used := slices.Clone(f.Terms)
	for _, arg := range f.Args {
		used = append(used, g.freeVariables(arg)...)
	}
	for _, term := range used {
		if !term.Constant && term.Name != f.Var && !slices.Contains(free, term) {
			free = append(free, term)
		}
	}
	g.free[f] = free
	return free
}

func (g *grounder) ground(f *ir.Formula) ref {
	if !g.budget.spend(0) {
		return bottom
	}
	key := instance{formula: f}
	for i, variable := range g.freeVariables(f) {
		key.elements[i] = g.elements[variable]
	}
	r, ok := g.instances[key]
	if !ok {
		r = g.overPlaces(f)
		g.instances[key] = r
		g.budget.spend(entryBytes)
	}
	return r
}

// operands grounds a connective's arguments, or a quantifier's body at each element.
func (g *grounder) operands(f *ir.Formula) []ref {
	if f.Op != ir.Forall && f.Op != ir.Exists && f.Op != ir.Count {
		return mapped(f.Args, g.ground)
	}
	var operands []ref
	variable := ir.Term{Name: f.Var}
	outer := g.elements[variable]
	for e := range g.n {
		g.elements[variable] = e
		operands = append(operands, g.ground(f.Args[0]))
	}
	g.elements[variable] = outer
	return operands
}

func (g *grounder) translate(f *ir.Formula, operands []ref) ref {
	at := mapped(f.Terms, func(term ir.Term) int { return g.elements[term] })
	switch f.Op {
	case ir.True, ir.False:
		return truth(f.Op == ir.True)
	case ir.Atom:
		return g.atom(f.Pred, at)
	case ir.Equal:
		return truth(at[0] == at[1])
	case ir.Less:
		return truth(at[0] < at[1])
	case ir.Step:
		if f.Cyclic {
			return truth((at[1]-at[0]-f.Offset%g.n)%g.n == 0)
		}
		return truth(at[1]-at[0] == f.Offset)
	case ir.Cardinality:
		return g.cardinality(f)
	case ir.Not:
		return operands[0].not()
	case ir.And, ir.Forall:
		return g.and(operands...)
	case ir.Or, ir.Exists:
		return g.or(operands...)
	case ir.Implies:
		return g.or(operands[0].not(), operands[1])
	case ir.Iff:
		return g.iff(operands[0], operands[1])
	case ir.OneOf:
		return g.compare(units(operands...), ir.Eq, 1, 0)
	case ir.Count:
		return g.compareBig(units(operands...), big.NewInt(int64(g.n)), f.Rel, big.NewInt(int64(f.K)), big.NewInt(int64(f.Modulus)))
	}
	panic(fmt.Sprintf("ground: unknown operator %d", f.Op))
}
