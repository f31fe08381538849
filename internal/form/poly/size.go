package poly

// Falling returns p(p-1)…(p-k+1).
func Falling(p Poly, k int) Poly {
	product := One
	for i := range k {
		product = product.Mul(p.Sub(Int(i)))
	}
	return product
}

// Pairs is C(n, 2), the number of pairs of elements.
var Pairs = Falling(Of(N), 2).Mul(Fraction(1, 2))
