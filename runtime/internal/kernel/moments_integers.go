package kernel

import (
	"math"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

// momentsOnIntegers is the moments kernel without axes, so with at most one active kind.
type momentsOnIntegers struct {
	summed
	*moments
	weights *exactWeights
}

func (k *moments) onIntegers(w *exactWeights) (IntegerTask, Task) {
	task := &momentsOnIntegers{summed{k.sizes}, k, w}
	switch {
	case len(k.Kinds) == 0 || k.mixed && largestTotal(k.sizes) >= mostPower:
		return nil, nil
	case len(k.Kinds) > 1 || !k.active || k.sized && len(k.sizes) > 1:
		return task, k
	case len(k.sizes) == 1 && !k.vanishes(k.sizes[0][0]):
		return &splitRecurrence{task}, unscaled{k}
	}
	return task, unscaled{k}
}

// recurrenceAt returns the recurrence for some sizes of the kinds.
func (k *momentsOnIntegers) recurrenceAt(c bigmath.Calc, kinds []int) *recurrence {
	var banks [plan.BankT + 1][]bigmath.Factored
	for bank, size := range []int{0, len(k.Inputs), k.Order, k.Order, k.Scratch} {
		banks[bank] = make([]bigmath.Factored, size)
	}
	for i, weight := range k.Inputs {
		banks[plan.BankW][i] = k.weights.at(weight, kinds)
	}
	for _, op := range k.Ops {
		arg := func(i int) *bigmath.Factored { return &banks[op.Args[i].Bank][op.Args[i].Index] }
		switch op.Code {
		case plan.OpMulAdd:
			*arg(0) = c.Plus(c.Times(*arg(1), *arg(2)), *arg(3))
		case plan.OpMul:
			*arg(0) = c.Times(*arg(1), *arg(2))
		case plan.OpAdd:
			*arg(0) = c.Plus(*arg(1), *arg(2))
		case plan.OpCopy:
			*arg(0) = *arg(1)
		}
	}
	clear(banks[plan.BankD][k.Slopes:])
	return newRecurrence(c, banks[plan.BankK], banks[plan.BankD])
}

// nest returns the sum over the sizes of the kinds, given the mean of a power of φ at each.
func (k *momentsOnIntegers) nest(mean func(c bigmath.Calc, kinds []int, power int) bigmath.Factored) *nest {
	s := &nest{excludes: func(i, j int) bool { return k.Plain[i][j] == plan.Zero }}
	for _, kind := range k.Kinds {
		s.groups = append(s.groups, kind.Group)
	}
	s.term = func(c bigmath.Calc, kinds []int) bigmath.Factored {
		term, power := k.weights.factors[plan.One], k.activeOf(kinds)
		if k.vanishes(power) {
			return bigmath.Factored{}
		}
		for i, size := range kinds {
			for j, plain := range k.Plain[i][:i] {
				term = c.TimesPower(term, k.weights.at(plain, kinds), int64(size)*int64(kinds[j]))
			}
			term = c.TimesPower(term, k.weights.at(k.Plain[i][i], kinds), int64(pairsOf(size)))
			if !k.Kinds[i].Active {
				term = c.TimesPower(term, k.weights.at(k.Kinds[i].Constant, kinds), int64(size))
			}
		}
		if k.active && !term.IsZero() {
			term = c.Times(term, mean(c, kinds, power))
		}
		return term
	}
	return s
}

func (k *momentsOnIntegers) Run(c bigmath.Calc, part, parts int) []bigmath.Factored {
	mean := func(c bigmath.Calc, kinds []int, power int) bigmath.Factored {
		return k.recurrenceAt(c, kinds).means(c, []int{power})[0]
	}
	if k.active && !k.sized {
		powers := k.powers()
		means := k.recurrenceAt(c, nil).means(c, powers)
		mean = func(_ bigmath.Calc, _ []int, power int) bigmath.Factored {
			at, _ := slices.BinarySearch(powers, power)
			return means[at]
		}
	}
	return k.nest(mean).sums(c, k.sizes, part, parts)
}

// typical returns sizes of the kinds that make the weights about as long as any do.
func (k *momentsOnIntegers) typical(n int) []int { return slices.Repeat([]int{n}, len(k.Kinds)) }

func (k *momentsOnIntegers) Cost() IntegerCost {
	var r *recurrence
	var constants []plan.Weight
	for _, kind := range k.Kinds {
		constants = append(constants, kind.Constant)
	}
	if k.active {
		r = k.recurrenceAt(bigmath.Calc{}, k.typical(largestTotal(k.sizes)))
	}
	cost := k.price(k.nest(nil), len(k.sizes[0]), func(sizes []int) termCost {
		n, kinds := Total(sizes), k.typical(Total(sizes))
		t, single := termCost{fraction: 1}, height{}.plus(float64(n), k.weights.highest(kinds, constants...))
		t.span = t.span.plus(float64(n)*float64(n)/3, k.weights.highest(kinds, slices.Concat(k.Plain...)...))
		if k.sized {
			t.own, t.work = single.words(), 2*ProductWork(single.words())+100*k.setup
		} else {
			t.span = t.span.plus(1, single)
		}
		if k.mixed {
			n = n * 2 / 3
		}
		if k.active {
			t.own += r.words(n)
		}
		if k.active && k.sized {
			t.work += r.work(0, n) + 400*float64(k.Length)
		}
		return t
	})
	if k.active {
		cost.Held += r.held(largestTotal(k.sizes))
	}
	if k.active && !k.sized {
		last := 0
		for _, power := range k.powers() {
			cost.Setup, cost.Held, last = cost.Setup+r.work(last, power), cost.Held+r.words(power), power
		}
	}
	return cost
}

// A splitRecurrence is one mean alone. Its parts are stretches of the steps, by the rule plan.BySteps.
type splitRecurrence struct{ *momentsOnIntegers }

func (k *splitRecurrence) Rule() plan.SplitRule { return plan.BySteps }

func (k *splitRecurrence) Width(part, _ int) int {
	if part == 0 {
		return k.Order
	}
	return k.Order * k.Order
}

func (k *splitRecurrence) Cost() IntegerCost {
	cost := k.momentsOnIntegers.Cost()
	cost.Work, cost.Setup, cost.Parts = cost.Work+cost.Setup, 0, float64(k.sizes[0][0]/leafSteps)
	return cost
}

func (k *splitRecurrence) Run(c bigmath.Calc, part, parts int) (entries []bigmath.Factored) {
	r, n := k.recurrenceAt(c, k.sizes[0]), uint64(k.sizes[0][0])
	from, to := int(cut(n, part, parts)), int(cut(n, part+1, parts))
	var m bigmath.Matrix
	if part == 0 {
		m = r.advance(c, r.identity(1), from, to)
	} else {
		m = r.steps(c, from, to)
	}
	for _, x := range slices.Concat(m...) {
		entries = append(entries, bigmath.Unfactored(x))
	}
	return entries
}

func (k *splitRecurrence) Join(c bigmath.Calc, parts [][]bigmath.Factored) []bigmath.Factored {
	var product func(parts [][]bigmath.Factored, rows int) bigmath.Matrix
	product = func(parts [][]bigmath.Factored, rows int) bigmath.Matrix {
		if len(parts) > 1 {
			var early, late bigmath.Matrix
			c.Both(math.MaxInt, func() { early = product(parts[:len(parts)/2], k.Order) }, func() { late = product(parts[len(parts)/2:], rows) })
			return c.MulMatrices(late, early)
		}
		m := bigmath.NewMatrix(rows, len(parts[0])/k.Order)
		for i, row := range m {
			for j := range row {
				row[j] = c.Integer(parts[0][i*len(row)+j])
				if row[j] == nil {
					Must(ErrCheck)
				}
			}
		}
		return m
	}
	mean := k.recurrenceAt(c, k.sizes[0]).unscale(c, product(parts, 1)[0][0], k.sizes[0][0])
	return k.nest(func(bigmath.Calc, []int, int) bigmath.Factored { return mean }).sums(c, k.sizes, 0, 1)
}

// unscaled is the moments kernel for one active kind and no axes, in a few registers. It
// keeps m!·g[m−j] for each j, which takes twice the products, and no table of inverses.
type unscaled struct{ *moments }

func (k unscaled) Cost() Cost {
	const call = 2
	steps := float64(largestTotal(k.sizes)) * float64(2*k.Order+k.Slopes)
	registers := len(k.sizes) + len(k.Inputs) + k.Scratch + 3*k.Order + chunk
	return Cost{Products: call*steps + float64(len(k.sizes))*(k.setup+100), Registers: float64(registers), Parts: 1, Lanes: VectorLanes, RootOrder: 1}
}

func (k unscaled) Outline(plan.Split) ([]uint64, bool) { return nil, false }

func (k unscaled) Run(env *Env, _ plan.Split, _ int, out plan.Vec) {
	env.Symbol('s', 0)
	term, mean := env.Alloc(1), env.Alloc(1)
	k.outside(env, term, k.sizes[0])
	w := (&grid{Moments: k.Moments}).newWalker(env, 1)
	defer w.Release()
	w.setUp()
	one, next, window, coefficients, slopes := w.Alloc(1), w.Alloc(1), w.Alloc(k.Order), w.banks[plan.BankK], w.banks[plan.BankD]
	w.SetInt(one, 1)
	w.SetInt(window, 1)
	m := 0
	for i, sizes := range k.sizes {
		for ; m < sizes[0]; m++ {
			env.Tick(k.Order)
			w.Add(next, next, one)
			w.Mul(w.temporary, coefficients.At(k.Order-1), window.At(k.Order-1))
			for j := k.Order - 2; j >= 0; j-- {
				w.MulAdd(w.temporary, coefficients.At(j), window.At(j), w.temporary)
				w.Mul(window.At(j+1), window.At(j), next)
			}
			w.Copy(window, w.temporary)
			for j := range k.Slopes {
				w.Sub(coefficients.At(j), coefficients.At(j), slopes.At(j))
			}
		}
		if !k.vanishes(m) {
			env.Clear(mean, 1)
			w.Fold(mean, window)
			k.outside(env, term, sizes)
			env.MulAdd(out.At(i), term, mean, out.At(i))
		}
	}
}
