package plan

import (
	"slices"
	"strconv"
)

// Code records the straight-line code of the moments kernel. An operand is a
// constant, a coordinate x<i> of the grid node, or what an earlier call returned.
type Code struct {
	calls []call
	taps  []Poly
}

type call struct {
	op       OpCode
	operands []Poly
}

// Add returns a + b.
func (c *Code) Add(a, b Poly) Poly { return c.Call(OpAdd, a, b) }

// Mul returns a·b.
func (c *Code) Mul(a, b Poly) Poly { return c.Call(OpMul, a, b) }

// MulAdd returns a·b + addend.
func (c *Code) MulAdd(a, b, addend Poly) Poly { return c.Call(OpMulAdd, a, b, addend) }

// Call returns the result of any operation.
func (c *Code) Call(op OpCode, operands ...Poly) Poly {
	c.calls = append(c.calls, call{op, operands})
	return result(len(c.calls) - 1)
}

// Tap gives the next tap its n.
func (c *Code) Tap(n ...Poly) { c.taps = append(c.taps, n...) }

func result(call int) Poly { return Poly("t" + strconv.Itoa(call)) }

// WithCode returns the kernel with the code that write records. Each call becomes
// one of its first Ops, with a register that is free again after the last use.
func (m Moments) WithCode(weight func(Poly) Weight, write func(*Code) (k, d []Poly)) *Moments {
	var c Code
	k, d := write(&c)
	m.Order, m.Slopes = len(k), len(d)
	outputs, place, lastUse := slices.Concat(k, d, c.taps), map[Poly]Register{}, map[Poly]int{}
	output := func(i int) Register {
		switch {
		case i < len(k):
			return Register{BankK, i}
		case i < len(k)+len(d):
			return Register{BankD, i - len(k)}
		}
		return Register{BankN, i - len(k) - len(d)}
	}
	for i, v := range outputs {
		if v[0] == 't' {
			place[v] = output(i)
		}
	}
	for i, call := range c.calls {
		for _, v := range call.operands {
			lastUse[v] = i
		}
	}
	var free []Register
	for i, call := range c.calls {
		args := []Register{{}}
		for _, v := range call.operands {
			r := m.register(v, place, weight)
			args = append(args, r)
			if r.Bank == BankT && lastUse[v] == i && !slices.Contains(free, r) {
				free = append(free, r)
			}
		}
		if _, isOutput := place[result(i)]; !isOutput {
			if len(free) == 0 {
				free, m.Scratch = append(free, Register{BankT, m.Scratch}), m.Scratch+1
			}
			place[result(i)], free = free[len(free)-1], free[:len(free)-1]
		}
		args[0] = place[result(i)]
		m.Ops = append(m.Ops, Op{Code: call.op, Args: args})
	}
	for i, v := range outputs {
		r := m.register(v, place, weight)
		if r != output(i) {
			m.Ops = append(m.Ops, Op{Code: OpCopy, Args: []Register{output(i), r}})
		}
	}
	m.Length = len(m.Ops)
	return &m
}

// register returns the place of an operand. A new constant becomes an input.
func (m *Moments) register(v Poly, place map[Poly]Register, weight func(Poly) Weight) Register {
	switch _, known := place[v]; {
	case known:
	case v[0] == 'x':
		place[v] = Register{BankX, readInt(string(v[1:]))}
	default:
		place[v], m.Inputs = Register{BankW, len(m.Inputs)}, append(m.Inputs, weight(v))
	}
	return place[v]
}
