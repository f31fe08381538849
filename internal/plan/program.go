// Package plan is the contract between the compiler and the runtime: the
// passes build a Program, the backend prints it as Go, and the runtime runs
// it. Output folders carry a copy, so it imports the standard library alone.
package plan

import "math/big"

// Version1 exists while the runtime reads plans as they are printed today.
// Generated code names it, so that a mismatch fails to compile.
const Version1 = true

// Kind is the smallest set of numbers that holds every weight of a theory.
type Kind uint8

// The kinds of number.
const (
	Integer Kind = iota
	Rational
	Real
)

// A Program says how to compute everything that one input file asks for.
type Program struct {
	Name         string // the input file's base name, without its extension
	Fingerprint  string // a hash of what is computed and how
	Kind         Kind
	Constants    int // the least n allowed
	Below        int // if not 0, the least n that a large modulus does not allow
	Domain       int // the default n, if HasDomain
	HasDomain    bool
	Queries      []string
	Distribution []string

	AllOrders bool   // every goal is multiplied by n!
	RootOrder int    // the order of the root of unity w, if above 2
	Exponents []Poly // the symbol e<i> is e raised to Exponents[i]
	Bases     []Poly // pairwise coprime integers: see Term.Divisor
	Avoid     []Poly // integers that no prime may divide

	Value  []Term
	Shares [][]Term // for each query, the value of the file and the query
	Table  []Term   // the distribution
	Sums   []Sum
}

// A Term is one case of a goal: a coefficient times a product of sums.
type Term struct {
	When    []Test // on n alone; elsewhere the term is 0
	Coef    Poly
	Parts   []Part
	Divisor []Poly // the term is an integer times Π Bases[i]^⌈Divisor[i](n)⌉
}

// A Part names one reading of a sum.
type Part struct{ Sum, Reading int }

// A Sum is the weighted count of one universal sentence, kept apart by the
// values of its statistics: integer combinations of predicate sizes.
type Sum struct {
	Note       string `plan:"comment" json:"-"`
	Statistics int
	Readings   [][]Test // each adds up the structures that pass its tests
	Rows       []int    // the statistics that a distribution does not add up
	Envelope   Envelope
	Methods    []Method // each gives the same result; the cheapest at n is used
}

// Rel is the comparison of a Test.
type Rel uint8

// The comparisons.
const (
	Equal Rel = iota
	AtMost
	AtLeast
	Congruent
)

// Holds reports whether two numbers with the given difference compare so.
func (r Rel) Holds(difference, modulus *big.Rat) bool {
	switch r {
	case AtMost:
		return difference.Sign() <= 0
	case AtLeast:
		return difference.Sign() >= 0
	case Congruent:
		return new(big.Rat).Quo(difference, modulus).IsInt()
	default:
		return difference.Sign() == 0
	}
}

// NoStatistic stands for the number 0 in a test on n alone.
const NoStatistic = -1

// A Test compares a statistic with a polynomial in n.
type Test struct {
	Statistic int
	Rel       Rel
	Right     Poly
	Modulus   Poly // a positive rational, under Congruent
	Negated   bool
}

// An Envelope bounds a sum's absolute value. Its polynomials have positive
// coefficients, in the counters u<i> and the statistics z<i>; at any positive
// point, the product of the cells' polynomials over elements and of the
// largest pair polynomial over pairs is a bound.
type Envelope struct {
	Sorts     []int  // as in Method
	Cells     []Poly // for each sort
	Pairs     []Poly
	Near      []Poly // these replace Pairs on at most NearPairs·n pairs
	NearPairs int
	Factors   []Factor
}

// A Factor is Base raised to an integer-valued polynomial in n.
type Factor struct{ Base, Exponent Poly }

// A Method is one way to compute a sum. Exactly one of its kernels is set.
type Method struct {
	Note        string `plan:"comment" json:"-"`
	Name        string `json:"-"` // the kernel, a colon and its cost
	From, Below int    // it serves From ≤ n < Below, where 0 is no upper end

	Statistics int    // those of the sum, and then the encoding's own
	Tests      []Test // the encoding's own, applied to every reading
	Markers    []Marker
	Sorts      []int // the sizes of the sets of named elements; the others form a last sort
	Groups     []Group

	Factors  []Factor // multiply the kernel's result
	Choices  []int    // C(n, k) divides it, for each k here
	Inverses []Poly   // the symbol q<i> is 1/Inverses[i]
	Weights  []Poly   // the kernel's constants, in the order of Weight

	Cells   *Cells
	Sweep   *Sweep
	Moments *Moments
}

// A Marker is the symbol z<Statistic>. Its power j in the result stands for the
// value Offset(n) + Stride·j of the statistic, which lies in Low(n) … High(n).
type Marker struct {
	Statistic         int
	Offset, Low, High Poly
	Stride            int
}

// A Group is a set of cells whose total size the kernel is told. Each of its
// elements adds Tally to the statistics that have no marker.
type Group struct {
	Sort  int
	Tally []int
}

// A Weight is an index into Method.Weights.
type Weight = int

// The first two weights of every method.
const (
	Zero Weight = iota
	One
)
