package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type (
	op     = operand.Op
	vector = reg.VecVirtual
)

// A modulus is the rows of the table of moduli for one vector of lanes.
type modulus struct{ p, inverse, twice op }

const moduliRows = 3

// An isa is the arithmetic of one instruction set. Operations work in place on
// their first vector, and take and give residues in the path's usual range.
type isa interface {
	// begin loads the constants that a function needs.
	begin()
	load(from op) vector
	store(v vector, to op)

	add(m modulus, v vector, b op)
	sub(m modulus, v vector, b op)
	mul(m modulus, v vector, b op)
	mulAdd(m modulus, v vector, b, c op)
	// pick sets v = other in the lanes where the top bit of the integer at
	// exponent is set, and doubles that integer. It spoils other.
	pick(v, other vector, exponent op)

	// hornerStep sets v = v·x + a·b, in a wider range that only it and
	// hornerEnd accept.
	hornerStep(m modulus, v vector, x, a, b op)
	hornerEnd(m modulus, v vector)

	// newSum returns an empty sum of products.
	newSum() []vector
	// addProduct may spoil a.
	addProduct(m modulus, sum []vector, a, b vector)
	endSum(m modulus, sum []vector) vector
}

type generator struct {
	*build.Context
	isa
	suffix string
	bytes  int // of a vector
}

// function emits a kernel, given its parameters after the table of moduli.
func (g generator) function(name, parameters, result string, body func()) {
	declare(g.Context, name+g.suffix, "func(moduli *uint64, "+parameters+") "+result)
	g.Pragma("noescape")
	g.begin()
	body()
	g.VZEROUPPER()
	g.RET()
}

// param returns a new register that holds a parameter.
func (g generator) param(name string) reg.Register { return g.Load(g.Param(name), g.GP64()) }

// address returns where a parameter is.
func (g generator) address(name string) op {
	parameter, err := g.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return parameter.Addr
}

func (g generator) copyOf(r reg.Register) reg.Register {
	twin := g.GP64()
	g.MOVQ(r, twin)
	return twin
}

// A block is some adjacent vectors of lanes that are worked on together, so
// that the latency of one hides behind the others.
type block struct {
	generator
	vectors              int
	moduli, offset, size reg.Register
}

// blocks covers a register with blocks: the widest as often as it fits, then
// each half of the last at most once.
func (g generator) blocks(widest int, body func(block)) {
	b := block{generator: g, moduli: g.param("moduli"), offset: g.GP64(), size: g.param("size")}
	g.XORQ(b.offset, b.offset)
	for b.vectors = widest; b.vectors > 0; b.vectors /= 2 {
		span, end := b.vectors*g.bytes, g.GP64()
		g.Label(b.label("block"))
		g.LEAQ(operand.Mem{Base: b.offset, Disp: span}, end)
		g.CMPQ(end, b.size)
		g.JGT(b.ref("done"))
		body(b)
		g.ADDQ(operand.U32(span), b.offset)
		g.ADDQ(operand.U32(moduliRows*span), b.moduli)
		if b.vectors == widest {
			g.JMP(b.ref("block"))
		}
		g.Label(b.label("done"))
	}
}

func (b block) label(name string) string         { return fmt.Sprintf("%s%d", name, b.vectors) }
func (b block) ref(name string) operand.LabelRef { return operand.LabelRef(b.label(name)) }

// pointer returns a new register that points to the block's lanes of a parameter.
func (b block) pointer(name string) reg.Register {
	r := b.param(name)
	b.ADDQ(b.offset, r)
	return r
}

// at returns the i-th vector from a pointer on.
func (g generator) at(pointer reg.Register, i int) op {
	return operand.Mem{Base: pointer, Disp: i * g.bytes}
}

// repeat runs body count ≥ 0 times, and spoils count.
func (b block) repeat(name string, count reg.Register, body func()) {
	b.TESTQ(count, count)
	b.JLE(b.ref(name + "End"))
	b.Label(b.label(name))
	body()
	b.DECQ(count)
	b.JNZ(b.ref(name))
	b.Label(b.label(name + "End"))
}

// each emits straight-line code for every vector of the block.
func (b block) each(body func(i int, m modulus)) {
	b.weave(b.vectors, func(i int) {
		row := func(r int) op { return b.at(b.moduli, moduliRows*i+r) }
		body(i, modulus{row(0), row(1), row(2)})
	})
}

// strandsInFlight is limited by the 16 registers of AVX2.
const strandsInFlight = 2

// weave emits independent strands of instructions, and then staggers them so
// that a few overlap at any point. A processor's own window is too short to
// find that much parallel work.
func (g generator) weave(strands int, emit func(int)) {
	function := currentFunction(g.Context)
	first, time := len(function.Nodes), map[ir.Node]int{}
	for i := range strands {
		start := len(function.Nodes)
		emit(i)
		strand := function.Nodes[start:]
		for position, node := range strand {
			time[node] = i*len(strand) + position*strandsInFlight
		}
	}
	slices.SortStableFunc(function.Nodes[first:], func(a, b ir.Node) int { return cmp.Compare(time[a], time[b]) })
}

func currentFunction(c *build.Context) *ir.Function {
	file, _ := c.Result() // write reports the errors
	return file.Functions()[len(file.Functions())-1]
}
