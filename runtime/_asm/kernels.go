package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// widestBlock is enough vectors to cover the latency of a product.
const widestBlock = 8

// kernels emits the functions that the type kernels of package modular describes.
func (g generator) kernels() {
	for _, kernel := range []struct {
		name string
		op   func(modulus, vector, op)
	}{{"add", g.add}, {"sub", g.sub}, {"mul", g.mul}} {
		g.function(kernel.name, "dst, a, b *uint64, size int", "", func() {
			g.laneWise([]string{"b"}, func(m modulus, v vector, others []op) { kernel.op(m, v, others[0]) })
		})
	}
	g.function("mulAdd", "dst, a, b, c *uint64, size int", "", func() {
		g.laneWise([]string{"b", "c"}, func(m modulus, v vector, others []op) { g.mulAdd(m, v, others[0], others[1]) })
	})
	g.function("pow", "dst, a *uint64, size int, exponent uint64, count int", "", func() { g.blocks(widestBlock, pow) })
	g.function("powLanes", "dst, a, exponents *uint64, size, count int", "", func() { g.blocks(widestBlock, powLanes) })
	g.function("horner", "dst, x, a, b *uint64, size, count int", "", func() { g.blocks(widestBlock, horner) })
	g.function("polynomial", "dst, x, a *uint64, size, count int", "", func() { g.blocks(widestBlock, polynomial) })
	g.function("recur", "gs, k, d, scale *uint64, size, order, slopes, steps int", "", func() { g.blocks(widestBlock, recur) })
	g.function("scatter", "dst, src, coef *uint64, size int, moves *int32, count, dstLimit, srcLimit, coefLimit int", "(ok bool)", g.scatter)
	g.function("spin", "dst *uint64, count int", "", g.spin)
}

// laneWise sets dst = apply(a, others), one vector at a time.
func (g generator) laneWise(names []string, apply func(m modulus, v vector, others []op)) {
	moduli, size, offset := g.param("moduli"), g.param("size"), g.GP64()
	indexed := func(name string) op { return operand.Mem{Base: g.param(name), Index: offset, Scale: 1} }
	dst, a := indexed("dst"), indexed("a")
	var others []op
	for _, name := range names {
		others = append(others, indexed(name))
	}
	g.XORQ(offset, offset)
	g.Label("loop")
	v := g.load(a)
	apply(modulus{g.at(moduli, 0), g.at(moduli, 1), g.at(moduli, 2)}, v, others)
	g.store(v, dst)
	g.ADDQ(operand.U32(moduliRows*g.bytes), moduli)
	g.ADDQ(operand.U32(g.bytes), offset)
	g.CMPQ(offset, size)
	g.JLT(operand.LabelRef("loop"))
}

func (b block) loadAll(pointer reg.Register) []vector {
	v := make([]vector, b.vectors)
	for i := range v {
		v[i] = b.load(b.at(pointer, i))
	}
	return v
}

func (b block) storeAll(v []vector, pointer reg.Register) {
	for i := range v {
		b.store(v[i], b.at(pointer, i))
	}
}

func pow(b block) {
	a, exponent := b.pointer("a"), b.param("exponent")
	v := b.loadAll(a)
	b.repeat("bit", b.param("count"), func() {
		b.each(func(i int, m modulus) { b.mul(m, v[i], v[i]) })
		b.ADDQ(exponent, exponent)
		b.JCC(b.ref("clear"))
		b.each(func(i int, m modulus) { b.mul(m, v[i], b.at(a, i)) })
		b.Label(b.label("clear"))
	})
	b.storeAll(v, b.pointer("dst"))
}

func powLanes(b block) {
	dst, a, exponents := b.pointer("dst"), b.pointer("a"), b.pointer("exponents")
	b.repeat("bit", b.param("count"), func() {
		b.each(func(i int, m modulus) {
			v := b.load(b.at(dst, i))
			b.mul(m, v, v)
			b.store(v, b.at(dst, i))
		})
		b.each(func(i int, m modulus) {
			v, product := b.load(b.at(dst, i)), b.load(b.at(a, i))
			b.mul(m, product, v)
			b.pick(v, product, b.at(exponents, i))
			b.store(v, b.at(dst, i))
		})
	})
}

func horner(b block) {
	x, falling, rising, count := b.pointer("x"), b.pointer("a"), b.pointer("b"), b.param("count")
	v := b.loadAll(falling)
	b.each(func(i int, m modulus) { b.mul(m, v[i], b.at(rising, i)) })
	b.DECQ(count)
	b.repeat("term", count, func() {
		b.SUBQ(b.size, falling)
		b.ADDQ(b.size, rising)
		b.each(func(i int, m modulus) { b.hornerStep(m, v[i], b.at(x, i), b.at(falling, i), b.at(rising, i)) })
	})
	b.each(func(i int, m modulus) { b.hornerEnd(m, v[i]) })
	b.storeAll(v, b.pointer("dst"))
}

