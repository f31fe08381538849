package poly

// Roots simplifies polynomials in which Root is a primitive root of unity.
type Roots struct {
	Order      int
	cyclotomic Poly
	powers     []Poly // Root^i, reduced
}

// NewRoots returns the arithmetic of the roots of unity of an order.
func NewRoots(order int) *Roots {
	r := &Roots{Order: order, powers: []Poly{One}}
	cyclotomic := map[int]Poly{}
	for d := 1; d <= order; d++ {
		if order%d != 0 {
			continue
		}
		r.cyclotomic = One.Shift(Power(Root, d)).Sub(One)
		for e := 1; e < d; e++ {
			if d%e == 0 {
				r.cyclotomic, _ = r.cyclotomic.divide(cyclotomic[e], d) // leaves no remainder
			}
		}
		cyclotomic[d] = r.cyclotomic
	}
	return r
}

// Power returns Root^exponent in reduced form.
func (r *Roots) Power(exponent int) Poly {
	exponent = (exponent%r.Order + r.Order) % r.Order
	top := Power(Root, r.cyclotomic.Degree(Root))
	for len(r.powers) <= exponent {
		next := r.powers[len(r.powers)-1].Shift(Power(Root, 1))
		if lead := next[len(next)-1]; lead.Mono == top {
			next = next.Sub(r.cyclotomic.Mul(Rat(lead.Coef)))
		}
		r.powers = append(r.powers, next)
	}
	return r.powers[exponent]
}

// Reduce returns the one form of p in which equal values are equal polynomials.
func (r *Roots) Reduce(p Poly) Poly {
	if len(p.Vars("w")) == 0 {
		return p
	}
	var terms []Term
	for _, piece := range p.Collect("w") {
		terms = append(terms, piece.Coef.Mul(r.Power(piece.Mono.Degree(Root)))...)
	}
	return Sum(terms)
}
