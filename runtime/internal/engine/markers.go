package engine

import (
	"context"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
	"github.com/c2gen/c2gen/runtime/internal/modular"
)

// shift returns the number by which the roots of unity are multiplied to give a marker's
// points. Kernels divide by weights such as 1 + z, which a root of unity itself could make 0.
func shift(points plan.Points) *big.Rat { return big.NewRat(1<<46+points.Shift, 1<<46) }

// setMarkers gives the markers their points in the lanes from firstLane on.
func setMarkers(env *kernel.Env, m *plan.Method, points []plan.Points, firstLane int) {
	powers, stride, factor := make([]int, env.Lanes()), 1, env.Alloc(1)
	for i, marker := range m.Markers {
		for lane := range powers {
			powers[lane] = (firstLane + lane) / stride % points[i].Count
		}
		z := env.Symbol('z', marker.Statistic)
		env.SetRoot(z, points[i].Count, powers)
		env.SetRat(factor, shift(points[i]))
		env.Mul(z, z, factor)
		stride *= points[i].Count
	}
}

// Period returns the number of points that serve a marker whose statistic is only tested
// modulo a small number, or else 0. It also says whether the statistic spans more at n.
func (p *Problem) Period(sum *plan.Sum, m *plan.Method, marker plan.Marker, n int) (period int, saves bool) {
	const mostPeriod = 1000
	modulus := int64(1)
	for _, t := range append(slices.Concat(sum.Readings...), m.Tests...) {
		if t.Statistic != marker.Statistic {
			continue
		}
		if t.Rel != plan.Congruent || p.at(t.Modulus, n).Num().BitLen() > 30 {
			return 0, false
		}
		modulus = plan.LCM(modulus, p.at(t.Modulus, n).Num().Int64())
		if modulus > mostPeriod {
			return 0, false
		}
	}
	isSource := func(d plan.Derived) bool { return d.Of[marker.Statistic] != 0 }
	if slices.Contains(sum.Columns, marker.Statistic) || slices.ContainsFunc(m.Derived, isSource) {
		return 0, false
	}
	period = int(modulus) / plan.GCD(int(modulus), marker.Stride)
	span := new(big.Rat).Sub(p.at(marker.High, n), p.at(marker.Low, n))
	return period, floor(span) > int64(period)*int64(marker.Stride)
}

// CanDivide reports whether no divisor of a kernel is 0 at some marker points.
// What is not 0 modulo one prime is not 0.
func (p *Problem) CanDivide(ctx context.Context, m *plan.Method, points []plan.Points) bool {
	if m.Network != nil || m.Graph != nil {
		return false // its inner kernel is not looked into
	}
	lanes, order := 1, max(p.RootOrder, 1)
	for _, each := range points {
		lanes, order = lanes*each.Count, plan.LCM(order, each.Count)
	}
	primes, err := modular.Primes(ctx, uint64(order), p.avoid, 0, 0)
	kernel.Must(err)
	env := kernel.NewEnv(ctx, p.residueField(slices.Repeat(primes[:1], lanes)), p.Program)
	setMarkers(env, m, points, 0)
	env.Load(p.constantsOf(m))
	for _, w := range kernel.Divisors(m) {
		env.Inv(env.Weight(w), env.Weight(w))
	}
	return env.Err() == nil
}
