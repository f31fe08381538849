package planner

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/plan"
)

const mostSteps = 200_000

// A value is a step of straight-line code.
type value int

// A step is a·b + c, or else a leaf: a constant, a coordinate x<i>, or the marker y<i> of a tapped kind.
type step struct {
	a, b, c value
	leaf    poly.Poly
	isLeaf  bool

	formula, name string // for a reader
}

// A code is straight-line code under construction. It folds constants, drops
// zeros and ones, and computes nothing twice.
type code struct {
	steps     []step
	leaves    map[string]value
	shared    map[[3]value]value
	zero, one value
	formula   string // that the next steps belong to
}

func newCode() *code {
	c := &code{leaves: map[string]value{}, shared: map[[3]value]value{}}
	c.zero, c.one = c.constant(nil), c.constant(poly.One)
	return c
}

func (c *code) constant(p poly.Poly) value {
	v, ok := c.leaves[p.String()]
	if !ok {
		v = value(len(c.steps))
		c.leaves[p.String()], c.steps = v, append(c.steps, step{leaf: p, isLeaf: true})
	}
	return v
}

// foldable reports whether v is a constant that is cheap to compute with.
func (c *code) foldable(v value) bool {
	s := c.steps[v]
	return s.isLeaf && len(s.leaf) <= 4 && len(s.leaf.Vars("xy")) == 0
}

func (c *code) mulAdd(a, b, addend value) value {
	a, b = min(a, b), max(a, b)
	switch {
	case a == c.zero:
		return addend
	case a == c.one && addend == c.zero:
		return b
	case c.foldable(a) && c.foldable(b) && c.foldable(addend):
		return c.constant(c.steps[a].leaf.Mul(c.steps[b].leaf).Add(c.steps[addend].leaf))
	case c.foldable(a) && c.foldable(b) && a != c.one:
		return c.mulAdd(c.one, c.mul(a, b), addend)
	}
	key := [3]value{a, b, addend}
	v, ok := c.shared[key]
	if !ok {
		v = value(len(c.steps))
		c.shared[key], c.steps = v, append(c.steps, step{a: a, b: b, c: addend, formula: c.formula})
		limit.Check("the length of the code at a grid node", len(c.steps), mostSteps)
	}
	return v
}

// name calls the values of a list by a prefix and their index, unless they have a name.
func (c *code) name(prefix string, values []value) {
	for i, v := range values {
		c.steps[v].name = cmp.Or(c.steps[v].name, fmt.Sprint(prefix, i))
	}
}

func (c *code) mul(a, b value) value { return c.mulAdd(a, b, c.zero) }

func (c *code) dot(p, q []value) value {
	sum := c.zero
	for i := range p {
		sum = c.mulAdd(p[i], q[i], sum)
	}
	return sum
}

// define evaluates a polynomial in the coordinates, under a name.
func (c *code) define(name string, p poly.Poly) value {
	c.formula = name + " = " + p.String()
	v := c.horner(p)
	c.steps[v].name = cmp.Or(c.steps[v].name, name)
	return v
}

// horner evaluates a polynomial in the coordinates.
func (c *code) horner(p poly.Poly) value {
	coordinates := p.Vars("xy")
	if len(coordinates) == 0 {
		return c.constant(p)
	}
	x := coordinates[0]
	sum, degree := c.zero, p.Degree(x)
	for _, piece := range slices.Backward(p.CollectBy(func(v poly.Var) bool { return v == x })) {
		sum, degree = c.mulAdd(sum, c.power(x, degree-piece.Mono.Degree(x)), c.horner(piece.Coef)), piece.Mono.Degree(x)
	}
	return c.mul(sum, c.power(x, degree))
}

func (c *code) power(x poly.Var, exponent int) value {
	if exponent == 0 {
		return c.one
	}
	return c.mul(c.power(x, exponent-1), c.constant(poly.Of(x)))
}

// operands returns the call that computes a step.
func (c *code) operands(s step) (plan.OpCode, []value) {
	switch {
	case s.a == c.one:
		return plan.OpAdd, []value{s.b, s.c}
	case s.c == c.zero:
		return plan.OpMul, []value{s.a, s.b}
	}
	return plan.OpMulAdd, []value{s.a, s.b, s.c}
}

// needed returns, in order, the computed steps that the outputs depend on.
func (c *code) needed(outputs ...[]value) []value {
	live := make([]bool, len(c.steps))
	for _, v := range slices.Concat(outputs...) {
		live[v] = true
	}
	var needed []value
	for v, s := range slices.Backward(c.steps) {
		if live[v] && !s.isLeaf {
			needed, live[s.a], live[s.b], live[s.c] = append(needed, value(v)), true, true, true
		}
	}
	slices.Reverse(needed)
	return needed
}

// print writes into a kernel the steps that k, d and the taps need.
func (c *code) print(m *plan.Moments, k, d, taps []value, weight func(poly.Poly) plan.Weight) {
	needed, operand := c.needed(k, d, taps), map[value]plan.Poly{}
	for text, v := range c.leaves {
		operand[v] = plan.Poly(text)
	}
	list := func(values []value) (operands []plan.Poly) {
		for _, v := range values {
			operands = append(operands, operand[v])
		}
		return operands
	}
	leafWeight := func(text plan.Poly) plan.Weight { return weight(c.steps[c.leaves[string(text)]].leaf) }
	*m = *m.WithCode(leafWeight, func(code *plan.Code) (_, _ []plan.Poly) {
		for _, v := range needed {
			op, operands := c.operands(c.steps[v])
			operand[v] = code.Call(op, list(operands)...)
		}
		code.Tap(list(taps)...)
		return list(k), list(d)
	})
	for i, v := range needed {
		m.Ops[i].Step, m.Ops[i].Name = c.steps[v].formula, c.steps[v].name
	}
}
