package planner

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
)

// A counterSet has bit c set for counter c.
type counterSet uint64

func (s counterSet) has(v poly.Var) bool { return v.Index() < 64 && s>>v.Index()&1 == 1 }

// in reports whether a monomial holds one of the counters, under a letter.
func (s counterSet) in(m poly.Monomial, letter byte) bool {
	for v := range m.Powers() {
		if v.Letter() == letter && s.has(v) {
			return true
		}
	}
	return false
}

// arcPart returns the terms of a pair's weight that feed only the own counters
// of its first element, and only the other counters of its second.
func arcPart(weight poly.Poly, own counterSet) poly.Poly {
	return weight.Filter(func(m poly.Monomial) bool { return !(^own).in(m, 'u') && !own.in(m, 'v') })
}

// findArcCounters looks for a set of counters that splits every pair's weight
// into a factor for each element's arcs, as out-degrees do in a digraph. An
// element's own counters then need no state. It takes the set that leaves the least.
func findArcCounters(in Input) (own counterSet, found bool) {
	const mostCounters = 8
	var weights poly.Poly
	for _, c := range in.Cells {
		weights = append(weights, c.Weight...)
	}
	counters, pairs := weights.Vars("u"), in.PairWeights(table.AllPairs)
	if len(counters) > mostCounters || len(counters) > 0 && counters[len(counters)-1].Index() >= 64 {
		return 0, false
	}
	least := int64(0)
	for choice := 1; choice < 1<<len(counters); choice++ {
		set, states := counterSet(0), int64(1)
		for i, v := range counters {
			if choice>>i&1 == 1 {
				set |= 1 << v.Index()
			} else {
				states = min(states*(int64(weights.Degree(v))+1), 1<<40)
			}
		}
		if (!found || states < least) && !slices.ContainsFunc(pairs, func(weight poly.Poly) bool {
			plain := weight.Without("uv")
			product := arcPart(weight, set).Mul(arcPart(weight, ^set))
			return plain.IsZero() && !weight.IsZero() || !in.Algebra.Reduce(product.Sub(weight.Mul(plain))).IsZero()
		}) {
			own, least, found = set, states, true
		}
	}
	return own, found
}
