package kernel

import (
	"math/big"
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

// words is the automaton kernel where only the length is given. It keeps, for each state,
// the weight of the words of one length that lead from there to a final state.
type words struct {
	whole
	states  int
	finals  []int
	moves   []plan.Move
	loops   [][]plan.Move // those within each set of states that reach each other
	lengths []int         // of each vector, rising
}

// whole is the part of a task that cannot be split.
type whole struct{}

func (whole) Split(int, plan.Cutting) plan.Split  { return Whole }
func (whole) Outline(plan.Split) ([]uint64, bool) { return nil, false }

func newWords(m *plan.Method, sizes [][]int) *words {
	a := m.Automaton
	w := &words{states: a.States, finals: a.Finals}
	for i, from := range a.From {
		w.moves = append(w.moves, plan.Move{Dst: int32(from), Src: int32(a.To[i]), Coef: int32(a.Weights[i])})
	}
	for _, vector := range sizes {
		w.lengths = append(w.lengths, Total(vector[:len(m.Groups)]))
	}
	if w.states <= mostLeaping {
		w.findLoops()
	}
	return w
}

// mostLeaping is the most states whose characteristic polynomial is worth finding.
const mostLeaping = 1024

func (w *words) findLoops() {
	reaches := make([]big.Int, w.states)
	for _, m := range w.moves {
		reaches[m.Dst].SetBit(&reaches[m.Dst], int(m.Src), 1)
	}
	for via := range reaches {
		for from := range reaches {
			if reaches[from].Bit(via) == 1 {
				reaches[from].Or(&reaches[from], &reaches[via])
			}
		}
	}
	w.loops = make([][]plan.Move, w.states)
	for _, m := range w.moves {
		for first := 0; reaches[m.Src].Bit(int(m.Dst)) == 1; first++ {
			if reaches[m.Src].Bit(first) == 1 && reaches[first].Bit(int(m.Src)) == 1 {
				w.loops[first] = append(w.loops[first], m)
				break
			}
		}
	}
}

const scatterCost = 1.5 // of a move, in products

// route returns the products that take the words from one length to a later one, and whether they leap.
func (w *words) route(distance int) (products float64, leaps bool) {
	d, step := float64(w.states), scatterCost*float64(len(w.moves))+float64(w.states)/2+2
	walk := step * float64(distance)
	if w.loops == nil || distance <= w.states {
		return walk, false
	}
	leap := 100 + d*(step+2*d) + scatterCost*(1.5*d*d+3*d)*float64(bits.Len(uint(distance/w.states)))
	for _, loop := range w.loops {
		leap += float64(len(members(loop))) * d * (scatterCost*float64(len(loop)) + d/8 + 2)
	}
	return min(walk, leap), leap < walk
}

func members(loop []plan.Move) (states []int32) {
	for _, m := range loop {
		states = append(states, m.Dst)
	}
	slices.Sort(states)
	return slices.Compact(states)
}

func (w *words) Cost() Cost {
	cost, before := Cost{Parts: 1, Lanes: 128, RootOrder: 1, Registers: float64(8*w.states + len(w.lengths))}, 0
	if w.states > 16 {
		cost.Lanes = 32
	}
	for _, length := range w.lengths {
		products, _ := w.route(length - before)
		cost.Products, before = cost.Products+products+1, length
	}
	return cost
}

func (w *words) Run(env *Env, _ plan.Split, _ int, out plan.Vec) {
	values, spare, before := env.Alloc(w.states), env.Alloc(w.states), 0
	for _, state := range w.finals {
		env.SetInt(values.At(state), 1)
	}
	for i, length := range w.lengths {
		_, leaps := w.route(length - before)
		if leaps {
			w.leap(env, values, spare, length-before)
		}
		for ; !leaps && before < length; before++ {
			w.step(env, spare, values, w.moves)
			values, spare = spare, values
		}
		env.Add(out.At(i), out.At(i), values)
		before = length
	}
}

func (w *words) step(env *Env, to, from plan.Vec, moves []plan.Move) {
	env.Clear(to, w.states)
	env.scatter(to, from, moves)
}

// leap does many steps at once. The matrix M of the moves is a root of its characteristic
// polynomial, so M^distance is the remainder of x^distance, taken at M.
func (w *words) leap(env *Env, values, spare plan.Vec, distance int) {
	d, sum := w.states, env.Alloc(w.states)
	defer env.Free(sum)
	remainder := powerOfX(env, w.recurrence(env), d, distance)
	for i, from := 0, values; i < d; i, from, spare = i+1, spare, from {
		env.Tick(d)
		env.Scatter(sum, from, remainder.At(i), diagonal(d))
		w.step(env, spare, from, w.moves)
	}
	for state := range d {
		env.Copy(values.At(state), sum.At(state))
	}
}

// diagonal returns the moves that add a multiple of one array to another.
func diagonal(length int) []plan.Move {
	moves := make([]plan.Move, length)
	for i := range moves {
		moves[i] = plan.Move{Dst: int32(i), Src: int32(i)}
	}
	return moves
}

// recurrence returns a with M^d = Σ a[i]·M^i, by Newton's identities from the traces of the
// powers of M. That divides by small integers alone, so it holds whatever the weights are.
func (w *words) recurrence(env *Env) plan.Vec {
	d := w.states
	a, traces, from, to := env.Alloc(d), env.Alloc(d+1), env.Alloc(d), env.Alloc(d)
	defer env.Free(traces)
	for _, loop := range w.loops {
		for _, state := range members(loop) {
			env.Clear(from, d)
			env.SetInt(from.At(int(state)), 1)
			for power := 1; power <= d; power++ {
				w.step(env, to, from, loop)
				from, to = to, from
				env.Add(traces.At(power), traces.At(power), from.At(int(state)))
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
