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

	means plan.Vec // by power, and then by the marked kinds' sizes
}

type axis struct {
	plan.Axis
	order, nodes int // the first nodes of the roots of this order are used
	period       int // of the weights
	x, weights   plan.Vec
}

func (k *moments) newGrid(powers []int) *grid {
	g := &grid{Moments: k.Moments, powers: powers, top: powers[len(powers)-1], points: 1, nodes: 1}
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
	node := steps + call*float64(g.Length+4*len(g.Axes)+g.Order*(1+g.top/chunk)+len(g.powers))
	setup = 1000 + 8*float64(g.top) + transform*g.points*float64(len(g.powers)*len(g.marks))
	registers = g.points*float64(len(g.powers)) + 3*float64(g.top+len(g.powers)+len(g.Inputs)+g.Scratch+chunk+3*g.Order)
	for _, order := range g.orders() {
		setup, registers = setup+transform*float64(order), registers+3*float64(order)
	}
	return g.points * g.nodes * node, setup, registers
}

// mean returns E[Π φ_i^kinds[i]]/Π kinds[i]! over the active kinds, which have power elements.
func (g *grid) mean(power int, kinds []int) plan.Vec {
	at, _ := slices.BinarySearch(g.powers, power)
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
	g.means = env.Alloc(len(g.powers) * points)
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
		w.Clear(w.sums, len(g.powers))
		for node := from; node < to; node += uint64(len(w.pick)) {
			w.place(node, to)
			w.recur()
		}
		for i := range g.powers {
			w.Fold(g.means.At(i*points+point), w.sums.At(i))
		}
	}
	for i := range g.powers {
		env.Interpolate(g.means.At(i*points), g.marks)
	}
	return g
}

// A walker goes over the nodes in a widened field, one node to each copy of the lanes.
type walker struct {
	plan.Field
	*grid
	env                            *Env
	banks                          [plan.BankT + 1]plan.Vec
	series, scale, sums, temporary plan.Vec
	pick                           []plan.Vec
	index                          []uint64
	calls                          []call
}

// A call is an operation with its registers.
type call struct {
	code plan.OpCode
	args [4]plan.Vec
}

func (g *grid) newWalker(env *Env, nodes uint64) *walker {
	// Whole vectors of 8 lanes waste nothing.
	copies := 1
	for lanes := env.Lanes(); uint64(copies) < nodes && (copies*lanes < env.Width || copies*lanes%8 != 0 && copies*lanes < 2*env.Width); {
		copies++
	}
	f := env.Widen(copies)
	w := &walker{Field: f, grid: g, env: env, pick: make([]plan.Vec, copies), index: make([]uint64, copies)}
	for bank, size := range []int{2 * len(g.Axes), len(g.Inputs), g.Order, g.Slopes + 1, g.Scratch} {
		w.banks[bank] = f.Alloc(size)
	}
	w.temporary, w.series, w.sums, w.scale = f.Alloc(1), f.Alloc(g.Order+chunk), f.Alloc(len(g.powers)), f.Alloc(g.top)
	for i, weight := range g.Inputs {
		w.broadcast(w.banks[plan.BankW].At(i), env.Weight(weight))
	}
	w.calls = make([]call, len(g.Ops))
	for i, op := range g.Ops {
		w.calls[i].code = op.Code
		for j, arg := range op.Args {
			w.calls[i].args[j] = w.banks[arg.Bank].At(arg.Index)
		}
	}
	return w
}

func (w *walker) broadcast(dst, src plan.Vec) {
	for c := range w.pick {
		w.pick[c] = src
	}
	w.Spread(dst, w.pick)
}

// place sets the coordinates of the next nodes, and starts each series at its
// node's weight. Copies past the last node get weight 0.
func (w *walker) place(node, end uint64) {
	start, x := w.series.At(w.Order-1), w.banks[plan.BankX].At(len(w.marks))
	w.Clear(w.series, w.Order)
	for c := range w.pick {
		w.index[c], w.pick[c] = node+uint64(c), w.env.Weight(plan.One)
		if w.index[c] >= end {
			w.pick[c] = w.env.Weight(plan.Zero)
		}
	}
	w.Spread(start, w.pick)
	for i := range w.axes {
		a := &w.axes[i]
		for c, index := range w.index {
			w.pick[c], w.index[c] = a.x.At(int(index%uint64(a.nodes))), index/uint64(a.nodes)
		}
		w.Spread(x, w.pick)
		x = x.At(1)
		if a.Rule == plan.Balance { // its weights are all alike
			for c, root := range w.pick {
				w.pick[c] = a.x.At((a.order - int(root-a.x)) % a.order)
			}
			w.Spread(x, w.pick)
			x = x.At(1)
		}
		for c, root := range w.pick {
			w.pick[c] = a.weights + root - a.x
			if int(root-a.x) >= a.period {
				w.pick[c] -= plan.Vec(a.period)
			}
		}
		w.Spread(w.temporary, w.pick)
		w.Mul(start, start, w.temporary)
	}
}

// recur runs the recurrence at the placed nodes, and adds up the powers wanted.
func (w *walker) recur() {
	b := &w.banks
	w.setUp()
	for done, next := 0, 0; ; {
		steps := min(chunk, w.top-done)
		w.env.Tick(1 + steps*w.Order)
		if steps > 0 {
			w.Recur(w.series, b[plan.BankK], b[plan.BankD], w.scale.At(done), w.Order, w.Slopes, steps)
		}
		for ; next < len(w.powers) && w.powers[next] <= done+steps; next++ {
			w.Add(w.sums.At(next), w.sums.At(next), w.series.At(w.Order-1+w.powers[next]-done))
		}
		done += steps
		if done == w.top {
			return
		}
		for j := range w.Order {
			w.Copy(w.series.At(j), w.series.At(steps+j))
		}
	}
}

// setUp computes the recurrence's k and d at the placed nodes.
func (w *walker) setUp() {
	f := w.Field
	for i := range w.calls {
		switch r := &w.calls[i].args; w.calls[i].code {
		case plan.OpMulAdd:
			f.MulAdd(r[0], r[1], r[2], r[3])
		case plan.OpMul:
			f.Mul(r[0], r[1], r[2])
		case plan.OpAdd:
			f.Add(r[0], r[1], r[2])
		case plan.OpCopy:
			f.Copy(r[0], r[1])
		}
	}
}
