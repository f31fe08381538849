// Package poly is exact algebra on polynomials with rational coefficients and
// integer exponents of either sign. Values are never changed once built.
package poly

import (
	"math/big"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/form/limit"
)

const (
	mostProducts        = 2_000_000 // of terms, in one multiplication
	mostCoefficientBits = 1 << 20
)

// A Term is a nonzero coefficient times a monomial.
type Term struct {
	Coef *big.Rat
	Mono Monomial
}

// A Poly is a sum of terms with rising monomials. The empty Poly is 0.
type Poly []Term

// One is the polynomial 1.
var One = Int(1)

// Pairs is C(n, 2), the number of pairs of elements.
var Pairs = Falling(Of(N), 2).Mul(Fraction(1, 2))

// Int returns a constant.
func Int(x int) Poly { return Fraction(x, 1) }

// Fraction returns the constant a/b.
func Fraction(a, b int) Poly { return Rat(big.NewRat(int64(a), int64(b))) }

// Rat returns a constant.
func Rat(x *big.Rat) Poly {
	if x.Sign() == 0 {
		return nil
	}
	return Poly{{Coef: x}}
}

// Of returns the polynomial v.
func Of(v Var) Poly { return One.Shift(Power(v, 1)) }

// Sum adds terms that come in any order. It may reorder and overwrite its argument.
func Sum(terms []Term) Poly {
	slices.SortFunc(terms, func(a, b Term) int { return compare(a.Mono, b.Mono) })
	sum := terms[:0]
	for _, t := range terms {
		if last := len(sum) - 1; last >= 0 && sum[last].Mono == t.Mono {
			sum[last].Coef = addRats(sum[last].Coef, t.Coef)
		} else {
			sum = append(sum, t)
		}
	}
	return slices.DeleteFunc(sum, func(t Term) bool { return t.Coef.Sign() == 0 })
}

// Rat's own methods take a gcd even of integers.
func addRats(a, b *big.Rat) *big.Rat {
	sum := new(big.Rat)
	if a.IsInt() && b.IsInt() {
		sum.Num().Add(a.Num(), b.Num())
		return sum
	}
	return sum.Add(a, b)
}

func mulRats(a, b *big.Rat) *big.Rat {
	bits := a.Num().BitLen() + b.Num().BitLen()
	limit.Check("the size of a weight in bits", bits, mostCoefficientBits)
	product := new(big.Rat)
	if a.IsInt() && b.IsInt() {
		product.Num().Mul(a.Num(), b.Num())
		return product
	}
	limit.Check("the size of a weight in bits", a.Denom().BitLen()+b.Denom().BitLen(), mostCoefficientBits)
	return product.Mul(a, b)
}

// Add returns p + q.
func (p Poly) Add(q Poly) Poly {
	switch {
	case len(p) == 0:
		return q
	case len(q) == 0:
		return p
	}
	return Sum(slices.Concat(p, q))
}

// Neg returns -p.
func (p Poly) Neg() Poly { return p.Mul(Int(-1)) }

// Sub returns p - q.
func (p Poly) Sub(q Poly) Poly { return p.Add(q.Neg()) }

// Mul returns p·q.
func (p Poly) Mul(q Poly) Poly {
	switch {
	case p.IsOne():
		return q
	case q.IsOne():
		return p
	}
	return p.MulWithin(q, func(Monomial) bool { return true })
}

// MulWithin returns the terms of p·q whose monomials are kept.
func (p Poly) MulWithin(q Poly, keep func(Monomial) bool) Poly {
	limit.Check("the number of terms in a product of weights", int64(len(p))*int64(len(q)), mostProducts)
	var terms []Term
	for _, a := range p {
		for _, b := range q {
			mono := a.Mono.Times(b.Mono, 1)
			if keep(mono) {
				terms = append(terms, Term{mulRats(a.Coef, b.Coef), mono})
			}
		}
	}
	return Sum(terms)
}

