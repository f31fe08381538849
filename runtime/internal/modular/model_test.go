package modular

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/c2gen/c2gen/internal/plan"
)

// A model runs a field beside the same arithmetic in math/big.
type model struct {
	*Field
	t      *testing.T
	random *rand.Rand
	want   [][]*big.Int // by register and lane
}

// edgePrimes are at both ends of the range, and either side of a power of two.
func edgePrimes() (primes []Prime) {
	for _, start := range []struct{ n, step int64 }{{1<<50 - 1, -2}, {1<<40 + 1, 2}, {1<<49 + 1, 2}, {1<<49 - 1, -2}, {1<<50 - 1<<43 + 1, 2}} {
		for !big.NewInt(start.n).ProbablyPrime(0) {
			start.n += start.step
		}
		primes = append(primes, Prime{P: uint64(start.n)})
	}
	return primes
}

func newModel(t *testing.T, k *kernels, laneCount, registers int) *model {
	random, primes := rand.New(rand.NewPCG(uint64(laneCount), 1)), edgePrimes()
	lanes := make([]Prime, laneCount)
	for i := range lanes {
		lanes[i] = primes[random.IntN(2)*random.IntN(len(primes))]
	}
	return modelOf(t, newField(k, lanes), registers)
}

func modelOf(t *testing.T, f *Field, registers int) *model {
	m := &model{Field: f, t: t, random: rand.New(rand.NewPCG(uint64(f.Lanes()), 2)), want: make([][]*big.Int, registers)}
	f.Alloc(registers)
	m.refill(m.edgeWord)
	return m
}

// limits returns the least and the greatest integer that a lane may hold.
func (m *model) limits(p uint64) (least, greatest int64) {
	if m.radixBits == 0 {
		return -int64(p), int64(p)
	}
	return 0, 2*int64(p) - 1
}

func (m *model) edgeWord(p uint64) int64 {
	least, greatest := m.limits(p)
	edges := []int64{0, 1, least, least + 1, greatest, greatest - 1, int64(p) - 1, int64(p), int64(p / 2)}
	if i := m.random.IntN(2 * len(edges)); i < len(edges) {
		return edges[i]
	}
	return least + m.random.Int64N(greatest-least)
}

func (m *model) largeWord(p uint64) int64 {
	_, greatest := m.limits(p)
	return greatest - m.random.Int64N(1<<m.random.IntN(30))
}

// refill writes the lanes directly, to reach the ends of their range.
func (m *model) refill(word func(p uint64) int64) {
	for v := range plan.Vec(len(m.want)) {
		m.expect(v, func(i int, p *big.Int) *big.Int {
			x := word(p.Uint64())
			m.array(v, 1)[i] = m.raw(uint64(x))
			factor := new(big.Int).Lsh(big.NewInt(1), uint(m.radixBits))
			return factor.Mul(factor.ModInverse(factor, p), big.NewInt(x))
		})
	}
}

// expect notes the value that a register should have.
func (m *model) expect(v plan.Vec, value func(lane int, p *big.Int) *big.Int) {
	want := make([]*big.Int, m.Lanes())
	for i := range want {
		p := bigOf(m.lanes[i].P)
		want[i] = new(big.Int).Mod(value(i, p), p)
	}
	m.want[v] = want
}

func (m *model) expectMulAdd(dst, a, b, c plan.Vec, sign int64) {
	m.expect(dst, func(i int, _ *big.Int) *big.Int {
		z := new(big.Int).Mul(m.want[a][i], m.want[b][i])
		return z.Add(z, new(big.Int).Mul(m.want[c][i], big.NewInt(sign)))
	})
}

func (m *model) expectSum(dst, a, b plan.Vec, sign int64) {
	m.expect(dst, func(i int, _ *big.Int) *big.Int {
		z := new(big.Int).Mul(m.want[b][i], big.NewInt(sign))
		return z.Add(z, m.want[a][i])
	})
}

func (m *model) expectInt(dst plan.Vec, x *big.Int) {
	m.expect(dst, func(int, *big.Int) *big.Int { return x })
}

// check compares every register, so it also finds a stray write.
func (m *model) check(after string) {
	m.t.Helper()
	got := make([]uint64, m.Lanes())
	for v := range plan.Vec(len(m.want)) {
		m.Store(got, v)
		for i, prime := range m.lanes {
			word := int64(m.array(v, 1)[i])
			if m.radixBits == 0 {
				word = int64(math.Float64frombits(uint64(word)))
			}
			if least, greatest := m.limits(prime.P); got[i] != m.want[v][i].Uint64() || word < least || word > greatest {
				m.t.Fatalf("after %s, lane %d of %d in register %d is %d (held as %d) modulo %d, want %v",
					after, i, m.Lanes(), v, got[i], word, prime.P, m.want[v][i])
			}
		}
	}
}

func (m *model) pick() plan.Vec { return plan.Vec(m.random.IntN(len(m.want))) }

// checkHorner uses the registers 0 to 1+2·count.
func (m *model) checkHorner(count int) {
	m.t.Helper()
	const dst, x, a plan.Vec = 0, 1, 2
	b := a.At(2*count - 1)
	m.Horner(dst, x, a, b, count)
	m.expectInt(dst, new(big.Int))
	for j := count - 1; j >= 0; j-- {
		m.expectMulAdd(dst, dst, x, x, 0)
		m.expectMulAdd(dst, a.At(j), b.At(-j), dst, 1)
	}
	m.check("Horner")

	m.Polynomial(dst, x, a, count)
	m.expect(dst, func(i int, _ *big.Int) *big.Int {
		sum := new(big.Int)
		for j := count - 1; j >= 0; j-- {
			sum.Mul(sum, m.want[x][i]).Add(sum, m.want[a.At(j)][i])
		}
		return sum
	})
	m.check("Polynomial")
}

// checkRecur uses 2·order + slopes + 2·steps registers.
func (m *model) checkRecur(order, slopes, steps int) {
	m.t.Helper()
	const k plan.Vec = 0
	d := k.At(order)
	scale := d.At(slopes)
	g := scale.At(steps)
	m.Recur(g, k, d, scale, order, slopes, steps)
	for s := range steps {
		next := g.At(order + s)
		m.expectInt(next, new(big.Int))
		for j := range order {
			m.expectMulAdd(next, k.At(j), g.At(order+s-1-j), next, 1)
		}
		m.expectMulAdd(next, next, scale.At(s), next, 0)
		for j := range slopes {
			m.expectSum(k.At(j), k.At(j), d.At(j), -1)
		}
	}
	m.check("Recur")
}

// checkScatter uses 12 registers.
func (m *model) checkScatter(count int) {
	m.t.Helper()
	const src, dst, coef plan.Vec = 0, 4, 8
	moves := make([]plan.Move, count)
	for i := range moves {
		move := plan.Move{Dst: m.random.Int32N(4), Src: m.random.Int32N(4), Coef: m.random.Int32N(4)}
		m.expectMulAdd(dst.At(int(move.Dst)), src.At(int(move.Src)), coef.At(int(move.Coef)), dst.At(int(move.Dst)), 1)
		moves[i] = move
	}
	m.Scatter(dst, src, coef, moves)
	m.check("Scatter")
}
