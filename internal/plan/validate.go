package plan

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
)

// Validate fails unless a program that was read from outside is well formed: every
// polynomial can be read, and every index, length and count lies within its range.
func Validate(p *Program) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	const term = `\d+(/0*[1-9]\d*)?|(\d+(/0*[1-9]\d*)?\*)?[a-z]\d{0,7}(\^-?\d{1,9})?(\*[a-z]\d{0,7}(\^-?\d{1,9})?)*`
	v := validator{domains: len(p.Domains), syntax: regexp.MustCompile(`^-?(` + term + `)( [-+] (` + term + `))*$`)}
	v.program(p)
	return nil
}

const mostCount = 1 << 30

// A validator panics at the first fault.
type validator struct {
	syntax  *regexp.Regexp
	domains int
}

func within(what string, low, high int, values ...int) {
	for _, x := range values {
		if x < low || x > high {
			panic(fmt.Sprintf("%s is %d, outside %d..%d", what, x, low, high))
		}
	}
}

func indexes[T any](what string, list []T, values ...int) { within(what, 0, len(list)-1, values...) }

func hasLength[T any](what string, length int, lists ...[]T) {
	for _, list := range lists {
		within("the length of "+what, length, length, len(list))
	}
}

// symbols holds, by letter, how many symbols a polynomial may use.
type symbols map[byte]int

func (v validator) polys(allowed symbols, polys ...Poly) {
	const mostDegreeInN = 1000
	for _, p := range polys {
		if !v.syntax.MatchString(string(p)) {
			panic(fmt.Sprintf("%.40q is no polynomial", p))
		}
		for _, m := range p.Monomials() {
			for _, power := range m.Powers {
				within("the index of a symbol "+string(power.Letter), 0, allowed[power.Letter]-1, power.Index)
				if allowed['n'] > 0 {
					within("a power of n", 0, mostDegreeInN, power.Exponent)
				}
			}
		}
	}
}

func (v validator) inN(polys ...Poly) {
	v.polys(symbols{'n': 1, 'm': min(v.domains, 1), 'd': v.domains}, polys...)
}

func (v validator) positive(polys ...Poly) {
	v.polys(nil, polys...)
	for _, p := range polys {
		within("the sign of a divisor", 1, 1, p.Rat().Sign())
	}
}

func (v validator) program(p *Program) {
	within("the set of numbers", 0, int(Real), int(p.Numbers))
	within("a size", 0, mostCount, p.Constants, p.Below, p.RootOrder)
	hasLength("the queries", len(p.Queries), p.QueryValues)
	v.polys(nil, p.Exponents...)
	v.positive(slices.Concat(p.Bases, p.Avoid)...)
	for _, g := range p.Generators {
		v.polys(nil, g.Exponent)
		hasLength("the powers of a generator", len(p.Exponents), g.Powers)
		within("a power of a generator", -mostCount, mostCount, g.Powers...)
	}
	p.validateEvidence()
	terms := slices.Concat(p.Value, p.Table, p.Observed, slices.Concat(p.QueryValues...))
	for _, share := range p.Shares {
		terms = append(terms, share.Terms...)
	}
	for _, t := range terms {
		v.tests(t.When, NoStatistic, NoStatistic)
		v.polys(symbols{'e': len(p.Exponents)}, t.Coef)
		hasLength("a divisor", len(p.Bases)+2*len(p.Generators), t.Divisor)
		v.inN(t.Divisor...)
		v.inN(cmp.Or(t.Ways, "1"))
		p.hasParts(t.Parts)
	}
	for _, s := range p.Sums {
		v.tests(slices.Concat(s.Readings...), 0, s.Statistics-1)
		within("a statistic", 0, s.Statistics-1, s.Columns...)
		within("the number of proxies", 0, len(s.Readings), len(s.Proxies))
		p.hasParts(s.Proxies)
		if e := s.Bound; p.Numbers != Real || p.Generators != nil {
			v.sorts(p, e.Sorts, e.Sizes)
			pairs := slices.Concat(e.Pairs, e.Near)
			for _, block := range e.Blocks {
				v.inN(block.Count)
				pairs = append(pairs, block.Pairs...)
			}
			within("a count of pairs", 0, mostCount, e.NearPairs)
			hasLength("a bound", len(e.Sorts)+1, e.Cells)
			v.polys(symbols{'e': len(p.Exponents), 'a': 1, 'u': mostCount, 'z': s.Statistics}, slices.Concat(e.Cells, pairs)...)
			v.factors(symbols{'e': len(p.Exponents), 'z': s.Statistics}, e.Factors)
		}
		within("the number of methods", 1, mostCount, len(s.Methods))
		for i := range s.Methods {
			within("the number of statistics", s.Statistics, 1<<16, s.Methods[i].Statistics)
			v.method(p, &s.Methods[i], len(s.Proxies))
		}
	}
}

func (p *Program) hasParts(parts []Part) {
	for _, part := range parts {
		indexes("a sum", p.Sums, part.Sum)
		indexes("a reading", p.Sums[part.Sum].Readings, part.Reading)
	}
}

