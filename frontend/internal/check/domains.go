package check

import (
	"fmt"
	"maps"
	"math/big"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/frontend/internal/typing"
	"github.com/c2gen/c2gen/ir"
)

const maxDomains = 64

// An untyped variable gets its domain when its statement ends.
type untyped struct {
	slot *typing.Slot
	into *int
}

func (c *checker) nameDomain(s *syntax.Statement) {
	if s.Form != syntax.NamedDomain {
		return
	}
	name := s.Names[0]
	c.once("domain "+name.Text, name.Pos)
	c.limit(name, big.NewRat(int64(len(c.domains)+1), 1), "the number of domains", maxDomains)
	c.domains[name.Text] = len(c.theory.Domains)
	c.theory.Domains = append(c.theory.Domains, ir.Domain{Name: name.Text, AllNamed: s.AllNamed, Pos: s.Pos})
	c.typer.Domains = append(c.typer.Domains, name.Text)
}

// sizeDomain leaves an open domain without a size, since evidence may add to it.
func (c *checker) sizeDomain(s *syntax.Statement) {
	index := c.domains[s.Names[0].Text]
	d, size := &c.theory.Domains[index], polynomial{big.NewRat(int64(len(s.Names)-1), 1)}
	if s.Open {
		return
	}
	if s.Value != nil {
		v := c.evaluate(s.Value)
		if len(v.sizes)+len(v.mixed) > 0 || len(v.poly) > 2 {
			c.fail(s.Value.Pos, "the size of a domain is a whole number, or a linear expression in n and params, as in 2*n + 1")
		}
		size = v.poly
		for _, r := range size {
			c.limit(s.Value, r, "the size of "+d.Name, maxDomain)
			c.limit(s.Value, new(big.Rat).SetInt(r.Denom()), "a denominator in the size of "+d.Name, maxCount)
		}
	}
	d.Base, d.Slope = size[0], append(size, new(big.Rat))[1]
	switch named := c.counts[index]; {
	case d.Slope.Sign() != 0:
	case !d.Base.IsInt() || d.Base.Sign() < 0:
		c.fail(s.Value.Pos, "the size of %s must be a whole number of 0 or more, but is %s", d.Name, show(d.Base))
	case d.Base.Num().Int64() < int64(named):
		c.fail(s.Pos, "the size of %s is %s, which is below the number of its constants, %d", d.Name, show(d.Base), named)
	}
}

// domainNamed looks a domain up. The advice is for a file that names none.
func (c *checker) domainNamed(name *syntax.Node, advice string) int {
	domain, ok := c.domains[name.Text]
	switch {
	case len(c.domains) == 0:
		c.fail(name.Pos, `unknown domain %s: the file names none, as "domain %[1]s = n" would; without one, %s`, name.Text, advice)
	case !ok:
		c.fail(name.Pos, "unknown domain %s%s", name.Text, Suggest(name.Text, maps.Keys(c.domains)))
	}
	return domain
}

// domainIn returns the domain that a statement is about.
func (c *checker) domainIn(s *syntax.Statement, example string) int {
	if s.In != nil {
		return c.domainNamed(s.In, `leave out "in"`)
	}
	if len(c.domains) > 1 {
		c.fail(s.Pos, `the file has several domains, so say which one this is about, as in "%s %s"`, example, c.theory.Domains[0].Name)
	}
	return 0
}

func (c *checker) isOrderedSize(n *syntax.Node) bool {
	domain, ok := c.domains[n.Text]
	return n.Form == syntax.Size && ok && domain == c.theory.Ordered
}

// arity returns that of an entry of a predicate line.
func (c *checker) arity(name *syntax.Node) int {
	if name.Form == syntax.Name && len(name.Args) > 0 {
		return c.natural(name.Args[0], "the arity", maxArity)
	}
	c.limit(name, big.NewRat(int64(len(name.Args)), 1), "the arity", maxArity)
	return len(name.Args)
}

// signatures gathers the domains of the predicates' places.
func (c *checker) signatures(s *syntax.Statement) {
	for i := 0; s.Form == syntax.Predicate && i < len(s.Names); i++ {
		name := s.Names[i]
		if name.Form != syntax.Atom || len(name.Args) == 0 {
			c.needSignature(name, c.arity(name), false)
			continue
		}
		c.once("predicate "+name.Text, name.Pos)
		if c.theory.Signatures == nil {
			c.theory.Signatures = map[string][]int{}
		}
		for _, place := range name.Args {
			c.theory.Signatures[name.Text] = append(c.theory.Signatures[name.Text], c.domainNamed(place, `predicates are declared with their arities, as in "predicate P/1, E/2"`))
		}
	}
}

func (c *checker) needSignature(name *syntax.Node, arity int, hasOne bool) {
	if arity > 0 && len(c.domains) > 0 && !hasOne {
		example := c.theory.Domains[0].Name
		for range arity - 1 {
			example += ", " + c.theory.Domains[0].Name
		}
		c.fail(name.Pos, `%s must be declared with its domains, since the file names them, as in "predicate %[1]s(%s)"%s`,
			name.Text, example, Suggest(name.Text, maps.Keys(c.theory.Signatures)))
	}
}

// whole checks the formula of a statement, and returns its free variables with their domains.
func (c *checker) whole(n *syntax.Node) (f *ir.Formula, vars []string, domains []int) {
	c.typer, c.untyped = typing.Typer{Source: c.source, Domains: c.typer.Domains, Noun: "domain"}, nil
	f, free := c.formula(n)
	for _, variable := range free {
		vars = append(vars, variable.Text)
		if len(c.domains) > 0 {
			domains = append(domains, c.typer.Domain(c.typer.Variable(variable), "a free variable must stand in one, or be compared with a term that does"))
		}
	}
	for _, u := range c.untyped {
		*u.into = c.typer.Domain(u.slot, fmt.Sprintf(`state it, as in "forall x in %s:"`, c.theory.Domains[0].Name))
	}
	return f, vars, domains
}

// bind begins the scope of a quantifier's variable, and returns what ends it.
func (c *checker) bind(variable *syntax.Node, domain *int) (unbind func()) {
	slot := c.typer.Bind(variable)
	for _, stated := range variable.Args {
		c.typer.Require(slot, c.domainNamed(stated, syntax.RangeAdvice), stated.Pos)
	}
	if len(c.domains) > 0 {
		c.untyped = append(c.untyped, untyped{slot, domain})
	}
	return func() { c.typer.Unbind(variable) }
}

func (c *checker) slotOf(term *syntax.Node) *typing.Slot {
	if c.constants[term.Text] && !c.bound[term.Text] {
		return typing.Known(term, c.homes[term.Text])
	}
	return c.typer.Variable(term)
}

func (c *checker) place(term *syntax.Node, domain int) {
	if len(c.domains) > 0 {
		c.typer.Require(c.slotOf(term), domain, term.Pos)
	}
}

func (c *checker) compared(n, left, right *syntax.Node) {
	if len(c.domains) > 0 {
		c.typer.Compare(c.slotOf(left), c.slotOf(right), n.Pos)
	}
}

func (c *checker) placeArguments(atom *syntax.Node) {
	signature, ok := c.theory.Signatures[atom.Text]
	c.needSignature(atom, len(atom.Args), ok)
	if ok && len(signature) != len(atom.Args) {
		c.fail(atom.Pos, "%s has arity %d here, but is declared with arity %d", atom.Text, len(atom.Args), len(signature))
	}
	for i, domain := range signature {
		c.place(atom.Args[i], domain)
	}
}