// Pow returns p^exponent for an exponent of at least 0.
func (p Poly) Pow(exponent int) Poly {
	power := One
	for ; exponent > 0; exponent /= 2 {
		if exponent%2 == 1 {
			power = power.Mul(p)
		}
		if exponent > 1 {
			p = p.Mul(p)
		}
	}
	return power
}

// Falling returns p(p-1)…(p-k+1).
func Falling(p Poly, k int) Poly {
	product := One
	for i := range k {
		product = product.Mul(p.Sub(Int(i)))
	}
	return product
}

// Shift returns p·m.
func (p Poly) Shift(m Monomial) Poly {
	shifted := make(Poly, len(p))
	for i, t := range p {
		shifted[i] = Term{t.Coef, t.Mono.Times(m, 1)}
	}
	return shifted
}

// Quotient returns p/q for q ≠ 0, if it finds that to be a polynomial.
func (p Poly) Quotient(q Poly) (Poly, bool) {
	const mostSteps, short = 10_000, 64
	if len(q) > 1 && len(p)*len(q) > short && !mayDivide(q, p) {
		return nil, false
	}
	return p.divide(q, min(mostSteps, 4*len(p)+16))
}

// mayDivide applies Gauss's lemma at one point: without their contents, the values of two polynomials divide as they do.
func mayDivide(q, p Poly) bool {
	divisor, value := q.oddPart(), p.oddPart()
	return divisor == nil || value == nil || divisor.Sign() == 0 || value.Mod(value, divisor).Sign() == 0
}

// oddPart returns that of p over its content, where each variable is a small power of 2. It is nil if it would be long.
func (p Poly) oddPart() *big.Int {
	const mostBits = 1 << 16
	shifts, content, sum := make([]int, len(p)), p.Content(), new(big.Int)
	for i, term := range p {
		for v, times := range term.Mono.Powers() {
			if max(times, -times) > mostBits {
				return nil
			}
			shifts[i] += times * (1 + v.Index()%7)
		}
	}
	least := slices.Min(shifts)
	if slices.Max(shifts)-least > mostBits {
		return nil
	}
	for i, term := range p {
		coef := new(big.Rat).Quo(term.Coef, content).Num()
		sum.Add(sum, coef.Lsh(coef, uint(shifts[i]-least)))
	}
	return sum.Rsh(sum, sum.TrailingZeroBits())
}

// divide is long division, which gives up after so many steps.
func (p Poly) divide(q Poly, steps int) (Poly, bool) {
	lead := q[len(q)-1]
	inverse := Poly{{new(big.Rat).Inv(lead.Coef), Monomial("").Times(lead.Mono, -1)}}
	if len(q) == 1 || len(p) == 0 {
		return p.Mul(inverse), true
	}
	var quotient []Term
	lowest := p[0].Mono.Times(q[0].Mono, -1)
	for ; len(p) > 0; steps-- {
		step := p[len(p)-1:].Mul(inverse)
		if steps == 0 || compare(step[0].Mono, lowest) < 0 {
			return nil, false
		}
		quotient = append(quotient, step[0])
		p = p.Sub(step.Mul(q))
	}
	return Sum(quotient), true
}

// Content returns the rational c, of the first term's sign, that makes the
// coefficients of p/c coprime integers. p must not be 0.
func (p Poly) Content() *big.Rat {
	num, den := new(big.Int), big.NewInt(1)
	for _, t := range p {
		num.GCD(nil, nil, num, t.Coef.Num())
		den.Mul(den, new(big.Int).Quo(t.Coef.Denom(), new(big.Int).GCD(nil, nil, den, t.Coef.Denom())))
	}
	if p[0].Coef.Sign() < 0 {
		num.Neg(num)
	}
	return new(big.Rat).SetFrac(num, den)
}

// IsZero reports whether p is 0.
func (p Poly) IsZero() bool { return len(p) == 0 }

