package ground

import (
	"fmt"
	"math/big"
	"slices"
)

// A monomial is the part of a structure's weight that cannot be multiplied out:
// the sizes of the distribution's predicates, and the exponent of e.
type monomial struct {
	sizes    []int
	exponent *big.Rat
}

// monomials numbers the monomials met so far; number 0 is that of the empty structure.
type monomials struct {
	budget   *budget
	list     []monomial
	numbers  map[string]int32
	products map[[2]int32]int32
}

func newMonomials(b *budget, predicates int) *monomials {
	m := &monomials{budget: b, numbers: map[string]int32{}, products: map[[2]int32]int32{}}
	m.number(monomial{make([]int, predicates), new(big.Rat)})
	return m
}

func (m *monomials) number(x monomial) int32 {
	key := fmt.Sprint(x.sizes, x.exponent)
	number, ok := m.numbers[key]
	if !ok {
		number = int32(len(m.list))
		m.numbers[key] = number
		m.list = append(m.list, x)
		m.budget.spend(4 * (entryBytes + len(key)))
	}
	return number
}

// ofAtom returns the monomial of one true atom of a predicate.
func (m *monomials) ofAtom(predicate string, tabled []string) int32 {
	sizes := make([]int, len(tabled))
	for i, name := range tabled {
		if name == predicate {
			sizes[i] = 1
		}
	}
	return m.number(monomial{sizes, new(big.Rat)})
}

func (m *monomials) ofExponent(exponent *big.Rat) int32 {
	return m.number(monomial{m.list[0].sizes, exponent})
}

func (m *monomials) times(a, b int32) int32 {
	if a == 0 || b == 0 {
		return a + b
	}
	product, ok := m.products[[2]int32{a, b}]
	if !ok {
		sizes := slices.Clone(m.list[a].sizes)
		for i, size := range m.list[b].sizes {
			sizes[i] += size
		}
		product = m.number(monomial{sizes, new(big.Rat).Add(m.list[a].exponent, m.list[b].exponent)})
		m.products[[2]int32{a, b}] = product
		m.budget.spend(entryBytes)
	}
	return product
}
