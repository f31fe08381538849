package kernel

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/cmplx"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
)

// A torusWalk fixes the angle of one axis after another. It follows the polynomials in float64 to
// see what can be skipped, and in balls where it cannot.
type torusWalk struct {
	*tilted
	*Env
	balls     *ball.Field
	stages    []torusStage // one more than the axes
	temporary plan.Vec
	kept      int64
}

// A torusStage has the polynomials with the axes before it fixed.
type torusStage struct {
	terms []torusTerm // by power
	rough []complex128
	exact plan.Vec
	sum   plan.Vec

	roots  []complex128
	angles map[int]plan.Vec // two registers each: z, and its weight
	spare  plan.Vec         // for an angle that is not remembered
}

type torusTerm struct {
	power  int
	powers []int // of the axes from this stage on
	next   int   // the term that it adds to at the next stage
}

const mostAngles = 1 << 13

func newTorusWalk(ctx context.Context, box *tilted, weights *realWeights, precision int) *torusWalk {
	f := ball.NewField(1, precision)
	w := &torusWalk{tilted: box, Env: NewEnv(ctx, f, &plan.Program{}), balls: f, stages: make([]torusStage, len(box.tilt)+1), temporary: f.Alloc(2)}
	first := &w.stages[0]
	first.sum, first.exact = f.Alloc(1), f.Alloc(0)
	for p, power := range box.Powers {
		for i, term := range power.Terms {
			first.terms = append(first.terms, torusTerm{power: p, powers: term.Powers})
			first.rough = append(first.rough, complex(float64(weights.signs[term.Weight])*math.Exp(box.logs[p][i]), 0))
			f.Load(f.Alloc(1), weights.balls[term.Weight:][:1])
		}
	}
	for axis, points := range box.points {
		s, next, places := &w.stages[axis], &w.stages[axis+1], map[string]int{}
		for i, term := range s.terms {
			key := fmt.Sprint(term.power, term.powers[1:])
			if _, ok := places[key]; !ok {
				places[key], next.terms = len(next.terms), append(next.terms, torusTerm{power: term.power, powers: term.powers[1:]})
			}
			s.terms[i].next = places[key]
		}
		for j := range points {
			s.roots = append(s.roots, cmplx.Rect(1, 2*math.Pi*float64(j)/float64(points)))
		}
		s.angles, s.spare = map[int]plan.Vec{}, f.Alloc(2)
		next.rough, next.exact, next.sum = make([]complex128, len(next.terms)), f.Alloc(len(next.terms)), f.Alloc(1)
	}
	return w
}

// value returns one part of the sum. The angles −j of the first axis give the conjugates of j.
func (w *torusWalk) value(part, parts int) ball.Ball {
	s, value := &w.stages[0], make([]ball.Ball, 1)
	for j := part; 2*j < w.points[0]; j += parts {
		sum := w.visit(0, j)
		if sum >= 0 {
			w.MulInt(sum, min(j, 1)+1)
			w.Add(s.sum, s.sum, sum)
		}
	}
	Must(w.Err())
	w.balls.Store(value, s.sum)
	return value[0].Real()
}

// visit returns the register of what the points with one more angle add up to, or -1 if all are skipped.
func (w *torusWalk) visit(axis, j int) plan.Vec {
	s, next := &w.stages[axis], &w.stages[axis+1]
	if !w.matters(axis, j) {
		return -1
	}
	z := w.angle(axis, j)
	w.Clear(next.exact, len(next.terms))
	for i, term := range s.terms {
		sum, raised := next.exact.At(term.next), z
		if term.powers[0] != 1 {
			raised = w.temporary
			w.Pow(raised, z, uint64(term.powers[0]))
		}
		w.MulAdd(sum, s.exact.At(i), raised, sum)
	}
	if axis+1 == len(w.points) {
		w.kept++
		w.Copy(next.sum, z.At(1))
		for power, times := range w.times {
			w.MulPow(next.sum, next.exact.At(power), uint64(times))
		}
		return next.sum
	}
	w.Clear(next.sum, 1)
	for k := range w.points[axis+1] {
		inner := w.visit(axis+1, k)
		if inner >= 0 {
			w.Add(next.sum, next.sum, inner)
		}
	}
	w.Mul(next.sum, next.sum, z.At(1))
	return next.sum
}

// matters bounds the product at an angle, whatever the later ones are.
func (w *torusWalk) matters(axis, j int) bool {
	s, next := &w.stages[axis], &w.stages[axis+1]
	w.Tick(len(s.terms))
	clear(next.rough)
	for i, term := range s.terms {
		next.rough[term.next] += s.rough[i] * s.roots[int64(j)*int64(term.powers[0])%int64(len(s.roots))]
	}
	size, sum := 0.0, 0.0
	for i, term := range next.terms {
		x := next.rough[i]
		sum += math.Sqrt(real(x)*real(x) + imag(x)*imag(x))
		if i+1 == len(next.terms) || next.terms[i+1].power != term.power {
			size, sum = size+w.times[term.power]*math.Log(sum+w.blur[term.power]), 0
		}
	}
	return size+w.slack >= w.floor
}

// angle returns two registers: the point z, and the sum of z^-k over the wanted k of the window, over the number of points.
func (w *torusWalk) angle(axis, j int) plan.Vec {
	s := &w.stages[axis]
	z, known := s.angles[j]
	switch {
	case known:
		return z
	case axis > 0 && len(s.angles) < mostAngles:
		z = w.Alloc(2)
		s.angles[j] = z
	default:
		z = s.spare
	}
	weight, x, y := z.At(1), w.temporary, w.temporary.At(1)
	w.SetExp(x, new(big.Rat).SetFloat64(w.tilt[axis]))
	w.SetRoot(z, w.points[axis], []int{j})
	w.Mul(z, z, x)
	low, high := max(int64(w.low[axis]), w.from[axis]), min(int64(w.high[axis]), w.from[axis]+int64(w.points[axis])-1)
	count := max(high-low+1, 0)
	w.SetInt(weight, count)
	if j != 0 || w.tilt[axis] != 0 { // (z^count − 1)/(z − 1) · z^-high
		w.SetInt(y, 1)
		w.Pow(weight, z, uint64(count))
		w.Sub(weight, weight, y)
		w.Sub(x, z, y)
		w.Inv(x, x)
		w.Mul(weight, weight, x)
		w.Raise(x, z, -high)
		w.Mul(weight, weight, x)
	}
	w.SetRat(x, big.NewRat(1, int64(w.points[axis])))
	w.Mul(weight, weight, x)
	return z
}
