package kernel

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
)

// mostPeakElements limits n, as the peaks kernel lists the factorials.
const mostPeakElements = 1 << 22

// A peakTable holds a table's weights at one precision, with the base-2 logarithms of their absolute values.
type peakTable struct {
	*plan.Peaks
	*realWeights
	Observables []plan.Observable

	groups   [][]int // the cells of each
	n        int     // the largest
	bits     int     // that results are to have
	positive bool    // no weight is below 0
	quads    bool    // those are accurate enough for the terms

	pairs  [][]ball.Log
	own    []float64   // for each cell
	rough  [][]float64 // of the pairs: −∞ for a weight of 0
	finite [][]float64 // the same, with a low number for −∞
	tones  []int       // are the same for cells whose weights have the same signs
	slack  float64     // bounds the rounding of a sum of rough logarithms

	roughFactorials []float64
	factorials      func() []ball.Log
	someFactorials  func() []ball.Ball // of the multiples of factorialStride
}

// The bits beyond those wanted that balls need for the powers of up to n².
func (t *peakTable) precision() int { return t.bits + 64 + 2*int(math.Log2(float64(t.n+1))) }

func newPeakTable(ctx context.Context, p *plan.Program, m *plan.Method, constants *Constants, n, bits int) *peakTable {
	t := &peakTable{Peaks: m.Peaks, Observables: m.Observables, groups: make([][]int, len(m.Groups)), n: n, bits: bits}
	t.quads = float64(bits) <= quadAccuracy(n, len(t.Cells))
	t.realWeights = evaluateReals(ctx, p, constants, t.precision())
	t.positive = !slices.Contains(t.signs, -1)
	largest := 1.0
	rough := func(w plan.Weight) float64 {
		if t.signs[w] == 0 {
			return math.Inf(-1)
		}
		largest = max(largest, math.Abs(t.logs[w].Float()))
		return t.logs[w].Float()
	}
	tones := map[string]int{}
	for i, c := range t.Cells {
		t.groups[c.Group], t.own = append(t.groups[c.Group], i), append(t.own, rough(c.Weight))
		t.pairs, t.rough = append(t.pairs, nil), append(t.rough, nil)
		tone := fmt.Append(nil, t.signs[c.Weight])
		for j := range t.Cells {
			t.pairs[i], t.rough[i] = append(t.pairs[i], t.logs[t.Pair(i, j)]), append(t.rough[i], rough(t.Pair(i, j)))
			tone = append(tone, byte(min(t.signs[t.Pair(i, j)], 0)))
		}
		if tones[string(tone)] == 0 {
			tones[string(tone)] = len(tones) + 1
		}
		t.tones = append(t.tones, tones[string(tone)])
	}
	for _, row := range t.rough {
		finite := make([]float64, len(row))
		for j, x := range row {
			finite[j] = max(x, -2*largest-float64(bits)-200)
		}
		t.finite = append(t.finite, finite)
	}
	whole := float64(n+1) * float64(n+64) * largest
	if n > mostPeakElements || whole > 1<<50 {
		Refuse(plan.SizeLimit, "try a smaller n", "at n = %d the terms are too large to be compared", n)
	}
	t.slack = whole * float64(len(t.Cells)+8) * 0x1p-48
	t.listFactorials()
	return t
}

func (t *peakTable) listFactorials() {
	t.roughFactorials = make([]float64, t.n+1)
	for k := 2; k <= t.n; k++ {
		size, _ := math.Lgamma(float64(k + 1))
		t.roughFactorials[k] = size / math.Ln2
	}
	t.factorials = sync.OnceValue(func() []ball.Log {
		logs, product := make([]ball.Log, t.n+1), ball.QuadOf(1)
		for k := 2; k <= t.n; k++ {
			product = product.Mul(ball.QuadOf(uint64(k)))
			logs[k] = t.Log(product)
		}
		return logs
	})
	t.someFactorials = sync.OnceValue(func() []ball.Ball {
		a, list := ball.NewArithmetic(t.precision()), []ball.Ball{ball.Int(1)}
		for k := factorialStride; k <= t.n; k += factorialStride {
			list = append(list, rising(a, list[len(list)-1], k-factorialStride, k))
		}
		return list
	})
}

const factorialStride = 32

func (t *peakTable) factorial(a *ball.Arithmetic, k int) ball.Ball {
	return rising(a, t.someFactorials()[k/factorialStride], k-k%factorialStride, k)
}

// rising returns x·to!/from!.
func rising(a *ball.Arithmetic, x ball.Ball, from, to int) ball.Ball {
	for ; from+2 <= to; from += 2 {
		x = a.Mul(x, ball.Int(int64(from+1)*int64(from+2)))
	}
	if from < to {
		x = a.Mul(x, ball.Int(int64(to)))
	}
	return x
}

// levelBits is the least accuracy with which level cells are so.
const levelBits = 114

// level reports whether r_ik·r_jl = r_il·r_jk within levelBits, where all four weights are 0 or none is.
func (t *peakTable) level(i, j, k, l int) bool {
	a, b, c, d := t.rough[i][k], t.rough[j][l], t.rough[i][l], t.rough[j][k]
	if math.IsInf(a+b+c+d, -1) {
		return math.IsInf(max(a, b, c, d), -1)
	}
	return t.pairs[i][k].Add(t.pairs[j][l]).Sub(t.pairs[i][l]).Sub(t.pairs[j][k]).Within(levelBits)
}

var powersOfTwo = sync.OnceValue(func() (table *[256]float64) {
	l := ball.NewLogarithms()
	table = new([256]float64)
	for k := range table {
		table[k] = l.Root(k)
	}
	return table
})

// exp2 returns 2^x for x ≤ 1000, off by a relative 2^-48 at most, but never less than 2^-100. It is the same on every processor.
func exp2(table *[256]float64, x float64) float64 {
	const least, steps = -100, 256
	if !(x > least) {
		return 0x1p-100
	}
	whole := int((x-least)*steps) + least*steps
	r := (x - float64(whole)/steps) * math.Ln2
	scale := math.Float64frombits(uint64(1023+whole>>8) << 52)
	return scale * table[uint8(whole)] * (1 + r*(1+r*(1.0/2+r*(1.0/6+r*(1.0/24)))))
}
