// Package plan is the contract between the compiler and the runtime: the
// passes build a Program, the backend prints it as Go, and the runtime runs
// it. Output folders carry a copy, so it imports the standard library alone.
//
// Checkpoints hold plans and jobs as JSON, so the names in the tags never change.
// A new field is tagged omitzero, which leaves earlier fingerprints as they are.
package plan

import (
	"math/big"
	"slices"
)

// Version2 exists while the runtime reads plans as they are printed today.
// Generated code names it, so that a mismatch fails to compile.
const Version2 = true

// Numbers is the smallest set of numbers that holds every weight of a theory.
type Numbers uint8

// The sets of numbers.
const (
	Integer Numbers = iota
	Rational
	Real
)

// A Program says how to compute everything that one input file asks for.
type Program struct {
	Name         string   `json:"Name"`        // the input file's base name, without its extension
	Fingerprint  string   `json:"Fingerprint"` // a hash of what is computed and how
	Numbers      Numbers  `json:"Kind"`
	Constants    int      `json:"Constants"` // the least n allowed
	Below        int      `json:"Below"`     // if not 0, the least n that a large modulus does not allow
	Domain       int      `json:"Domain"`    // the default n, if HasDomain
	HasDomain    bool     `json:"HasDomain"`
	Queries      []string `json:"Queries"`
	Distribution []string `json:"Distribution"`

	AllOrders bool   `json:"AllOrders"` // every goal is multiplied by n!
	RootOrder int    `json:"RootOrder"` // the order of the root of unity w, if above 2
	Exponents []Poly `json:"Exponents"` // the symbol e<i> is e raised to Exponents[i]
	Bases     []Poly `json:"Bases"`     // pairwise coprime integers: see Term.Divisor
	Avoid     []Poly `json:"Avoid"`     // integers that no prime may divide
	// Generators, if there are any, make each goal a polynomial in them with no negative coefficient.
	Generators []Generator `json:"Generators,omitzero"`

	Value       []Term   `json:"Value"`
	QueryValues [][]Term `json:"Shares"` // for each query, the value of the file and the query
	Table       []Term   `json:"Table"`  // the distribution
	Sums        []Sum    `json:"Sums"`

	// With named domains, the symbol n is the number of all elements, d<i> the size of a domain, and m what -n gives.
	Domains   []Domain `json:"Domains,omitzero"`
	Ordered   int      `json:"Ordered,omitzero"`   // the domain whose orders count
	ComparesN bool     `json:"ComparesN,omitzero"` // a comparison uses m
	// Spelt, unless it is nil, has for each domain the number of constants that are no elements to the sums: their atoms are those of other predicates.
	Spelt []int `json:"Spelt,omitzero"`

	Evidence     *Evidence  `json:"Evidence,omitzero"`
	HasMarginals bool       `json:"HasMarginals,omitzero"` // they are asked for, even if only of closed predicates
	Marginals    []Marginal `json:"Marginals,omitzero"`
	Expectations []string   `json:"Expectations,omitzero"`
	// Shares has a goal for each of some keys. The rows of Observed are the other keys.
	Shares   []Share `json:"AtomShares,omitzero"`
	Observed []Term  `json:"Observed,omitzero"`

	// Origin is a hash of the theory and the options, whatever plan they are given.
	Origin string `json:"-"`
	// Unstaged is the fingerprint of the same plan without stages, if it has any.
	Unstaged string `json:"-"`
	// File and BelowLine, like the lines of the sums, give a refusal its place.
	File      string `json:"-"`
	BelowLine int    `json:"-"`
	// Format1, where the compiler is at hand, plans the same theory under the rules of format 1.
	Format1 func() (*Program, error) `json:"-"`
}

// A Generator is e^Exponent. The symbol e<i> is the product of the generators, each raised to its Powers[i].
// After those for the bases, a term's Divisor has two entries for each: the least power of it, and minus the greatest.
type Generator struct {
	Exponent Poly  `json:"Exponent"`
	Powers   []int `json:"Powers"`
	// StandIn is the fraction that replaces it, in the copy of a program that is counted exactly.
	StandIn Poly `json:"-"`
}

