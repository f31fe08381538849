package passes

import (
	"math/big"
	"strings"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/evidence"
)

// printDomains gives a program what it needs to know of the domains and the constants.
func (c *compilation) printDomains(p *plan.Program) {
	t, base := c.theory, c.base
	for i, d := range t.Domains {
		divisor := new(big.Rat).SetInt(plan.CommonDenominator(d.Base.Denom(), d.Slope))
		scaled := func(x *big.Rat) int64 { return new(big.Rat).Mul(x, divisor).Num().Int64() }
		p.Domains = append(p.Domains, plan.Domain{
			Name: d.Name, Base: scaled(d.Base), Slope: scaled(d.Slope), Divisor: divisor.Num().Int64(),
			Named: facts.Named(t, i), AllNamed: d.AllNamed, Line: d.Pos.Line,
		})
	}
	p.Ordered, p.ComparesN = t.Ordered, t.ComparesN
	for _, e := range t.Expectations {
		p.Expectations = append(p.Expectations, e.Name)
	}
	if base == nil {
		return
	}
	for i := 0; len(base.Digits) > 0 && i < len(base.Spelt); i++ {
		p.Spelt = append(p.Spelt, len(base.Spelt[i]))
	}
	if base.IsNetwork || len(t.Marginals) > 0 {
		p.Evidence = c.printEvidence()
	}
	p.HasMarginals = len(t.Marginals) > 0
	first := len(t.Expectations)
	for _, pred := range evidence.Asked(t) {
		p.Marginals = append(p.Marginals, plan.Marginal{Name: pred.Name, Domains: evidence.Signature(t, pred), First: first})
		first += len(base.Parts[pred.Name])
	}
}

func (c *compilation) printEvidence() *plan.Evidence {
	t, base := c.theory, c.base
	e, classes := &plan.Evidence{Links: make([]int, 0, 3*len(base.Links))}, base.ClassOf
	var names strings.Builder
	for i, name := range t.Constants {
		if base.Digits[name] > 0 {
			e.Classes = append(e.Classes, plan.SpeltIn(facts.DomainAt(t.Homes, i)))
		} else {
			e.Classes, classes = append(e.Classes, classes[0]), classes[1:]
		}
		if len(t.Marginals) > 0 {
			names.WriteString(facts.Label(t, i) + "\n")
		}
	}
	e.Names = names.String()
	for _, class := range base.Classes {
		e.Homes, e.Profiles = append(e.Homes, base.Profiles[class.Profile].Domain), append(e.Profiles, class.Profile)
	}
	for _, link := range base.Links {
		e.Links = append(e.Links, base.ClassOf[link.First], base.ClassOf[link.Second], link.Kind+1)
	}
	for key := range base.Fixed {
		e.Fixed = append(append(e.Fixed, len(key)), key...)
	}
	return e
}