func polynomial(b block) {
	x, falling, count := b.pointer("x"), b.pointer("a"), b.param("count")
	v := b.loadAll(falling)
	b.DECQ(count)
	b.repeat("term", count, func() {
		b.SUBQ(b.size, falling)
		b.each(func(i int, m modulus) { b.mulAdd(m, v[i], b.at(x, i), b.at(falling, i)) })
	})
	b.storeAll(v, b.pointer("dst"))
}

// recur sums from the oldest term to the newest, which the step before has
// only just made. A coefficient moves on as soon as it has been used.
func recur(b block) {
	last := func(array, count string) reg.Register {
		r := b.param(count)
		b.DECQ(r)
		b.IMULQ(b.size, r)
		b.ADDQ(b.pointer(array), r)
		return r
	}
	oldest, scale, lastK, lastD := b.pointer("gs"), b.pointer("scale"), last("k", "order"), last("d", "slopes")
	b.repeat("step", b.param("steps"), func() {
		term, k, d := b.copyOf(oldest), b.copyOf(lastK), b.copyOf(lastD)
		sums := make([][]vector, b.vectors)
		for i := range sums {
			sums[i] = b.newSum()
		}
		steady := b.param("order")
		b.SUBQ(b.address("slopes"), steady)
		b.repeat("steady", steady, func() {
			b.each(func(i int, m modulus) { b.addProduct(m, sums[i], b.load(b.at(term, i)), b.load(b.at(k, i))) })
			b.ADDQ(b.size, term)
			b.SUBQ(b.size, k)
		})
		b.repeat("sloped", b.param("slopes"), func() {
			b.each(func(i int, m modulus) {
				coefficient := b.load(b.at(k, i))
				b.addProduct(m, sums[i], b.load(b.at(term, i)), coefficient)
				b.sub(m, coefficient, b.at(d, i))
				b.store(coefficient, b.at(k, i))
			})
			b.ADDQ(b.size, term)
			b.SUBQ(b.size, k)
			b.SUBQ(b.size, d)
		})
		b.each(func(i int, m modulus) {
			v := b.endSum(m, sums[i])
			b.mul(m, v, b.load(b.at(scale, i)))
			b.store(v, b.at(term, i))
		})
		b.ADDQ(b.size, oldest)
		b.ADDQ(b.size, scale)
	})
}

// scatter has narrow blocks, since the moves overlap each other already.
func (g generator) scatter() {
	ok, _ := g.Return("ok").Resolve()
	g.MOVB(operand.U8(0), ok.Addr)
	g.blocks(widestBlock/2, func(b block) {
		names := []string{"dst", "src", "coef"} // as the fields of a move
		var arrays []reg.Register
		for _, name := range names {
			arrays = append(arrays, b.pointer(name))
		}
		move, moduli := b.param("moves"), make([]modulus, b.vectors)
		b.each(func(i int, m modulus) { moduli[i] = modulus{b.load(m.p), b.load(m.inverse), m.twice} })
		b.repeat("move", b.param("count"), func() {
			var registers []reg.Register
			for field, name := range names {
				r := b.GP64()
				b.MOVLQSX(operand.Mem{Base: move, Disp: 4 * field}, r)
				b.CMPQ(r, b.address(name+"Limit"))
				b.JCC(operand.LabelRef("refuse")) // unsigned, so a negative index too
				b.IMULQ(b.size, r)
				b.ADDQ(arrays[field], r)
				registers = append(registers, r)
			}
			dst, src, coef := registers[0], registers[1], registers[2]
			for i, m := range moduli {
				v := b.load(b.at(src, i))
				b.mulAdd(m, v, b.load(b.at(coef, i)), b.load(b.at(dst, i)))
				b.store(v, b.at(dst, i))
			}
			b.ADDQ(operand.U8(4*len(names)), move)
		})
	})
	g.MOVB(operand.U8(1), ok.Addr)
	g.Label("refuse")
}

// spinVectors is as many as fit the registers of AVX2.
const spinVectors = 10

// spin touches no memory in its loop.
func (g generator) spin() {
	b := block{generator: g, vectors: spinVectors}
	moduli, dst := g.param("moduli"), g.param("dst")
	m := modulus{p: g.load(g.at(moduli, 0)), inverse: g.load(g.at(moduli, 1))}
	v := b.loadAll(dst)
	b.repeat("round", g.param("count"), func() {
		for i := range v {
			g.mul(m, v[i], v[i])
		}
	})
	b.storeAll(v, dst)
}
