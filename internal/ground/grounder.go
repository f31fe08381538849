package ground

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/ir"
)

// A grounder turns first-order formulas into propositional ones over the
// elements 0, 1, 2, …, domain by domain. Where there is an order, it is that of their numbers.
type grounder struct {
	*circuit
	theory     *ir.Theory
	n          int
	domains    []span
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

func (c counter) newGrounder() *grounder {
	t := c.theory
	g := &grounder{
		circuit: newCircuit(c.budget), theory: t, n: c.n,
		predicates: map[string]*ir.Predicate{},
		atomRefs:   map[atomKey]ref{},
		elements:   map[ir.Term]int{},
		free:       map[*ir.Formula][]ir.Term{},
		instances:  map[instance]ref{},
	}
	first := 0
	for _, size := range c.sizes {
		g.domains, first = append(g.domains, span{first, size}), first+size
	}
	for i, p := range t.Predicates {
		g.predicates[p.Name] = &t.Predicates[i]
	}
	return g
}

// root returns the theory as one formula. In it, each grounding of a soft rule
// is equivalent to a witness of its own.
func (g *grounder) root(condition func(*grounder) ref) ref {
	parts := g.placeConstants()
	parts = append(parts, condition(g))
	for _, s := range g.theory.Sentences {
		parts = append(parts, g.ground(s))
	}
	parts = append(parts, g.evidence()...)
	for rule, soft := range g.theory.Softs {
		g.eachTuple(g.spansOf(soft.Domains, len(soft.Vars)), func(elements []int) {
			w := g.intern(node{op: witness, bound: int64(len(parts)), modulus: int64(rule)})
			parts = append(parts, g.iff(w, g.groundAt(soft.Formula, soft.Vars, elements)))
		})
	}
	return g.and(parts...)
}

func (g *grounder) groundAt(f *ir.Formula, vars []string, elements []int) ref {
	for i, name := range vars {
		g.elements[ir.Term{Name: name}] = elements[i]
	}
	return g.ground(f)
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
	for e := range g.domains[f.Domain].size {
		g.elements[variable] = g.domains[f.Domain].first + e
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
		if size := g.domains[g.theory.Ordered].size; f.Cyclic {
			return truth((at[1]-at[0]-f.Offset%size)%size == 0)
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
		return g.compareBig(units(operands...), big.NewInt(int64(len(operands))), f.Rel, big.NewInt(int64(f.K)), big.NewInt(int64(f.Modulus)))
	}
	panic(fmt.Sprintf("ground: unknown operator %d", f.Op))
}
