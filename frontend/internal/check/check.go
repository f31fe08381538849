// Package check turns a syntax tree into a theory: it resolves names,
// evaluates numbers and enforces the rules that the grammar leaves open. It
// reports errors through syntax.Fail.
package check

import (
	"math/big"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/frontend/internal/typing"
	"github.com/c2gen/c2gen/ir"
)

// The limits on what a file may ask for.
const (
	maxCount    = 1000 // k, a modulus, or the d of y = x + d
	maxArity    = 16
	maxDomain   = 1_000_000_000
	maxExponent = 1_000_000 // the w of a factor e^w
)

type checker struct {
	*evaluator
	theory    *ir.Theory
	constants map[string]bool
	settled   map[string]ir.Pos // what may be stated only once, and where it was

	index      map[string]int // into theory.Predicates
	firstUses  map[string]firstUse
	declared   map[string]bool                      // named in a predicate line
	references map[*syntax.Statement][]*syntax.Node // names that must turn out to be predicates

	bound   map[string]bool // by the enclosing quantifiers
	current *syntax.Statement

	homes   map[string]int // the domain of each constant
	counts  map[int]int    // the constants of each domain
	typer   typing.Typer
	untyped []untyped
	faults  syntax.Faults     // of the statements that are outside the logic, which are all listed
	crowded *syntax.Statement // the last of those
}

// File returns the theory that file states.
func File(file *syntax.File) *ir.Theory {
	c := &checker{
		evaluator: &evaluator{source: file.Source, params: map[string]*param{}, domains: map[string]int{}},
		theory:    &ir.Theory{Source: file.Source, Labels: file.Labels}, homes: map[string]int{}, counts: map[int]int{},
		constants: map[string]bool{}, settled: map[string]ir.Pos{}, bound: map[string]bool{},
		index: map[string]int{}, firstUses: map[string]firstUse{}, declared: map[string]bool{},
		references: map[*syntax.Statement][]*syntax.Node{},
	}
	// Statement order does not matter, so each round gathers what the next needs.
	c.faults.Try(func() {
		for _, round := range []func(*syntax.Statement){c.nameDomain, c.declare, c.signatures, c.state, c.refer} {
			for _, c.current = range file.Statements {
				round(c.current)
			}
		}
	})
	c.faults.Raise()
	c.checkCase(file.Foreign)
	if !file.Foreign {
		warnOfSizes(file)
	}
	return c.theory
}

// once fails if what was already stated.
func (c *checker) once(what string, pos ir.Pos) {
	if first, ok := c.settled[what]; ok {
		c.fail(pos, "%s is already given at line %d", what, first.Line)
	}
	c.settled[what] = pos
}

// declare gathers params, constants and the order.
func (c *checker) declare(s *syntax.Statement) {
	names := s.Names
	switch s.Form {
	case syntax.Param:
		name := s.Names[0]
		c.once("param "+name.Text, name.Pos)
		c.params[name.Text] = &param{definition: s.Value}
	case syntax.Constant:
		c.addConstants(names, c.domainIn(s, "constant alice in"))
	case syntax.NamedDomain:
		names = names[1:]
		c.addConstants(names, c.domains[s.Names[0].Text])
	case syntax.OrderAll, syntax.OrderFixed:
		c.once("the order", s.Pos)
		c.theory.Order, c.theory.Ordered = ir.OrderAll, c.domainIn(s, "order all in")
		if s.Form == syntax.OrderFixed {
			c.theory.Order = ir.OrderFixed
		}
	default:
		return
	}
	for _, name := range names {
		if c.constants[name.Text] && c.params[name.Text] != nil {
			c.fail(name.Pos, "%s cannot be both a param and a constant", name.Text)
		}
	}
	if c.theory.Order == ir.OrderFixed && c.counts[c.theory.Ordered] > 0 {
		c.fail(s.Pos, FixedConstants)
	}
}

// FixedConstants is the message for a constant in a domain whose order is fixed.
const FixedConstants = `constants cannot be used with "order fixed", which would leave their places open; use "order all"`

func (c *checker) addConstants(names []*syntax.Node, domain int) {
	for _, name := range names {
		c.once("constant "+name.Text, name.Pos)
		c.constants[name.Text], c.homes[name.Text] = true, domain
		c.theory.Constants = append(c.theory.Constants, name.Text)
		c.counts[domain]++
		if c.theory.Domains != nil {
			c.theory.Homes = append(c.theory.Homes, domain)
		}
	}
}

