package lower

import (
	"math/big"

	"github.com/c2gen/c2gen/internal/form/poly"
)

// ShareExponent writes the factors of many soft rules as powers of one symbol. With a
// symbol each, k rules on an element weigh a polynomial of 2^k terms; with one, it
// has as many as their weights have distinct sums.
func (p *Problem) ShareExponent() {
	const manyExponents, mostDegree = 8, 1 << 20
	if len(p.Exponents) < manyExponents {
		return
	}
	var exponents poly.Poly
	for _, exponent := range p.Exponents {
		exponents = append(exponents, poly.Term{Coef: exponent})
	}
	unit, total := exponents.Content(), new(big.Int)
	var degrees []int
	for _, exponent := range p.Exponents {
		degree := new(big.Rat).Quo(exponent, unit).Num()
		total.Add(total, new(big.Int).Abs(degree))
		if total.Cmp(big.NewInt(mostDegree)) > 0 || total.BitLen() > len(p.Exponents) {
			return
		}
		degrees = append(degrees, int(degree.Int64()))
	}
	for _, pred := range p.Preds {
		for _, symbol := range pred.True.Vars("e") {
			pred.True = poly.One.Shift(poly.Power(poly.NewVar('e', 0), degrees[symbol.Index()]))
		}
	}
	p.Exponents = []*big.Rat{unit}
}
