// Package lower takes a theory down to sums of products of universal
// sentences: it removes soft rules and constants, splits into cases and into
// independent components, and names the nested quantifiers.
package lower

import (
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/ir"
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

	Uses func(optimisation string) bool // must be set before Cases is called

	counted map[*logic.Pred]bool // whose sizes are tested or tabled
	cases   map[*logic.Node][]Case
}

// Translate returns the problem of a theory.
func Translate(b *logic.Builder, t *ir.Theory) *Problem {
	p := &Problem{B: b, counted: map[*logic.Pred]bool{}, cases: map[*logic.Node][]Case{}}
	tr := newTranslator(p, t)
	var sentences []*logic.Node
	for _, sentence := range t.Sentences {
		for _, conjunct := range conjuncts(sentence) {
			sentences = append(sentences, tr.formula(conjunct, nil))
		}
	}
	for _, soft := range t.Softs {
		sentences = append(sentences, tr.soft(soft))
	}
	for _, query := range t.Queries {
		p.Queries = append(p.Queries, tr.formula(query.Sentence, nil))
	}
	p.Sentences = append(sentences, p.Sentences...)
	for _, name := range t.Distribution {
		p.Distribution = append(p.Distribution, tr.preds[name])
		p.counted[tr.preds[name]] = true
	}
	for _, pred := range p.Preds {
		for _, pattern := range pred.Patterns {
			p.counted[pattern] = p.counted[pred]
		}
	}
	p.groupEvidence(tr)
	return p
}

// Moduli returns the open counting quantifiers that have a modulus.
func (p *Problem) Moduli() []*logic.Node {
	var moduli []*logic.Node
	logic.Walk(func(n *logic.Node) {
		if n.Op == logic.OpCount && n.Free != 0 && n.Condition.Modulus > 0 {
			moduli = append(moduli, n)
		}
	}, slices.Concat(p.Sentences, p.Queries)...)
	return moduli
}

func conjuncts(f *ir.Formula) []*ir.Formula {
	if f.Op != ir.And {
		return []*ir.Formula{f}
	}
	return slices.Concat(logic.Map(f.Args, conjuncts)...)
}

// soft puts a rule's factor on a new predicate, and returns its definition.
func (tr *translator) soft(s ir.Soft) *logic.Node {
	b, p := tr.b, tr.problem
	env, vars := scope{}, []logic.Var{logic.X, logic.Y}[:len(s.Vars)]
	for i, name := range s.Vars {
		env[ir.Term{Name: name}] = vars[i]
	}
	pred := b.Invent("soft", len(vars))
	p.Preds = append(p.Preds, pred)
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
	body := tr.formula(s.Formula, env)
	b.Pos = s.Pos
	return b.Forall(b.Iff(b.Atom(pred, vars...), body))
}
