package plan

import (
	"math/big"
	"strconv"
	"strings"
)

// A Poly is a polynomial with rational coefficients, written out, such as
// "1 - 3/2*z0^2*e1". A symbol is a letter and an optional index.
type Poly string

// A Symbol is a variable of a Poly.
type Symbol struct {
	Letter byte
	Index  int
}

// A Power is a symbol raised to an integer.
type Power struct {
	Symbol
	Exponent int
}

// A Monomial is one term of a Poly.
type Monomial struct {
	Coef   *big.Rat
	Powers []Power
}

// Monomials reads p. Only the compiler writes polynomials, so it panics on
// one that is malformed.
func (p Poly) Monomials() []Monomial {
	var terms []Monomial
	negative := false
	for _, word := range strings.Fields(string(p)) {
		if word == "+" || word == "-" {
			negative = word == "-"
			continue
		}
		if word[0] == '-' {
			negative, word = true, word[1:]
		}
		m := readMonomial(word)
		if negative {
			m.Coef.Neg(m.Coef)
		}
		if m.Coef.Sign() != 0 {
			terms = append(terms, m)
		}
	}
	return terms
}

func readMonomial(word string) Monomial {
	m := Monomial{Coef: big.NewRat(1, 1)}
	for _, factor := range strings.Split(word, "*") {
		if factor[0] <= '9' {
			m.Coef = readRat(factor)
			continue
		}
		power := Power{Symbol: Symbol{Letter: factor[0]}, Exponent: 1}
		index, exponent, raised := strings.Cut(factor[1:], "^")
		if index != "" {
			power.Index = readInt(index)
		}
		if raised {
			power.Exponent = readInt(exponent)
		}
		m.Powers = append(m.Powers, power)
	}
	return m
}

func readRat(text string) *big.Rat {
	r, ok := new(big.Rat).SetString(text)
	if !ok {
		panic("plan: malformed number " + text)
	}
	return r
}

func readInt(text string) int {
	i, err := strconv.Atoi(text)
	if err != nil {
		panic("plan: malformed integer " + text)
	}
	return i
}

// At returns the value of a polynomial whose only symbol is n.
func (p Poly) At(n int) *big.Rat { return Size{N: n, Elements: n}.Value(p.Monomials()) }

// Value returns that of a polynomial in the sizes.
func (s Size) Value(terms []Monomial) *big.Rat {
	var whole, value, at big.Int // whole terms are added apart, which spares them a gcd
	sum := new(big.Rat)
	for _, m := range terms {
		value.Set(m.Coef.Num())
		for _, power := range m.Powers {
			n := s.Elements
			switch power.Letter {
			case 'm':
				n = s.N
			case 'd':
				n = s.Domains[power.Index]
			}
			value.Mul(&value, at.Exp(at.SetInt64(int64(n)), big.NewInt(int64(power.Exponent)), nil))
		}
		if m.Coef.IsInt() {
			whole.Add(&whole, &value)
		} else {
			sum.Add(sum, new(big.Rat).SetFrac(&value, m.Coef.Denom()))
		}
	}
	if sum.Sign() == 0 {
		return sum.SetInt(&whole)
	}
	return sum.Add(sum, new(big.Rat).SetInt(&whole))
}

// Rat returns the value of a polynomial without symbols.
func (p Poly) Rat() *big.Rat { return p.At(0) }

// Ints reads integers separated by spaces. Long tables are printed so, since
// the Go compiler is slow on large composite literals. With hundreds of calls inlined, it would take minutes.
//
//go:noinline
func Ints(text string) []int {
	words := strings.Fields(text)
	ints := make([]int, len(words))
	for i, word := range words {
		ints[i] = readInt(word)
	}
	return ints
}
