package passes

import (
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/logic"
	"github.com/c2gen/c2gen/passes/internal/planner"
	"github.com/c2gen/c2gen/passes/internal/reduce"
)

// knownFactors says which powers of some numbers divide each sum. Negative
// ones clear its denominator, and positive ones stay out of the residues.
type knownFactors struct {
	bases     []*big.Int
	measures  []func(poly.Term) *big.Rat // for each entry of a term's divisor
	exponents map[*sum][]poly.Poly
}

func (c *compilation) findKnownFactors(generators []table.Generator) *knownFactors {
	var numbers []*big.Int
	for _, s := range c.sums {
		numbers = append(numbers, reduce.Divisors(s.reduced[0])...)
	}
	for _, g := range c.goals {
		for _, t := range g.terms {
			for _, m := range t.coef {
				numbers = append(numbers, m.Coef.Denom())
			}
		}
	}
	k := &knownFactors{bases: coprimeBasis(numbers), exponents: map[*sum][]poly.Poly{}}
	for _, base := range k.bases {
		of := table.Memo(func(x *big.Rat) *big.Rat { return valuation(x, base) })
		k.measures = append(k.measures, func(t poly.Term) *big.Rat { return of(t.Coef) })
	}
	for _, g := range generators {
		k.measures = append(k.measures, degreeIn(g, 1), degreeIn(g, -1))
	}
	for _, s := range c.sums {
		if len(k.measures) > 0 {
			k.exponents[s] = logic.Map(k.measures, reduce.LeastOf(s.reduced[0]))
		}
	}
	return k
}

func degreeIn(g table.Generator, sign int64) func(poly.Term) *big.Rat {
	return func(t poly.Term) *big.Rat {
		degree := int64(0)
		for v, times := range t.Mono.Powers() {
			if v.Letter() == 'e' {
				degree += int64(times) * int64(g.Powers[v.Index()])
			}
		}
		return big.NewRat(sign*degree, 1)
	}
}

func (k *knownFactors) printBases() []plan.Poly {
	var bases []plan.Poly
	for _, base := range k.bases {
		bases = append(bases, plan.Poly(base.String()))
	}
	return bases
}

func (k *knownFactors) divisor(t *term) []plan.Poly {
	var exponents []poly.Poly
	for i, measure := range k.measures {
		exponent := poly.Rat(slices.MinFunc(logic.Map(t.coef, measure), (*big.Rat).Cmp))
		for _, f := range t.factors {
			exponent = exponent.Add(k.exponents[f.sum][i])
		}
		exponents = append(exponents, exponent)
	}
	return planner.Texts(exponents)
}

// coprimeBasis returns pairwise coprime numbers of which each given one is a product.
func coprimeBasis(numbers []*big.Int) []*big.Int {
	one := big.NewInt(1)
	slices.SortFunc(numbers, func(a, b *big.Int) int { return b.Cmp(a) })
	numbers = slices.CompactFunc(numbers, func(a, b *big.Int) bool { return a.Cmp(b) == 0 })
	// Small primes come first, so that 6 and 10 in a numerator share their 2.
	var basis []*big.Int
	for _, prime := range []int64{2, 3, 5, 7} {
		if p := big.NewInt(prime); slices.ContainsFunc(numbers, func(x *big.Int) bool { return new(big.Int).Mod(x, p).Sign() == 0 }) {
			basis = append(basis, p)
		}
	}
	for len(numbers) > 0 {
		x := numbers[len(numbers)-1]
		numbers = numbers[:len(numbers)-1]
		for i := 0; i < len(basis) && x.Cmp(one) > 0; i++ {
			_, x = strip(x, basis[i])
			common := new(big.Int).GCD(nil, nil, x, basis[i])
			if common.Cmp(one) > 0 {
				numbers = append(numbers, x, new(big.Int).Quo(basis[i], common), common)
				basis, x = slices.Delete(basis, i, i+1), one
			}
		}
		if x.Cmp(one) > 0 {
			basis = append(basis, x)
		}
	}
	slices.SortFunc(basis, (*big.Int).Cmp)
	return basis
}

// valuation returns how often base divides the numerator of x, less the same for its denominator.
func valuation(x *big.Rat, base *big.Int) *big.Rat {
	over, _ := strip(x.Num(), base)
	under, _ := strip(x.Denom(), base)
	return big.NewRat(over-under, 1)
}

// strip divides x ≠ 0 by base as often as it goes.
func strip(x, base *big.Int) (times int64, rest *big.Int) {
	quotient, remainder := new(big.Int).QuoRem(x, base, new(big.Int))
	if remainder.Sign() != 0 {
		return 0, x
	}
	times, rest = strip(quotient, new(big.Int).Mul(base, base))
	last, remainder := new(big.Int).QuoRem(rest, base, remainder)
	if remainder.Sign() == 0 {
		return 2*times + 2, last
	}
	return 2*times + 1, rest
}
