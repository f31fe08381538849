package ground

import (
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/ir"
)

// A rank packs two elements, a flag and a serial number into 63 bits.
const (
	elementBits = 16
	serialBits  = 30
)

// A groundAtom is an atom that some formula mentions.
type groundAtom struct {
	rank      int64
	predicate *ir.Predicate
}

type atomKey struct {
	predicate string
	elements  string // two bytes each
}

// rankOf places an atom in the order of decision. The atoms over one pair of
// elements come together, by the lesser element, so that an element's conditions
// are soon closed. An element's own atoms come just before its first pair.
func rankOf(elements []int, serial int) int64 {
	var first, second, pair int
	distinct := slices.Compact(slices.Sorted(slices.Values(elements)))
	if len(distinct) > 0 {
		second = distinct[len(distinct)-1] + 1
	}
	if len(distinct) > 1 {
		first, pair = distinct[len(distinct)-2], 1
	}
	return ((int64(first)<<elementBits|int64(second))<<1|int64(pair))<<serialBits | int64(serial)
}

func (g *grounder) atom(predicate string, elements []int) ref {
	packed := make([]byte, 0, 2*len(elements))
	for _, e := range elements {
		packed = append(packed, byte(e>>8), byte(e))
	}
	key := atomKey{predicate, string(packed)}
	r, ok := g.atomRefs[key]
	if !ok {
		a := groundAtom{rankOf(elements, len(g.atoms)), g.predicates[predicate]}
		r = g.intern(node{op: atom, rank: a.rank})
		g.atoms = append(g.atoms, a)
		g.atomRefs[key] = r
		g.budget.spend(2*entryBytes + len(packed))
	}
	return r
}

// atomCount returns the number of ground atoms of a predicate.
func (g *grounder) atomCount(predicate string) *big.Int {
	count := big.NewInt(1)
	for _, place := range g.placesOf(predicate) {
		count.Mul(count, big.NewInt(int64(place.size)))
	}
	return count
}

// allAtoms returns every ground atom of a predicate.
func (g *grounder) allAtoms(predicate string) []ref {
	count := g.atomCount(predicate)
	if count.Cmp(big.NewInt(int64(g.budget.limit/nodeBytes))) > 0 {
		g.budget.refuse("%s has %v ground atoms", predicate, count)
		return nil
	}
	var all []ref
	g.eachTuple(g.placesOf(predicate), func(elements []int) {
		all = append(all, g.atom(predicate, elements))
	})
	return all
}

// eachTuple calls visit with every tuple that has an element of each span.
func (g *grounder) eachTuple(spans []span, visit func([]int)) {
	if slices.ContainsFunc(spans, func(s span) bool { return s.size == 0 }) {
		return
	}
	tuple := mapped(spans, func(s span) int { return s.first })
	for g.budget.spend(0) {
		visit(tuple)
		i := len(spans) - 1
		for ; i >= 0 && tuple[i] == spans[i].first+spans[i].size-1; i-- {
			tuple[i] = spans[i].first
		}
		if i < 0 {
			return
		}
		tuple[i]++
	}
}

// unmentionedWeight returns the factor for the ground atoms that no formula
// mentions, each of which may be true or false.
func (g *grounder) unmentionedWeight() *big.Rat {
	mentioned := map[string]int64{}
	for _, a := range g.atoms {
		mentioned[a.predicate.Name]++
	}
	product := big.NewRat(1, 1)
	for _, p := range g.theory.Predicates {
		count := g.atomCount(p.Name)
		count.Sub(count, big.NewInt(mentioned[p.Name]))
		either := new(big.Rat).Add(p.True, p.False)
		bits := big.NewInt(int64(either.Num().BitLen() + either.Denom().BitLen() - 2))
		if bits.Mul(bits, count).Cmp(big.NewInt(maxFreeBits)) > 0 {
			g.budget.refuse("the atoms of %s give a factor of over %d bits", p.Name, maxFreeBits)
		}
		if g.budget.err != nil {
			break
		}
		product.Mul(product, new(big.Rat).SetFrac(
			new(big.Int).Exp(either.Num(), count, nil), new(big.Int).Exp(either.Denom(), count, nil)))
	}
	return product
}
