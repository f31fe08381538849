package lower

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// The n elements of a problem are those of all domains. Each domain but the last is a sort, quantifiers
// are restricted to theirs, and an atom outside its predicate's domains is false and weighs 1.

func (tr *translator) hasSeveral() bool { return len(tr.domains) > 0 }

func (tr *translator) declareDomains() {
	b, t, p := tr.b, tr.theory, tr.problem
	for i := range len(t.Domains) - 1 {
		sort := tr.subsort(t.Domains[i].Name, table.Many-len(tr.base.Spelt[i]), nil)
		sort.Open, tr.domains = poly.Of(poly.NewVar('d', i)), append(tr.domains, sort)
	}
	if !tr.hasSeveral() {
		return
	}
	for _, declared := range t.Predicates {
		pred, signature := tr.preds[declared.Name], t.Signatures[declared.Name]
		b.Pos = declared.Pos
		switch {
		case pred.Arity == 0:
		case pred.Arity > 2:
			pred.Atoms = poly.One
			for _, domain := range signature {
				pred.Atoms = pred.Atoms.Mul(tr.sizeOf(domain))
			}
		case pred.False.IsOne():
			p.Sentences = append(p.Sentences, b.Forall(b.Implies(b.Atom(pred, xy[:pred.Arity]...), tr.inAll(signature, xy))))
		default:
			fails := b.Invent(pred.Name, pred.Arity)
			fails.True, pred.False, p.Preds = pred.False, poly.One, append(p.Preds, fails)
			p.Sentences = append(p.Sentences, b.Forall(b.OneOf(b.Not(tr.inAll(signature, xy)), b.Atom(pred, xy[:pred.Arity]...), b.Atom(fails, xy[:pred.Arity]...))))
		}
	}
	p.Lead = b.Forall(b.Implies(b.And(tr.in(t.Ordered, logic.X), b.Not(tr.in(t.Ordered, logic.Y))), b.Before(logic.X, logic.Y)))
}

// domainSort returns nil for the last domain.
func (tr *translator) domainSort(domain int) *logic.Sort {
	if domain == len(tr.domains) {
		return nil
	}
	return tr.domains[domain]
}

// sizeOf leaves out the constants that are spelt.
func (tr *translator) sizeOf(domain int) poly.Poly {
	if sort := tr.domainSort(domain); sort != nil {
		return sort.Open.Add(poly.Int(sort.Size - table.Many))
	}
	size := poly.Of(poly.N)
	for other := range tr.domains {
		size = size.Sub(tr.sizeOf(other))
	}
	return size
}

// in says that a variable is of a domain.
func (tr *translator) in(domain int, v logic.Var) *logic.Node {
	if sort := tr.domainSort(domain); sort != nil {
		return tr.b.Member(sort, v)
	}
	return tr.b.And(logic.Map(tr.domains, func(other *logic.Sort) *logic.Node { return tr.b.Not(tr.b.Member(other, v)) })...)
}

func (tr *translator) inAll(domains []int, vars []logic.Var) *logic.Node {
	all := tr.b.True
	for i, domain := range domains {
		all = tr.b.And(all, tr.in(domain, vars[i]))
	}
	return all
}

// restrict returns body & guard. The guard goes inside an exists, so that "forall x, y" stays one universal sentence.
func (tr *translator) restrict(body, guard *logic.Node) *logic.Node {
	b := tr.b
	var others, inner []*logic.Node
	for _, part := range b.Not(body).Conjuncts() {
		if part.IsForall() && part.Free == guard.Free {
			inner = append(inner, b.Count(part.Vars[0], logic.None, b.And(part.Kids[0], guard)))
		} else {
			others = append(others, part)
		}
	}
	return b.Not(b.And(append(inner, b.Implies(guard, b.And(others...)))...))
}

// right returns the side of a cardinality atom that has no predicate.
func (tr *translator) right(f *ir.Formula) (sum poly.Poly) {
	whole := func(domain int) poly.Poly {
		if tr.base == nil {
			return tr.sizeOf(domain)
		}
		return tr.sizeOf(domain).Add(poly.Int(len(tr.base.Spelt[domain])))
	}
	n := poly.Of(poly.Given)
	if tr.theory.Domains == nil {
		n = whole(0)
	}
	for _, product := range append([]ir.Product{{Times: f.Right}}, f.Mixed...) {
		var term poly.Poly
		for degree, coef := range product.Times {
			term = term.Add(poly.Rat(coef).Mul(n.Pow(degree)))
		}
		for _, domain := range product.Domains {
			term = term.Mul(whole(domain))
		}
		sum = sum.Add(term)
	}
	return sum
}

// patterned translates an atom of arity 3 or more over x and y, where only its patterns exist.
func (tr *translator) patterned(name string, vars []logic.Var) *logic.Node {
	b := tr.b
	terms := logic.Map(vars, func(v logic.Var) ir.Term { return ir.Term{Name: fmt.Sprint(v)} })
	distinct, order := newTermSet(terms).vars, []logic.Var{vars[0], vars[0].Other()}
	atom := b.Atom(tr.pattern(name, terms, distinct, func(string, int) []ir.Term { return nil }), order[:len(distinct)]...)
	if len(distinct) == 1 || tr.domainOf(name, terms, distinct[0]) != tr.domainOf(name, terms, distinct[1]) {
		return atom
	}
	return b.Choose(b.Same(logic.X, logic.Y), tr.patterned(name, slices.Repeat(vars[:1], len(vars))), atom)
}

// around says that one element is so many places after another around the ordered domain, whose end is not that of all elements.
func (tr *translator) around(offset int, from, to logic.Var) *logic.Node {
	const mostOffset = 16
	b, domain := tr.b, tr.theory.Ordered
	limit.Check("a step around one of several domains", offset, mostOffset)
	exactly := func(k int) logic.Condition { return logic.Condition{Rel: plan.Equal, K: k} }
	// within serves the sizes from d on.
	within := func(d int) *logic.Node {
		if d == 0 {
			return b.Same(from, to)
		}
		ways := []*logic.Node{b.Step(plan.Step{Offset: d}, from, to)}
		for later := range d {
			last := b.Count(from.Other(), exactly(later), b.And(tr.in(domain, from.Other()), b.Before(from, from.Other())))
			first := b.Count(to.Other(), exactly(d-1-later), b.And(tr.in(domain, to.Other()), b.Before(to.Other(), to)))
			ways = append(ways, b.And(last, first))
		}
		return b.Or(ways...)
	}
	result := within(offset)
	for size := 1; size < offset; size++ {
		result = b.Choose(b.Size(tr.sizeOf(domain), exactly(size)), within(offset%size), result)
	}
	return result
}
