package planner

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/plan"
)

const mostRank = 24

type axis struct {
	plan.Axis
	variance poly.Poly
}

// A grid divides the variables of φ into those that integrate in closed form,
// and those that are summed over nodes.
type grid struct {
	variables []variable
	parts     []poly.Poly // φ, by kind
	phi       poly.Poly   // the active parts, each but the first marked by y<kind>
	closed    []int
	axes      []axis
	odd       bool
	places    []string // of the variables that are not closed, in the coordinates

	tapping

	code *code
	k, d []value
}

func (f *momentForm) newGrid(variables []variable) *grid {
	g := &grid{variables: variables, parts: f.phi(variables)}
	coordinates, next := map[poly.Var]poly.Monomial{}, 0
	coordinate := func() poly.Monomial { next++; return poly.Power(poly.NewVar('x', next-1), 1) }
	g.tapping = f.tapping(g.parts)
	for kind, part := range g.parts {
		if isActive(part) && !slices.Contains(g.tapped, kind) {
			if !g.phi.IsZero() {
				marker := poly.NewVar('y', kind)
				part, coordinates[marker] = part.Shift(poly.Power(marker, 1)), coordinate()
				g.axes = append(g.axes, axis{Axis: plan.Axis{Rule: plan.Coefficient, Degree: 1, Kind: kind}})
			}
			g.phi = g.phi.Add(part)
		}
	}
	for _, kind := range g.tapped {
		g.phi = g.phi.Add(g.parts[kind].Shift(poly.Power(poly.NewVar('y', kind), 1)))
	}
	open := g.chooseClosed()
	graded, even := g.findGradings(open), g.findParities(open)
	for _, i := range open {
		v := variables[i]
		degree, other := g.degree(i), g.degree(v.partner)
		coordinates[gaussian(i)] = coordinate()
		if v.partner == i {
			g.axes = append(g.axes, axis{plan.Axis{Rule: plan.Gaussian, Degree: degree, Even: even[i]}, v.variance})
			continue
		}
		g.axes = append(g.axes, axis{plan.Axis{Rule: plan.Product, Degree: min(degree, other)}, v.variance})
		coordinates[gaussian(v.partner)] = ""
		if !graded[i] {
			coordinates[gaussian(v.partner)] = coordinate()
			coordinates[gaussian(i)] += coordinate()
			g.axes = append(g.axes, axis{Axis: plan.Axis{Rule: plan.Balance, Degree: max(degree, other)}})
		}
	}
	limit.Check("the number of dimensions of the grid", len(g.axes), f.mostAxes)
	for _, v := range slices.Sorted(maps.Keys(coordinates)) {
		g.places = append(g.places, fmt.Sprint(v, " = ", poly.One.Shift(coordinates[v])))
	}
	g.code = newCode()
	g.k, g.d = g.recurrence(g.phi.Map(func(m poly.Monomial) poly.Monomial {
		var placed poly.Monomial
		for v, exponent := range m.Powers() {
			to, ok := coordinates[v]
			if !ok {
				to = poly.Power(v, 1)
			}
			placed = placed.Times(to, exponent)
		}
		return placed
	}))
	return g
}

func (g *grid) degree(variable int) int { return g.phi.Degree(gaussian(variable)) }

// chooseClosed closes as many variables as leave φ quadratic in them, and
// returns the others by rising degree, two partners as the first of them.
func (g *grid) chooseClosed() (open []int) {
	var units []int
	for i, v := range slices.Backward(g.variables) {
		if v.partner >= i {
			units = append(units, i)
		}
	}
	height := func(i int) int { return max(g.degree(i), g.degree(g.variables[i].partner)) }
	slices.SortStableFunc(units, func(i, j int) int { return height(i) - height(j) })
	for _, i := range units {
		closed := slices.Concat(g.closed, g.unit(i))
		if slices.ContainsFunc(g.phi, func(t poly.Term) bool { return totalDegree(t.Mono, closed) > 2 }) {
			open = append(open, i)
		} else {
			g.closed = closed
		}
	}
	return open
}

