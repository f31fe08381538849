package tabulate

import (
	"slices"
	"strconv"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

const (
	mostSteps   = 16
	mostEntries = 2 * table.MostCells * table.MostCells
)

// A pairWeight returns the number, in the table's pool, of the weight of a pair.
type pairWeight func(stepSet, x, y int) int

// A lookWeights gives the weights between looks. Looks of one row leave the
// same clauses to every partner, and so have the same weights.
type lookWeights struct {
	weight pairWeight
	row    []int
}

// countPairs counts the ways to fill the atoms between elements of two looks.
// That is a product over components of the clauses, each of which reads few
// features, and so is counted for few pairs of looks. It also returns how many
// atoms of each predicate a pair has, and sets the steps and step sets of the table.
func (t *Tabulator) countPairs(built *table.Table, looks []map[*logic.Node]bool) (lookWeights, map[*logic.Pred]int) {
	var clauses []*logic.Node
	for _, clause := range t.binary {
		clauses = append(clauses, clause, t.b.Swap(clause))
	}
	var steps []plan.Step
	mentioned := map[*logic.Pred]int{}
	logic.Walk(func(n *logic.Node) {
		switch {
		case n.Op == logic.OpAtom && n.Free == logic.Both:
			mentioned[n.Pred]++
		case n.Op == logic.OpStep && !slices.Contains(steps, n.Step):
			steps, built.Steps = append(steps, n.Step), append(built.Steps, table.Step(n.Step))
		}
	}, clauses...)
	limit.Check("the number of different steps", len(built.Steps), mostSteps)
	built.StepSets = stepSetsOf(steps)
	for kind := range t.kinds {
		built.StepSets = append(built.StepSets, kind+1)
	}
	limit.Check("the number of entries in the cell table", int64(len(built.StepSets))*int64(len(looks))*int64(len(looks)), mostEntries)
	var components []pairWeight
	rows := make([]int, len(looks))
	for _, group := range logic.Components(clauses, pairAtoms) {
		weight, left := t.countComponent(built, steps, group, looks)
		components = append(components, weight)
		refined := table.Numbering[[2]int]{}
		for look, row := range rows {
			rows[look], _ = refined.Of([2]int{row, left[look]})
		}
	}
	if atoms := t.unreadWatched(mentioned); atoms != nil {
		free := built.Pool.Number(t.watchedPair(atoms, t.b.True))
		components = append(components, func(_, _, _ int) int { return free })
	}
	return lookWeights{productOf(built.Pool, components), rows}, mentioned
}

func productOf(pool *poly.Pool, factors []pairWeight) pairWeight {
	times := table.Memo(func(f [2]int) int { return pool.Number(pool.Poly(f[0]).MulWithin(pool.Poly(f[1]), watchesOnce)) })
	// Neighbouring entries mostly repeat their products, and millions of entries cannot each afford a map.
	recent := make([]struct{ left, right, product int }, 16*len(factors))
	return func(stepSet, x, y int) int {
		product := plan.One
		for i, weight := range factors {
			factor := weight(stepSet, x, y)
			switch {
			case factor == plan.Zero:
				return factor
			case product == plan.One:
				product = factor
			case factor != plan.One:
				r := &recent[16*i+(product+5*factor)%16]
				if r.left != product || r.right != factor {
					r.left, r.right, r.product = product, factor, times([2]int{product, factor})
				}
				product = r.product
			}
		}
		return product
	}
}

func pairAtoms(n *logic.Node) []*logic.Node {
	return slices.DeleteFunc(slices.Clone(n.Atoms()), func(atom *logic.Node) bool { return atom.Free != logic.Both })
}

// stepSetsOf lists the sets of steps that hold between some two places at some n.
func stepSetsOf(steps []plan.Step) []int {
	reach := 0
	for _, s := range steps {
		reach = max(reach, s.Offset)
	}
	stepSets := []int{0}
	for n := 2; n <= 2*reach+1; n++ {
		for distance := 1; distance < n; distance++ {
			stepSet := plan.StepsAt(steps, distance, n)
			if !slices.Contains(stepSets, stepSet) {
				stepSets = append(stepSets, stepSet)
			}
		}
	}
	return stepSets
}

// countComponent also numbers the looks by what they leave of the clauses, as x and as y.
func (t *Tabulator) countComponent(built *table.Table, steps []plan.Step, clauses []*logic.Node, looks []map[*logic.Node]bool) (pairWeight, []int) {
	b := t.b
	var atoms []*logic.Node
	var features [2][]*logic.Node
	logic.Walk(func(n *logic.Node) {
		switch {
		case n.Op != logic.OpAtom && n.Op != logic.OpMember:
		case n.Free == logic.Both:
			atoms = append(atoms, n)
		default:
			features[n.Free>>1] = append(features[n.Free>>1], n)
		}
	}, clauses...)
	var viewOf [2][]int // for x and y, what the component reads of each look
	var views [2][][]bool
	for side := range views {
		viewOf[side], views[side] = t.views(features[side], looks)
	}
	formula := b.And(clauses...)
	// Features go in one at a time, so that views share the formulas that they leave.
	type choice struct {
		formula, feature *logic.Node
		value            bool
	}
	chosen := table.Memo(func(c choice) *logic.Node { return b.Assign(c.formula, map[*logic.Node]bool{c.feature: c.value}) })
	given := func(n *logic.Node, side, view int) *logic.Node {
		for i, feature := range features[side] {
			n = chosen(choice{n, feature, views[side][view][i]})
		}
		return n
	}
	placed := table.Memo(func(stepSet int) *logic.Node { return b.Assign(formula, t.places(steps, built.StepSets[stepSet])) })
	givenX := table.Memo(func(key [2]int) *logic.Node { return given(placed(key[0]), 0, key[1]) })
	counted := table.Memo(func(n *logic.Node) int { return built.Pool.Number(t.watchedPair(atoms, n)) })
	left, numbers := make([]int, len(looks)), table.Numbering[[3]int]{}
	for stepSet := range built.StepSets {
		clear(numbers)
		givenY := table.Memo(func(view int) *logic.Node { return given(placed(stepSet), 1, view) })
		for look := range left {
			left[look], _ = numbers.Of([3]int{left[look], givenX([2]int{stepSet, viewOf[0][look]}).ID, givenY(viewOf[1][look]).ID})
		}
	}
	// Known weights are stored plus one, so that 0 means unknown.
	known := make([]int32, len(built.StepSets)*len(views[0])*len(views[1]))
	return func(stepSet, lookX, lookY int) int {
		x, y := viewOf[0][lookX], viewOf[1][lookY]
		entry := &known[(stepSet*len(views[0])+x)*len(views[1])+y]
		if *entry == 0 {
			*entry = int32(counted(given(givenX([2]int{stepSet, x}), 1, y))) + 1
		}
		return int(*entry - 1)
	}, left
}

// views lists the distinct values that looks give to some features, and says which each look gives.
func (t *Tabulator) views(features []*logic.Node, looks []map[*logic.Node]bool) (viewOf []int, views [][]bool) {
	numbers, inX := table.Numbering[string]{}, logic.Map(features, t.b.Diagonal)
	var key []byte
	for _, look := range looks {
		key = key[:0]
		for _, feature := range inX {
			key = strconv.AppendBool(key, look[feature])
		}
		number, isNew := numbers.Of(string(key))
		viewOf = append(viewOf, number)
		if isNew {
			views = append(views, logic.Map(inX, func(feature *logic.Node) bool { return look[feature] }))
		}
	}
	return viewOf, views
}

// places gives the values of the order atoms and the links where x comes before y.
func (t *Tabulator) places(steps []plan.Step, stepSet int) map[*logic.Node]bool {
	b, x, y := t.b, logic.X, logic.Y
	values := map[*logic.Node]bool{b.Same(x, y): false, b.Before(x, y): true, b.Before(y, x): false}
	for i, step := range steps {
		values[b.Step(step, x, y)] = stepSet>>(2*i)&1 == 1
		values[b.Step(step, y, x)] = stepSet>>(2*i)&2 == 2
	}
	for kind := range t.kinds {
		values[b.Link(kind, x, y)], values[b.Link(kind, y, x)] = stepSet == kind+1, false
	}
	return values
}