func (v validator) sorts(p *Program, sorts []int, sizes []Poly) {
	within("a size", 0, p.Constants+len(p.Marginals)*Copies, sorts...)
	hasLength("the sizes of the sorts", min(len(sizes), 1)*len(sorts), sizes)
	v.inN(sizes...)
}

func (v validator) tests(tests []Test, least, most int) {
	for _, t := range tests {
		within("a statistic", least, most, t.Statistic)
		within("a comparison", 0, int(Congruent), int(t.Rel))
		v.inN(t.Right)
		if t.Rel == Congruent {
			v.positive(t.Modulus)
		}
	}
}

func (v validator) factors(allowed symbols, factors []Factor) {
	for _, f := range factors {
		v.polys(allowed, f.Base)
		v.inN(f.Exponent)
	}
}

func (v validator) method(p *Program, m *Method, proxies int) {
	v.tests(m.Tests, 0, m.Statistics-1)
	if m.Observables != nil {
		hasLength("the observables", proxies, m.Observables)
		if m.Peaks == nil && (m.Cells == nil || m.Cells.Sides || len(m.Cells.Nodes) == 0) {
			panic("a kernel has observables that it cannot give")
		}
	}
	v.sorts(p, m.Sorts, m.Sizes)
	within("a choice", 0, m.From, m.Choices...)
	for _, marker := range slices.Concat(m.Markers, m.Carried) {
		within("a statistic", 0, m.Statistics-1, marker.Statistic)
		within("a stride", 1, mostCount, marker.Stride)
		v.inN(marker.Offset, marker.Low, marker.High)
	}
	for _, d := range m.Derived {
		within("a statistic", 0, m.Statistics-1, d.Statistic)
		hasLength("a derived statistic", m.Statistics, d.Of)
		within("a divisor", 1, mostCount, d.Divisor)
		v.inN(d.Offset)
	}
	for _, g := range m.Groups {
		within("a sort", 0, len(m.Sorts), g.Sort)
		hasLength("a tally", min(len(m.Groups[0].Tally), 1)*m.Statistics, g.Tally)
	}
	allowed := symbols{'e': len(p.Exponents), 'w': p.RootOrder, 'z': m.Statistics, 'q': len(m.Inverses)}
	v.factors(allowed, m.Factors)
	v.polys(allowed, m.Inverses...)
	kernels := 0
	if m.Cells != nil {
		kernels++
		m.validateCells()
	}
	if m.Residual != nil {
		kernels++
		m.validateResidual()
	}
	if m.Moments != nil {
		kernels, allowed['s'] = kernels+1, len(m.Moments.Kinds)
		m.validateMoments()
	}
	if m.Automaton != nil {
		kernels++
		m.validateAutomaton()
		v.polys(nil, m.Automaton.Recurrence...)
	}
	if m.Series != nil {
		kernels++
		v.series(m)
	}
	if m.Peaks != nil {
		kernels++
		m.validatePeaks()
	}
	if m.Torus != nil {
		kernels++
		v.torus(m)
	}
	if m.Network != nil {
		kernels++
		v.network(p, m)
	}
	if m.Graph != nil {
		kernels++
		v.graph(p, m)
	}
	if m.Elimination != nil {
		kernels++
		m.validateElimination()
	} else {
		hasLength("the sieves", 0, m.Sieves)
	}
	if m.Automaton == nil && m.Series == nil && m.Torus == nil {
		hasLength("the carried statistics", 0, m.Carried)
	}
	within("the number of a method's kernels", 1, 1, kernels)
	v.polys(allowed, m.Weights...)
	if !slices.Equal(m.Weights[:min(len(m.Weights), 2)], []Poly{"0", "1"}) {
		panic("the first weights are not 0 and 1")
	}
}

func (m *Method) hasWeights(weights ...Weight) { indexes("a weight", m.Weights, weights...) }

func (m *Method) hasMatrix(size int, matrix [][]Weight) {
	hasLength("a table", size, matrix)
	hasLength("a table", size, matrix...)
	m.hasWeights(slices.Concat(matrix...)...)
}

func (m *Method) validateCells() {
	groups := m.Groups
	if m.Cells.Sides {
		hasLength("the groups", 1, groups)
		groups = make([]Group, 2)
	}
	for i, n := range m.Cells.Nodes {
		within("the number of blocks", 1, mostCount, len(n.Blocks))
		m.hasMatrix(len(n.Blocks), n.Pairs)
		for _, b := range n.Blocks {
			indexes("a group", groups, b.Group)
			within("an inner node", 0, i, b.Inner)
			m.hasWeights(b.Weight, b.Self)
		}
		for _, s := range n.Satellites {
			hasLength("a table", len(n.Blocks), s.Pairs)
			m.hasWeights(append(s.Pairs, s.Weight)...)
		}
		if n.Unit != nil {
			hasLength("a table", n.Closing(), n.Unit)
			hasLength("a table", len(n.Blocks)+len(n.Satellites), n.Unit...)
		}
		if i == len(m.Cells.Nodes)-1 && !m.Cells.Sides {
			m.validateObservables(len(n.Blocks) + len(n.Satellites))
		}
	}
}

