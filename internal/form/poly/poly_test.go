package poly

import (
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/plan"
)

var anyPoly = rapid.Custom(func(t *rapid.T) Poly {
	var p Poly
	for range rapid.IntRange(0, 4).Draw(t, "terms") {
		term := Fraction(rapid.IntRange(-4, 4).Draw(t, "over"), rapid.IntRange(1, 3).Draw(t, "under"))
		for _, v := range []Var{NewVar('z', 12), NewVar('e', 0), NewVar('z', 0)} {
			term = term.Shift(Power(v, rapid.IntRange(-2, 2).Draw(t, "exponent")))
		}
		p = p.Add(term)
	}
	return p
})

// value reads p as the runtime does, and puts a number for each symbol.
func value(p Poly) *big.Rat {
	sum := new(big.Rat)
	for _, m := range plan.Poly(p.String()).Monomials() {
		for _, power := range m.Powers {
			x := big.NewRat(int64(power.Letter), int64(power.Index+7))
			if power.Exponent < 0 {
				x.Inv(x)
			}
			for range max(power.Exponent, -power.Exponent) {
				m.Coef.Mul(m.Coef, x)
			}
		}
		sum.Add(sum, m.Coef)
	}
	return sum
}

func TestArithmeticAgreesWithNumbers(t *testing.T) {
	for seed := range 300 {
		p, q := anyPoly.Example(2*seed), anyPoly.Example(2*seed+1)
		if want := new(big.Rat).Mul(value(p), value(q)); value(p.Mul(q)).Cmp(want) != 0 {
			t.Errorf("(%v)·(%v) = %v", p, q, p.Mul(q))
		}
		if want := new(big.Rat).Sub(value(p), value(q)); value(p.Sub(q)).Cmp(want) != 0 {
			t.Errorf("(%v) - (%v) = %v", p, q, p.Sub(q))
		}
		if q.IsZero() {
			continue
		}
		if quotient, ok := p.Mul(q).Quotient(q); !ok || !quotient.Equal(p) {
			t.Errorf("(%v)·(%v) over the latter = %v", p, q, quotient)
		}
		if quotient, ok := p.Quotient(q); ok && !quotient.Mul(q).Equal(p) {
			t.Errorf("(%v)/(%v) = %v", p, q, quotient)
		}
	}
}

func TestRootsOfUnityAddUpToZero(t *testing.T) {
	for order := 2; order <= 36; order++ {
		roots := NewRoots(order)
		for step := 1; step <= order; step++ {
			var sum, want Poly
			for i := range order {
				sum = sum.Add(One.Shift(Power(Root, -i*step)))
			}
			if step == order {
				want = Int(order)
			}
			if got := roots.Reduce(sum); !got.Equal(want) {
				t.Errorf("order %d, step %d: got %v", order, step, got)
			}
		}
	}
}

// Each size is 0 modulo 2^32, which a 32-bit int would take for small.
func TestLimitsDoNotWrap(t *testing.T) {
	long := make(Poly, 1<<16)
	for name, job := range map[string]func(){
		"degree": func() { Monomial("").Times(Power(N, 1<<16), 1<<16) },
		"terms":  func() { long.MulWithin(long, nil) },
	} {
		err := limit.Catch(func() error { job(); return nil })
		if err == nil || !strings.Contains(err.Error(), "reaches 4294967296") {
			t.Errorf("%s: got error %v", name, err)
		}
	}
}
