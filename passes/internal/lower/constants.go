package lower

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// A termSet holds the free variables of a formula and up to three of its constants.
type termSet struct {
	vars, constants []ir.Term
	crowded         bool // some subformula has more than two terms
}

func newTermSet(terms []ir.Term) (s termSet) {
	s.add(terms)
	return s
}

func (s termSet) all() []ir.Term { return slices.Concat(s.vars, s.constants) }

func (s *termSet) add(terms []ir.Term) {
	for _, t := range terms {
		switch {
		case !t.Constant && !slices.Contains(s.vars, t):
			s.vars = append(s.vars, t)
		case t.Constant && !slices.Contains(s.constants, t) && len(s.constants) < 3:
			s.constants = append(s.constants, t)
		}
	}
	s.crowded = s.crowded || len(s.vars)+len(s.constants) > 2
}

func (tr *translator) termsOf(f *ir.Formula) termSet {
	s, ok := tr.terms[f]
	if ok {
		return s
	}
	s.add(f.Terms)
	if s.crowded {
		for _, t := range f.Terms {
			if t.Constant && !slices.Contains(tr.wideConstants[f.Pred], t) {
				tr.wideConstants[f.Pred] = append(tr.wideConstants[f.Pred], t)
			}
		}
	}
	for _, arg := range f.Args {
		inner := tr.termsOf(arg)
		s.add(inner.all())
		s.crowded = s.crowded || inner.crowded
	}
	s.vars = slices.DeleteFunc(s.vars, func(t ir.Term) bool { return t.Name == f.Var })
	tr.terms[f] = s
	return s
}

// lift reads the one or two constants of a closed formula as x and y, where
// that keeps it within two variables. It returns nil otherwise.
func (tr *translator) lift(f *ir.Formula, env scope) *logic.Node {
	s := tr.termsOf(f)
	if s.crowded || len(s.vars) > 0 || len(s.constants) == 0 || env[s.constants[0]] != 0 {
		return nil
	}
	return tr.at(s.constants, func(inner scope) *logic.Node { return tr.formula(f, inner) })
}

func (tr *translator) at(constants []ir.Term, body func(scope) *logic.Node) *logic.Node {
	env := scope{}
	var sorts []*logic.Sort
	for i, c := range constants {
		env[c] = logic.X << i
		sorts = append(sorts, tr.sorts[c.Name])
	}
	return tr.b.At(sorts, body(env))
}

// relation translates an atom, an equation or an order atom over the given terms.
func (tr *translator) relation(f *ir.Formula, terms []ir.Term, env scope) *logic.Node {
	b, s := tr.b, newTermSet(terms)
	over := func(env scope) *logic.Node { return tr.narrow(f, env.vars(terms)) }
	switch {
	case s.crowded:
		return tr.wide(f, terms, s.vars, env)
	case len(s.constants) == 0 || env[s.constants[0]] != 0:
		return over(env)
	case len(s.vars) == 0:
		return tr.at(s.constants, over)
	}
	v, sort := env[s.vars[0]], tr.sorts[s.constants[0].Name]
	if f.Op == ir.Equal {
		return b.Member(sort, v)
	}
	// A unary predicate remembers each element's relation to the constant.
	atom, isConstant := over(scope{s.vars[0]: logic.X, s.constants[0]: logic.Y}), b.Member(sort, logic.Y)
	return b.Rewrite(atom, func(n *logic.Node) *logic.Node {
		switch {
		case n.Free == 0:
			return n
		case n.HasGlobal:
			return nil
		}
		pred := b.Name("to", b.And(isConstant, n), 1)
		pred.Definition = b.Forall(b.Implies(isConstant, b.Iff(b.Atom(pred, logic.X), n)))
		return b.Atom(pred, v)
	})
}

// wide translates an atom of three or more terms. It tells apart the cases in
// which an open variable is a constant or equals the other variable, so that
// each ground atom of three or more elements has one pattern.
func (tr *translator) wide(f *ir.Formula, terms, open []ir.Term, env scope) *logic.Node {
	b := tr.b
	putting := func(to, from ir.Term, open []ir.Term) *logic.Node {
		changed := slices.Clone(terms)
		for i, t := range changed {
			if t == from {
				changed[i] = to
			}
		}
		if newTermSet(changed).crowded {
			return tr.wide(f, changed, open, env)
		}
		return tr.relation(f, changed, env)
	}
	if len(open) > 0 {
		result := tr.wide(f, terms, open[1:], env)
		for _, c := range tr.wideIn(f.Pred, tr.domainOf(f.Pred, terms, open[0])) {
			result = b.Choose(b.Member(tr.sorts[c.Name], env[open[0]]), putting(c, open[0], open[1:]), result)
		}
		return result
	}
	vars := newTermSet(terms).vars
	atom := b.Atom(tr.pattern(f.Pred, terms, vars, tr.wideIn), env.vars(vars)...)
	if len(vars) == 2 && tr.domainOf(f.Pred, terms, vars[0]) == tr.domainOf(f.Pred, terms, vars[1]) {
		return b.Choose(b.Same(logic.X, logic.Y), putting(vars[0], vars[1], nil), atom)
	}
	return atom
}