func (m *Method) validateMoments() {
	const mostOrder, mostDegree = 1 << 12, 1 << 20
	k := m.Moments
	m.hasMatrix(len(k.Kinds), k.Plain)
	m.hasWeights(k.Inputs...)
	within("the order of a recurrence", 0, mostOrder, k.Order)
	within("the slopes of a recurrence", 0, k.Order, k.Slopes)
	within("the length of the code", 0, len(k.Ops), k.Scratch, k.Length)
	for _, kind := range k.Kinds {
		indexes("a group", m.Groups, kind.Group)
		m.hasWeights(kind.Constant)
	}
	for _, a := range k.Axes {
		within("the rule of an axis", 0, int(Coefficient), int(a.Rule))
		within("a degree", 0, mostDegree, a.Degree)
		indexes("a kind", k.Kinds, a.Kind)
		m.hasWeights(a.Variance)
	}
	indexes("a kind", k.Kinds, k.Tapped...)
	for _, tap := range k.Taps {
		hasLength("the sizes of a tap", len(k.Tapped), tap.Sizes)
		within("the length of a tap", 0, mostOrder, tap.Length)
	}
	banks := []int{2 * len(k.Axes), len(k.Inputs), k.Order, k.Slopes, k.Scratch, k.TapRegisters()}
	for _, op := range k.Ops {
		within("an operation", 0, int(OpMulAdd), int(op.Code))
		hasLength("an operation", []int{OpCopy: 2, OpAdd: 3, OpMul: 3, OpMulAdd: 4}[op.Code], op.Args)
		for _, r := range op.Args {
			indexes("a bank", banks, int(r.Bank))
			within("a register", 0, banks[r.Bank]-1, r.Index)
		}
	}
}

func (m *Method) validateAutomaton() {
	k, entries := m.Automaton, len(m.Groups)+len(m.Carried)
	within("the number of states", 1, len(k.To)+1, k.States)
	within("a state", 0, k.States-1, slices.Concat(k.Finals, k.From, k.To, slices.Concat(k.Loops...))...)
	within("the order of a recurrence", 0, k.States, len(k.Recurrence), len(slices.Concat(k.Loops...)))
	hasLength("the moves", len(k.From), k.To, k.Weights, k.Added)
	m.hasWeights(k.Weights...)
	indexes("what a move adds", k.Adds, k.Added...)
	for _, adds := range k.Adds {
		hasLength("what a move adds", entries, adds)
		within("what a move adds", 0, mostCount, adds...)
		elements := 0
		for _, count := range adds[:len(m.Groups)] {
			elements += min(count, 2)
		}
		within("the elements of a move", 1, 1, elements)
	}
	for _, s := range k.Symmetries {
		hasLength("a symmetry", k.States, s.States)
		within("a state", 0, k.States-1, s.States...)
		for _, swap := range s.Swaps {
			within("an entry of a symmetry", 0, entries-1, swap[:]...)
		}
	}
}

func (v validator) series(m *Method) {
	k := m.Series
	hasLength("the carried statistics", 1, m.Carried)
	hasLength("the cells", len(k.Groups), k.Cells)
	indexes("a group", m.Groups, k.Groups...)
	hasLength("a table", len(k.Cells), k.Pairs)
	hasLength("a table", len(k.Cells), k.Pairs...)
	indexes("a polynomial", k.Polys, slices.Concat(k.Cells, slices.Concat(k.Pairs...))...)
	within("the order of a recurrence", 0, MostOrder, len(slices.Concat(k.Factors...)))
	m.hasWeights(slices.Concat(k.Factors...)...)
	for _, p := range k.Polys {
		m.hasWeights(p.Lead)
		within("a power of a marker", 0, mostCount, p.Shift)
		indexes("a factor", k.Factors, p.Factors...)
	}
	for _, outer := range k.Outer {
		indexes("a factor", k.Factors, outer.Factor)
		v.inN(outer.Exponent)
	}
}

func (m *Method) validateElimination() {
	k := m.Elimination
	hasLength("the groups", 1, m.Groups)
	within("the number of outer cells", 0, len(k.Cells)-1, k.Outer)
	m.hasWeights(k.Common)
	for i, c := range k.Cells {
		hasLength("the links", len(c.Later), c.Links)
		within("a linked cell", i+1, len(k.Cells)-1, c.Later...)
		m.hasWeights(append([]Weight{c.Weight, c.Scale, c.Self}, c.Links...)...)
	}
	within("the number of named elements", 0, 2*(1-min(len(m.Sieves), 1)), len(k.Named))
	for element, cells := range k.Named {
		for _, c := range cells {
			hasLength("a table", len(k.Cells), c.Pairs)
			hasLength("a table", element*len(k.Named[0]), c.Partners)
			m.hasWeights(slices.Concat([]Weight{c.Weight}, c.Pairs, c.Partners)...)
		}
	}
	for _, s := range m.Sieves {
		within("a statistic", 0, m.Statistics-1, s.Statistic)
		within("a tally", -mostCount, mostCount, s.Own, s.Others)
		indexes("a cell", k.Cells, s.Cell)
	}
}
