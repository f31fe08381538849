package lower

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes/internal/evidence"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// A Share is a marginal or an expectation, as a part of the value.
type Share struct {
	Key      []int
	Name     string
	Summands []Summand
}

// A Summand is a multiple of the weight of the structures in which a sentence holds too.
type Summand struct {
	Sentence *logic.Node
	Times    poly.Poly // in the weights
	Ways     poly.Poly // in the sizes, or nil
}

// A Watched predicate has its marginals, or their sum, read off the network.
type Watched struct {
	plan.Watched
	Pred *logic.Pred
}

// observe lists what the marginals and the expectations need, and returns the sentences that define any new predicates.
func (tr *translator) observe(rules []*logic.Node) (sentences []*logic.Node) {
	p, asked := tr.problem, evidence.Asked(tr.theory)
	watch := func(pred *logic.Pred, w plan.Watched) {
		p.Watched, p.counted[pred] = append(p.Watched, Watched{w, pred}), true
	}
	picker := &picker{translator: tr, fixed: map[string]bool{}}
	for key := range tr.base.Fixed {
		if !tr.base.IsNetwork || len(key) == 1 {
			picker.fixed[fmt.Sprint(key)] = true
		}
	}
	for i, pred := range asked {
		i += len(tr.theory.Expectations)
		if tr.base.IsNetwork && pred.Arity > 0 {
			watch(tr.preds[pred.Name], plan.Watched{Key: i, Domains: evidence.Signature(tr.theory, pred)})
		} else {
			picker.list(i, pred)
		}
	}
	picker.translate()
	for i, e := range tr.theory.Expectations {
		if !tr.base.IsNetwork || len(e.Vars) == 0 {
			p.Shares = append(p.Shares, Share{[]int{i}, "expectation " + e.Name, picker.expectation(e, rules)})
			continue
		}
		pred, definition := tr.define("expected", e.Formula, e.Vars, e.Domains, e.Pos)
		sentences = append(sentences, definition)
		watch(pred, plan.Watched{Key: i, Domains: append(slices.Clone(e.Domains), 0, 0)[:len(e.Vars)], Summed: true})
	}
	return sentences
}

// A picker makes a query of one atom for each key. Its constants are elements picked from the classes.
type picker struct {
	*translator
	fixed  map[string]bool
	atoms  []*ir.Formula
	shares []Share
}

func (p *picker) list(index int, pred ir.Predicate) {
	const mostShares = 4096
	p.eachChoice(evidence.Signature(p.theory, pred), func(picks []int) {
		if key := append([]int{index}, picks...); !p.fixed[fmt.Sprint(key)] {
			p.b.Pos = pred.Pos
			limit.Check("the number of marginals that differ, and that each need a sum,", len(p.shares)+1, mostShares)
			p.add(key, pred)
		}
	})
}

// eachChoice visits the ways to pick an element of each of some domains, up to exchanges within the classes.
func (p *picker) eachChoice(domains []int, visit func(picks []int)) {
	base := p.base
	var choose func(picks []int)
	choose = func(picks []int) {
		if len(picks) == len(domains) {
			visit(picks)
			return
		}
		for class := range len(base.Classes) + len(p.domains) + 1 {
			domain, size := class-len(base.Classes), plan.Copies
			if domain < 0 {
				domain, size = base.Profiles[base.Classes[class].Profile].Domain, base.Classes[class].Size
			}
			for others := 0; others < size && domain == domains[len(picks)]; others++ {
				pick := plan.Pick(class, others)
				choose(append(picks, pick))
				if !slices.Contains(picks, pick) {
					break
				}
			}
		}
	}
	choose(nil)
}

func (p *picker) add(key []int, pred ir.Predicate) {
	atom := &ir.Formula{Op: ir.Atom, Pred: pred.Name, Pos: pred.Pos}
	for _, pick := range key[1:] {
		atom.Terms = append(atom.Terms, ir.Term{Name: p.element(pick), Constant: true})
	}
	p.atoms, p.shares = append(p.atoms, atom), append(p.shares, Share{Key: key, Name: "a marginal of " + pred.Name})
}

// element returns the name of a constant for a pick, which is a sort within that of its class.
func (p *picker) element(pick int) string {
	base, class := p.base, pick/plan.Copies
	profile := len(base.Profiles) + class - len(base.Classes)
	if class < len(base.Classes) {
		profile = base.Classes[class].Profile
		if members := base.Profiles[profile].Members; len(members) == 1 {
			return p.theory.Constants[members[0]]
		}
	}
	name := fmt.Sprintf("picked'%d'%d", class+1, pick%plan.Copies+1)
	if p.sorts[name] == nil {
		p.sorts[name] = p.subsort(name, 1, p.problem.Profiles[profile])
	}
	return name
}

func (p *picker) translate() {
	for i, share := range p.shares {
		p.b.Pos = p.atoms[i].Pos
		atom, times := p.ground(p.atoms[i])
		share.Summands = []Summand{{Sentence: p.b.And(p.enough(share.Key[1:]), atom), Times: times}}
		p.problem.Shares = append(p.problem.Shares, share)
	}
}

// ground translates an atom of picked elements. One of three or more is among the atoms of
// a pattern, or else no sentence reads it, and it has a fixed part of the value.
func (p *picker) ground(atom *ir.Formula) (_ *logic.Node, times poly.Poly) {
	if !newTermSet(atom.Terms).crowded {
		return p.formula(atom, nil), poly.One
	}
	terms := slices.Clone(atom.Terms)
	for i, term := range terms {
		terms[i].Constant = slices.Contains(p.wideConstants[atom.Pred], term)
	}
	vars := newTermSet(terms).vars
	if pattern := p.patterns[patternKey(atom.Pred, terms, vars)]; pattern != nil {
		return p.b.At(logic.Map(vars, func(v ir.Term) *logic.Sort { return p.sorts[v.Name] }), p.b.Atom(pattern, xy[:len(vars)]...)), poly.One
	}
	whole := p.preds[atom.Pred]
	if p.problem.counted[whole] { // its size reads every atom
		limit.Check("the arity of a predicate that has both marginals and a cardinality", len(terms), 2)
	}
	if either := whole.True.Add(whole.False); !either.IsZero() { // or else the value is 0
		times, _ = whole.True.Quotient(either)
	}
	return p.b.True, times
}

// enough says that there are as many unnamed elements as some picks take.
func (p *picker) enough(picks []int) *logic.Node {
	all := p.b.True
	for _, pick := range picks {
		if class := pick / plan.Copies; class >= len(p.base.Classes) {
			all = p.b.And(all, p.b.Not(p.b.Size(p.classSize(class), logic.Condition{Rel: plan.AtMost, K: pick % plan.Copies})))
		}
	}
	return all
}

func (p *picker) classSize(class int) poly.Poly {
	if domain := class - len(p.base.Classes); domain >= 0 {
		return p.sizeOf(domain).Sub(poly.Int(p.base.NamedIn(domain)))
	}
	return poly.Int(p.base.Classes[class].Size)
}
