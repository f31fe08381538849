// Package engine carries out a plan.Job: it computes the units, adds them up, and
// turns their sum into results. It chooses nothing.
package engine

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
	"github.com/c2gen/c2gen/runtime/internal/modular"
	"github.com/c2gen/c2gen/runtime/internal/number"
)

// A Request says what to compute.
type Request struct {
	From, To     int // the domain sizes, both included
	Queries      bool
	Distribution bool
	Marginals    bool         // and expectations
	Digits       int          // 0 asks for exact numbers, and for 15 digits where a weight is irrational
	Path         modular.Path // the arithmetic path
	Memory       int64        // the bytes that a job may hold
	Threads      int
	Stored       bool    // the units go to a checkpoint, where shards may share them
	EstimateOnly bool    // the jobs will not be run, so spend little on planning them
	Sampling     float64 // the seconds that the estimate of a job may spend on samples of searches
}

// A Result holds the answers at one domain size. Where Count is zero, no
// probability is defined, and the lists of those are empty.
type Result struct {
	N            int
	Count        number.Number
	Queries      []number.Number // in the order of the program's queries
	Distribution []Row           // rising by size

	Domains      []int           // their sizes, if they are named
	Expectations []number.Number // in the order of the program's
	Marginals    []Marginal
}

// A Row is one entry of a distribution.
type Row struct {
	Sizes               []int // in the order of the program's distribution
	Weight, Probability number.Number
}

// DefaultDigits is the length of a decimal, unless another is asked for.
const DefaultDigits = 15

// A Problem holds what all jobs of one request share. Only planning changes it.
type Problem struct {
	*plan.Program
	Request     Request
	StandIns    []plan.Poly   // for the generators, if this is the exact copy of a problem with irrational weights
	goals       [][]plan.Term // the value, then what is asked for of the queries, the shares, the observed rows and the distribution
	firstShare  int           // among the goals
	observed    int           // the goal of those rows, or -1
	bases       []*big.Int
	avoid       []*big.Int
	denominator *big.Int // of the powers of e

	polys     map[plan.Poly][]plan.Monomial
	constants map[*plan.Method]*kernel.Constants
	bounds    map[int]*sumBound
}

// NewProblem reads what a request needs of a program.
func NewProblem(program *plan.Program, r Request) *Problem {
	if program.Numbers == plan.Real && r.Digits == 0 {
		r.Digits = DefaultDigits
	}
	p := &Problem{
		Program: program, Request: r, goals: [][]plan.Term{program.Value}, denominator: big.NewInt(1),
		polys: map[plan.Poly][]plan.Monomial{}, constants: map[*plan.Method]*kernel.Constants{}, bounds: map[int]*sumBound{},
	}
	if r.Queries {
		p.goals = append(p.goals, p.QueryValues...)
	}
	p.firstShare, p.observed = len(p.goals), -1
	for i := 0; r.Marginals && i < len(p.Shares); i++ {
		p.goals = append(p.goals, p.Shares[i].Terms)
	}
	if r.Marginals && p.Observed != nil {
		p.observed, p.goals = len(p.goals), append(p.goals, p.Observed)
	}
	if r.Distribution && len(p.Distribution) > 0 {
		p.goals = append(p.goals, p.Table)
		p.goals[0] = p.Table // its rows add up to the value
	}
	for _, base := range p.Bases {
		p.bases = append(p.bases, base.Rat().Num())
	}
	for _, number := range p.Avoid {
		p.avoid = append(p.avoid, number.Rat().Num())
	}
	for _, exponent := range p.Exponents {
		p.denominator = plan.CommonDenominator(p.denominator, exponent.Rat())
	}
	return p
}

// Goals counts the value, and the other goals that are asked for.
func (p *Problem) Goals() int { return len(p.goals) }

// isTable reports whether a goal is the distribution.
func (p *Problem) isTable(goal int) bool {
	return p.Request.Distribution && len(p.Distribution) > 0 && goal == len(p.goals)-1
}

// at returns the value of a polynomial in n.
func (p *Problem) at(poly plan.Poly, n int) *big.Rat {
	terms, ok := p.polys[poly]
	if !ok {
		terms = poly.Monomials()
		p.polys[poly] = terms
	}
	return p.SizeAt(n).Value(terms)
}

// Largest returns the most elements that there are at some sizes.
func (p *Problem) Largest(from, to int) int {
	return max(p.SizeAt(from).Elements, p.SizeAt(to).Elements)
}

