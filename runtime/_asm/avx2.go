package main

import (
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// avx2 keeps a residue as a float64 that is an integer in [-p, p], for p < 2^50.
//
// A product T = a·b + c has |T| ≤ p² + p < 2^100. With u = 2^-53:
//
//   - h = fl(T) is an integer, and |T - h| ≤ u·|T| < 2^47.
//   - a·b - h = (T - h) - c is an integer below 2^51, so the fused instruction
//     gives it exactly, and adding c gives l = T - h exactly.
//   - |h·fl(1/p)| < 2^51, so adding 1.5·2^52 in one fused instruction and taking
//     it off again rounds that to the nearest integer q. Then
//     |q - T/p| ≤ 1/2 + (2u + u²)·(p + 1) < 0.76.
//   - h - q·p = (T - q·p) - l is an integer below 2^51, so it is exact too, and
//     adding l gives T - q·p, whose absolute value is below 0.76p.
//
// A sum or difference s is exact and in [-2p, 2p], and s - p·sign(s) is in
// [-p, p] whichever sign a zero has.
type avx2 struct {
	*build.Context
	rounder vector
	signs   op // in memory, to spare a register
}

func (x *avx2) begin() {
	if x.signs == nil {
		x.StaticGlobal("constants")
		x.DataAttributes(attr.RODATA | attr.NOPTR)
		for range 4 {
			x.AppendDatum(operand.U64(1 << 63))
		}
		x.AppendDatum(operand.U64(math.Float64bits(3 << 51)))
		x.signs = operand.NewDataAddr(operand.NewStaticSymbol("constants"), 0)
	}
	x.rounder = x.YMM()
	x.VBROADCASTSD(x.signs.(operand.Mem).Offset(32), x.rounder)
}

func (x *avx2) load(from op) vector {
	v := x.YMM()
	x.VMOVUPD(from, v)
	return v
}

func (x *avx2) store(v vector, to op) { x.VMOVUPD(v, to) }

func (x *avx2) add(m modulus, v vector, b op) {
	x.VADDPD(b, v, v)
	x.recentre(m, v)
}

func (x *avx2) sub(m modulus, v vector, b op) {
	x.VSUBPD(b, v, v)
	x.recentre(m, v)
}

func (x *avx2) recentre(m modulus, v vector) {
	signed := x.YMM()
	x.VANDPD(x.signs, v, signed)
	x.VORPD(m.p, signed, signed)
	x.VSUBPD(signed, v, v)
}

func (x *avx2) mul(m modulus, v vector, b op) {
	high := x.YMM()
	x.VMULPD(b, v, high)
	x.VFMSUB132PD(b, high, v) // v = v·b - high
	x.reduce(m, high, v)
}

func (x *avx2) mulAdd(m modulus, v vector, b, c op) {
	high := x.split(v, b, c)
	x.VADDPD(c, v, v)
	x.reduce(m, high, v)
}

// split returns h = fl(v·b + c), and sets v = v·b - h.
func (x *avx2) split(v vector, b, c op) (high vector) {
	high = x.load(c)
	x.VFMADD231PD(b, v, high)
	x.VFMSUB132PD(b, high, v)
	return high
}

// reduce sets low = high + low - q·p.
func (x *avx2) reduce(m modulus, high, low vector) {
	q := x.load(m.inverse)
	x.VFMADD213PD(x.rounder, high, q) // q = high·q + rounder
	x.VSUBPD(x.rounder, q, q)
	x.VFNMADD231PD(m.p, q, high) // high -= q·p
	x.VADDPD(high, low, low)
}

func (x *avx2) pick(v, other vector, exponent op) {
	e := x.load(exponent)
	x.VBLENDVPD(e, other, v, v)
	x.VPADDQ(e, e, e)
	x.store(e, exponent)
}

func (x *avx2) hornerStep(m modulus, v vector, point, a, b op) {
	term := x.load(a)
	x.mul(m, term, x.load(b))
	x.mulAdd(m, v, point, term)
}

func (x *avx2) hornerEnd(modulus, vector) {}

func (x *avx2) newSum() []vector {
	v := x.YMM()
	x.VXORPD(v, v, v)
	return []vector{v}
}

func (x *avx2) addProduct(m modulus, sum []vector, a, b vector) {
	high := x.split(a, b, sum[0])
	x.VADDPD(a, sum[0], sum[0])
	x.reduce(m, high, sum[0])
}

func (x *avx2) endSum(_ modulus, sum []vector) vector { return sum[0] }