// unit returns a variable with its partner.
func (g *grid) unit(i int) []int { return slices.Compact([]int{i, g.variables[i].partner}) }

func totalDegree(m poly.Monomial, variables []int) int {
	total := 0
	for v, exponent := range m.Powers() {
		if v.Letter() == 'g' && slices.Contains(variables, v.Index()) {
			total += exponent
		}
	}
	return total
}

// columns lists the closed units and then the open ones, paired or single as wanted.
func (g *grid) columns(open []int, paired bool) []int {
	return slices.DeleteFunc(slices.Concat(g.closed, open), func(i int) bool {
		return g.variables[i].partner < i || (g.variables[i].partner != i) != paired
	})
}

// findGradings returns the open pairs (a, b) for which a scaling of a by λ and
// b by 1/λ, with like scalings of other pairs, leaves φ as it is. After the
// other variables are summed only the product a·b matters, so b can be 1.
func (g *grid) findGradings(open []int) map[int]bool {
	columns := g.columns(open, true)
	free, _ := g.solve(len(columns), false, func(m poly.Monomial, c int) int {
		return m.Degree(gaussian(columns[c])) - m.Degree(gaussian(g.variables[columns[c]].partner))
	})
	graded := map[int]bool{}
	for c, i := range columns {
		graded[i] = free[c]
	}
	return graded
}

// findParities returns the open variables whose sign can be changed, with those
// of variables that are summed in full, so that at most the sign of φ changes.
func (g *grid) findParities(open []int) map[int]bool {
	const signOfPhi = -1
	columns := slices.Concat([]int{signOfPhi}, g.columns(open, true), g.columns(open, false))
	free, forced := g.solve(len(columns), true, func(m poly.Monomial, c int) int {
		if columns[c] == signOfPhi {
			return 1
		}
		return totalDegree(m, g.unit(columns[c]))
	})
	g.odd = !forced[0] && !g.phi.IsZero()
	even := map[int]bool{}
	for c, i := range columns {
		even[i] = free[c]
	}
	return even
}

// solve takes one homogeneous equation for each monomial of φ, over the rationals
// or modulo 2. It returns the unknowns that can be chosen freely, preferring
// late ones, and those that must be 0.
func (g *grid) solve(unknowns int, modulo2 bool, coefficient func(poly.Monomial, int) int) (free, forced []bool) {
	normal := func(x *big.Rat) *big.Rat {
		if modulo2 {
			return big.NewRat(int64(x.Num().Bit(0)), 1)
		}
		return x
	}
	pivots := make([][]*big.Rat, unknowns)
	cancel := func(row []*big.Rat, c int) {
		if row == nil || row[c].Sign() == 0 {
			return
		}
		times := new(big.Rat).Quo(row[c], pivots[c][c])
		for j := range row {
			row[j] = normal(new(big.Rat).Sub(row[j], new(big.Rat).Mul(times, pivots[c][j])))
		}
	}
	nonzero := func(x *big.Rat) bool { return x.Sign() != 0 }
	for _, piece := range g.phi.Collect("g") {
		row := make([]*big.Rat, unknowns)
		for c := range row {
			row[c] = normal(big.NewRat(int64(coefficient(piece.Mono, c)), 1))
		}
		for c := range row {
			if pivots[c] != nil {
				cancel(row, c)
			}
		}
		if c := slices.IndexFunc(row, nonzero); c >= 0 {
			pivots[c] = row
			for _, other := range pivots[:c] {
				cancel(other, c)
			}
		}
	}
	for c, row := range pivots {
		free, forced = append(free, row == nil), append(forced, row != nil && !slices.ContainsFunc(row[c+1:], nonzero))
	}
	return free, forced
}

// cost estimates the products at a typical size.
func (g *grid) cost() float64 {
	const n = 40
	cost := float64(n*(len(g.k)+1) + len(g.code.needed(g.k, g.d, slices.Concat(g.taps...))))
	for _, a := range g.axes {
		cost *= float64(a.Degree*n + 1)
		if a.Even {
			cost /= 2
		}
	}
	return cost
}