// state translates formulas and numbers, and so gathers the vocabulary.
func (c *checker) state(s *syntax.Statement) {
	t := c.theory
	switch s.Form {
	case syntax.Sentence:
		sentence, _, _ := c.whole(s.Formula)
		t.Sentences = append(t.Sentences, sentence)
	case syntax.Query:
		c.once("query "+s.Names[0].Text, s.Names[0].Pos)
		sentence, _, _ := c.whole(s.Formula)
		t.Queries = append(t.Queries, ir.Query{Name: s.Names[0].Text, Sentence: sentence, Pos: s.Pos})
	case syntax.Expect:
		c.once("query "+s.Names[0].Text, s.Names[0].Pos)
		e := ir.Expectation{Name: s.Names[0].Text, Pos: s.Pos}
		e.Formula, e.Vars, e.Domains = c.whole(s.Formula)
		t.Expectations = append(t.Expectations, e)
	case syntax.NamedDomain:
		c.sizeDomain(s)
	case syntax.Soft, syntax.SoftFactor:
		t.Softs = append(t.Softs, c.soft(s))
	case syntax.Param:
		t.Params = append(t.Params, ir.Param{Name: s.Names[0].Text, Value: c.number(s.Names[0], aParam)})
	case syntax.Predicate:
		for _, name := range s.Names {
			c.use(name, c.arity(name), true)
			c.declared[name.Text] = true
		}
	case syntax.Domain:
		c.once("the domain size", s.Pos)
		t.Domain, t.HasDomain = c.natural(s.Value, "the domain size", maxDomain), true
	}
}

func (c *checker) soft(s *syntax.Statement) ir.Soft {
	soft := ir.Soft{Weight: c.number(s.Value, "the weight of a soft rule"), Exponential: s.Form == syntax.Soft, Pos: s.Pos}
	switch {
	case !soft.Exponential && soft.Weight.Sign() <= 0:
		c.fail(s.Value.Pos, "ln needs a number above 0, but this is %s", show(soft.Weight))
	case soft.Exponential && soft.Weight.Sign() == 0: // e^0 keeps the value exact
		soft.Weight, soft.Exponential = big.NewRat(1, 1), false
	case soft.Exponential:
		c.limit(s.Value, soft.Weight, "the weight of the soft rule", maxExponent)
	}
	soft.Formula, soft.Vars, soft.Domains = c.whole(s.Formula)
	return soft
}

// refer checks what names a predicate without adding it to the vocabulary.
func (c *checker) refer(s *syntax.Statement) {
	switch s.Form {
	case syntax.Weight:
		c.once("the weight of "+s.Names[0].Text, s.Names[0].Pos)
		c.lookUp(s.Names[0]).True = c.number(s.Value, "a weight")
	case syntax.FalseWeight:
		c.once("the weight of ~"+s.Names[0].Text, s.Names[0].Pos)
		c.lookUp(s.Names[0]).False = c.number(s.Value, "a weight")
	case syntax.Distribution:
		c.list(s, "the distribution of ", &c.theory.Distribution)
	case syntax.Closed:
		c.list(s, "closed ", &c.theory.Closed)
	case syntax.Marginals:
		c.list(s, "marginals ", &c.theory.Marginals)
	}
	for _, name := range c.references[s] {
		_, isDomain := c.domains[name.Text]
		if _, isPredicate := c.index[name.Text]; isDomain && isPredicate && name.Form == syntax.Size {
			c.fail(name.Pos, "|%s| has two readings, since that names a domain and a predicate; rename one of them", name.Text)
		}
		if name.Form == syntax.Property {
			c.lookUpGraph(name)
		} else if !isDomain || name.Form != syntax.Size {
			c.lookUp(name)
		}
	}
}

func (c *checker) list(s *syntax.Statement, what string, into *[]string) {
	for _, name := range s.Names {
		text := name.Text
		switch {
		case name.IsComponents():
			text = c.lookUpGraph(name)
		case name.Form == syntax.Property:
			c.fail(name.Pos, "%s[…] is true or false, and no size; ask for it with a query", name.Text)
		default:
			c.lookUp(name)
		}
		c.once(what+text, name.Pos)
		*into = append(*into, text)
	}
}
