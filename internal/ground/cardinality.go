package ground

import (
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/ir"
)

// maxSumBits keeps every sum of coefficients, or of their residues, in an int64.
const maxSumBits = 60

// cardinality grounds a cardinality atom, with its denominators cleared.
func (g *grounder) cardinality(f *ir.Formula) ref {
	right, n := new(big.Rat), big.NewRat(int64(g.n), 1)
	for _, product := range append([]ir.Product{{Times: f.Right}}, f.Mixed...) {
		term := new(big.Rat)
		for _, coef := range slices.Backward(product.Times) {
			term.Add(term.Mul(term, n), coef)
		}
		for _, domain := range product.Domains {
			term.Mul(term, big.NewRat(int64(g.domains[domain].size), 1))
		}
		right.Add(right, term)
	}
	scale := new(big.Rat).SetInt(right.Denom())
	for _, size := range f.Sizes {
		scale.Mul(scale, new(big.Rat).SetInt(new(big.Rat).Mul(scale, size.Coef).Denom()))
	}
	whole := func(x *big.Rat) *big.Int { return new(big.Rat).Mul(x, scale).Num() }

	var addends []addend
	reach := new(big.Int)
	for _, size := range f.Sizes {
		coef := whole(size.Coef)
		for _, a := range g.measured(size.Pred) {
			addends = append(addends, addend{a, coef.Int64()})
			reach.Add(reach, new(big.Int).Abs(coef))
		}
	}
	return g.compareBig(addends, reach, f.Rel, whole(right), whole(big.NewRat(int64(f.Modulus), 1)))
}

// compareBig is compare for a bound and a modulus of any size. The sum of the
// addends lies between -reach and reach.
func (g *grounder) compareBig(addends []addend, reach *big.Int, rel ir.Rel, bound, modulus *big.Int) ref {
	if new(big.Int).Mul(reach, big.NewInt(int64(len(addends)))).BitLen() > maxSumBits {
		g.budget.refuse("the coefficients of a cardinality atom need over %d bits", maxSumBits)
		return bottom
	}
	if rel == ir.Congruent {
		bound = new(big.Int).Mod(bound, modulus)
		if modulus.Cmp(new(big.Int).Lsh(reach, 1)) <= 0 {
			return g.compare(addends, rel, bound.Int64(), modulus.Int64())
		}
		// At most one member of the class is within reach.
		if bound.Cmp(reach) > 0 {
			bound.Sub(bound, modulus)
		}
		rel = ir.Eq
	}
	if bound.CmpAbs(reach) > 0 {
		return g.compare(addends, rel, int64(bound.Sign())*(reach.Int64()+1), 0)
	}
	return g.compare(addends, rel, bound.Int64(), 0)
}
