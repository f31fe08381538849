package kernel

import (
	"context"
	"maps"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/c2gen/c2gen/internal/plan"
)

// A Formula is a plan.Poly, read once, as integer terms over one denominator.
type Formula struct {
	terms []plan.Monomial
	scale *big.Rat
}

// Read prepares a polynomial for evaluation.
func Read(p plan.Poly) Formula {
	terms, denominator := p.Monomials(), big.NewInt(1)
	for _, t := range terms {
		denominator = plan.CommonDenominator(denominator, t.Coef)
	}
	for _, t := range terms {
		t.Coef.Mul(t.Coef, new(big.Rat).SetInt(denominator))
	}
	return Formula{terms, new(big.Rat).SetFrac(big.NewInt(1), denominator)}
}

func (p Formula) mentions(letter byte) bool {
	for _, t := range p.terms {
		for _, power := range t.Powers {
			if power.Letter == letter {
				return true
			}
		}
	}
	return false
}

// Cost returns about the products that one evaluation takes.
func (p Formula) Cost() float64 {
	const inverse = 80
	cost := 0.0
	for _, t := range p.terms {
		cost += 2
		for _, power := range t.Powers {
			cost += 1 + powCost(max(power.Exponent, -power.Exponent))
		}
	}
	if !p.scale.IsInt() {
		cost += inverse
	}
	return cost
}

// Constants are the inverses and weights of a method, read once.
type Constants struct {
	inverses, weights []Formula
	texts             []plan.Poly  // of the weights
	inner             *Constants   // of its inner method
	kept              atomic.Value // what a kernel last made of them
}

// ReadConstants prepares those of a method.
func ReadConstants(m *plan.Method) *Constants {
	c := &Constants{texts: m.Weights}
	for _, p := range m.Inverses {
		c.inverses = append(c.inverses, Read(p))
	}
	for _, p := range m.Weights {
		c.weights = append(c.weights, Read(p))
	}
	if m.Inner() != nil {
		c.inner = ReadConstants(m.Inner())
	}
	return c
}

// arePositive reports whether each is a sum of positive terms, or 0.
func (c *Constants) arePositive() bool {
	return !slices.ContainsFunc(slices.Concat(c.inverses, c.weights), func(p Formula) bool {
		return p.mentions('w') || slices.ContainsFunc(p.terms, func(t plan.Monomial) bool { return t.Coef.Sign() < 0 })
	})
}

// Cost returns about the products that evaluating them takes.
func (c *Constants) Cost() float64 {
	cost := 0.0
	for _, p := range slices.Concat(c.inverses, c.weights) {
		cost += p.Cost()
	}
	return cost
}

// An Env is a field in which symbols have values.
type Env struct {
	plan.Field
	Context context.Context
	Width   int // the lanes that a kernel may widen the field to

	symbols   map[plan.Symbol]plan.Vec
	constants *Constants
	weights   plan.Vec
	scratch   plan.Vec
	ticks     int
}

// NewEnv gives values to a program's constants: e<i> and w.
func NewEnv(ctx context.Context, f plan.Field, p *plan.Program) *Env {
	e := &Env{Field: f, Context: ctx, symbols: map[plan.Symbol]plan.Vec{}, scratch: f.Alloc(2)}
	for i, exponent := range p.Exponents {
		if p.Numbers == plan.Real {
			f.SetExp(e.Symbol('e', i), exponent.Rat())
			continue
		}
		power := e.Symbol('e', i)
		f.SetInt(power, 1)
		for _, g := range p.Generators {
			f.SetRat(e.scratch, g.StandIn.Rat())
			e.Raise(e.scratch.At(1), e.scratch, int64(g.Powers[i]))
			f.Mul(power, power, e.scratch.At(1))
		}
	}
	if p.RootOrder > 0 {
		f.SetRoot(e.Symbol('w', 0), p.RootOrder, nil)
	}
	return e
}

// Symbol returns the register of a symbol, which it allocates the first time.
func (e *Env) Symbol(letter byte, index int) plan.Vec {
	symbol := plan.Symbol{Letter: letter, Index: index}
	if _, ok := e.symbols[symbol]; !ok {
		e.symbols[symbol] = e.Alloc(1)
	}
	return e.symbols[symbol]
}

