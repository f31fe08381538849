package kernel

import (
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

func init() {
	kernels["series"] = func(m *plan.Method, _ *Constants, sizes [][]int) Task {
		return &series{m.Series, sizes, len(m.Groups), len(slices.Concat(m.Series.Factors...))}
	}
}

// series sums over the sizes of the cells. In a term, f = Π p^e over the factors obeys P·f' = Q·f,
// where P = Π p and Q = Σ e·p'·P/p, and that gives its coefficients one after another.
type series struct {
	*plan.Series
	sizes  [][]int
	groups int
	order  int
}

// runs yields the stretches of vectors that differ in their rising powers alone.
func (s *series) runs(yield func(from, to int) bool) {
	for from, to := 0, 1; from < len(s.sizes); from, to = to, to+1 {
		for to < len(s.sizes) && slices.Equal(s.sizes[from][:s.groups], s.sizes[to][:s.groups]) {
			to++
		}
		if !yield(from, to) {
			return
		}
	}
}

func (s *series) Split(parts int, _ plan.Cutting) plan.Split {
	return plan.Split{Parts: parts, Rule: plan.ByCompositions}
}

func (s *series) Outline(split plan.Split) ([]uint64, bool) {
	return nil, split.Rule == plan.ByCompositions
}

func (s *series) Cost() Cost {
	const call = 1.5
	cost, n, top, order := Cost{Lanes: 32, RootOrder: 1}, 0, 0, float64(s.order)
	for from, to := range s.runs {
		terms, power := 1.0, s.sizes[to-1][s.groups]
		n, top = max(n, Total(s.sizes[from][:s.groups])), max(top, power)
		for g, size := range s.sizes[from][:s.groups] {
			terms *= spread(size, len(slices.DeleteFunc(slices.Clone(s.Groups), func(other int) bool { return other != g }))-1)
		}
		around := float64(len(s.Factors))*(order+6) + float64(len(s.Cells)+to-from) + 4
		for _, p := range s.Polys {
			if p.Lead > plan.One {
				around += 1.5 * powCost(n)
			}
		}
		cost.Products, cost.Parts = cost.Products+terms*(float64(power)*(1.5*order+1)+call*around), cost.Parts+terms/4
	}
	cost.Setup, cost.Registers = 200+5*float64(max(n, top)), float64(4*max(n, top)+len(s.sizes)+(len(s.Factors)+6)*s.order)
	return cost
}

// An expansion holds the registers of one run.
type expansion struct {
	*series
	*Env
	inverse, scale plan.Vec // 1/k! and 1/(k+1)
	slopes, start  plan.Vec // the recurrence's d, and its k without the terms' exponents
	logs           plan.Vec // for each factor, p'·P/p
	k, f, term     plan.Vec
	exponents      []int64 // of each polynomial
}

func (s *series) Run(env *Env, split plan.Split, part int, out plan.Vec) {
	largest := 0
	for _, vector := range s.sizes {
		largest = max(largest, Total(vector[:s.groups]), vector[s.groups])
	}
	factorial, inverse := env.factorials(largest + 1)
	e := &expansion{
		series: s, Env: env, inverse: inverse, scale: env.Alloc(largest + 1), slopes: env.Alloc(s.order + 1), start: env.Alloc(s.order + 1),
		logs: env.Alloc(len(s.Factors)*s.order + 1), k: env.Alloc(s.order + 1), f: env.Alloc(s.order + largest + 2), term: env.Alloc(2),
		exponents: make([]int64, len(s.Polys)),
	}
	for k := range largest + 1 {
		env.Tick(1)
		env.Mul(e.scale.At(k), factorial.At(k), inverse.At(k+1))
	}
	e.multiplyFactors()
	composition := 0
	for from, to := range s.runs {
		n := Total(s.sizes[from][:s.groups])
		e.setStart(n)
		e.each(slices.Clone(s.sizes[from][:s.groups]), make([]int, 0, len(s.Cells)), func(cells []int) {
			env.Tick(1)
			if composition%split.Parts == part {
				e.addTerm(cells, from, to, out)
			}
			composition = (composition + 1) % split.Parts
		})
		for i := from; i < to; i++ {
			env.Mul(out.At(i), out.At(i), factorial.At(n))
		}
	}
}

// multiplyFactors sets the slopes, which are P without its constant term, and the logs.
func (e *expansion) multiplyFactors() {
	product := e.f
	for skipped := -1; skipped < len(e.Factors); skipped++ {
		e.Clear(product, e.order+1)
		e.SetInt(product, 1)
		for i := 0; skipped >= 0 && i < len(e.Factors[skipped]); i++ {
			e.Copy(product.At(i), e.Weight(e.Factors[skipped][i]))
			e.MulInt(product.At(i), i+1)
		}
		for index, factor := range e.Factors {
			for j := e.order; j > 0 && index != skipped; j-- {
				e.Tick(len(factor))
				for i, c := range factor[:min(j, len(factor))] {
					e.MulAdd(product.At(j), e.Weight(c), product.At(j-i-1), product.At(j))
				}
			}
		}
		for j := range e.order {
			if skipped < 0 {
				e.Copy(e.slopes.At(j), product.At(j+1))
			} else {
				e.Copy(e.logs.At(skipped*e.order+j), product.At(j))
			}
		}
	}
}

func (e *expansion) setStart(n int) {
	for j := range e.order {
		e.Copy(e.start.At(j), e.slopes.At(j))
		e.MulInt(e.start.At(j), j)
	}
	for _, outer := range e.Outer {
		e.SetRat(e.term, outer.Exponent.At(n))
		e.raise(e.start, outer.Factor)
	}
}

// raise adds to a recurrence a power of a factor, whose exponent is in the term's register.
func (e *expansion) raise(k plan.Vec, factor int) {
	for j := range e.order {
		e.MulAdd(k.At(j), e.term, e.logs.At(factor*e.order+j), k.At(j))
	}
}

// each visits the ways to give each group's elements to its cells in which no weight is 0.
func (e *expansion) each(left, cells []int, visit func(cells []int)) {
	i := len(cells)
	if i == len(e.Cells) {
		visit(cells)
		return
	}
	g := e.Groups[i]
	least, most, available := 0, left[g], left[g]
	if !slices.Contains(e.Groups[i+1:], g) {
		least = most
	}
	for j, p := range e.Pairs[i][:i+1] {
		if e.Polys[p].Lead == plan.Zero && j == i {
			most = min(most, 1)
		} else if e.Polys[p].Lead == plan.Zero && cells[j] > 0 {
			most = 0
		}
	}
	for size := least; size <= most; size++ {
		left[g] = available - size
		e.each(left, append(cells, size), visit)
	}
	left[g] = available
}

// setExponents finds those of the polynomials in a term, and returns its least power of z.
func (s *series) setExponents(exponents []int64, cells []int) (shift float64) {
	clear(exponents)
	for i, size := range cells {
		exponents[s.Cells[i]] += int64(size)
		exponents[s.Pairs[i][i]] += int64(pairsOf(size))
		for j, other := range cells[:i] {
			exponents[s.Pairs[i][j]] += int64(size) * int64(other)
		}
	}
	for p, exponent := range exponents {
		shift += float64(exponent) * float64(s.Polys[p].Shift)
	}
	return shift
}

// addTerm adds a term's coefficients to the vectors from … to − 1.
func (e *expansion) addTerm(cells []int, from, to int, out plan.Vec) {
	top, shift := e.sizes[to-1][e.groups], e.setExponents(e.exponents, cells)
	if shift > float64(top) {
		return
	}
	for j := range e.order {
		e.Copy(e.k.At(j), e.start.At(j))
	}
	first := e.f.At(e.order)
	e.Clear(e.f, e.order)
	e.SetInt(first, 1)
	for p, exponent := range e.exponents {
		if e.Polys[p].Lead != plan.One {
			e.MulPow(first, e.Weight(e.Polys[p].Lead), uint64(exponent))
		}
		for i := 0; exponent > 0 && i < len(e.Polys[p].Factors); i++ {
			e.SetInt(e.term, exponent)
			e.raise(e.k, e.Polys[p].Factors[i])
		}
	}
	for _, size := range cells {
		e.Mul(first, first, e.inverse.At(size))
	}
	const stretch = 64
	for done := 0; done < top-int(shift) && e.order > 0; done += stretch {
		steps := min(stretch, top-int(shift)-done)
		e.Tick(steps * e.order)
		e.Recur(e.f.At(1+done), e.k, e.slopes, e.scale.At(done), e.order, e.order, steps)
	}
	for i := from; i < to; i++ {
		if power := e.sizes[i][e.groups] - int(shift); power == 0 || power > 0 && e.order > 0 {
			e.Add(out.At(i), out.At(i), first.At(power))
		}
	}
}
