package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// transformer emits the loops that bigmath.Vectors describes. Its arithmetic is that of
// avx2, but p < 2^49, which leaves room to put off most reductions.
//
// A product T = a·b needs |T| ≤ 4p², and comes out below (1/2 + |T|/8p²)·p. A twiddle is at
// most p/2, so the other factor may reach 8p. Between passes a point is below 2p.
type transformer struct {
	generator
	x *avx2
	m modulus
}

const pointBytes = 32

func transforms(c *build.Context) {
	x := &avx2{Context: c}
	t := &transformer{generator: generator{c, x, "Points", pointBytes}, x: x}
	t.kernel("spread", "points, table *float64, quarter, index, blocks, count int", func() { t.quads(t.spread) })
	t.kernel("gather", "points, table *float64, quarter, index, blocks, count int", func() { t.quads(t.gather) })
	t.kernel("halve", "low, high *float64, count int", t.halve)
	t.kernel("enter", "dst, halves, radix *float64, count int", t.enter)
	t.kernel("scale", "dst, src, factor *float64, count int", t.scale)
	t.kernel("multiply", "dst, a, b *float64, count int", func() { t.multiply(false) })
	t.kernel("accumulate", "dst, a, b *float64, count int", func() { t.multiply(true) })
}

func (t *transformer) kernel(name, parameters string, body func()) {
	declare(t.Context, name+t.suffix, "func(moduli *float64, "+parameters+")")
	t.Pragma("noescape")
	moduli := t.param("moduli")
	t.m, t.x.rounder = modulus{p: t.load(t.at(moduli, 0)), inverse: t.load(t.at(moduli, 1))}, t.load(t.at(moduli, 2))
	body()
	t.VZEROUPPER()
	t.RET()
}

// centre brings v to at most p/2, but for a rounding error.
func (t *transformer) centre(v vector) {
	q := t.load(t.m.inverse)
	t.VFMADD213PD(t.x.rounder, v, q)
	t.VSUBPD(t.x.rounder, q, q)
	t.VFNMADD231PD(t.m.p, q, v)
}

// butterfly sets a = a + b, and returns a − b.
func (t *transformer) butterfly(a, b vector) vector {
	difference := t.YMM()
	t.VSUBPD(b, a, difference)
	t.VADDPD(b, a, a)
	return difference
}

// loop runs body count ≥ 1 times, and moves each pointer on by a point.
func (t *transformer) loop(body func(), pointers ...reg.Register) {
	count := t.param("count")
	t.Label("point")
	body()
	for _, pointer := range pointers {
		t.ADDQ(operand.U8(pointBytes), pointer)
	}
	t.DECQ(count)
	t.JNZ(operand.LabelRef("point"))
}

// quads applies two levels of a transform to the first count points in each quarter of each block.
func (t *transformer) quads(levels func(a [4]vector, outer, left, right op) [4]vector) {
	points, outer, quarter, index, blocks := t.param("points"), t.param("table"), t.param("quarter"), t.param("index"), t.param("blocks")
	inner, third := t.GP64(), t.GP64()
	t.SHLQ(operand.U8(5), quarter)
	t.SHLQ(operand.U8(5), index)
	t.LEAQ(operand.Mem{Base: quarter, Index: quarter, Scale: 2}, third)
	t.LEAQ(operand.Mem{Base: outer, Index: index, Scale: 2}, inner)
	t.ADDQ(index, outer)
	t.Label("block")
	at := t.copyOf(points)
	places := []operand.Mem{{Base: at}, {Base: at, Index: quarter, Scale: 1}, {Base: at, Index: quarter, Scale: 2}, {Base: at, Index: third, Scale: 1}}
	t.loop(func() {
		var a [4]vector
		for i, place := range places {
			a[i] = t.load(place)
		}
		for i, v := range levels(a, t.at(outer, 0), t.at(inner, 0), t.at(inner, 1)) {
			t.store(v, places[i])
		}
	}, at)
	t.LEAQ(operand.Mem{Base: points, Index: quarter, Scale: 4}, points)
	t.ADDQ(operand.U8(pointBytes), outer)
	t.ADDQ(operand.U8(2*pointBytes), inner)
	t.DECQ(blocks)
	t.JNZ(operand.LabelRef("block"))
}

// spread leaves at most (0.5 + 0.63 + 0.67)·p.
func (t *transformer) spread(a [4]vector, outer, left, right op) [4]vector {
	t.mul(t.m, a[3], outer)
	t.mul(t.m, a[2], outer)
	t.centre(a[0])
	a[3], a[2] = t.butterfly(a[1], a[3]), t.butterfly(a[0], a[2])
	t.mul(t.m, a[1], left)
	t.mul(t.m, a[3], right)
	return [4]vector{a[0], t.butterfly(a[0], a[1]), a[2], t.butterfly(a[2], a[3])}
}

// gather leaves at most 2·0.75·p.
func (t *transformer) gather(a [4]vector, outer, left, right op) [4]vector {
	a[1], a[3] = t.butterfly(a[0], a[1]), t.butterfly(a[2], a[3])
	t.mul(t.m, a[1], left)
	t.mul(t.m, a[3], right)
	a[2] = t.butterfly(a[0], a[2])
	t.centre(a[0])
	t.mul(t.m, a[2], outer)
	a[3] = t.butterfly(a[1], a[3])
	t.mul(t.m, a[3], outer)
	return a
}

func (t *transformer) halve() {
	low, high := t.param("low"), t.param("high")
	t.loop(func() {
		sum := t.load(t.at(low, 0))
		difference := t.butterfly(sum, t.load(t.at(high, 0)))
		t.centre(sum)
		t.centre(difference)
		t.store(sum, t.at(low, 0))
		t.store(difference, t.at(high, 0))
	}, low, high)
}

func (t *transformer) enter() {
	dst, halves, radix := t.param("dst"), t.param("halves"), t.load(t.at(t.param("radix"), 0))
	t.loop(func() {
		low, high := t.YMM(), t.YMM()
		t.VBROADCASTSD(operand.Mem{Base: halves}, low)
		t.VBROADCASTSD(operand.Mem{Base: halves, Disp: 8}, high)
		t.mul(t.m, high, radix)
		t.VADDPD(low, high, high)
		t.store(high, t.at(dst, 0))
		t.ADDQ(operand.U8(16), halves)
	}, dst)
}

func (t *transformer) scale() {
	dst, src, factor := t.param("dst"), t.param("src"), t.load(t.at(t.param("factor"), 0))
	t.loop(func() {
		v := t.load(t.at(src, 0))
		t.mul(t.m, v, factor)
		t.centre(v)
		t.store(v, t.at(dst, 0))
	}, dst, src)
}

func (t *transformer) multiply(adds bool) {
	dst, a, b := t.param("dst"), t.param("a"), t.param("b")
	t.loop(func() {
		v := t.load(t.at(a, 0))
		t.mul(t.m, v, t.load(t.at(b, 0)))
		if adds {
			t.VADDPD(t.at(dst, 0), v, v)
			t.centre(v)
		}
		t.store(v, t.at(dst, 0))
	}, dst, a, b)
}