// sortSizes returns those of all sorts, given the lists of a method or a bound.
func (p *Problem) sortSizes(sorts []int, sizes []plan.Poly, n int) []int {
	sorts = slices.Clone(sorts)
	for i, size := range sizes {
		sorts[i] = int(floor(p.at(size, n)))
	}
	return append(sorts, p.SizeAt(n).Elements-kernel.Total(sorts))
}

// ordering returns the size of the domain whose orders count, and how many of its elements may be told apart.
func (p *Problem) ordering(n int) (size, placed int) {
	for _, m := range p.Marginals {
		placed = max(placed, len(m.Domains))
	}
	size = p.SizeAt(n).Of(p.Ordered)
	return size, min(size, placed+p.NamedIn(p.Ordered))
}

func (p *Problem) constantsOf(m *plan.Method) *kernel.Constants {
	if p.constants[m] == nil {
		p.constants[m] = kernel.ReadConstants(m)
	}
	return p.constants[m]
}

// Needs says what the goals need at consecutive sizes, whichever way it is computed.
type Needs struct {
	*Problem
	From, To  int
	Most      int         // the elements, where they are most
	Demands   [][]Demand  // for each sum
	Proxies   []plan.Part // the readings that stand in for others
	Bits      float64     // that residues must hold
	Digits    float64     // about how many the largest exact value has
	AllDigits float64     // the same, of all values together

	terms   [][][]*plan.Term // by n and by goal, those that are not 0 for their tests on n
	scales  [][]scale
	proxyOf map[plan.Part]plan.Part
}

// A Demand lists the readings of a sum that are needed at one n.
type Demand struct {
	N        int
	readings []int
}

// Needs looks at the sizes from … to.
func (p *Problem) Needs(ctx context.Context, from, to int, proxies ...plan.Part) *Needs {
	needs := &Needs{Problem: p, From: from, To: to, Most: p.Largest(from, to), Demands: make([][]Demand, len(p.Sums)), Proxies: proxies, proxyOf: map[plan.Part]plan.Part{}}
	p.admitMarginals(from, to)
	for _, proxy := range proxies {
		sum := &p.Sums[proxy.Sum]
		needs.proxyOf[sum.Proxies[sum.Observable(proxy.Reading)]] = proxy
	}
	for n := from; n <= to; n++ {
		kernel.Check(ctx)
		needs.addSize(n)
	}
	return needs
}

func (s *Needs) addSize(n int) {
	var terms [][]*plan.Term
	var scales []scale
	bounds := map[plan.Part]float64{}
	for index, goal := range s.goals {
		var active []*plan.Term
		for i := range goal {
			if s.filter(goal[i].When, n).passes(nil) {
				active = append(active, &goal[i])
				for _, part := range goal[i].Parts {
					s.demand(s.source(part), n)
				}
			}
		}
		terms = append(terms, active)
		if s.Numbers != plan.Real {
			sc := s.scaleOf(active, n, bounds)
			if index == s.observed { // a row may add up one for each pair
				sc.bits += 2 * math.Log2(float64(s.SizeAt(n).Elements)+1)
			}
			scales, s.Bits, s.Digits = append(scales, sc), max(s.Bits, sc.bits), max(s.Digits, sc.digits)
			s.AllDigits += sc.digits
		}
	}
	s.terms, s.scales = append(s.terms, terms), append(s.scales, scales)
}

// source returns the reading that is computed for a part.
func (s *Needs) source(part plan.Part) plan.Part {
	proxy, ok := s.proxyOf[part]
	if ok {
		return proxy
	}
	return part
}

func (s *Needs) demand(part plan.Part, n int) {
	demands := s.Demands[part.Sum]
	if len(demands) == 0 || demands[len(demands)-1].N != n {
		demands = append(demands, Demand{N: n})
	}
	if last := &demands[len(demands)-1]; !slices.Contains(last.readings, part.Reading) {
		last.readings = append(last.readings, part.Reading)
	}
	s.Demands[part.Sum] = demands
}

// Blame runs work, and gives a line of the input to any refusal that has none.
func (p *Problem) Blame(line int, work func()) error {
	err := kernel.Catch(work)
	if refusal := plan.AsRefusal(err); refusal != nil && refusal.Line == 0 {
		refusal.File, refusal.Line = p.File, line
	}
	return err
}
