package facts

import (
	"math/big"

	"github.com/c2gen/c2gen/ir"
)

// Named counts the constants of a domain.
func Named(t *ir.Theory, domain int) (count int) {
	for i := range t.Constants {
		if DomainAt(t.Homes, i) == domain {
			count++
		}
	}
	return count
}

// LeastN returns the n from which on every domain that grows with it has room for its constants.
func LeastN(t *ir.Theory) (least int) {
	if t.Domains == nil {
		return len(t.Constants)
	}
	for i, d := range t.Domains {
		if d.Slope.Sign() > 0 {
			spare := new(big.Rat).Sub(d.Base, big.NewRat(int64(Named(t, i)), 1))
			spare.Quo(spare, d.Slope)
			least = max(least, -int(new(big.Int).Div(spare.Num(), spare.Denom()).Int64()))
		}
	}
	return least
}