// IsOne reports whether p is 1.
func (p Poly) IsOne() bool {
	return len(p) == 1 && p[0].Mono == "" && p[0].Coef.IsInt() && p[0].Coef.Num().IsInt64() && p[0].Coef.Num().Int64() == 1
}

// Constant returns the value of p, if it has no variable.
func (p Poly) Constant() (*big.Rat, bool) {
	if len(p) == 0 {
		return new(big.Rat), true
	}
	return p[0].Coef, len(p) == 1 && p[0].Mono == ""
}

// Equal reports whether p and q are the same polynomial.
func (p Poly) Equal(q Poly) bool {
	return slices.EqualFunc(p, q, func(a, b Term) bool { return a.Mono == b.Mono && a.Coef.Cmp(b.Coef) == 0 })
}

// Filter returns the terms of p whose monomials are kept.
func (p Poly) Filter(keep func(Monomial) bool) Poly {
	return slices.DeleteFunc(slices.Clone(p), func(t Term) bool { return !keep(t.Mono) })
}

// Map replaces each monomial of p by another.
func (p Poly) Map(change func(Monomial) Monomial) Poly {
	terms := make([]Term, len(p))
	for i, t := range p {
		terms[i] = Term{t.Coef, change(t.Mono)}
	}
	return Sum(terms)
}

// Rename applies Monomial.Rename to every term.
func (p Poly) Rename(from, to string) Poly {
	return p.Map(func(m Monomial) Monomial { return m.Rename(from, to) })
}

// Without returns p with the variables of these letters set to 0.
func (p Poly) Without(letters string) Poly {
	return p.Filter(func(m Monomial) bool { with, _ := m.Split(letters); return with == "" })
}

// Degree returns the highest exponent of v, and at least 0.
func (p Poly) Degree(v Var) int {
	degree := 0
	for _, t := range p {
		degree = max(degree, t.Mono.Degree(v))
	}
	return degree
}

// Vars returns the variables of p that have one of these letters, rising.
func (p Poly) Vars(letters string) []Var {
	var vars []Var
	for _, t := range p {
		with, _ := t.Mono.Split(letters)
		for v := range with.Powers() {
			vars = append(vars, v)
		}
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// A Piece is a monomial with a polynomial for its coefficient.
type Piece struct {
	Mono Monomial
	Coef Poly
}

// Collect writes p as a polynomial in the variables with these letters, rising.
func (p Poly) Collect(letters string) []Piece {
	return p.CollectBy(func(v Var) bool { return strings.IndexByte(letters, v.Letter()) >= 0 })
}

// CollectBy writes p as a polynomial in the chosen variables, rising.
func (p Poly) CollectBy(chosen func(Var) bool) []Piece {
	var pieces []Piece
	index := map[Monomial]int{}
	for _, t := range p {
		var with Monomial
		for v, exponent := range t.Mono.Powers() {
			if chosen(v) {
				with += Power(v, exponent)
			}
		}
		i, ok := index[with]
		if !ok {
			i, index[with] = len(pieces), len(pieces)
			pieces = append(pieces, Piece{Mono: with})
		}
		pieces[i].Coef = append(pieces[i].Coef, Term{t.Coef, t.Mono.Times(with, -1)})
	}
	slices.SortFunc(pieces, func(a, b Piece) int { return compare(a.Mono, b.Mono) })
	return pieces
}

// String writes p as a plan holds it. Equal polynomials give equal strings.
func (p Poly) String() string {
	if len(p) == 0 {
		return "0"
	}
	var text strings.Builder
	for i, t := range p {
		coef, negative := strings.CutPrefix(t.Coef.RatString(), "-")
		switch {
		case negative && i == 0:
			text.WriteString("-")
		case negative:
			text.WriteString(" - ")
		case i > 0:
			text.WriteString(" + ")
		}
		switch {
		case t.Mono == "":
			text.WriteString(coef)
		case coef == "1":
			text.WriteString(t.Mono.String())
		default:
			text.WriteString(coef + "*" + t.Mono.String())
		}
	}
	return text.String()
}
