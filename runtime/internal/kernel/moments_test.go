package kernel_test

import (
	"math/big"
	"testing"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

func coordinate(i int) plan.Register { return plan.Register{Bank: plan.BankX, Index: i} }
func input(i int) plan.Register      { return plan.Register{Bank: plan.BankW, Index: i} }
func coef(i int) plan.Register       { return plan.Register{Bank: plan.BankK, Index: i} }
func slope(i int) plan.Register      { return plan.Register{Bank: plan.BankD, Index: i} }
func scratch(i int) plan.Register    { return plan.Register{Bank: plan.BankT, Index: i} }

func op(code plan.OpCode, args ...plan.Register) plan.Op { return plan.Op{Code: code, Args: args} }

// mean completes a plan. Unless it names its kinds, it has an active one whose pairs weigh 1.
func mean(w *weights, m plan.Moments, ops ...plan.Op) *plan.Method {
	if m.Kinds == nil {
		m.Kinds, m.Plain = []plan.CellKind{{Active: true}}, [][]plan.Weight{{plan.One}}
	}
	m.Ops, m.Length = ops, len(ops)
	return &plan.Method{Weights: *w, Moments: &m}
}

// onGaussian takes φ = x on the grid. With order 1 the recurrence is that of exp(t·k[0]), so k[0] is φ.
func onGaussian(even bool) *plan.Method {
	m := plan.Moments{Axes: []plan.Axis{{Rule: plan.Gaussian, Degree: 1, Variance: plan.One, Even: even}}, Odd: even, Order: 1}
	return mean(newWeights(), m, op(plan.OpCopy, coef(0), coordinate(0)))
}

func TestMomentsOfAGaussianCountPerfectMatchings(t *testing.T) {
	t.Run("on all nodes", func(t *testing.T) { expect(t, onGaussian(false), upTo(12, 1), perfectMatchings) })
	t.Run("on half of them", func(t *testing.T) { expect(t, onGaussian(true), upTo(12, 1), perfectMatchings) })
	t.Run("at odd sizes alone", func(t *testing.T) { expect(t, onGaussian(true), [][]int{{3}, {7}}, perfectMatchings) })
	t.Run("at large sizes", func(t *testing.T) { expect(t, onGaussian(true), [][]int{{48}, {50}, {96}, {130}}, perfectMatchings) })
	t.Run("by the recurrence alone", func(t *testing.T) {
		// exp(t²/2) has G' = t·G.
		m := mean(newWeights(), plan.Moments{Order: 2, Inputs: []plan.Weight{plan.One}}, op(plan.OpCopy, coef(1), input(0)))
		expect(t, m, upTo(110, 1), perfectMatchings)
	})
}

func TestMomentsFollowsTheSlopesOfARecurrence(t *testing.T) {
	// φ = g²/2 has G = (1 − t)^(−1/2), so (m+1)·g[m+1] = (1/2 + m)·g[m].
	w := newWeights()
	m := mean(w, plan.Moments{Order: 1, Slopes: 1, Inputs: w.row("1/2", "-1")}, op(plan.OpCopy, coef(0), input(0)), op(plan.OpCopy, slope(0), input(1)))
	expect(t, m, upTo(60, 1), func(sizes []int) *big.Rat {
		value := perfectMatchings([]int{2 * sizes[0]})
		return value.Quo(value, new(big.Rat).SetInt(power(2, sizes[0])))
	})
}

// cubic has φ = x³/6 − x/2 + x·g + h, for variances 1, −1/2 and 1/3. The mean over g and h
// is exp(t·k[0] + t²/2·k[1]), where k[0] = x³/6 − x/2 and k[1] = 1/3 − x²/2.
func cubic() *plan.Method {
	w := newWeights()
	m := plan.Moments{
		Axes: []plan.Axis{{Rule: plan.Gaussian, Degree: 3, Variance: plan.One, Even: true}},
		Odd:  true, Order: 2, Inputs: w.row("1/6", "-1/2", "1/3"), Scratch: 1,
	}
	return mean(w, m,
		op(plan.OpMul, scratch(0), coordinate(0), coordinate(0)),
		op(plan.OpMulAdd, coef(1), scratch(0), input(1), input(2)),
		op(plan.OpMulAdd, scratch(0), scratch(0), input(0), input(1)),
		op(plan.OpMul, coef(0), scratch(0), coordinate(0)))
}

func TestMomentsCountsCubicGraphs(t *testing.T) { expect(t, cubic(), upTo(12, 1), cubicGraphs) }

func TestMomentsOnAProductAxisCountsDerangements(t *testing.T) {
	// φ = a·b − 1, where a and b are paired, and x stands for their product.
	w := newWeights()
	m := mean(w, plan.Moments{Axes: []plan.Axis{{Rule: plan.Product, Degree: 1, Variance: plan.One}}, Order: 1, Inputs: w.row("-1")},
		op(plan.OpAdd, coef(0), coordinate(0), input(0)))
	expect(t, m, upTo(9, 1), sequence(1, 0, 1, 2, 9, 44, 265, 1854, 14833, 133496))
}

// paired has φ = a + b, where E[a·b] = −3. The coordinates are a·b, and then y and 1/y, with a = (a·b)·y and b = 1/y.
func paired() *plan.Method {
	w := newWeights()
	m := plan.Moments{Axes: []plan.Axis{{Rule: plan.Product, Degree: 1, Variance: w.of("-3")}, {Rule: plan.Balance, Degree: 1}}, Order: 1}
	return mean(w, m, op(plan.OpMulAdd, coef(0), coordinate(0), coordinate(1), coordinate(2)))
}

func TestMomentsBalancesAPairOfVariables(t *testing.T) {
	expect(t, paired(), upTo(6, 1), definingSum(`
		cell 1 weight u0 | 1             | 1 - 3*u0*v0
		cell 2 weight u0 | 1 - 3*u0*v0   | 1`, 0, 0))
}

// twoActiveKinds has φ = g for the first kind and φ = −2·g for the second, which the first coordinate marks.
func twoActiveKinds(secondGroup int) *plan.Method {
	w := newWeights()
	m := plan.Moments{
		Kinds: []plan.CellKind{{Active: true}, {Group: secondGroup, Active: true}},
		Plain: [][]plan.Weight{w.row("1", "3"), w.row("3", "2")},
		Axes:  []plan.Axis{{Rule: plan.Coefficient, Degree: 1, Kind: 1}, {Rule: plan.Gaussian, Degree: 1, Variance: plan.One}},
		Order: 1, Inputs: w.row("-2", "1"), Scratch: 1,
	}
	return mean(w, m, op(plan.OpMulAdd, scratch(0), coordinate(0), input(0), input(1)), op(plan.OpMul, coef(0), scratch(0), coordinate(1)))
}

func TestMomentsMarksASecondActiveKind(t *testing.T) {
	const table = `
		cell 1 weight u0    | 1 + u0*v0   | 3 + 3*u0*v0
		cell 2 weight -2*u0 | 3 + 3*u0*v0 | 2 + 2*u0*v0`
	expect(t, twoActiveKinds(0), upTo(6, 1), definingSum(table, 0, 0))
	expect(t, twoActiveKinds(1), upTo(4, 2), definingSum(table, 0, 1))
}

// sized has φ = g + 5·s1 for the first kind: an element is matched, or picks one of the second kind.
func sized() *plan.Method {
	w := newWeights()
	m := plan.Moments{
		Kinds: []plan.CellKind{{Active: true}, {Constant: w.of("-2")}},
		Plain: [][]plan.Weight{w.row("1", "1"), w.row("1", "3")},
		Axes:  []plan.Axis{{Rule: plan.Gaussian, Degree: 1, Variance: plan.One}},
		Order: 1, Inputs: w.row("5*s1"),
	}
	return mean(w, m, op(plan.OpAdd, coef(0), coordinate(0), input(0)))
}

func TestMomentsEvaluatesItsInputsAtTheSizesOfTheKinds(t *testing.T) {
	expect(t, sized(), upTo(6, 1), definingSum(`
		cell 1 weight u0 | 1 + u0*v0 | 1 + 5*u0
		cell 2 weight -2 | 1 + 5*v0  | 3`, 0, 0))
}

// mixed is like sized, but its φ is g whatever the sizes are, so that one grid serves them all.
func mixed() *plan.Method {
	m := sized()
	m.Weights[m.Moments.Inputs[0]] = "0"
	return m
}

func TestMomentsSharesAGroupBetweenActiveAndConstantKinds(t *testing.T) {
	expect(t, mixed(), [][]int{{3}, {6}}, definingSum(`
		cell 1 weight u0 | 1 + u0*v0 | 1
		cell 2 weight -2 | 1         | 3`, 0, 0))
}

// constantKinds has the cells of tableWithZeros as its kinds, in two groups.
func constantKinds() *plan.Method {
	w := newWeights()
	return mean(w, plan.Moments{
		Kinds: []plan.CellKind{{Constant: w.of("2")}, {Constant: w.of("3")}, {Group: 1, Constant: w.of("5")}, {Group: 1, Constant: w.of("7")}},
		Plain: [][]plan.Weight{w.row("0", "3", "0", "5"), w.row("3", "2", "7", "0"), w.row("0", "7", "3", "2"), w.row("5", "0", "2", "0")},
	})
}

func TestMomentsWithoutAGaussianSumsOverTheKinds(t *testing.T) {
	expect(t, constantKinds(), upTo(4, 2), definingSum(tableWithZeros, 0, 0, 1, 1))
}

func TestMomentsOfOneConstantKindIsAPower(t *testing.T) {
	w := newWeights()
	functionsWithoutFixedPoints := plan.Moments{Kinds: []plan.CellKind{{Constant: w.of("-1 + s0")}}, Plain: [][]plan.Weight{{plan.One}}}
	expect(t, mean(w, functionsWithoutFixedPoints), upTo(6, 1), sequence(1, 0, 1, 8, 81, 1024, 15625))
}

func TestMomentsRefusesAGridOfTooManyNodes(t *testing.T) {
	m := onGaussian(false)
	m.Moments.Axes[0].Degree = 1 << 20
	j := prepare(t, m, [][]int{{1000}})
	_, err := j.try(t.Context(), kernel.Whole, 0)
	refusal := plan.AsRefusal(err)
	if refusal == nil || refusal.Limit != plan.SizeLimit {
		t.Errorf("got %v", err)
	}
}
