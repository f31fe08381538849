package engine

import (
	"math"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// All sizes here are base-2 logarithms. Their rounding errors are far below the
// margin that withMargin adds.

func withMargin(size, magnitude float64) float64 { return size + 1e-9*magnitude + 2 }

func log2Int(x *big.Int) float64 {
	shift := max(x.BitLen()-64, 0)
	top, _ := new(big.Int).Rsh(new(big.Int).Abs(x), uint(shift)).Float64()
	return math.Log2(top) + float64(shift)
}

func log2Rat(x *big.Rat) float64 { return log2Int(x.Num()) - log2Int(x.Denom()) }

func log2Sum(a, b float64) float64 {
	if a < b {
		a, b = b, a
	}
	if math.IsInf(b, -1) {
		return a
	}
	return a + math.Log2(1+math.Exp2(b-a))
}

// log2Factorial is exact enough for estimates, and for small differences.
func log2Factorial(n int) float64 {
	size, _ := math.Lgamma(float64(n) + 1)
	return size / math.Ln2
}

// A logPoly is a polynomial with positive coefficients, in the logarithms of its variables.
type logPoly []logTerm

type logTerm struct {
	coef      float64
	exponents []float64
}

// at keeps the relative accuracy of a logarithm near 0, which is then multiplied by n².
func (p logPoly) at(point []float64) float64 {
	largest, others := math.Inf(-1), 0.0
	for _, t := range p {
		size := t.coef
		for i, exponent := range t.exponents {
			size += exponent * point[i]
		}
		if size > largest {
			largest, others = size, (others+1)*math.Exp2(largest-size)
		} else {
			others += math.Exp2(size - largest)
		}
	}
	return largest + math.Log1p(others)/math.Ln2
}

// A sumBound is a plan.Bound, read once.
type sumBound struct {
	*plan.Bound
	symbolSize                  func(e int) float64
	symbols                     []plan.Symbol
	cells, pairs, near, factors []logPoly
	blocks                      [][]logPoly
	point                       []float64          // scratch
	recent                      map[int]foundBound // by reading
}

// A foundBound is what a search gave at one n.
type foundBound struct {
	n     int
	point []float64
	size  float64
}

func (p *Problem) boundOf(sum int) *sumBound {
	if e := p.bounds[sum]; e != nil {
		return e
	}
	e := &sumBound{Bound: &p.Sums[sum].Bound, symbolSize: p.symbolSize, recent: map[int]foundBound{}}
	e.cells, e.pairs, e.near = e.read(e.Cells...), e.read(e.Pairs...), e.read(e.Near...)
	for _, f := range e.Factors {
		e.factors = append(e.factors, e.read(f.Base)...)
	}
	for _, block := range e.Blocks {
		e.blocks = append(e.blocks, e.read(block.Pairs...))
	}
	e.point, p.bounds[sum] = make([]float64, len(e.symbols)), e
	return e
}

func (e *sumBound) read(polys ...plan.Poly) []logPoly {
	read := make([]logPoly, len(polys))
	for i, p := range polys {
		for _, m := range p.Monomials() {
			t := logTerm{coef: log2Rat(m.Coef)}
			for _, power := range m.Powers {
				if power.Letter == 'e' {
					t.coef += float64(power.Exponent) * e.symbolSize(power.Index)
					continue
				}
				if !slices.Contains(e.symbols, power.Symbol) {
					e.symbols = append(e.symbols, power.Symbol)
				}
				t.exponents = append(t.exponents, make([]float64, len(e.symbols)-len(t.exponents))...)
				t.exponents[slices.Index(e.symbols, power.Symbol)] = float64(power.Exponent)
			}
			read[i] = append(read[i], t)
		}
	}
	return read
}

// bound returns a bound on a reading of a sum. Every point gives one, so the
// search for a good point cannot make it wrong.
func (p *Problem) bound(part plan.Part, n int) float64 {
	e := p.boundOf(part.Sum)
	tests := p.filter(p.Sums[part.Sum].Readings[part.Reading], n)
	windows := make([]interval, len(e.symbols))
	for i, symbol := range e.symbols {
		switch symbol.Letter {
		case 'z':
			windows[i] = tests.window(symbol.Index)
		case 'a':
			windows[i].high = int64(p.SizeAt(n).Elements)
		}
	}
	times := counts{sorts: p.sortSizes(e.Sorts, e.Sizes, n)}
	for _, f := range e.Factors {
		exponent, _ := p.at(f.Exponent, n).Float64()
		times.factors = append(times.factors, exponent)
	}
	for _, block := range e.Blocks {
		count, _ := p.at(block.Count, n).Float64()
		times.blocks = append(times.blocks, count)
	}
	// In a range a neighbour's point is about as good. A stored job must get the same bound in every process.
	near := e.recent[part.Reading]
	if !p.Request.Stored && near.n < n && n < near.n+near.n/32 {
		copy(e.point, near.point)
		size := e.size(times, windows)
		if size < near.size*1.1 {
			return size
		}
	}
	size := e.minimise(func() float64 { return e.size(times, windows) })
	e.recent[part.Reading] = foundBound{n, slices.Clone(e.point), size}
	return size
}

// counts says how often the parts of a bound occur at one n.
type counts struct {
	sorts           []int
	blocks, factors []float64
}

// size returns the bound that the current point gives.
func (e *sumBound) size(times counts, windows []interval) float64 {
	size, magnitude := 0.0, 0.0
	add := func(count, each float64) {
		if count != 0 {
			size, magnitude = size+count*each, magnitude+math.Abs(count*each)
		}
	}
	largest := func(polys []logPoly) float64 {
		size := math.Inf(-1)
		for _, p := range polys {
			size = max(size, p.at(e.point))
		}
		return size
	}
	for sort, count := range times.sorts {
		add(float64(count), e.cells[sort].at(e.point))
	}
	for i, count := range times.blocks {
		add(count, largest(e.blocks[i]))
	}
	if n := kernel.Total(times.sorts); e.Blocks == nil {
		pairs := float64(n) * float64(max(n-1, 0)) / 2
		near := min(pairs, float64(e.NearPairs)*float64(n))
		add(near, largest(e.near))
		add(pairs-near, largest(e.pairs))
	}
	for i, p := range e.factors {
		add(times.factors[i], p.at(e.point))
	}
	// A wanted structure has z^statistic at least z^low for z ≥ 1, and z^high for z ≤ 1.
	for i, x := range e.point {
		switch w := windows[i]; {
		case x > 0 && w.low <= -farthest, x < 0 && w.high >= farthest:
			return math.Inf(1)
		case x > 0:
			add(float64(w.low), -x)
		case x < 0:
			add(float64(w.high), -x)
		}
	}
	if math.IsInf(size, -1) {
		return size
	}
	return withMargin(size, magnitude)
}

// minimise walks downhill on a convex function of the point, along each axis
// and along all counters at once, with ever smaller steps.
func (e *sumBound) minimise(size func() float64) float64 {
	const firstStep, lastStep, farthestPoint = 4.0, 1.0 / 64, 200
	clear(e.point)
	best := size()
	move := func(direction int, step float64) {
		for i, symbol := range e.symbols {
			if i == direction || direction < 0 && symbol.Letter == 'u' {
				e.point[i] += step
			}
		}
	}
	for step, moves := firstStep, 0; step >= lastStep && len(e.point) > 0; step /= 2 {
		for improved := true; improved && moves < farthestPoint; moves++ {
			improved = false
			for direction := -1; direction < len(e.point); direction++ {
				for _, signed := range []float64{-step, step} {
					move(direction, signed)
					if moved := size(); moved < best-1e-3 {
						best, improved = moved, true
						break
					}
					move(direction, -signed)
				}
			}
		}
	}
	return best
}

// A scale says how a goal's value at one n is kept in residues: it is an integer
// below 2^bits in absolute value, times Π bases^exponents, times any known factorial.
type scale struct {
	exponents []int64
	bits      float64
	digits    float64 // of the value written out
}

func (p *Problem) coefSize(coef plan.Poly) float64 {
	if p.StandIns == nil {
		return log2Rat(p.at(coef, 0))
	}
	return (&sumBound{symbolSize: p.symbolSize}).read(coef)[0].at(nil)
}

func (p *Problem) scaleOf(terms []*plan.Term, n int, bounds map[plan.Part]float64) scale {
	sc := scale{exponents: make([]int64, len(p.bases)), bits: math.Inf(-1)}
	for i, t := range terms {
		size := p.coefSize(t.Coef)
		if t.Ways != "" {
			size += log2Rat(p.at(t.Ways, n))
		}
		for _, part := range t.Parts {
			if _, ok := bounds[part]; !ok {
				bounds[part] = p.bound(part, n)
			}
			size += bounds[part]
		}
		sc.bits = log2Sum(sc.bits, size)
		for b, divisor := range t.Divisor {
			if exponent := ceil(p.at(divisor, n)); i == 0 || exponent < sc.exponents[b] {
				sc.exponents[b] = exponent
			}
		}
	}
	known, magnitude := 0.0, 0.0
	for b, exponent := range sc.exponents {
		size := float64(exponent) * log2Int(p.bases[b])
		known, magnitude = known+size, magnitude+math.Abs(size)
	}
	if size, placed := p.ordering(n); p.AllOrders {
		sc.bits += float64(placed) * math.Log2(float64(size)+1)
		sc.digits = log2Factorial(size - placed)
	}
	sc.bits = max(withMargin(sc.bits-known, magnitude), 0)
	sc.digits = (sc.digits + sc.bits + magnitude) * math.Ln2 / math.Ln10
	return sc
}
