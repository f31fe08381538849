package ground

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/ir"
)

// A Marginal is the weight of the models in which an atom is true.
type Marginal struct {
	Atom   string
	Weight Number
}

// marginals weighs each atom of a predicate that no fact fixes. An unnamed element is one more constant.
func (c counter) marginals(p ir.Predicate) (found []Marginal, err error) {
	t := c.theory
	all, _ := facts.Split(t)
	var choose func(with *ir.Theory, args []int)
	choose = func(with *ir.Theory, args []int) {
		isFixed := func(f ir.Fact) bool { return f.Pred == p.Name && !f.Unknown && slices.Equal(f.Args, args) }
		switch {
		case err != nil || len(args) == p.Arity && slices.ContainsFunc(all, isFixed):
		case len(args) == p.Arity:
			var rows []Row
			rows, err = counter{c.budget, with, c.n, c.sizes}.weigh(holding(facts.Literal(with, ir.Fact{Pred: p.Name, Args: args, Holds: true})), nil)
			atom := p.Name
			if len(args) > 0 {
				atom += "(" + strings.Join(mapped(args, func(arg int) string { return facts.Label(with, arg) }), ",") + ")"
			}
			found = append(found, Marginal{atom, total(rows)})
		default:
			domain := facts.DomainAt(t.Signatures[p.Name], len(args))
			for constant := range with.Constants {
				if facts.DomainAt(with.Homes, constant) == domain {
					choose(with, append(args, constant))
				}
			}
			if facts.Named(with, domain) < c.sizes[domain] {
				choose(withConstant(with, fmt.Sprint("_", len(with.Constants)-len(t.Constants)+1), domain), append(args, len(with.Constants)))
			}
		}
	}
	choose(t, nil)
	return found, err
}

func withConstant(t *ir.Theory, label string, domain int) *ir.Theory {
	with, name := *t, "@"+label
	with.Constants, with.Labels = append(slices.Clip(t.Constants), name), map[string]string{name: label}
	maps.Copy(with.Labels, t.Labels)
	if t.Domains != nil {
		with.Homes = append(slices.Clip(t.Homes), domain)
	}
	return &with
}

// expectation adds up the weights of the models in which a formula holds, over the assignments to its variables.
func (c counter) expectation(e ir.Expectation) (sum Number, err error) {
	var all []Row
	walker := c.newGrounder()
	walker.eachTuple(walker.spansOf(e.Domains, len(e.Vars)), func(elements []int) {
		rows, weighErr := c.weigh(func(g *grounder) ref { return g.groundAt(e.Formula, e.Vars, elements) }, nil)
		all, err = append(all, rows...), cmp.Or(err, weighErr)
	})
	return total(all), cmp.Or(err, c.budget.err)
}
