package kernel

import (
	"math"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// chunk is the number of steps of the recurrence between two returns to Go.
const chunk = 48

// longestAxis is past any that can be summed, but such a grid is still priced.
const longestAxis = 1 << 28

// A grid takes the means of some powers of φ. Its nodes are roots of unity, and
// their weights are the Fourier transform of the moments.
type grid struct {
	*plan.Moments
	powers []int
	top    int

	marks  []int // the points of each Coefficient axis
	points float64
	axes   []axis // the others
	nodes  float64

	outputs int // of a node: one for each power and tap
	window  int // the last values of g that are kept

	means plan.Vec // by power, by tap, and then by the marked kinds' sizes
}

type axis struct {
	plan.Axis
	order, nodes int // the first nodes of the roots of this order are used
	period       int // of the weights
	x, weights   plan.Vec
}

func (k *moments) newGrid(powers []int) *grid {
	g := &grid{Moments: k.Moments, powers: powers, top: powers[len(powers)-1], points: 1, nodes: 1}
	g.outputs, g.window = len(powers)*max(len(k.Taps), 1), k.Order
	for _, tap := range k.Taps {
		g.window = max(g.window, tap.Length)
	}
	for _, a := range k.Axes {
		degree := int64(a.Degree) * int64(g.top)
		if a.Rule == plan.Gaussian {
			degree /= 2 // only even powers have a mean, so the weights are those of x²
		}
		size := int(min(Smooth(degree+1), math.MaxInt/2))
		if a.Rule == plan.Coefficient {
			g.marks, g.points = append(g.marks, size), g.points*float64(size)
			continue
		}
		line := axis{Axis: a, order: size, nodes: size, period: size}
		if a.Rule == plan.Gaussian {
			line.order *= 2
			if !a.Even {
				line.nodes *= 2
			}
		}
		g.axes, g.nodes = append(g.axes, line), g.nodes*float64(line.nodes)
	}
	return g
}

func (g *grid) orders() []int {
	orders := append([]int{1}, g.marks...)
	for _, a := range g.axes {
		orders = append(orders, a.order)
	}
	return orders
}

func (g *grid) longest() int { return slices.Max(g.orders()) }

func (g *grid) rootOrder() int64 {
	order := int64(1)
	for _, size := range g.orders() {
		if size <= longestAxis {
			order = plan.LCM(order, int64(size))
		}
	}
	return order
}

func (g *grid) cost() (products, setup, registers float64) {
	const call, transform = 1.3, 60 // products for a lone call, and for each point of a transform
	steps := float64(g.top) * (float64(g.Order+1) + float64(g.Slopes)/2)
	node := steps + call*float64(g.Length+4*len(g.Axes)+g.window*(1+g.top/chunk)+len(g.powers)*max(g.TapRegisters(), 1))
	setup = 1000 + 8*float64(g.top) + transform*g.points*float64(g.outputs*len(g.marks))
	registers = g.points*float64(g.outputs) + 3*float64(g.top+g.outputs+len(g.Inputs)+g.Scratch+chunk+3*g.window+g.TapRegisters())
	for _, order := range g.orders() {
		setup, registers = setup+transform*float64(order), registers+3*float64(order)
	}
	return g.points * g.nodes * node, setup, registers
}

// mean returns E[Π φ_i^kinds[i]]/Π kinds[i]! over the active kinds, which have power elements.
func (g *grid) mean(power int, kinds []int) plan.Vec {
	at, _ := slices.BinarySearch(g.powers, power)
	if g.Taps != nil {
		at = at*len(g.Taps) + slices.IndexFunc(g.Taps, func(tap plan.Tap) bool {
			return slices.EqualFunc(tap.Sizes, g.Tapped, func(size, kind int) bool { return size == kinds[kind] })
		})
	}
	for i, size := range slices.Backward(g.marks) {
		at = at*size + kinds[g.Axes[i].Kind]
	}
	return g.means.At(at)
}

// weigh sets the nodes of an axis, and the weights that give its powers their means.
func (a *axis) weigh(env *Env, top int) {
	root := env.Alloc(1)
	env.SetRoot(root, a.order, nil)
	a.x, a.weights = env.powers(root, a.order), env.Alloc(a.period)
	env.SetRat(a.weights, big.NewRat(int64(a.period), int64(a.nodes)))
	for i := 1; a.Rule != plan.Balance && i < a.period && i <= a.Degree*top; i++ {
		env.Mul(a.weights.At(i), a.weights.At(i-1), env.Weight(a.Variance))
		if a.Rule == plan.Gaussian {
			env.MulInt(a.weights.At(i), 2*i-1)
		} else {
			env.MulInt(a.weights.At(i), i)
		}
	}
	env.Interpolate(a.weights, []int{a.period})
}

// sum computes the means from one part of the nodes.
func (g *grid) sum(env *Env, factorial, inverse plan.Vec, part, parts int) *grid {
	if g.points*g.nodes > 1<<60 || g.longest() > longestAxis {
		Refuse(plan.SizeLimit, "try a smaller n", "the grid of the moments kernel has %.3g nodes, far too many to sum", g.points*g.nodes)
	}
	points := int(g.points)
	g.means = env.Alloc(g.outputs * points)
	first := env.Alloc(1)
	defer env.Free(first)
	for i := range g.axes {
		g.axes[i].weigh(env, g.top)
	}
	from, to := cut(uint64(g.nodes), part, parts), cut(uint64(g.nodes), part+1, parts)
	w := g.newWalker(env, to-from)
	defer w.Release()
	for m := range g.top {
		env.Tick(1)
		env.Mul(first, factorial.At(m), inverse.At(m+1))
		w.broadcast(w.scale.At(m), first)
	}
	var marks []plan.Vec
	for _, size := range g.marks {
		env.SetRoot(first, size, nil)
		marks = append(marks, env.powers(first, size))
	}
	for point := range points {
		for i, rest := 0, point; i < len(marks); i, rest = i+1, rest/g.marks[i] {
			w.broadcast(w.banks[plan.BankX].At(i), marks[i].At(rest%g.marks[i]))
		}
		w.Clear(w.sums, g.outputs)
		for node := from; node < to; node += uint64(len(w.pick)) {
			w.place(node, to)
			w.recur()
		}
		for i := range g.outputs {
			w.Fold(g.means.At(i*points+point), w.sums.At(i))
		}
	}
	for i := range g.outputs {
		env.Interpolate(g.means.At(i*points), g.marks)
	}
	return g
}