// domainOf returns that of one of an atom's terms.
func (tr *translator) domainOf(name string, terms []ir.Term, term ir.Term) int {
	return facts.DomainAt(tr.theory.Signatures[name], slices.Index(terms, term))
}

// wideIn returns those of a predicate's wide constants that are of a domain.
func (tr *translator) wideIn(name string, domain int) []ir.Term {
	return slices.DeleteFunc(slices.Clone(tr.wideConstants[name]), func(c ir.Term) bool {
		return tr.hasSeveral() && tr.sorts[c.Name].Within != tr.domainSort(domain)
	})
}

// pattern returns the predicate for the atoms that arise from terms when its
// variables are distinct and are none of some constants.
func (tr *translator) pattern(name string, terms, variables []ir.Term, excluded func(name string, domain int) []ir.Term) *logic.Pred {
	b, p, whole := tr.b, tr.problem, tr.preds[name]
	key := patternKey(name, terms, variables)
	if known := tr.patterns[key]; known != nil {
		return known
	}
	vars, count := xy[:len(variables)], poly.One
	domains := logic.Map(variables, func(v ir.Term) int { return tr.domainOf(name, terms, v) })
	proper := []*logic.Node{tr.inAll(domains, vars)}
	for i, v := range vars {
		others := len(excluded(name, domains[i]))
		for _, c := range excluded(name, domains[i]) {
			proper = append(proper, b.Not(b.Member(tr.sorts[c.Name], v)))
		}
		if i == 1 && domains[0] == domains[1] {
			others++
		}
		count = count.Mul(tr.sizeOf(domains[i]).Sub(poly.Int(others)))
	}
	if len(vars) == 2 {
		proper = append(proper, b.Not(b.Same(logic.X, logic.Y)))
	}
	// Two predicates carry the two weights, so that improper tuples weigh 1.
	holds, fails := b.Invent(name, len(vars)), b.Invent(name, len(vars))
	holds.True, fails.True = whole.True, whole.False
	p.Preds = append(p.Preds, holds, fails)
	p.Sentences = append(p.Sentences, b.Forall(b.OneOf(b.Not(b.And(proper...)), b.Atom(holds, vars...), b.Atom(fails, vars...))))
	whole.Patterns = append(whole.Patterns, holds)
	whole.Taken = whole.Taken.Add(count)
	tr.patterns[key] = holds
	return holds
}

func patternKey(name string, terms, variables []ir.Term) string {
	for _, t := range terms {
		if t.Constant {
			name += fmt.Sprintf(" %q", t.Name)
		} else {
			name += fmt.Sprint(" ", slices.Index(variables, t))
		}
	}
	return name
}

// groupEvidence makes one sort of all the constants of which the sentences
// say the same, and only about themselves.
func (p *Problem) groupEvidence(tr *translator) {
	b := p.B
	evidence := map[*logic.Sort][]*logic.Node{}
	var others []*logic.Node
	var constants []*logic.Sort
	for _, sentence := range p.Sentences {
		if n, positive := sentence.Literal(); n.Op == logic.OpAt && len(n.Sorts) == 1 {
			if evidence[n.Sorts[0]] == nil {
				constants = append(constants, n.Sorts[0])
			}
			evidence[n.Sorts[0]] = append(evidence[n.Sorts[0]], b.Signed(n.Kids[0], positive))
		} else {
			others = append(others, sentence)
		}
	}
	singled := map[*logic.Sort]bool{}
	walkWithDefinitions(func(n *logic.Node) {
		for _, s := range n.Sorts {
			singled[s] = true
		}
	}, slices.Concat(others, p.Queries))
	profiles := map[*logic.Node]*logic.Sort{}
	for _, sort := range constants {
		profile := b.And(evidence[sort]...)
		if !singled[sort] {
			if known := profiles[profile]; known != nil {
				known.Size++
				continue
			}
			sort = tr.newSort("like'" + sort.Name)
			profiles[profile] = sort
		}
		others = append(others, b.Forall(b.Implies(b.Member(sort, logic.X), profile)))
	}
	p.Sentences = others
}

// walkWithDefinitions walks formulas and the definitions of their predicates,
// and returns the predicates whose definitions it met.
func walkWithDefinitions(visit func(*logic.Node), roots []*logic.Node) []*logic.Pred {
	var defined []*logic.Pred
	for len(roots) > 0 {
		var next []*logic.Node
		logic.Walk(func(n *logic.Node) {
			visit(n)
			for _, pred := range predsAt(n) {
				if pred.Definition != nil && !slices.Contains(defined, pred) {
					defined, next = append(defined, pred), append(next, pred.Definition)
				}
			}
		}, roots...)
		roots = next
	}
	return defined
}

// predsAt returns the predicates that a node itself mentions.
func predsAt(n *logic.Node) []*logic.Pred {
	switch n.Op {
	case logic.OpAtom:
		return []*logic.Pred{n.Pred}
	case logic.OpTest:
		var preds []*logic.Pred
		for _, m := range n.Test.Statistic {
			if graph := m.Pred.Graph; graph != nil {
				preds = append(preds, graph.Edges, graph.Arc, graph.Vertex)
			} else {
				preds = append(preds, m.Pred.WithPatterns()...)
			}
		}
		return preds
	}
	return nil
}
