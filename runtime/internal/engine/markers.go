package engine

import (
	"context"
	"fmt"
	"hash/fnv"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
	"github.com/c2gen/c2gen/runtime/internal/modular"
)

// arbitrary returns a number below the limit that a file's author cannot aim at,
// since any change to the file changes it.
func (s *solver) arbitrary(purpose, limit int) int {
	hash := fnv.New64a()
	_, _ = fmt.Fprint(hash, purpose, s.Fingerprint) // a hash takes every write
	return int(hash.Sum64() >> 8 % uint64(limit))
}

// shift returns the number, a little above 1, by which the roots of unity are
// multiplied to give a marker's points. Kernels divide by weights such as 1 + z,
// which a root of unity itself could make 0.
func (s *solver) shift(l *layout, marker int) *big.Rat {
	const scale, spread = 1 << 46, 1 << 30
	if l.periodic[marker] {
		return big.NewRat(1, 1)
	}
	return big.NewRat(scale+spread+int64(s.arbitrary(marker, spread)), scale)
}

// setMarkers gives the markers their points in the lanes from firstLane on.
func (s *solver) setMarkers(env *kernel.Env, l *layout, firstLane int) {
	powers, stride, shift := make([]int, env.Lanes()), 1, env.Alloc(1)
	for i, m := range l.Markers {
		for lane := range powers {
			powers[lane] = (firstLane + lane) / stride % l.dims[i]
		}
		z := env.Symbol('z', m.Statistic)
		env.SetRoot(z, l.dims[i], powers)
		env.SetRat(shift, s.shift(l, i))
		env.Mul(z, z, shift)
		stride *= l.dims[i]
	}
}

// findPeriods finds the markers whose statistics are only tested modulo a number. So many
// points are enough for them, unless the kernel would divide by 0 at one.
func (l *layout) findPeriods(ctx context.Context, s *solver, n int) {
	const mostPeriod, mostLanes = 1000, 4096
	l.periodic = make([]bool, len(l.Markers))
	lanes, order := 1, max(s.RootOrder, 1)
	for i, m := range l.Markers {
		period := 1
		for _, t := range append(slices.Concat(l.sum.Readings...), l.Tests...) {
			switch {
			case t.Statistic != m.Statistic || period > mostPeriod:
			case t.Rel == plan.Congruent && s.at(t.Modulus, n).Num().BitLen() < 31:
				period = plan.LCM(period, int(s.at(t.Modulus, n).Num().Int64()))
			default:
				period = mostPeriod + 1
			}
		}
		if period > mostPeriod || slices.Contains(l.sum.Rows, m.Statistic) {
			continue
		}
		period /= plan.GCD(period, m.Stride)
		if span := new(big.Rat).Sub(s.at(m.High, n), s.at(m.Low, n)); floor(span) > int64(period*m.Stride) && lanes*period <= mostLanes {
			l.periodic[i], l.dims[i], lanes, order = true, period, lanes*period, plan.LCM(order, period)
		}
	}
	if slices.Contains(l.periodic, true) && !l.canDivide(ctx, s, lanes, order) {
		l.periodic, l.dims = make([]bool, len(l.Markers)), slices.Repeat([]int{1}, len(l.Markers))
	}
}

// canDivide reports whether no divisor of the kernel is 0 at the points so far.
// What is not 0 modulo one prime is not 0.
func (l *layout) canDivide(ctx context.Context, s *solver, lanes, order int) bool {
	primes, err := modular.Primes(ctx, uint64(order), s.avoid, 0, 0)
	must(err)
	f := s.residueField(slices.Repeat(primes[:1], lanes))
	env := kernel.NewEnv(ctx, f, s.Program)
	s.setMarkers(env, l, 0)
	env.Load(s.constantsOf(l.Method))
	for _, w := range kernel.Divisors(l.Method) {
		env.Inv(env.Weight(w), env.Weight(w))
	}
	return f.Err() == nil
}
