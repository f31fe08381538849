package table

import (
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
)

// An Algebra knows the relations among the constants w and e<i>.
type Algebra struct {
	Roots     *poly.Roots
	Exponents []*big.Rat
	exponent  func(powers poly.Monomial) *big.Int      // of a product of the e<i>, times a positive number that is the same for all
	spell     func(powers poly.Monomial) poly.Monomial // as the same power of e was first met
	relations []poly.Monomial                          // the products of the e<i> that it has taken for 1
}

// NewAlgebra returns the algebra in which w has an order and e<i> is e^exponents[i].
func NewAlgebra(order int, exponents []*big.Rat) *Algebra {
	denominator, spelling := commonDenominator(exponents), map[string]poly.Monomial{"0": ""}
	numerator := Memo(func(i int) *big.Int { return new(big.Rat).Mul(exponents[i], denominator).Num() })
	a := &Algebra{Roots: poly.NewRoots(order), Exponents: exponents}
	a.exponent = func(powers poly.Monomial) *big.Int {
		var sum, term big.Int
		for v, times := range powers.Powers() {
			sum.Add(&sum, term.Mul(numerator(v.Index()), term.SetInt64(int64(times))))
		}
		return &sum
	}
	a.spell = Memo(func(powers poly.Monomial) poly.Monomial {
		key := a.exponent(powers).Text(16)
		if _, ok := spelling[key]; !ok {
			spelling[key] = powers
		}
		if spelling[key] != powers {
			a.relations = append(a.relations, powers.Times(spelling[key], -1))
		}
		return spelling[key]
	})
	return a
}

// commonDenominator returns the least whole number that makes all xs whole.
func commonDenominator(xs []*big.Rat) *big.Rat {
	common := big.NewRat(1, 1)
	for _, x := range xs {
		common.Mul(common, new(big.Rat).SetInt(new(big.Rat).Mul(x, common).Denom()))
	}
	return common
}

// Reduce returns the one form of p in which equal values are equal polynomials.
func (a *Algebra) Reduce(p poly.Poly) poly.Poly {
	if len(a.Exponents) > 1 {
		p = p.Map(func(m poly.Monomial) poly.Monomial {
			powers, rest := m.Split("e")
			return rest.Times(a.spell(powers), 1)
		})
	}
	return a.Roots.Reduce(p)
}

// Lowest returns the term of a reduced p ≠ 0 with the least power of e, which does not depend on how that is spelt.
func (a *Algebra) Lowest(p poly.Poly) poly.Poly {
	exponent := func(t poly.Term) *big.Int {
		powers, _ := t.Mono.Split("e")
		return a.exponent(powers)
	}
	return poly.Poly{slices.MinFunc(p, func(x, y poly.Term) int { return exponent(x).Cmp(exponent(y)) })}
}

// A Generator is e^Exponent. Each e<i> is the product of all generators, each raised to its Powers[i].
type Generator struct {
	Exponent *big.Rat
	Powers   []int
}

// Generators returns as many as can have any values without harm to what Reduce has done so far, or nil if their powers are vast.
func (a *Algebra) Generators() (generators []Generator) {
	const mostBits = 20
	solved := a.solveRelations()
	for free, row := range solved {
		if row != nil {
			continue
		}
		column := make([]*big.Rat, len(solved))
		for i, row := range solved {
			column[i] = new(big.Rat)
			if row != nil {
				column[i].Neg(row[free])
			}
		}
		column[free].SetInt64(1)
		scale := commonDenominator(column)
		g := Generator{Exponent: new(big.Rat).Quo(a.Exponents[free], scale)}
		for _, x := range column {
			if x.Mul(x, scale).Num().BitLen() > mostBits {
				return nil
			}
			g.Powers = append(g.Powers, int(x.Num().Int64()))
		}
		generators = append(generators, g)
	}
	return generators
}

// solveRelations returns their reduced echelon form: for each symbol the row that it leads, or nil.
func (a *Algebra) solveRelations() [][]*big.Rat {
	solved, rank := make([][]*big.Rat, len(a.Exponents)), 0
	cancel := func(row []*big.Rat, lead int) {
		if row == nil || solved[lead] == nil || row[lead].Sign() == 0 {
			return
		}
		times := new(big.Rat).Set(row[lead])
		for i := range row {
			row[i].Sub(row[i], new(big.Rat).Mul(times, solved[lead][i]))
		}
	}
	for _, relation := range a.relations {
		row := make([]*big.Rat, len(solved))
		for i := range row {
			row[i] = big.NewRat(int64(relation.Degree(poly.NewVar('e', i))), 1)
		}
		for lead := range solved {
			cancel(row, lead)
		}
		lead := slices.IndexFunc(row, func(x *big.Rat) bool { return x.Sign() != 0 })
		if lead < 0 {
			continue
		}
		inverse := new(big.Rat).Inv(row[lead])
		for _, x := range row {
			x.Mul(x, inverse)
		}
		others := slices.Clone(solved)
		solved[lead], rank = row, rank+1
		for _, other := range others {
			cancel(other, lead)
		}
		if rank == len(solved)-1 {
			break // no more hold among exponents that are not all 0
		}
	}
	return solved
}
