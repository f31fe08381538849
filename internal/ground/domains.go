package ground

import (
	"fmt"
	"math/big"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/ir"
)

// A span is the elements of a domain.
type span struct{ first, size int }

// Sizes returns that of each domain at n, or says why there is none.
func Sizes(t *ir.Theory, n int) ([]int, error) {
	if n < 0 {
		return nil, fmt.Errorf("n = %d is negative", n)
	}
	if t.Domains == nil && n < len(t.Constants) {
		return nil, fmt.Errorf("n = %d is below the number of constants, %d", n, len(t.Constants))
	}
	if t.Domains == nil {
		return []int{n}, nil
	}
	var sizes []int
	for i, d := range t.Domains {
		size := new(big.Rat).Mul(d.Slope, big.NewRat(int64(n), 1))
		size.Add(size, d.Base)
		against := size.Cmp(big.NewRat(int64(facts.Named(t, i)), 1))
		if !size.IsInt() || against < 0 || against > 0 && d.AllNamed {
			return nil, fmt.Errorf("the domain %s, with %d constants, cannot have the size %s", d.Name, facts.Named(t, i), size.RatString())
		}
		sizes = append(sizes, int(min(size.Num().Int64(), maxElements+1)))
	}
	return sizes, nil
}

// spansOf returns those of the first entries of a list of domains.
func (g *grounder) spansOf(domains []int, length int) []span {
	spans := make([]span, length)
	for i := range spans {
		spans[i] = g.domains[facts.DomainAt(domains, i)]
	}
	return spans
}

// placesOf returns the spans of a predicate's places.
func (g *grounder) placesOf(predicate string) []span {
	if predicate[0] == placeSign {
		return []span{g.domains[g.theory.Ordered]}
	}
	return g.spansOf(g.theory.Signatures[predicate], g.predicates[predicate].Arity)
}

// evidence returns the conditions that the databases and the closed predicates make.
func (g *grounder) evidence() (conditions []ref) {
	t := g.theory
	for _, fact := range t.Facts {
		if !fact.Unknown {
			conditions = append(conditions, g.ground(facts.Literal(t, fact)))
		}
	}
	all, _ := facts.Split(t)
	for _, name := range t.Closed {
		g.eachTuple(g.placesOf(name), func(elements []int) {
			allowed := []ref{g.atom(name, elements).not()}
			for _, fact := range all {
				if fact.Pred == name && (fact.Holds || fact.Unknown) {
					var there []ref
					for i, constant := range fact.Args {
						there = append(there, g.isAt(t.Constants[constant], elements[i]))
					}
					allowed = append(allowed, g.and(there...))
				}
			}
			conditions = append(conditions, g.or(allowed...))
		})
	}
	return conditions
}