// Load evaluates the weights of a method, but for those that depend on sizes.
func (e *Env) Load(c *Constants) {
	for i, p := range c.inverses {
		q := e.Symbol('q', i)
		e.Evaluate(q, p)
		e.Inv(q, q)
	}
	e.constants, e.weights = c, e.Alloc(len(c.weights))
	e.evaluateWeights(false)
}

// runInner runs the kernel that another is wrapped around.
func (e *Env) runInner(t Task, split plan.Split, part int, out plan.Vec) {
	defer e.Free(e.Alloc(1))
	inner := *e
	inner.symbols = maps.Clone(e.symbols)
	inner.Load(e.constants.inner)
	t.Run(&inner, split, part, out)
}

func (e *Env) evaluateWeights(sized bool) {
	for i, p := range e.constants.weights {
		if p.mentions('s') == sized {
			e.Evaluate(e.Weight(i), p)
		}
	}
}

// Weight returns the register of a weight.
func (e *Env) Weight(w plan.Weight) plan.Vec { return e.weights.At(w) }

// Evaluate sets dst to the value of a polynomial.
func (e *Env) Evaluate(dst plan.Vec, p Formula) {
	term, raised := e.scratch, e.scratch.At(1)
	e.Clear(dst, 1)
	for _, t := range p.terms {
		e.Tick(1)
		e.SetRat(term, t.Coef)
		for _, power := range t.Powers {
			base, ok := e.symbols[power.Symbol]
			if !ok {
				panic("kernel: a weight has a symbol without a value")
			}
			e.Raise(raised, base, int64(power.Exponent))
			e.Mul(term, term, raised)
		}
		e.Add(dst, dst, term)
	}
	if !p.scale.IsInt() {
		e.SetRat(term, p.scale)
		e.Mul(dst, dst, term)
	}
}

// Raise sets dst to base^exponent, for an exponent of either sign.
func (e *Env) Raise(dst, base plan.Vec, exponent int64) {
	if exponent < 0 {
		e.Inv(dst, base)
		base, exponent = dst, -exponent
	}
	e.Pow(dst, base, uint64(exponent))
}

// MulPow multiplies dst by base^exponent.
func (e *Env) MulPow(dst, base plan.Vec, exponent uint64) {
	if exponent > 0 {
		e.Pow(e.scratch, base, exponent)
		e.Mul(dst, dst, e.scratch)
	}
}

// MulInt multiplies dst by an integer.
func (e *Env) MulInt(dst plan.Vec, x int) {
	e.Tick(1)
	e.SetInt(e.scratch, int64(x))
	e.Mul(dst, dst, e.scratch)
}

// Tick notes that some products were done, and now and then checks the context.
func (e *Env) Tick(products int) {
	const between = 512
	e.ticks += products
	if e.ticks >= between {
		e.ticks = 0
		Check(e.Context)
	}
}

// factorials returns the arrays of k! and 1/k! for k up to n.
func (e *Env) factorials(n int) (factorial, inverse plan.Vec) {
	factorial, inverse = e.Alloc(n+1), e.Alloc(n+1)
	one, k := e.Weight(plan.One), e.scratch
	e.Clear(k, 1)
	e.Copy(factorial, one)
	for i := 1; i <= n; i++ {
		e.Tick(1)
		e.Add(k, k, one)
		e.Mul(factorial.At(i), factorial.At(i-1), k)
	}
	e.Inv(inverse.At(n), factorial.At(n))
	for i := n; i > 0; i-- {
		e.Tick(1)
		e.Mul(inverse.At(i-1), inverse.At(i), k)
		e.Sub(k, k, one)
	}
	return factorial, inverse
}

// powers returns the array of base^k for k below count.
func (e *Env) powers(base plan.Vec, count int) plan.Vec {
	powers := e.Alloc(count)
	e.SetInt(powers, 1)
	for k := 1; k < count; k++ {
		e.Tick(1)
		e.Mul(powers.At(k), powers.At(k-1), base)
	}
	return powers
}