// A Term is one case of a goal: a coefficient times a product of sums.
type Term struct {
	When    []Test `json:"When"` // on n alone; elsewhere the term is 0
	Coef    Poly   `json:"Coef"`
	Parts   []Part `json:"Parts"`
	Divisor []Poly `json:"Divisor"` // the term is an integer times Π Bases[i]^⌈Divisor[i](n)⌉
	// Ways, if there is one, is a further factor: a polynomial in the sizes, and a positive integer wherever the term counts.
	Ways Poly `json:"Ways,omitzero"`
}

// A Part names one reading of a sum.
type Part struct {
	Sum     int `json:"Sum"`
	Reading int `json:"Reading"`
}

// A Sum is the weighted count of one universal sentence, kept apart by the
// values of its statistics: integer combinations of predicate sizes.
type Sum struct {
	Note       string   `json:"-" plan:"opening"`
	States     string   `json:"-" plan:"opening"` // of its automaton, if it has one
	Line       int      `json:"-"`                // of its sentence in the input
	SizesLine  int      `json:"-"`                // of its first cardinality, if any
	Statistics int      `json:"Statistics"`
	Readings   [][]Test `json:"Readings"` // each adds up the structures that pass its tests
	// Proxies names, for each of the last readings, a reading of another sum that has its value. Only methods with observables give them.
	Proxies []Part   `json:"Proxies,omitzero"`
	Columns []int    `json:"Rows"` // the statistics that tell the rows of a distribution apart
	Bound   Bound    `json:"Envelope"`
	Methods []Method `json:"Methods"` // each gives the same result; the cheapest at n is used
}

// Observable returns the place of a reading among the proxies, or -1.
func (s *Sum) Observable(reading int) int { return max(reading-len(s.Readings)+len(s.Proxies), -1) }

// ProxyReading is the inverse of Observable.
func (s *Sum) ProxyReading(observable int) int { return len(s.Readings) - len(s.Proxies) + observable }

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
	Statistic int  `json:"Statistic"`
	Rel       Rel  `json:"Rel"`
	Right     Poly `json:"Right"`
	Modulus   Poly `json:"Modulus"` // a positive rational, under Congruent
	Negated   bool `json:"Negated"`
}

// A Bound bounds a sum's absolute value. Its polynomials have positive
// coefficients, in the counters u<i> and the statistics z<i>; at any positive
// point, the product of the cells' polynomials over elements and of the
// largest pair polynomial over pairs is a bound. The symbol a0 marks the edges of a forest, of which there are n at most.
type Bound struct {
	Sorts     []int    `json:"Sorts"` // as in Method
	Cells     []Poly   `json:"Cells"` // for each sort
	Pairs     []Poly   `json:"Pairs"`
	Near      []Poly   `json:"Near"` // these replace Pairs on at most NearPairs·n pairs
	NearPairs int      `json:"NearPairs"`
	Factors   []Factor `json:"Factors"`

	Sizes  []Poly      `json:"Sizes,omitzero"`  // as in Method
	Blocks []PairBlock `json:"Blocks,omitzero"` // if there are any, they share the pairs out, in place of Pairs and Near
}

// A PairBlock is so many pairs, each bounded by one of some polynomials.
type PairBlock struct {
	Count Poly   `json:"Count"`
	Pairs []Poly `json:"Pairs"`
}

// A Factor is Base raised to an integer-valued polynomial in n.
type Factor struct {
	Base     Poly `json:"Base"`
	Exponent Poly `json:"Exponent"`
}

