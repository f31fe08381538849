package kernel

import (
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// moments sums over the sizes of the kinds of cell, and for each takes a
// Gaussian mean on a grid.
type moments struct {
	*plan.Moments
	sizes  [][]int
	sized  bool    // φ depends on the sizes of the kinds
	setup  float64 // the products that evaluate the weights
	active bool
	mixed  bool // the number of active elements differs within one size vector
}

func init() { kernels["moments"] = newMoments }

func newMoments(m *plan.Method, constants *Constants, sizes [][]int) Task {
	k := &moments{Moments: m.Moments, sizes: sizes, active: m.Moments.Order > 0}
	for _, p := range constants.weights {
		if p.mentions('s') {
			k.sized, k.setup = true, k.setup+p.Cost()
		}
	}
	for _, a := range k.Kinds {
		k.mixed = k.mixed || slices.ContainsFunc(k.Kinds, func(b plan.CellKind) bool { return a.Group == b.Group && a.Active != b.Active })
	}
	return k
}

// each visits the ways to share every group's elements among its kinds in
// which no pair has weight 0.
func (k *moments) each(groups []int, visit func(kinds []int)) {
	left, kinds := slices.Clone(groups), make([]int, len(k.Kinds))
	var choose func(i int)
	choose = func(i int) {
		if i == len(kinds) {
			visit(kinds)
			return
		}
		g, least, most := k.Kinds[i].Group, 0, left[k.Kinds[i].Group]
		if !slices.ContainsFunc(k.Kinds[i+1:], func(other plan.CellKind) bool { return other.Group == g }) {
			least = most
		}
		for j, plain := range k.Plain[i][:i+1] {
			if plain == plan.Zero && j == i {
				most = min(most, 1)
			} else if plain == plan.Zero && kinds[j] > 0 {
				most = 0
			}
		}
		for kinds[i] = least; kinds[i] <= most; kinds[i]++ {
			left[g] -= kinds[i]
			choose(i + 1)
			left[g] += kinds[i]
		}
	}
	choose(0)
}

// choices returns about how many ways each visits.
func (k *moments) choices(groups []int) float64 {
	kinds := make([]int, len(groups))
	for _, kind := range k.Kinds {
		kinds[kind.Group]++
	}
	ways := 1.0
	for g, size := range groups {
		ways *= spread(size, kinds[g]-1)
	}
	return ways
}

func (k *moments) activeOf(kinds []int) int {
	total := 0
	for i, size := range kinds {
		if k.Kinds[i].Active {
			total += size
		}
	}
	return total
}

func (k *moments) vanishes(power int) bool { return k.Odd && power%2 == 1 }

// powers lists, rising, the powers of φ that one pass over the grid must give.
func (k *moments) powers() []int {
	var powers []int
	for _, groups := range k.sizes {
		power := 0
		for g, size := range groups {
			if slices.ContainsFunc(k.Kinds, func(kind plan.CellKind) bool { return kind.Group == g && kind.Active }) {
				power += size
			}
		}
		powers = append(powers, power)
	}
	slices.Sort(powers)
	if top := powers[len(powers)-1]; k.mixed && top < mostPower {
		powers = make([]int, top+1)
		for i := range powers {
			powers[i] = i
		}
	}
	return slices.DeleteFunc(slices.Compact(powers), k.vanishes)
}

// mostPower is past any power whose grid could be summed.
const mostPower = 1 << 22

func (k *moments) Split(parts int, c plan.Cutting) plan.Split {
	if !k.active || k.sized && k.allChoices() >= float64(c.Dealt*parts) {
		return plan.Split{Parts: parts, Rule: plan.ByChoices}
	}
	return plan.Split{Parts: parts, Rule: plan.ByNodes}
}

// Outline gives the orders of the largest grid's axes, and those of some smaller ones if they are summed too.
func (k *moments) Outline(s plan.Split) (outline []uint64, ok bool) {
	if s.Rule != plan.ByNodes {
		return nil, s.Rule == plan.ByChoices
	}
	powers := k.powers()
	for i := len(powers); i > 0 && (k.sized || i == len(powers)); i = i * 7 / 8 {
		for _, order := range k.newGrid(powers[:i]).orders() {
			outline = append(outline, uint64(order))
		}
	}
	return outline, k.active
}

func (k *moments) Run(env *Env, split plan.Split, part int, out plan.Vec) {
	for i := range k.Kinds {
		env.Symbol('s', i)
	}
	term := env.Alloc(1)
	var factorial, inverse plan.Vec
	alone := len(k.Kinds) == 1 && !k.active // its factorials cancel
	if !alone {
		factorial, inverse = env.factorials(largestTotal(k.sizes))
	}
	byChoice, parts := split.Rule == plan.ByChoices, split.Parts
	gridPart, gridParts := part, parts
	if byChoice {
		gridPart, gridParts = 0, 1
	}
	var shared *grid
	if powers := k.powers(); k.active && !k.sized && len(powers) > 0 {
		shared = k.newGrid(powers).sum(env, factorial, inverse, gridPart, gridParts)
	}
	choice := -1
	for i, groups := range k.sizes {
		k.each(groups, func(kinds []int) {
			env.Tick(len(kinds))
			power := k.activeOf(kinds)
			if k.vanishes(power) {
				return
			}
			choice++
			if byChoice && choice%parts != part {
				return
			}
			k.outside(env, term, kinds)
			if g := shared; k.active {
				if g == nil {
					g = k.newGrid([]int{power}).sum(env, factorial, inverse, gridPart, gridParts)
					defer env.Free(g.means)
				}
				env.Mul(term, term, g.mean(power, kinds))
			}
			for j, size := range kinds {
				if !alone && !k.Kinds[j].Active {
					env.Mul(term, term, inverse.At(size))
				}
			}
			env.Add(out.At(i), out.At(i), term)
		})
		if !alone {
			env.Mul(out.At(i), out.At(i), factorial.At(Total(groups)))
		}
	}
}

// outside sets term to the factors that no Gaussian touches.
func (k *moments) outside(env *Env, term plan.Vec, kinds []int) {
	if k.sized {
		for i, size := range kinds {
			env.SetInt(env.Symbol('s', i), int64(size))
		}
		env.evaluateWeights(true)
	}
	env.SetInt(term, 1)
	for i, size := range kinds {
		if !k.Kinds[i].Active {
			env.MulPow(term, env.Weight(k.Kinds[i].Constant), uint64(size))
		}
		for j, plain := range k.Plain[i][:i+1] {
			pairs := uint64(size) * uint64(kinds[j])
			if i == j {
				pairs = pairsOf(size)
			}
			if plain != plan.One {
				env.MulPow(term, env.Weight(plain), pairs)
			}
		}
	}
}

func (k *moments) allChoices() float64 {
	total := 0.0
	for _, groups := range k.sizes {
		total += k.choices(groups)
	}
	return total
}

func (k *moments) Cost() Cost {
	const bestLanes = 32
	n, choices, kinds := largestTotal(k.sizes), k.allChoices(), float64(len(k.Kinds))
	outside := choices * (k.setup + kinds*(kinds+2)*powCost(n))
	cost := Cost{Products: outside, Parts: choices / 8, Registers: float64(len(k.sizes)), Lanes: bestLanes, RootOrder: 1}
	if len(k.Kinds) > 1 || k.active {
		cost.Setup, cost.Registers = 4*float64(n), cost.Registers+2*float64(n)
	}
	powers := k.powers()
	if !k.active || len(powers) == 0 {
		return cost
	}
	top := powers[len(powers)-1]
	if k.sized {
		powers = []int{top}
	}
	g := k.newGrid(powers)
	products, setup, registers := g.cost()
	cost.Registers, cost.Wide, cost.RootOrder = cost.Registers+registers, g.nodes > 1, g.rootOrder()
	if !k.sized {
		cost.Products, cost.Setup, cost.Parts = products, cost.Setup+setup+outside, g.nodes/64
		return cost
	}
	// Smaller grids need other roots, and cost less.
	cost.RootOrder = oddOrder
	for cost.RootOrder < oddOrder*2*int64(g.longest()) {
		cost.RootOrder *= 2
	}
	fraction := 1.0
	if k.mixed || len(k.sizes) > 1 {
		fraction /= float64(len(k.Axes) + 2)
	}
	cost.Products += choices * fraction * (products + setup)
	cost.Parts = max(cost.Parts, min(g.nodes/64, products/setup/16))
	return cost
}
