package lower

import (
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes/internal/evidence"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

const mostCoefficient = 1_000_000

// A modulus costs that many cells. Past mostPeriod its counts are listed
// instead, up to horizon, and larger domains are refused.
const mostPeriod, horizon = 30, 100

// A scope says which of x and y stands for a variable, or for a constant that
// is treated as one.
type scope map[ir.Term]logic.Var

func (s scope) vars(terms []ir.Term) []logic.Var {
	return logic.Map(terms, func(t ir.Term) logic.Var { return s[t] })
}

type translator struct {
	b       *logic.Builder
	theory  *ir.Theory
	base    *evidence.Base
	domains []*logic.Sort // but for the last, which has the other elements
	problem *Problem
	preds   map[string]*logic.Pred
	sorts   map[string]*logic.Sort
	terms   map[*ir.Formula]termSet

	wideConstants map[string][]ir.Term // by predicate, those in its atoms of three or more terms
	patterns      map[string]*logic.Pred
	sortCount     int
}

func newTranslator(p *Problem, t *ir.Theory, base *evidence.Base) *translator {
	tr := &translator{
		b: p.B, theory: t, base: base, problem: p, preds: map[string]*logic.Pred{}, sorts: map[string]*logic.Sort{},
		terms: map[*ir.Formula]termSet{}, wideConstants: map[string][]ir.Term{}, patterns: map[string]*logic.Pred{},
	}
	for _, declared := range t.Predicates {
		pred := p.B.NewPred(declared.Name, declared.Arity)
		pred.True, pred.False = poly.Rat(declared.True), poly.Rat(declared.False)
		tr.preds[pred.Name] = pred
		p.Preds = append(p.Preds, pred)
	}
	if base == nil {
		for _, name := range t.Constants {
			tr.newSort(name)
		}
	} else {
		tr.declareDomains()
		tr.declareProfiles()
	}
	// Wide atoms must all be known before the first is translated.
	for _, f := range t.Sentences {
		tr.termsOf(f)
	}
	for _, s := range t.Softs {
		tr.termsOf(s.Formula)
	}
	for _, q := range t.Queries {
		tr.termsOf(q.Sentence)
	}
	for _, e := range t.Expectations {
		tr.termsOf(e.Formula)
	}
	return tr
}

func (tr *translator) newSort(name string) *logic.Sort {
	tr.sorts[name] = tr.subsort(name, 1, nil)
	return tr.sorts[name]
}

func (tr *translator) subsort(name string, size int, within *logic.Sort) *logic.Sort {
	tr.sortCount++
	return &logic.Sort{ID: tr.sortCount - 1, Name: name, Size: size, Within: within}
}

func (tr *translator) formula(f *ir.Formula, env scope) *logic.Node {
	b := tr.b
	lifted := tr.lift(f, env)
	if lifted != nil {
		return lifted
	}
	switch f.Op {
	case ir.Forall, ir.Exists, ir.Count:
		return tr.quantifier(f, env)
	}
	args := logic.Map(f.Args, func(arg *ir.Formula) *logic.Node { return tr.formula(arg, env) })
	b.Pos = f.Pos
	switch f.Op {
	case ir.True, ir.False:
		return b.Bool(f.Op == ir.True)
	case ir.Cardinality:
		return tr.cardinality(f)
	case ir.Not:
		return b.Not(args[0])
	case ir.And:
		return b.And(args...)
	case ir.Or:
		return b.Or(args...)
	case ir.Implies:
		return b.Implies(args[0], args[1])
	case ir.Iff:
		return b.Iff(args[0], args[1])
	case ir.OneOf:
		return b.OneOf(args...)
	default:
		return tr.relation(f, f.Terms, env)
	}
}

func (tr *translator) quantifier(f *ir.Formula, env scope) *logic.Node {
	b, bound := tr.b, ir.Term{Name: f.Var}
	inner, taken := scope{}, logic.Var(0)
	for term, v := range env {
		if term != bound && slices.Contains(tr.termsOf(f).all(), term) {
			inner[term], taken = v, taken|v
		}
	}
	v := logic.X
	if taken&logic.X != 0 {
		v = logic.Y
	}
	used := slices.Contains(tr.termsOf(f.Args[0]).vars, bound)
	if used {
		inner[bound] = v
	}
	body := tr.formula(f.Args[0], inner)
	b.Pos = f.Pos
	count := func(rel plan.Rel, k int) *logic.Node {
		c := logic.Condition{Rel: rel, K: k}
		if rel == plan.Congruent {
			c.Modulus = f.Modulus
		}
		switch {
		case k < 0:
			return b.False
		case !used && (taken == logic.Both || tr.hasSeveral()):
			return b.Choose(body, b.Size(tr.sizeOf(f.Domain), c), b.Bool(c.Accepts(0)))
		case tr.hasSeveral():
			return b.Count(v, c, tr.restrict(body, tr.in(f.Domain, v)))
		}
		return b.Count(v, c, body)
	}
	switch {
	case f.Op == ir.Forall:
		body = b.Not(body)
		return count(plan.Equal, 0)
	case f.Op == ir.Exists:
		return b.Not(count(plan.Equal, 0))
	case f.Rel == ir.Congruent && f.Modulus > mostPeriod && used && body.Free == logic.Both:
		var counts []*logic.Node
		k := f.K
		for ; k == f.K || k < horizon; k += f.Modulus {
			counts = append(counts, count(plan.Equal, k))
		}
		if p := tr.problem; p.Below == 0 || k < p.Below {
			p.Below, p.BelowPos = k, f.Pos
		}
		return b.Or(counts...)
	case f.Rel == ir.Congruent:
		return count(plan.Congruent, f.K)
	case f.Rel == ir.Eq || f.Rel == ir.Ne:
		return b.Signed(count(plan.Equal, f.K), f.Rel == ir.Eq)
	case f.Rel == ir.Le || f.Rel == ir.Gt:
		return b.Signed(count(plan.AtMost, f.K), f.Rel == ir.Le)
	default:
		return b.Signed(count(plan.AtMost, f.K-1), f.Rel == ir.Lt)
	}
}

// narrow translates an atom, an equation or an order atom over variables.
func (tr *translator) narrow(f *ir.Formula, vars []logic.Var) *logic.Node {
	b := tr.b
	switch {
	case f.Op == ir.Atom && tr.preds[f.Pred].Atoms != nil:
		return tr.patterned(f.Pred, vars)
	case f.Op == ir.Atom:
		return b.Atom(tr.preds[f.Pred], vars...)
	case f.Op == ir.Less:
		return b.Before(vars[0], vars[1])
	case f.Op == ir.Equal || f.Offset == 0:
		return b.Same(vars[0], vars[1])
	}
	step, from, to := plan.Step{Offset: f.Offset, Cyclic: f.Cyclic}, vars[0], vars[1]
	if f.Offset < 0 {
		step.Offset, from, to = -f.Offset, to, from
	}
	if step.Cyclic && tr.hasSeveral() {
		return tr.around(step.Offset, from, to)
	}
	var wraps []*logic.Node // the sizes at which an element follows itself
	for n := 1; step.Cyclic && n <= step.Offset; n++ {
		if step.Offset%n == 0 {
			wraps = append(wraps, b.DomainSize(logic.Condition{Rel: plan.Equal, K: n}))
		}
	}
	return b.Or(b.Step(step, from, to), b.And(b.Same(from, to), b.Or(wraps...)))
}

// cardinality scales an atom so that its coefficients are coprime integers, the first positive.
func (tr *translator) cardinality(f *ir.Formula) *logic.Node {
	sizes := slices.DeleteFunc(slices.Clone(f.Sizes), func(s ir.Size) bool { return s.Coef.Sign() == 0 })
	slices.SortFunc(sizes, func(a, b ir.Size) int { return tr.measured(a.Pred).ID - tr.measured(b.Pred).ID })
	scale := big.NewRat(1, 1)
	if len(sizes) > 0 {
		coefs := logic.Map(sizes, func(s ir.Size) poly.Term { return poly.Term{Coef: s.Coef} })
		scale.Inv(poly.Poly(coefs).Content())
	}
	test := logic.Test{Modulus: new(big.Rat).Mul(big.NewRat(int64(f.Modulus), 1), new(big.Rat).Abs(scale))}
	for _, s := range sizes {
		coef := new(big.Rat).Mul(s.Coef, scale).Num()
		size, _ := new(big.Float).SetInt(new(big.Int).Abs(coef)).Int64()
		limit.Check("a coefficient of the cardinality atom, scaled to an integer,", size, mostCoefficient)
		test.Statistic = append(test.Statistic, logic.Multiple{Coef: int(coef.Int64()), Pred: tr.measured(s.Pred)})
		tr.problem.counted[tr.preds[s.Pred]] = true
	}
	test.Right = tr.right(f).Mul(poly.Rat(scale))
	switch f.Rel {
	case ir.Congruent:
		test.Rel = plan.Congruent
	case ir.Eq, ir.Ne:
		test.Rel = plan.Equal
	default:
		test.Rel = plan.AtLeast
		if (f.Rel == ir.Le || f.Rel == ir.Gt) == (scale.Sign() > 0) {
			test.Rel = plan.AtMost
		}
	}
	return tr.b.Signed(tr.b.Test(test), f.Rel != ir.Ne && f.Rel != ir.Lt && f.Rel != ir.Gt)
}
