package kernel_test

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/dev/tables"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// flat plans a table as one loop for each cell. The groups must rise.
func flat(text string, groupOf ...int) *plan.Method {
	t, w := tables.Parse(text), newWeights()
	var node plan.Node
	for i, c := range t.Cells {
		var row []plan.Weight
		for j := range t.Cells {
			row = append(row, w.of(plan.Poly(t.Pair(i, j).String())))
		}
		node.Blocks = append(node.Blocks, plan.Block{Group: groupOf[i], Weight: w.of(plan.Poly(c.Weight.String())), Self: row[i]})
		row[i] = plan.One
		node.Pairs = append(node.Pairs, row)
	}
	return &plan.Method{Weights: *w, Cells: &plan.Cells{Nodes: []plan.Node{node}}}
}

const (
	signedTable = `
		cell 1 weight -2  | 3   | -1 | 1/2 | 2
		cell 2 weight 1/3 | -1  | -2 | 5   | 1
		cell 3 weight 1   | 1/2 | 5  | 1   | -3
		cell 4 weight 3   | 2   | 1  | -3  | 7`
	tableWithZeros = `
		cell 1 weight 2 | 0 | 3 | 0 | 5
		cell 2 weight 3 | 3 | 2 | 7 | 0
		cell 3 weight 5 | 0 | 7 | 3 | 2
		cell 4 weight 7 | 5 | 0 | 2 | 0`
)

func TestCellsGivesTheDefiningSum(t *testing.T) {
	for _, c := range []struct {
		name, table string
		groupOf     []int
	}{
		{"one cell", "cell 1 weight -2 | 3", []int{0}},
		{"one cell that allows no pair", "cell 1 weight 5 | 0", []int{0}},
		{"two cells that exclude each other", "cell 1 weight 2 | 3 | 0 \n cell 2 weight -1 | 0 | 5", []int{0, 0}},
		{"signs and fractions", signedTable, []int{0, 0, 0, 0}},
		{"signs and fractions in two groups", signedTable, []int{0, 0, 1, 1}},
		{"a last group of one cell", signedTable, []int{0, 0, 0, 1}},
		{"a group for each cell", signedTable, []int{0, 1, 2, 3}},
		{"zeros", tableWithZeros, []int{0, 0, 0, 0}},
		{"zeros between groups", tableWithZeros, []int{0, 0, 1, 1}},
	} {
		t.Run(c.name, func(t *testing.T) {
			expect(t, flat(c.table, c.groupOf...), upTo(4, slices.Max(c.groupOf)+1), definingSum(c.table, c.groupOf...))
		})
	}
}

// drawGroups draws a table without counters, and cuts its cells into groups.
func drawGroups(t *rapid.T) (text string, groupOf []int) {
	drawn := tables.Random(tables.Features{Cells: 5, Fractions: true}).Draw(t, "table")
	groupOf = []int{0}
	for i := range len(drawn.Cells) - 1 {
		groupOf = append(groupOf, groupOf[i]+rapid.SampledFrom([]int{0, 0, 1}).Draw(t, "gap"))
	}
	return drawn.String(), groupOf
}

func TestCellsGivesTheDefiningSumOfARandomTable(t *testing.T) {
	tables.Check(t, func(t *rapid.T) bool {
		text, groupOf := drawGroups(t)
		expect(t, flat(text, groupOf...), upTo(3, slices.Max(groupOf)+1), definingSum(text, groupOf...))
		return len(groupOf) > 2
	})
}

func TestCellsWithoutANodeCountsTheEmptyStructure(t *testing.T) {
	expect(t, &plan.Method{Weights: *newWeights(), Cells: &plan.Cells{}}, [][]int{{}}, func([]int) *big.Rat { return big.NewRat(1, 1) })
}

