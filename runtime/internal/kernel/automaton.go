package kernel

import (
	"math/bits"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

func init() {
	kernels["automaton"] = func(m *plan.Method, _ *Constants, sizes [][]int) Task {
		if m.Searches() {
			return newCountdown(m, sizes)
		}
		return newWords(m, sizes)
	}
}

// words is the automaton kernel where only the length is given. It walks, with the weight of the words
// of one length that lead from each state to a final one, or leaps by a recurrence that the values obey.
type words struct {
	whole
	*plan.Automaton
	moves   []plan.Move
	lengths []int // of each vector, rising
	order   int   // of the recurrence; it holds for the values from offset on
	offset  int
}

// whole is the part of a task that cannot be split.
type whole struct{}

func (whole) Split(int, plan.Cutting) plan.Split  { return Whole }
func (whole) Outline(plan.Split) ([]uint64, bool) { return nil, false }

const scatterCost = 1.5 // of a move, in products

func newWords(m *plan.Method, sizes [][]int) *words {
	w := &words{Automaton: m.Automaton, order: len(m.Automaton.Recurrence)}
	for i, from := range w.From {
		w.moves = append(w.moves, plan.Move{Dst: int32(from), Src: int32(w.To[i]), Coef: int32(w.Weights[i])})
	}
	for _, vector := range sizes {
		w.lengths = append(w.lengths, Total(vector[:len(m.Groups)]))
	}
	if w.Recurrence == nil {
		w.order = len(slices.Concat(w.Loops...))
		w.offset = w.States - w.order
	}
	return w
}

// loopMoves returns those within one set of states that reach each other.
func (w *words) loopMoves(loop []int) []plan.Move {
	return slices.DeleteFunc(slices.Clone(w.moves), func(m plan.Move) bool {
		return !slices.Contains(loop, int(m.Dst)) || !slices.Contains(loop, int(m.Src))
	})
}

// route returns the products of the cheaper way, and whether that is to leap.
func (w *words) route() (products float64, leaps bool) {
	d, step := float64(w.order), scatterCost*float64(len(w.moves))+float64(w.States)/2+2
	first, last := w.lengths[0], w.lengths[len(w.lengths)-1]
	walk := step * float64(last)
	if w.order == 0 || first < w.offset+w.order {
		return walk, false
	}
	leap := 100 + step*float64(w.offset+w.order) + scatterCost*(1.5*d*d+3*d)*float64(bits.Len(uint(first/w.order))) + 4*d*float64(last-first+1)
	for _, loop := range w.Loops {
		size := float64(len(loop))
		leap += size * d * (step*size/float64(w.States) + float64(w.States)/8 + 2)
	}
	return min(walk, leap), leap < walk
}

func (w *words) Cost() Cost {
	products, _ := w.route()
	cost := Cost{Products: products + float64(len(w.lengths)), Parts: 1, Lanes: 128, RootOrder: 1, Registers: float64(12*w.States + len(w.lengths))}
	if w.States > 16 {
		cost.Lanes = 32
	}
	return cost
}

func (w *words) Run(env *Env, _ plan.Split, _ int, out plan.Vec) {
	_, leaps := w.route()
	if !leaps {
		w.walk(env, w.lengths, out)
		return
	}
	// If x^m leaves Σ r[i]·x^i by the recurrence, the value at offset + m is Σ r[i] times that at offset + i.
	d, early := w.order, make([]int, w.order)
	for i := range early {
		early[i] = w.offset + i
	}
	values, top, a, along := env.Alloc(d), env.Alloc(1), w.recurrence(env), diagonal(d)
	w.walk(env, early, values)
	remainder, spare, length := powerOfX(env, a, d, w.lengths[0]-w.offset), env.Alloc(d), w.lengths[0]
	for i, wanted := range w.lengths {
		for ; length < wanted; length++ {
			env.Tick(d)
			env.Clear(spare, d)
			env.Copy(top, remainder.At(d-1))
			env.Scatter(spare, a, top, along)
			env.Scatter(spare.At(1), remainder, env.Weight(plan.One), along[:d-1])
			remainder, spare = spare, remainder
		}
		for j := range d {
			env.MulAdd(out.At(i), remainder.At(j), values.At(j), out.At(i))
		}
	}
}

// walk adds to out the values at some rising lengths.
func (w *words) walk(env *Env, lengths []int, out plan.Vec) {
	values, spare, length := env.Alloc(w.States), env.Alloc(w.States), 0
	defer env.Free(values)
	for _, state := range w.Finals {
		env.SetInt(values.At(state), 1)
	}
	for i, wanted := range lengths {
		for ; length < wanted; length++ {
			w.step(env, spare, values, w.moves)
			values, spare = spare, values
		}
		env.Add(out.At(i), out.At(i), values)
	}
}

func (w *words) step(env *Env, to, from plan.Vec, moves []plan.Move) {
	env.Tick(1)
	env.Clear(to, w.States)
	env.scatter(to, from, moves)
}

// recurrence returns a with x^order = Σ a[i]·x^i. Unless the plan has it, that is the characteristic polynomial of
// the loops, by Newton's identities from the traces of their powers. It divides by small integers alone, whatever the weights are.
func (w *words) recurrence(env *Env) plan.Vec {
	d, a := w.order, env.Alloc(w.order)
	for i, coefficient := range w.Recurrence {
		env.Tick(1)
		env.SetRat(a.At(i), coefficient.Rat())
	}
	if w.Recurrence != nil {
		return a
	}
	traces, from, to := env.Alloc(d+1), env.Alloc(w.States), env.Alloc(w.States)
	defer env.Free(traces)
	for _, loop := range w.Loops {
		moves := w.loopMoves(loop)
		for _, state := range loop {
			env.Clear(from, w.States)
			env.SetInt(from.At(state), 1)
			for power := 1; power <= d; power++ {
				w.step(env, to, from, moves)
				from, to = to, from
				env.Add(traces.At(power), traces.At(power), from.At(state))
			}
		}
	}
	factorial, inverse := env.factorials(d)
	for k := 1; k <= d; k++ {
		env.Tick(k)
		env.Clear(from, 1)
		for i := 1; i < k; i++ {
			env.MulAdd(from, a.At(d-i), traces.At(k-i), from)
		}
		env.Sub(from, traces.At(k), from)
		env.Mul(from, from, factorial.At(k-1))
		env.Mul(a.At(d-k), from, inverse.At(k))
	}
	return a
}

// powerOfX returns the coefficients of x^exponent, given that x^d = Σ a[i]·x^i.
func powerOfX(env *Env, a plan.Vec, d, exponent int) plan.Vec {
	power, square, twice, along := env.Alloc(2*d), env.Alloc(2*d), env.Alloc(1), diagonal(d)
	bit := bits.Len(uint(exponent / d))
	env.SetInt(power.At(exponent>>bit), 1)
	for bit--; bit >= 0; bit-- {
		shift := exponent >> bit & 1
		env.Clear(square, 2*d)
		for i := range d {
			env.Tick(2 * d)
			env.MulAdd(square.At(2*i+shift), power.At(i), power.At(i), square.At(2*i+shift))
			if i > 0 {
				env.Add(twice, power.At(i), power.At(i))
				env.Scatter(square.At(i+shift), power, twice, along[:i])
			}
		}
		for top := 2*d - 2 + shift; top >= d; top-- {
			env.Copy(twice, square.At(top))
			env.Scatter(square.At(top-d), a, twice, along)
		}
		power, square = square, power
	}
	return power
}

// diagonal returns the moves that add a multiple of one array to another.
func diagonal(length int) []plan.Move {
	moves := make([]plan.Move, length)
	for i := range moves {
		moves[i] = plan.Move{Dst: int32(i), Src: int32(i)}
	}
	return moves
}
