package encode

import (
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/logic"
	"github.com/c2gen/c2gen/passes/internal/lower"
)

const mostWitnesses = 32

// Paper applies the paper's rules to a normal form without moduli. Rule 5 needs
// n ≥ k, so the result has one sentence for each range of sizes, the largest last.
func Paper(b *logic.Builder, n *lower.Normal, canonical bool) []*Sentence {
	starts := []int{0}
	for _, q := range n.Quantifiers {
		b.Pos = q.Node.Pos
		limit.Check("k, under the paper's encodings,", q.Node.Condition.K, mostWitnesses)
		if c := q.Node.Condition; c.Rel == plan.Equal && !slices.Contains(n.Clauses, b.Atom(q.Name, logic.X)) {
			starts = append(starts, c.K)
		}
	}
	slices.Sort(starts)
	starts = append(slices.Compact(starts), 0)
	var sentences []*Sentence
	for i, from := range starts[:len(starts)-1] {
		e := &encoder{Sentence: newSentence(n), b: b, canonical: canonical}
		e.From, e.Below = from, starts[i+1]
		for _, q := range n.Quantifiers {
			e.define(q, n.Clauses)
		}
		if len(e.edges) > 0 {
			e.target(e.edges, poly.Of(poly.N).Mul(poly.Int(e.edgesEach)), true)
		}
		sentences = append(sentences, e.Sentence)
	}
	return sentences
}

type encoder struct {
	*Sentence
	b         *logic.Builder
	canonical bool

	// Each use of rule 4 leaves a statistic that cannot fall below its target.
	// So their sum meets its target only if each does, and one marker serves all.
	edges     logic.Statistic
	edgesEach int
}

func (e *encoder) invent(role string, vars ...logic.Var) *logic.Node {
	pred := e.b.Invent(role, len(vars))
	e.Preds = append(e.Preds, pred)
	return e.b.Atom(pred, vars...)
}

func (e *encoder) require(clauses ...*logic.Node) { e.Clauses = append(e.Clauses, clauses...) }

func (e *encoder) target(s logic.Statistic, value poly.Poly, least bool) {
	e.Targets = append(e.Targets, Target{len(e.Statistics), value, least})
	e.Statistics = append(e.Statistics, s)
}

// define makes a quantifier's name true exactly where the quantifier holds.
func (e *encoder) define(q lower.Quantifier, given []*logic.Node) {
	b, c, name := e.b, q.Node.Condition, e.b.Atom(q.Name, logic.X)
	if c == logic.None {
		e.require(b.Implies(name, b.Not(q.Body)))
		e.skolemise(b.Or(name, q.Body))
		return
	}
	guard := b.True
	if !slices.Contains(given, name) {
		guard = b.Or(name, e.relaxNegation(b.Not(name)))
	}
	switch {
	case c.Rel == plan.AtMost:
		e.atMost(guard, c.K, q.Body)
	case guard == b.True:
		e.exactly(c.K, q.Body)
	case e.From < c.K:
		e.require(b.Not(guard))
	default:
		e.exactlyWhere(guard, c.K, q.Body)
	}
}

// skolemise is rule 1: every x has a y with body. It returns the new atom.
func (e *encoder) skolemise(body *logic.Node) *logic.Node {
	a := e.invent("A", logic.X)
	a.Pred.False = poly.Int(-1)
	e.require(e.b.Implies(body, a))
	return a
}

// relaxNegation is rule 2: a formula ψ(x) is false wherever demanded is true,
// provided that the caller makes ψ true wherever the result is.
func (e *encoder) relaxNegation(demanded *logic.Node) *logic.Node {
	b := e.b
	c, d := e.invent("C", logic.X), e.invent("D", logic.X)
	d.Pred.False = poly.Int(-1)
	e.require(b.Implies(demanded, c), b.Or(c, d))
	return b.Not(b.And(c, d))
}

// functions splits a relation into k disjoint parts, and counts their atoms.
func (e *encoder) functions(k int, relation *logic.Node) []*logic.Node {
	parts := make([]*logic.Node, k)
	for i := range parts {
		parts[i] = e.invent("f", logic.X, logic.Y)
		e.edges = append(e.edges, logic.Multiple{Coef: 1, Pred: parts[i].Pred})
	}
	e.require(e.b.OneOf(append(slices.Clone(parts), e.b.Not(relation))...))
	return parts
}

// exactly is rule 4: every x has exactly k of y with relation.
func (e *encoder) exactly(k int, relation *logic.Node) {
	var skolem []*logic.Node
	for i, f := range e.functions(k, relation) {
		skolem = append(skolem, e.skolemise(f))
		e.Overcount = e.Overcount.Mul(poly.Int(i + 1))
	}
	e.edgesEach += k
	if e.canonical {
		e.countOnly(skolem)
	}
}

// countOnly keeps, of interchangeable atoms, one pattern for each number of true ones.
func (e *encoder) countOnly(atoms []*logic.Node) {
	b := e.b
	var patterns []*logic.Node
	for j := 0; j <= len(atoms); j++ {
		c := e.invent("C", logic.X)
		c.Pred.True = poly.Rat(new(big.Rat).SetInt(new(big.Int).Binomial(int64(len(atoms)), int64(j))))
		e.require(b.Iff(c, b.And(b.And(atoms[:j]...), b.Not(b.Or(atoms[j:]...)))))
		patterns = append(patterns, c)
	}
	e.require(b.Or(patterns...))
}

// exactlyWhere is rule 5: every x with guard has exactly k of y with relation.
func (e *encoder) exactlyWhere(guard *logic.Node, k int, relation *logic.Node) {
	b := e.b
	edge, spare := e.invent("B", logic.X, logic.Y), e.invent("U", logic.Y)
	e.require(b.Implies(guard, b.Iff(relation, edge)), b.Implies(b.And(b.Not(guard), edge), spare))
	e.target(logic.Statistic{{Coef: 1, Pred: spare.Pred}}, poly.Int(k), false)
	e.Choices = append(e.Choices, k)
	e.exactly(k, edge)
}

// atMost reduces "at most k" to "exactly j" for a j ≤ k that each x with guard
// chooses, and applies rule 4 with the first j functions. Sharing them among
// all j keeps the cells of one use of the rule, not the product of k uses.
func (e *encoder) atMost(guard *logic.Node, k int, relation *logic.Node) {
	b, previous := e.b, guard
	for i, f := range e.functions(k, b.And(guard, relation)) {
		used := e.invent("M", logic.X)
		used.Pred.True = poly.Fraction(1, i+1)
		e.edges = append(e.edges, logic.Multiple{Coef: -1, Pred: used.Pred})
		e.require(b.Implies(used, previous), b.Implies(f, used))
		e.skolemise(b.Implies(used, f))
		previous = used
	}
}
