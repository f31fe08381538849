// Package lower takes a theory down to sums of products of universal
// sentences: it removes soft rules and constants, splits into cases and into
// independent components, and names the nested quantifiers.
package lower

import (
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes/internal/evidence"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// A Problem is a theory over x and y alone, with all its weights on predicates.
type Problem struct {
	B            *logic.Builder
	Preds        []*logic.Pred // those without a Definition
	Sentences    []*logic.Node
	Queries      []*logic.Node
	Distribution []*logic.Pred
	Below        int        // if not 0, the sentences are right only for n below it
	BelowPos     ir.Pos     // of the quantifier that sets Below
	Exponents    []*big.Rat // the variable e<i> is e raised to Exponents[i]

	Shares  []Share   // the marginals and expectations that are each a goal
	Watched []Watched // the others
	// Profiles has the sort of each profile of the evidence, and then that of each domain, or nil for the last.
	Profiles []*logic.Sort
	// Lead, with several domains, puts the ordered one before the others, so that steps stay within it.
	Lead *logic.Node

	Uses func(optimisation string) bool // must be set before Cases is called

	counted map[*logic.Pred]bool // whose sizes are tested or tabled
	cases   map[*logic.Node][]Case
}

// Translate returns the problem of a theory. With a base, the facts are taken from that.
func Translate(b *logic.Builder, t *ir.Theory, base *evidence.Base) *Problem {
	p := &Problem{B: b, counted: map[*logic.Pred]bool{}, cases: map[*logic.Node][]Case{}}
	if base != nil {
		t = withoutMarks(base)
	}
	tr := newTranslator(p, t, base)
	var sentences []*logic.Node
	for _, conjunct := range facts.Conjuncts(t.Sentences...) {
		sentences = append(sentences, tr.formula(conjunct, nil))
	}
	for _, soft := range t.Softs {
		sentences = append(sentences, tr.soft(soft))
	}
	for _, query := range t.Queries {
		p.Queries = append(p.Queries, tr.formula(query.Sentence, nil))
	}
	if base != nil {
		sentences = append(sentences, tr.evidence()...)
		sentences = append(sentences, tr.observe(slices.Concat(sentences, p.Sentences))...)
	}
	p.Sentences = append(sentences, p.Sentences...)
	for _, name := range t.Distribution {
		p.Distribution = append(p.Distribution, tr.measured(name))
		p.counted[tr.preds[name]] = true
	}
	for _, pred := range p.Preds {
		for _, pattern := range pred.Patterns {
			p.counted[pattern] = p.counted[pred]
		}
	}
	if base == nil {
		p.groupEvidence(tr)
	}
	return p
}

// Moduli returns the open counting quantifiers that have a modulus.
func (p *Problem) Moduli() []*logic.Node {
	var moduli []*logic.Node
	all := slices.Concat(p.Sentences, p.Queries)
	for _, share := range p.Shares {
		all = append(all, logic.Map(share.Summands, func(s Summand) *logic.Node { return s.Sentence })...)
	}
	logic.Walk(func(n *logic.Node) {
		if n.Op == logic.OpCount && n.Free != 0 && n.Condition.Modulus > 0 {
			moduli = append(moduli, n)
		}
	}, all...)
	return moduli
}

// soft puts a rule's factor on a new predicate, and returns its definition.
func (tr *translator) soft(s ir.Soft) *logic.Node {
	p := tr.problem
	pred, definition := tr.define("soft", s.Formula, s.Vars, s.Domains, s.Pos)
	switch {
	case !s.Exponential:
		pred.True = poly.Rat(s.Weight)
	case s.Weight.Sign() != 0:
		i := slices.IndexFunc(p.Exponents, func(e *big.Rat) bool { return e.Cmp(s.Weight) == 0 })
		if i < 0 {
			i, p.Exponents = len(p.Exponents), append(p.Exponents, s.Weight)
		}
		pred.True = poly.Of(poly.NewVar('e', i))
	}
	return definition
}

var xy = []logic.Var{logic.X, logic.Y}

// define returns a new predicate of the problem, and the sentence by which it holds where a formula does.
func (tr *translator) define(role string, f *ir.Formula, names []string, domains []int, pos ir.Pos) (*logic.Pred, *logic.Node) {
	b := tr.b
	pred := b.Invent(role, len(names))
	tr.problem.Preds = append(tr.problem.Preds, pred)
	body := tr.open(f, names, domains)
	b.Pos = pos
	return pred, b.Forall(b.Iff(b.Atom(pred, xy[:len(names)]...), body))
}

// open translates a formula with its free variables as x and y. It is false outside their domains.
func (tr *translator) open(f *ir.Formula, names []string, domains []int) *logic.Node {
	env := scope{}
	for i, name := range names {
		env[ir.Term{Name: name}] = xy[i]
	}
	body := tr.formula(f, env)
	if !tr.hasSeveral() {
		return body
	}
	return tr.b.And(body, tr.inAll(domains, xy))
}