// A Method is one way to compute a sum. Exactly one of its kernels is set.
type Method struct {
	Note  string `json:"-" plan:"opening"`
	Name  string `json:"-"`    // the kernel, a colon and its cost
	From  int    `json:"From"` // it serves From ≤ n < Below, where 0 is no upper end
	Below int    `json:"Below"`

	Statistics int      `json:"Statistics"` // those of the sum, and then the encoding's own
	Tests      []Test   `json:"Tests"`      // the encoding's own, applied to every reading
	Markers    []Marker `json:"Markers"`
	Sorts      []int    `json:"Sorts"` // the sizes of the sets of named elements; the others form a last sort
	Groups     []Group  `json:"Groups"`
	// Sizes, where those of the domains have a say, gives the sizes of the sorts in place of Sorts, which then holds zeros.
	Sizes []Poly `json:"Sizes,omitzero"`
	// Leading says that the table lets the ordered domain come before all others, and not among them.
	Leading bool `json:"Leading,omitzero"`
	// Carried lists the statistics whose wanted powers the kernel is told, after the sizes of the groups.
	Carried []Marker  `json:"Carried,omitzero"`
	Derived []Derived `json:"Derived,omitzero"`
	Sieves  []Sieve   `json:"Sieves,omitzero"`

	Factors  []Factor `json:"Factors"`  // multiply the kernel's result
	Choices  []int    `json:"Choices"`  // C(n, k) divides it, for each k here
	Inverses []Poly   `json:"Inverses"` // the symbol q<i> is 1/Inverses[i]
	Weights  []Poly   `json:"Weights"`  // the kernel's constants, in the order of Weight

	Cells    *Cells    `json:"Cells"`
	Residual *Residual `json:"Sweep"`
	Moments  *Moments  `json:"Moments"`

	Automaton   *Automaton   `json:"Automaton,omitzero"`
	Series      *Series      `json:"Series,omitzero"`
	Elimination *Elimination `json:"Elimination,omitzero"`
	Peaks       *Peaks       `json:"Peaks,omitzero"`
	Torus       *Torus       `json:"Torus,omitzero"`
	Network     *Network     `json:"Network,omitzero"`
	Graph       *Graph       `json:"Graph,omitzero"`

	Observables []Observable `json:"Observables,omitzero"` // one for each of the sum's proxies, if it gives those
}

// A Marker is the symbol z<Statistic>. Its power j in the result stands for the
// value Offset(n) + Stride·j of the statistic, which lies in Low(n) … High(n).
type Marker struct {
	Statistic int  `json:"Statistic"`
	Offset    Poly `json:"Offset"`
	Low       Poly `json:"Low"`
	High      Poly `json:"High"`
	Stride    int  `json:"Stride"`
}

// A Derived statistic needs no marker: it is (Offset(n) + Σ Of[i]·statistic i) / Divisor, over others that are not derived.
type Derived struct {
	Statistic int   `json:"Statistic"`
	Of        []int `json:"Of"`
	Offset    Poly  `json:"Offset"`
	Divisor   int   `json:"Divisor"`
}

// A Group is a set of cells whose total size the kernel is told. Each of its
// elements adds Tally to the statistics that have no marker.
type Group struct {
	Sort  int   `json:"Sort"`
	Tally []int `json:"Tally"`
}

// A Weight is an index into Method.Weights.
type Weight = int

// The first two weights of every method.
const (
	Zero Weight = iota
	One
)

// Weights lets generated code give a Weight by its value.
type Weights []Poly

// At returns the place of a value in the list. Like Ints, it and Row are not to be inlined.
//
//go:noinline
func (w Weights) At(value Poly) Weight { return slices.Index(w, value) }

// Row returns the places of several values.
//
//go:noinline
func (w Weights) Row(values ...Poly) []Weight {
	row := make([]Weight, len(values))
	for i, value := range values {
		row[i] = w.At(value)
	}
	return row
}

// Kernel returns the name of a method's kernel.
func (m *Method) Kernel() string {
	switch {
	case m.Residual != nil:
		return "residual"
	case m.Moments != nil:
		return "moments"
	case m.Automaton != nil:
		return "automaton"
	case m.Series != nil:
		return "series"
	case m.Elimination != nil:
		return "elimination"
	case m.Peaks != nil:
		return "peaks"
	case m.Torus != nil:
		return "torus"
	case m.Network != nil:
		return "network"
	case m.Graph != nil:
		return "graph"
	}
	return "cells"
}

// Searches reports whether a method's kernel must find its states before it runs.
func (m *Method) Searches() bool {
	return m.Residual != nil || m.Automaton != nil && len(m.Groups)+len(m.Carried) > 1 || m.Inner() != nil && m.Inner().Searches()
}

// Prunes reports whether a method's kernel skips negligible terms, and so serves floats alone.
func (m *Method) Prunes() bool { return m.Peaks != nil || m.Torus != nil }

// Kernels returns the names of the kernels that any of a program's methods has.
func (p *Program) Kernels() (names []string) {
	for _, sum := range p.Sums {
		for i := range sum.Methods {
			names = append(names, sum.Methods[i].Kernel())
			if inner := sum.Methods[i].Inner(); inner != nil {
				names = append(names, inner.Kernel())
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