// clique has cells 1 and 2 of cliqueTable in an inner node, in a group with cell 3.
func clique() *plan.Method {
	w := newWeights()
	nodes := []plan.Node{{
		Blocks: []plan.Block{{Weight: w.of("2"), Self: w.of("3")}, {Weight: w.of("-1"), Self: plan.Zero}},
		Pairs:  [][]plan.Weight{w.row("1", "5"), w.row("5", "1")},
	}, {
		Blocks: []plan.Block{{Inner: 1}, {Weight: w.of("3"), Self: w.of("2")}, {Group: 1, Weight: w.of("5"), Self: w.of("7")}},
		Pairs:  [][]plan.Weight{w.row("1", "-2", "3"), w.row("-2", "1", "1/2"), w.row("3", "1/2", "1")},
	}}
	return &plan.Method{Weights: *w, Cells: &plan.Cells{Nodes: nodes}}
}

const cliqueTable = `
	cell 1 weight 2  | 3  | 5  | -2  | 3
	cell 2 weight -1 | 5  | 0  | -2  | 3
	cell 3 weight 3  | -2 | -2 | 2   | 1/2
	cell 4 weight 5  | 3  | 3  | 1/2 | 7`

func TestCellsSumsACliqueAsOneBlock(t *testing.T) {
	expect(t, clique(), upTo(4, 2), definingSum(cliqueTable, 0, 0, 0, 1))
}

// satellites closes cells 2 to 4 of satelliteTable into one power.
func satellites() *plan.Method {
	w := newWeights()
	node := plan.Node{
		Blocks: []plan.Block{{Weight: w.of("2"), Self: w.of("3")}, {Weight: w.of("5"), Self: w.of("2")}},
		Pairs:  [][]plan.Weight{w.row("1", "7"), w.row("7", "1")},
		Satellites: []plan.Satellite{
			{Weight: w.of("4/3"), Pairs: w.row("5", "3")},
			{Weight: w.of("-1"), Pairs: w.row("-3", "-1")},
		},
	}
	return &plan.Method{Weights: *w, Cells: &plan.Cells{Nodes: []plan.Node{node}}}
}

// Among cells 2 to 4 a pair weighs 2, times 3 for each element of cell 3 and −1 for each of cell 4.
const satelliteTable = `
	cell 1 weight 2 | 3  | 7  | 5  | -3
	cell 2 weight 5 | 7  | 2  | 6  | -2
	cell 3 weight 4 | 5  | 6  | 18 | -6
	cell 4 weight 1 | -3 | -2 | -6 | 2`

func TestCellsClosesSatellitesIntoOnePower(t *testing.T) {
	expect(t, satellites(), upTo(5, 1), definingSum(satelliteTable, 0, 0, 0, 0))
}

// The sizes lie on both sides of the longest closing sum that is kept in a table.
func TestCellsCountsManyElements(t *testing.T) {
	const fourWaysToBeOneCell = `
		cell 1 weight 1  | 3 | 3 | 3 | 3
		cell 2 weight 2  | 3 | 3 | 3 | 3
		cell 3 weight -5 | 3 | 3 | 3 | 3
		cell 4 weight 9  | 3 | 3 | 3 | 3`
	expect(t, flat(fourWaysToBeOneCell, 0, 0, 0, 0), [][]int{{50}, {110}}, func(sizes []int) *big.Rat {
		n := sizes[0]
		return new(big.Rat).SetInt(new(big.Int).Mul(power(7, n), power(3, n*(n-1)/2)))
	})
	const twoColouredGraphs = "cell 1 weight 1 | 1 | 2 \n cell 2 weight 1 | 2 | 1"
	expect(t, flat(twoColouredGraphs, 0, 0), [][]int{{150}}, func(sizes []int) *big.Rat {
		n, sum := sizes[0], new(big.Int)
		for k := range n + 1 {
			ways := new(big.Int).Binomial(int64(n), int64(k))
			sum.Add(sum, ways.Mul(ways, power(2, k*(n-k))))
		}
		return new(big.Rat).SetInt(sum)
	})
}

func TestDivisorsAreTheRowsOfTheAnchors(t *testing.T) {
	m := flat(tableWithZeros, 0, 0, 0, 0)
	var got []plan.Poly
	for _, weight := range kernel.Divisors(m) {
		got = append(got, m.Weights[weight])
	}
	slices.Sort(got)
	if !slices.Equal(got, []plan.Poly{"1", "2", "5"}) {
		t.Errorf("got %v", got)
	}
}
