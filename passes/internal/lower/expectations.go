package lower

import (
	"slices"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// expectation sums a formula over its assignments. Pointers take one sum, but under counters they cost
// powers of n that named elements do not, so there each kind of assignment gets a sum of its own.
// So they do under a graph property, and where that has an order, neither serves.
func (p *picker) expectation(e ir.Expectation, rules []*logic.Node) (summands []Summand) {
	const fewClasses = 6
	hasCounters := false
	logic.Walk(func(n *logic.Node) { hasCounters = hasCounters || n.Op == logic.OpCount && n.Free != 0 }, rules...)
	hasGraph, isMany := facts.HasProperties(p.theory), len(p.base.Classes) > fewClasses
	switch {
	case hasGraph && len(e.Vars) > 0 && (isMany || p.theory.Order != ir.Unordered):
		return []Summand{{Sentence: p.pointedAtOnce(e), Times: poly.One}}
	case !hasCounters && !hasGraph, len(e.Vars) == 0, isMany, p.theory.Order == ir.OrderFixed:
		return []Summand{{Sentence: p.pointed(e), Times: poly.One}}
	}
	p.eachChoice(append(slices.Clone(e.Domains), 0, 0)[:len(e.Vars)], func(picks []int) {
		distinct, ways, env := slices.Compact(slices.Clone(picks)), poly.One, scope{}
		for _, pick := range distinct {
			ways = ways.Mul(p.classSize(pick / plan.Copies).Sub(poly.Int(pick % plan.Copies)))
		}
		for i, name := range e.Vars {
			env[ir.Term{Name: name}] = xy[slices.Index(distinct, picks[i])]
		}
		sorts := logic.Map(distinct, func(pick int) *logic.Sort { return p.sorts[p.element(pick)] })
		summands = append(summands, Summand{p.b.And(p.enough(picks), p.b.At(sorts, p.formula(e.Formula, env))), poly.One, ways})
	})
	return summands
}

// pointed says that a formula holds at elements that new predicates point to. Each assignment is then a structure.
func (tr *translator) pointed(e ir.Expectation) *logic.Node {
	b := tr.b
	body := tr.open(e.Formula, e.Vars, e.Domains)
	b.Pos = e.Pos
	var pointing, sizes []*logic.Node
	for _, v := range xy[:len(e.Vars)] {
		pointer := b.Invent("pointer", 1)
		pointer.Definition = b.True
		pointing, sizes = append(pointing, b.Atom(pointer, v)), append(sizes, b.PredSize(pointer, logic.Condition{Rel: plan.Equal, K: 1}))
	}
	return b.And(append(sizes, b.Forall(b.Implies(b.And(pointing...), body)))...)
}

// pointedAtOnce has one predicate point to the whole assignment. That costs a marker on the pairs, but tells no elements apart.
func (tr *translator) pointedAtOnce(e ir.Expectation) *logic.Node {
	b := tr.b
	body := tr.open(e.Formula, e.Vars, e.Domains)
	b.Pos = e.Pos
	pointer := b.Invent("pointer", len(e.Vars))
	pointer.Definition = b.True
	return b.And(b.PredSize(pointer, logic.Condition{Rel: plan.Equal, K: 1}), b.Forall(b.Implies(b.Atom(pointer, xy[:len(e.Vars)]...), body)))
}
