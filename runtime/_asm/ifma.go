package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
)

// ifma keeps a residue x as x·R modulo p, in [0, 2p), for R = 2^52 > 4p. The
// multiplying instructions read the low 52 bits of both factors, and add the
// low or the high 52 bits of the product to a 64-bit lane.
//
// To reduce T = H·R + L with L < R, take m = L/p modulo R. Then m·p has the low
// half L too, so (T - m·p)/R = H - high(m·p) exactly, and high(m·p) < p. With p
// added, the result lies in (H, H + p].
//
//   - A product has T < 4p² < p·R, so H < p and the result is below 2p.
//   - A Horner step with v < 4p has T < 8p² + 4p² < 3p·R, so the result is below
//     4p again, and fits the 52 bits of the next product.
//   - A sum of n ≤ 1024 products keeps its high halves below p, by taking p off
//     as it goes. The low halves stay below 2^62 and carry less than n, so the
//     result is below 2p + n.
type ifma struct{ *build.Context }

const radixBits = 52

func (x ifma) begin() {}

func (x ifma) zero() vector {
	v := x.ZMM()
	x.VPXORQ(v, v, v)
	// avo does not know that this form reads nothing, and would keep v alive.
	nodes := currentFunction(x.Context).Nodes
	nodes[len(nodes)-1].(*ir.Instruction).CancellingInputs = true
	return v
}

func (x ifma) load(from op) vector {
	v := x.ZMM()
	x.VMOVDQU64(from, v)
	return v
}

func (x ifma) store(v vector, to op) { x.VMOVDQU64(v, to) }

// trim takes limit off v where v ≥ limit; elsewhere the difference wraps round
// and is the larger.
func (x ifma) trim(v vector, limit op) {
	less := x.ZMM()
	x.VPSUBQ(limit, v, less)
	x.VPMINUQ(less, v, v)
}

func (x ifma) add(m modulus, v vector, b op) {
	x.VPADDQ(b, v, v)
	x.trim(v, m.twice)
}

func (x ifma) sub(m modulus, v vector, b op) {
	more := x.ZMM()
	x.VPSUBQ(b, v, v)
	x.VPADDQ(m.twice, v, more)
	x.VPMINUQ(more, v, v)
}

// accumulate adds the two halves of a·b to high and low.
func (x ifma) accumulate(high, low, a vector, b op) {
	x.VPMADD52LUQ(b, a, low)
	x.VPMADD52HUQ(b, a, high)
}

// carry adds to high what low has beyond 52 bits, which reduce ignores.
func (x ifma) carry(high, low vector) {
	over := x.ZMM()
	x.VPSRLQ(operand.U8(radixBits), low, over)
	x.VPADDQ(over, high, high)
}

// reduce sets v to the result, given a high half that has had p added.
func (x ifma) reduce(m modulus, v, high, low vector) {
	multiple := x.zero()
	x.VPMADD52LUQ(m.inverse, low, multiple)
	excess := x.zero()
	x.VPMADD52HUQ(m.p, multiple, excess)
	x.VPSUBQ(excess, high, v)
}

func (x ifma) mul(m modulus, v vector, b op) {
	high, low := x.load(m.p), x.zero()
	x.accumulate(high, low, v, b)
	x.reduce(m, v, high, low)
}

func (x ifma) mulAdd(m modulus, v vector, b, c op) {
	x.mul(m, v, b)
	x.add(m, v, c)
}

func (x ifma) pick(v, other vector, exponent op) {
	e, mask := x.load(exponent), x.ZMM()
	x.VPSRAQ(operand.U8(63), e, mask)
	x.VPXORQ(v, other, other)
	x.VPANDQ(mask, other, other)
	x.VPXORQ(other, v, v)
	x.VPADDQ(e, e, e)
	x.store(e, exponent)
}

func (x ifma) hornerStep(m modulus, v vector, point, a, b op) {
	high, low := x.load(m.p), x.zero()
	x.accumulate(high, low, x.load(a), x.load(b))
	x.accumulate(high, low, v, point)
	x.carry(high, low)
	x.reduce(m, v, high, low)
}

func (x ifma) hornerEnd(m modulus, v vector) { x.trim(v, m.twice) }

func (x ifma) newSum() []vector { return []vector{x.zero(), x.zero()} }

func (x ifma) addProduct(m modulus, sum []vector, a, b vector) {
	x.accumulate(sum[0], sum[1], a, b)
	x.trim(sum[0], m.p)
}

func (x ifma) endSum(m modulus, sum []vector) vector {
	high, low := sum[0], sum[1]
	x.VPADDQ(m.p, high, high)
	x.carry(high, low)
	x.reduce(m, high, high, low)
	x.trim(high, m.twice)
	return high
}
