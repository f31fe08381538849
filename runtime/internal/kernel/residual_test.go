package kernel_test

import (
	"math/big"
	"testing"

	"github.com/c2gen/c2gen/internal/dev/tables"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// graphs plans the graphs in which an element of group g has degrees[g] neighbours, by removing or by adding.
// Class k lacks k edges. Under adding, class most+1+k does so after its turn.
func graphs(mode plan.Mode, edge, noEdge plan.Poly, degrees ...int) *plan.Method {
	w := newWeights()
	k := &plan.Residual{
		Mode: mode, AnyOrder: mode == plan.Adding, StepSets: []int{0}, Pairs: [][][]int{{{0}}},
		Meetings: []plan.Meeting{{Plain: w.of(noEdge), Options: []plan.Option{{Focus: 1, Other: 1, Weight: w.of(edge)}}}},
	}
	most := 0
	for g, degree := range degrees {
		k.Starts, most = append(k.Starts, plan.Start{Group: g, Class: degree, Weight: plan.One}), max(most, degree)
	}
	lacking := func(lack int) plan.Class {
		if lack == 0 {
			return plan.Class{Next: []int{len(k.Classes), plan.Dead}, Final: plan.One}
		}
		return plan.Class{Next: []int{len(k.Classes), len(k.Classes) - 1}, Lack: lack}
	}
	for lack := range most + 1 {
		c := lacking(lack)
		c.Settled, c.SettleWeight = plan.Gone, c.Final
		if mode == plan.Adding {
			c.Settled, c.SettleWeight, c.Lack = most+1+lack, plan.One, 0
		}
		k.Classes = append(k.Classes, c)
	}
	for lack := 0; mode == plan.Adding && lack <= most; lack++ {
		c := lacking(lack)
		c.Settled, c.SettleWeight, c.Done = len(k.Classes), plan.One, true
		k.Classes = append(k.Classes, c)
	}
	return &plan.Method{Weights: *w, Residual: k}
}

func TestResidualCountsGraphsByDegrees(t *testing.T) {
	for name, mode := range map[string]plan.Mode{"removing": plan.Removing, "adding": plan.Adding} {
		t.Run(name+"/cubic graphs", func(t *testing.T) {
			expect(t, graphs(mode, "1", "1", 3), upTo(12, 1), cubicGraphs)
		})
		t.Run(name+"/signed weights", func(t *testing.T) {
			expect(t, graphs(mode, "-3", "1/2", 2), upTo(5, 1), definingSum("cell 1 weight u0^2 | 1/2 - 3*u0*v0", 0))
		})
		t.Run(name+"/every pair is an edge", func(t *testing.T) {
			expect(t, graphs(mode, "2", "0", 3), upTo(5, 1), sequence(1, 0, 0, 0, 64, 0))
		})
		t.Run(name+"/two groups", func(t *testing.T) {
			expect(t, graphs(mode, "-1", "2", 1, 2), upTo(5, 2), definingSum(`
				cell 1 weight u0   | 2 - u0*v0 | 2 - u0*v0
				cell 2 weight u0^2 | 2 - u0*v0 | 2 - u0*v0`, 0, 1))
		})
		t.Run(name+"/many elements", func(t *testing.T) {
			expect(t, graphs(mode, "1", "1", 1), [][]int{{99}, {100}}, perfectMatchings)
		})
		t.Run(name+"/binomials past a word", func(t *testing.T) {
			expect(t, graphs(mode, "1", "1", 0, 1), [][]int{{50, 40}}, func([]int) *big.Rat {
				ways := new(big.Rat).SetInt(new(big.Int).Binomial(90, 40))
				return ways.Mul(ways, perfectMatchings([]int{40}))
			})
		})
	}
}

func TestRemovingSharesAGroupAmongItsCells(t *testing.T) {
	m := graphs(plan.Removing, "3", "1", 2)
	w := weights(m.Weights)
	m.Residual.Starts = []plan.Start{{Class: 0, Weight: w.of("5")}, {Class: 1, Weight: w.of("-2")}, {Class: 2, Weight: plan.One}}
	m.Weights = w
	expect(t, m, upTo(4, 1), definingSum("cell 1 weight 5 - 2*u0 + u0^2 | 1 + 3*u0*v0", 0))
}

func TestRemovingTriesEveryOptionOfAMeeting(t *testing.T) {
	m := graphs(plan.Removing, "3", "2", 2)
	w, meeting := weights(m.Weights), &m.Residual.Meetings[0]
	meeting.Options = append(meeting.Options, plan.Option{Focus: 1, Weight: w.of("-1")}, plan.Option{Other: 1, Weight: w.of("-1")})
	m.Weights = w
	expect(t, m, upTo(5, 1), definingSum("cell 1 weight u0^2 | 2 + 3*u0*v0 - u0 - v0", 0))
}

// permutations plans one arc out of each element and one into it, with no loops. Feed 1 is an arc out, and feed 2 one in.
func permutations(arc plan.Poly) *plan.Method {
	const full, lacksIn, lacksOut, lacksBoth, doneLacksIn = 0, 1, 2, 3, 4
	w := newWeights()
	k := &plan.Residual{
		Mode: plan.ByArcs, StepSets: []int{0}, Pairs: [][][]int{{{0}}},
		Starts:   []plan.Start{{Class: lacksBoth, Weight: plan.One}},
		Meetings: []plan.Meeting{{Plain: plan.One, Options: []plan.Option{{Focus: 1, Other: 2, Weight: w.of(arc)}}}},
		Classes: []plan.Class{
			full:        {Next: []int{full, plan.Dead, plan.Dead}, Settled: plan.Gone, SettleWeight: plan.One, Final: plan.One},
			lacksIn:     {Next: []int{lacksIn, plan.Dead, full}, Settled: doneLacksIn, SettleWeight: plan.One},
			lacksOut:    {Next: []int{lacksOut, full, plan.Dead}, Lack: 1, Settled: plan.Dead},
			lacksBoth:   {Next: []int{lacksBoth, lacksIn, lacksOut}, Lack: 1, Settled: plan.Dead},
			doneLacksIn: {Next: []int{doneLacksIn, plan.Dead, plan.Gone}, Lack: 1, Settled: doneLacksIn, SettleWeight: plan.One, Done: true},
		},
	}
	return &plan.Method{Weights: *w, Residual: k}
}

func TestByArcsCountsDerangements(t *testing.T) {
	expect(t, permutations("1"), upTo(9, 1), sequence(1, 0, 1, 2, 9, 44, 265, 1854, 14833, 133496))
	expect(t, permutations("-2"), upTo(5, 1), definingSum("cell 1 weight u0*u1 | 1 - 2*u0*v1 - 2*u1*v0 + 4*u0*u1*v0*v1", 0))
}

func TestByArcsLetsAnElementTakeMoreArcsThanTurnsRemain(t *testing.T) {
	const done = 3
	m := &plan.Method{Weights: *newWeights(), Residual: &plan.Residual{
		Mode: plan.ByArcs, StepSets: []int{0}, Pairs: [][][]int{{{0}}},
		Starts:   []plan.Start{{Group: 0, Class: 2, Weight: plan.One}, {Group: 1, Class: 1, Weight: plan.One}},
		Meetings: []plan.Meeting{{Plain: plan.One, Options: []plan.Option{{Focus: 1, Weight: plan.One}}}},
		Classes: []plan.Class{
			{Next: []int{0, plan.Dead}, Settled: done, SettleWeight: plan.One, Final: plan.One},
			{Next: []int{1, 0}, Lack: 1, Settled: plan.Dead},
			{Next: []int{2, 1}, Lack: 2, Settled: plan.Dead},
			done: {Next: []int{done, plan.Dead}, Settled: done, SettleWeight: plan.One, Final: plan.One, Done: true},
		},
	}}
	expect(t, m, upTo(4, 2), definingSum(`
		cell 1 weight u0^2 | 1 + u0 + v0 + u0*v0 | 1 + u0 + v0 + u0*v0
		cell 2 weight u0   | 1 + u0 + v0 + u0*v0 | 1 + u0 + v0 + u0*v0`, 0, 1))
}

// inOrder plans a table without counters by adding: each cell is one look and one class, and each weight one meeting.
func inOrder(text string, groupOf ...int) *plan.Method {
	t, w := tables.Parse(text), newWeights()
	k := &plan.Residual{Mode: plan.Adding, StepSets: t.StepSets}
	for _, step := range t.Steps {
		k.Steps = append(k.Steps, plan.Step(step))
	}
	for i, c := range t.Cells {
		k.Starts = append(k.Starts, plan.Start{Group: groupOf[i], Class: i, Weight: w.of(plan.Poly(c.Weight.String()))})
		k.Classes = append(k.Classes, plan.Class{Look: i, Next: []int{i}, Settled: i, SettleWeight: plan.One, Final: plan.One})
	}
	for _, weight := range t.Pool.All() {
		k.Meetings = append(k.Meetings, plan.Meeting{Plain: w.of(plan.Poly(weight.String()))})
	}
	// The focus is the later element.
	k.Pairs = t.WithPairs(len(t.Cells), func(stepSet, focus, other int) int { return t.Pairs[stepSet][other][focus] }).Pairs
	return &plan.Method{Weights: *w, Residual: k}
}

const (
	orderedTable = `
		cell 1 weight 2  | 1  | 3 | 0
		cell 2 weight -1 | 5  | 2 | 1
		cell 3 weight 3  | -2 | 7 | 1/2`
	noAdjacentOnes = `
		cell 1 weight 1 | 1 | 1
		cell 2 weight 1 | 1 | 1
		where x < y and y = x + 1:
		cell 1 weight 1 | 1 | 1
		cell 2 weight 1 | 1 | 0`
	twoSteps = `
		cell 1 weight 2  | 1  | 3
		cell 2 weight -1 | 1  | 2
		where x < y and y = x + 1:
		cell 1 weight 2  | 5  | 0
		cell 2 weight -1 | 7  | 1
		where x < y and y = x + 3:
		cell 1 weight 2  | -1 | 2
		cell 2 weight -1 | 3  | 11`
	ring = `
		cell 1 weight 2  | 1  | 1
		cell 2 weight -1 | 1  | 3
		where x < y and y = x + 1 mod n:
		cell 1 weight 2  | 2  | 5
		cell 2 weight -1 | 7  | 0
		where x < y and x = y + 1 mod n:
		cell 1 weight 2  | 3  | -1
		cell 2 weight -1 | 2  | 1
		where x < y and y = x + 1 mod n and x = y + 1 mod n:
		cell 1 weight 2  | 11 | 13
		cell 2 weight -1 | 17 | 19`
)

func TestAddingFollowsTheOrder(t *testing.T) {
	for _, c := range []struct {
		name, table string
		groupOf     []int
		sizes       [][]int
	}{
		{"pairs that depend on it", orderedTable, []int{0, 0, 0}, upTo(5, 1)},
		{"groups that interleave", orderedTable, []int{0, 1, 0}, upTo(4, 2)},
		{"a few sizes of the groups", orderedTable, []int{0, 1, 2}, [][]int{{2, 1, 2}, {1, 3, 1}}},
		{"two steps", twoSteps, []int{0, 0}, upTo(7, 1)},
		{"two steps and two groups", twoSteps, []int{0, 1}, upTo(5, 2)},
		{"a step that wraps around", ring, []int{0, 0}, upTo(6, 1)},
		{"a step that wraps around, and two groups", ring, []int{0, 1}, upTo(5, 2)},
	} {
		t.Run(c.name, func(t *testing.T) {
			expect(t, inOrder(c.table, c.groupOf...), c.sizes, definingSum(c.table, c.groupOf...))
		})
	}
}

func TestAddingCountsWordsByFibonacci(t *testing.T) {
	expect(t, inOrder(noAdjacentOnes, 0, 0), upTo(60, 1), func(sizes []int) *big.Rat {
		before, count := int64(1), int64(1)
		for range sizes[0] {
			before, count = count, before+count
		}
		return big.NewRat(count, 1)
	})
}

func TestAddingKeepsOneElementOfAClassThatCountsOnce(t *testing.T) {
	const n, sortedWords = 200, "cell 1 weight 1 | 1 | 1 \n cell 2 weight 1 | 0 | 1"
	each, once := inOrder(sortedWords, 0, 0), inOrder(sortedWords, 0, 0)
	for i := range once.Residual.Classes {
		once.Residual.Classes[i].Once = true
	}
	expect(t, once, [][]int{{n}}, func([]int) *big.Rat { return big.NewRat(n+1, 1) })
	few, many := prepare(t, once, [][]int{{n}}).Cost(), prepare(t, each, [][]int{{n}}).Cost()
	if 10*few.Products > many.Products {
		t.Errorf("it takes %v products, against %v", few.Products, many.Products)
	}
}

func TestASearchEndsAtItsBudget(t *testing.T) {
	m, sizes := graphs(plan.Removing, "1", "1", 3), [][]int{{30}}
	need := prepare(t, m, sizes).Cost()
	for _, c := range []struct {
		budget kernel.Budget
		want   bool
	}{
		{kernel.Budget{Steps: need.SearchSteps, Bytes: need.SearchBytes}, true},
		{kernel.Budget{Steps: need.SearchSteps - 1, Bytes: need.SearchBytes}, false},
		{kernel.Budget{Steps: need.SearchSteps, Bytes: need.SearchBytes - 1}, false},
	} {
		task := kernel.New(m, kernel.ReadConstants(m), sizes).(*kernel.Residual)
		ended := task.Search(t.Context(), c.budget, kernel.NewRoom(1<<30, 0))
		if ended != c.want || c.budget.Covers(need) != c.want {
			t.Errorf("a search of the cost %+v under %+v: got %v", need, c.budget, ended)
		}
	}
}

func TestAGuessIsNearTheCostOfTheSearch(t *testing.T) {
	m, sizes := graphs(plan.Removing, "1", "1", 3), [][]int{{100}}
	task := kernel.New(m, kernel.ReadConstants(m), sizes).(*kernel.Residual)
	const rivalSeconds = 1
	task.Guess(t.Context(), kernel.Trials{}, rivalSeconds, plan.Today.Prices, kernel.NewRoom(1<<30, 0))
	guessed, found := task.Cost(), prepare(t, m, sizes).Cost()
	ratio := guessed.SearchSteps / found.SearchSteps
	if !guessed.Guessed || ratio < 0.25 || ratio > 4 {
		t.Errorf("guessed %+v, found %+v", guessed, found)
	}
}
