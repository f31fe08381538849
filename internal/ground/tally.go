package ground

import (
	"fmt"
	"math/big"
	"slices"
)

// A tally is the part of a structure's weight that cannot be multiplied out:
// the sizes of the distribution's predicates, and the exponent of e.
type tally struct {
	sizes    []int
	exponent *big.Rat
}

// tallies numbers the tallies met so far; number 0 is that of the empty structure.
type tallies struct {
	budget  *budget
	list    []tally
	numbers map[string]int32
	sums    map[[2]int32]int32
}

func newTallies(b *budget, predicates int) *tallies {
	t := &tallies{budget: b, numbers: map[string]int32{}, sums: map[[2]int32]int32{}}
	t.number(tally{make([]int, predicates), new(big.Rat)})
	return t
}

func (t *tallies) number(x tally) int32 {
	key := fmt.Sprint(x.sizes, x.exponent)
	number, ok := t.numbers[key]
	if !ok {
		number = int32(len(t.list))
		t.numbers[key] = number
		t.list = append(t.list, x)
		t.budget.spend(4 * (entryBytes + len(key)))
	}
	return number
}

// ofAtom returns the tally of one true atom of a predicate.
func (t *tallies) ofAtom(predicate string, tallied []string) int32 {
	sizes := make([]int, len(tallied))
	for i, name := range tallied {
		if name == predicate {
			sizes[i] = 1
		}
	}
	return t.number(tally{sizes, new(big.Rat)})
}

func (t *tallies) ofExponent(exponent *big.Rat) int32 {
	return t.number(tally{t.list[0].sizes, exponent})
}

func (t *tallies) add(a, b int32) int32 {
	if a == 0 || b == 0 {
		return a + b
	}
	sum, ok := t.sums[[2]int32{a, b}]
	if !ok {
		sizes := slices.Clone(t.list[a].sizes)
		for i, size := range t.list[b].sizes {
			sizes[i] += size
		}
		sum = t.number(tally{sizes, new(big.Rat).Add(t.list[a].exponent, t.list[b].exponent)})
		t.sums[[2]int32{a, b}] = sum
		t.budget.spend(entryBytes)
	}
	return sum
}
