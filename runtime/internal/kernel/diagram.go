package kernel

import (
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A diagram is the arithmetic of the residual kernel. The states are found once, and then every
// block of lanes plays the same diagram.
type diagram struct {
	steps []step
	extent
	exponents map[plan.Weight]int // the highest of each weight
	binomials int                 // the largest top of a binomial factor
}

// An extent measures a diagram, or estimates one.
type extent struct {
	work, moves, factors float64
	states, widest       float64 // the most of a step: its factors, and its states or at least their mean with those before
	layers, tables       float64 // its steps, and the registers for its powers and factorials
	peak                 float64 // the bytes that writing it takes
	packed               float64 // the bytes of its steps, if their moves are packed
}

// A step computes the values of one layer of states from the layer before.
type step struct {
	factors []factor
	states  int
	first   bool        // the layer before is the single number 1
	moves   []plan.Move // into this layer
	reads   []plan.Move // from this layer into the results

	// A stage has these in place of moves and reads.
	bundles []bundle
	starts  []plan.Move // from the layer before into the results
}

// A factor is a coefficient: an earlier one, times something. Coefficient 0 is
// 1, and factor i gives coefficient i+1.
type factor struct {
	parent int32
	of     int32 // a weight, raised to amount; or one of the following
	amount int64
}

const (
	integer  = -1
	binomial = -2 // amount holds its top and bottom
)

// noteTables makes the tables of powers and factorials long enough for some factors.
func (t *diagram) noteTables(factors []factor) {
	for _, f := range factors {
		if f.of == binomial {
			t.binomials = max(t.binomials, int(f.amount>>32))
		} else if f.of != integer && int(f.amount) > t.exponents[int(f.of)] {
			t.exponents[int(f.of)] = int(f.amount)
		}
	}
}

// prune drops the moves from states that are never reached, and into states that lead to no result.
func (t *diagram) prune() {
	var live []bool
	for i := range t.steps {
		s := &t.steps[i]
		reached := make([]bool, s.states)
		s.moves = slices.DeleteFunc(s.moves, func(m plan.Move) bool {
			dead := !s.first && !live[m.Src]
			reached[m.Dst] = reached[m.Dst] || !dead
			return dead
		})
		live = reached
	}
	for i := range slices.Backward(t.steps) {
		s := &t.steps[i]
		live = make([]bool, s.states)
		for _, m := range s.reads {
			live[m.Src] = true
		}
		if i+1 < len(t.steps) && !t.steps[i+1].first {
			for _, m := range t.steps[i+1].moves {
				live[m.Src] = true
			}
		}
		s.moves = slices.DeleteFunc(s.moves, func(m plan.Move) bool { return !live[m.Dst] })
	}
}

// poolFactors gives the first step the factors of all, if they repeat so much that this at most doubles the registers.
func (t *diagram) poolFactors() {
	var pool factorSet
	var numbers []int32
	renumber := func(s *step) {
		numbers = append(numbers[:0], 0)
		for _, f := range s.factors {
			f.parent = numbers[f.parent]
			numbers = append(numbers, pool.number(f))
		}
	}
	pool.reset()
	for i := range t.steps {
		renumber(&t.steps[i])
		if float64(len(pool.list)) > min(t.widest+t.registers(), t.factors/2) {
			return
		}
	}
	for i := range t.steps {
		s := &t.steps[i]
		renumber(s)
		for _, moves := range [][]plan.Move{s.moves, s.reads} {
			for at := range moves {
				moves[at].Coef = numbers[moves[at].Coef]
			}
		}
		s.factors = nil
		if i == 0 {
			s.factors = pool.list
		}
	}
	t.widest = float64(len(pool.list))
}

func (t *extent) registers() float64 { return 2*t.states + t.widest + t.tables }

// play adds the results to the array out.
func (t *diagram) play(env *Env, out plan.Vec) {
	factorial, inverse := env.factorials(t.binomials)
	powers := map[int32]plan.Vec{}
	for weight, most := range t.exponents {
		powers[int32(weight)] = env.powers(env.Weight(weight), most+1)
	}
	// The layers take turns at the two ends of one array.
	size := 2 * int(t.states)
	values := env.Alloc(size + int(t.widest) + 1)
	from, coefs := values, values.At(size)
	env.SetInt(coefs, 1)
	var u unpacker
	for number, s := range t.steps {
		for i, f := range s.factors {
			env.Tick(1)
			dst := coefs.At(i + 1)
			switch f.of {
			case integer:
				env.SetInt(dst, f.amount)
				if f.parent != 0 {
					env.Mul(dst, dst, coefs.At(int(f.parent)))
				}
			case binomial:
				top, bottom := int(f.amount>>32), int(uint32(f.amount))
				env.Mul(dst, factorial.At(top), inverse.At(bottom))
				env.Mul(dst, dst, inverse.At(top-bottom))
				env.Mul(dst, dst, coefs.At(int(f.parent)))
			default:
				env.Mul(dst, powers[f.of].At(int(f.amount)), coefs.At(int(f.parent)))
			}
		}
		if s.first {
			from = coefs
		}
		to := values.At(number % 2 * (size - s.states))
		env.Clear(to, s.states)
		scatter(env, to, from, coefs, s.moves)
		for i := range s.bundles {
			u.scatter(env, to, from, coefs, &s.bundles[i])
		}
		scatter(env, out, to, coefs, s.reads)
		scatter(env, out, from, coefs, s.starts)
		from = to
	}
}

func scatter(env *Env, dst, src, coefs plan.Vec, moves []plan.Move) {
	for batch := range slices.Chunk(moves, 1024) {
		env.Tick(len(batch))
		env.Scatter(dst, src, coefs, batch)
	}
}
