package kernel

import "github.com/c2gen/c2gen/internal/plan"

// A walker goes over the nodes in a widened field, one node to each copy of the lanes.
type walker struct {
	plan.Field
	*grid
	env                            *Env
	banks                          [plan.BankN + 1]plan.Vec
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
	for bank, size := range []int{2 * len(g.Axes), len(g.Inputs), g.Order, g.Slopes + 1, g.Scratch, g.TapRegisters()} {
		w.banks[bank] = f.Alloc(size)
	}
	w.temporary, w.series, w.sums, w.scale = f.Alloc(1), f.Alloc(g.window+chunk), f.Alloc(g.outputs), f.Alloc(g.top)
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
	start, x := w.series.At(w.window-1), w.banks[plan.BankX].At(len(w.marks))
	w.Clear(w.series, w.window)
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
			w.Recur(w.series.At(w.window-w.Order), b[plan.BankK], b[plan.BankD], w.scale.At(done), w.Order, w.Slopes, steps)
		}
		for ; next < len(w.powers) && w.powers[next] <= done+steps; next++ {
			w.read(next, w.series.At(w.window-1+w.powers[next]-done))
		}
		done += steps
		if done == w.top {
			return
		}
		for j := range w.window {
			w.Copy(w.series.At(j), w.series.At(steps+j))
		}
	}
}

// read adds to the sums of a power, given the register of g there.
func (w *walker) read(power int, g plan.Vec) {
	if w.Taps == nil {
		w.Add(w.sums.At(power), w.sums.At(power), g)
		return
	}
	n := w.banks[plan.BankN]
	for i, tap := range w.Taps {
		sum := w.sums.At(power*len(w.Taps) + i)
		for j := range tap.Length {
			w.MulAdd(sum, n.At(j), g.At(-j), sum)
		}
		n = n.At(tap.Length)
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
