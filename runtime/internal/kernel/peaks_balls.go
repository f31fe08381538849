package kernel

import (
	"math"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
)

// A ballSum adds up terms as quadSum does, in balls of any precision.
type ballSum struct {
	*peakTable
	*ball.Arithmetic
	counted[ball.Ball]
	absolute ball.Ball // the sum of the terms' sizes, as a radius
	powers   map[[2]int64]ball.Ball
	levels   map[[4]plan.Weight]bool
}

const mostRemembered = 1 << 16

func newBallSum(t *peakTable) *ballSum {
	return &ballSum{
		peakTable: t, Arithmetic: ball.NewArithmetic(t.precision()), counted: newCounted[ball.Ball](t),
		powers: map[[2]int64]ball.Ball{}, levels: map[[4]plan.Weight]bool{},
	}
}

// tolerance is the accuracy, in bits, with which level cells are so.
func (s *ballSum) tolerance() float64 { return float64(s.precision() - 16) }

// level makes sure of what the logarithms have shown.
func (s *ballSum) level(i, j, k, l int) bool {
	key := [4]plan.Weight{s.Pair(i, k), s.Pair(j, l), s.Pair(i, l), s.Pair(j, k)}
	is, known := s.levels[key]
	if !known {
		left, right := s.Mul(s.balls[key[0]], s.balls[key[1]]), s.Mul(s.balls[key[2]], s.balls[key[3]])
		is = s.Sub(left, right).Size() <= left.Size()-s.tolerance()-2
		if len(s.levels) == mostRemembered {
			clear(s.levels)
		}
		s.levels[key] = is
	}
	return is
}

// times returns x·w^e.
func (s *ballSum) times(x ball.Ball, w plan.Weight, e int64) ball.Ball {
	if e == 0 || w == plan.One {
		return x
	}
	key := [2]int64{int64(w), e}
	power, known := s.powers[key]
	if !known {
		power = s.Pow(s.balls[w], uint64(max(e, -e)))
		if e < 0 {
			power = s.Inv(power)
		}
		if len(s.powers) >= mostRemembered/(1+s.bits/1000) {
			clear(s.powers)
		}
		s.powers[key] = power
	}
	return s.Mul(x, power)
}

func (s *ballSum) field(cell int, done []placed) ball.Ball {
	weight := s.balls[s.Cells[cell].Weight]
	for _, p := range done {
		weight = s.times(weight, s.Pair(cell, p.cell), int64(p.count))
	}
	return weight
}

func (s *ballSum) add(b *branch, done []placed) {
	type share struct {
		cell, set, size int
		chance          ball.Ball
	}
	var shares []share
	term := ball.Int(1)
	for i, p := range done {
		term = s.Mul(term, s.Mul(s.Pow(s.field(p.cell, done[:i]), uint64(p.count)), s.inverseFactorial(p.count)))
		term = s.times(term, s.Pair(p.cell, p.cell), int64(pairsOf(p.count)))
		shares = append(shares, share{p.cell, -1 - i, p.count, ball.Int(1)})
	}
	for g, set := range b.sets {
		size, sum, start := b.sizes[g], ball.Ball{}, len(shares)
		for _, cell := range set {
			weight := s.field(cell, done)
			for h, other := range b.sets {
				weight = s.times(weight, s.Pair(cell, other[0]), int64(partners(b, g, h)))
			}
			sum, shares = s.Add(sum, weight), append(shares, share{cell, g, size, weight})
		}
		term = s.Mul(term, s.Mul(s.Pow(sum, uint64(size)), s.inverseFactorial(size)))
		term = s.times(term, s.Pair(set[0], set[0]), -int64(pairsOf(size)))
		for h, other := range b.sets[:g] {
			term = s.times(term, s.Pair(set[0], other[0]), -int64(size)*int64(b.sizes[h]))
		}
		inverse := s.Inv(sum)
		for i := start; s.first != nil && i < len(shares); i++ {
			shares[i].chance = s.Mul(shares[i].chance, inverse)
		}
	}
	s.total, s.absolute = s.Add(s.total, term), s.Add(s.absolute, ball.Around(term.Size()))
	for i := 0; s.first != nil && i < len(shares); i++ {
		x := shares[i]
		weighted := s.Mul(term, s.Mul(x.chance, ball.Int(int64(x.size))))
		s.first[x.cell] = s.Add(s.first[x.cell], weighted)
		for k := 0; s.second != nil && k <= i; k++ {
			y := shares[k]
			if y.set == x.set {
				y.size--
			}
			sum := &s.second[max(x.cell, y.cell)][min(x.cell, y.cell)]
			*sum = s.Add(*sum, s.Mul(weighted, s.Mul(y.chance, ball.Int(int64(y.size)))))
		}
	}
}

func (s *ballSum) addLine(b *branch, done []placed, from, to int) {
	closed := &branch{shape: &shape{}}
	for k := from; k <= to; k++ {
		all := append([]placed(nil), done...)
		for side, count := range []int{k, b.sizes[0] - k} {
			if count > 0 {
				all = append(all, placed{b.cells[side], count})
			}
		}
		s.add(closed, all)
	}
}

func (s *ballSum) result(*ball.Arithmetic) (c counted[ball.Ball], lost float64) {
	Must(s.Err())
	c, lost = s.counted, s.absolute.Size()+2*math.Log2(float64(s.n+1))+1-s.tolerance()
	s.counted, s.absolute = newCounted[ball.Ball](s.peakTable), ball.Ball{}
	return c, lost
}

func (s *ballSum) inverseFactorial(k int) ball.Ball {
	const key = -1 // is no weight
	inverse, known := s.powers[[2]int64{key, int64(k)}]
	if !known {
		inverse = s.Inv(s.factorial(s.Arithmetic, k))
		s.powers[[2]int64{key, int64(k)}] = inverse
	}
	return inverse
}
