package poly

import (
	"cmp"
	"encoding/binary"
	"iter"
	"math"
	"strconv"
	"strings"

	"github.com/c2gen/c2gen/internal/form/limit"
)

// A Var is a variable: a letter and an index.
type Var uint32

const indexBits = 24

// NewVar returns the variable that is printed as the letter and the index.
func NewVar(letter byte, index int) Var { return Var(letter)<<indexBits | Var(index) }

// Letter returns the variable's letter.
func (v Var) Letter() byte { return byte(v >> indexBits) }

// Index returns the variable's index.
func (v Var) Index() int { return int(v & (1<<indexBits - 1)) }

// The variables that need no index.
const (
	N     = Var('n') << indexBits // the number of elements
	Given = Var('m') << indexBits // what -n gives, where domains are named
	Root  = Var('w') << indexBits // a root of unity
)

func (v Var) String() string {
	if v == N || v == Given || v == Root {
		return string(v.Letter())
	}
	return string(v.Letter()) + strconv.Itoa(v.Index())
}

// A Monomial is a product of integer powers of variables, packed so that it
// can be a map key. The empty Monomial is 1.
type Monomial string

const powerBytes = 8

// Power returns v^exponent.
func Power(v Var, exponent int) Monomial {
	return Monomial(appendPower(nil, v, int64(exponent)))
}

func appendPower(packed []byte, v Var, exponent int64) []byte {
	if exponent == 0 {
		return packed
	}
	limit.Check("the degree of a weight", max(exponent, -exponent), math.MaxInt32)
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(packed, uint32(v)), uint32(int32(exponent)))
}

// first returns the least variable of m and its exponent. Where m is 1, the
// variable lies above all others.
func (m Monomial) first() (Var, int) {
	if m == "" {
		return math.MaxUint32, 0
	}
	power := binary.BigEndian.Uint64([]byte(m[:powerBytes]))
	return Var(power >> 32), int(int32(power))
}

// Powers yields the variables of m, rising, with their exponents.
func (m Monomial) Powers() iter.Seq2[Var, int] {
	return func(yield func(Var, int) bool) {
		for rest := m; rest != "" && yield(rest.first()); rest = rest[powerBytes:] {
		}
	}
}

// Degree returns the exponent of v.
func (m Monomial) Degree(v Var) int {
	for u, exponent := range m.Powers() {
		if u == v {
			return exponent
		}
	}
	return 0
}

// Total returns the sum of the exponents of the variables with these letters.
func (m Monomial) Total(letters string) int {
	total := 0
	for v, exponent := range m.Powers() {
		if strings.IndexByte(letters, v.Letter()) >= 0 {
			total += exponent
		}
	}
	return total
}

// Times returns m·other^times.
func (m Monomial) Times(other Monomial, times int) Monomial {
	if other == "" {
		return m
	}
	packed := make([]byte, 0, len(m)+len(other))
	for v, each := range other.Powers() {
		exponent := int64(each) * int64(times)
		for ; m != ""; m = m[powerBytes:] {
			u, own := m.first()
			if u > v {
				break
			}
			if u == v {
				exponent += int64(own)
			} else {
				packed = append(packed, m[:powerBytes]...)
			}
		}
		packed = appendPower(packed, v, exponent)
	}
	return Monomial(append(packed, m...))
}

// Split returns the part of m in the variables with these letters, and the rest.
func (m Monomial) Split(letters string) (with, without Monomial) {
	for ; m != ""; m = m[powerBytes:] {
		if strings.IndexByte(letters, m[0]) >= 0 {
			with += m[:powerBytes]
		} else {
			without += m[:powerBytes]
		}
	}
	return with, without
}

// Rename gives each variable the letter that stands in to where its own stands in from.
func (m Monomial) Rename(from, to string) Monomial {
	var renamed Monomial
	for v, exponent := range m.Powers() {
		if i := strings.IndexByte(from, v.Letter()); i >= 0 {
			v = NewVar(to[i], v.Index())
		}
		renamed = renamed.Times(Power(v, exponent), 1)
	}
	return renamed
}

// Divides reports whether no exponent of m exceeds that of other.
func (m Monomial) Divides(other Monomial) bool {
	for v, exponent := range m.Powers() {
		if exponent > other.Degree(v) {
			return false
		}
	}
	return true
}

// compare is the lexicographic order, which multiplication preserves.
func compare(a, b Monomial) int {
	for ; a != "" || b != ""; a, b = a[powerBytes:], b[powerBytes:] {
		u, e := a.first()
		v, f := b.first()
		switch {
		case u < v:
			return e
		case u > v:
			return -f
		case e != f:
			return cmp.Compare(e, f)
		}
	}
	return 0
}

func (m Monomial) String() string {
	var factors []string
	for v, exponent := range m.Powers() {
		if exponent == 1 {
			factors = append(factors, v.String())
		} else {
			factors = append(factors, v.String()+"^"+strconv.Itoa(exponent))
		}
	}
	return strings.Join(factors, "*")
}
