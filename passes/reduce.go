package passes

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes/internal/logic"
	"github.com/c2gen/c2gen/passes/internal/planner"
	"github.com/c2gen/c2gen/passes/internal/reduce"
)

// A sum is a piece with its tables reduced, and the tests that are put to it.
type sum struct {
	*piece
	number   int            // in the program
	reduced  []*table.Table // in the order of the piece's tables
	readings [][]plan.Test
	proxies  []plan.Part
	methods  []planner.Method
}

// A reduction returns a table of the same value.
type reduction struct {
	name  string
	apply func(*table.Table) *table.Table
}

var reductions = []reduction{
	{"trim", reduce.TrimCounters},
	{"degrees", reduce.MarkCells},
	{"steps", reduce.DropSteps},
	{"merge", reduce.MergeCells},
	{"sorts", reduce.MergeSorts},
}

// keepingLinks names those that leave the sorts and the kinds of pairs as they are.
var keepingLinks = []string{"trim", "merge"}

// simplify applies the reductions until they find nothing more.
func (c *compilation) simplify(t *table.Table) *table.Table {
	hasGraph := slices.ContainsFunc(t.Cells, func(cell table.Cell) bool { return cell.Weight.Degree(table.Vertex) > 0 })
	for before := ""; before != t.Shape(); {
		before = t.Shape()
		t = reduce.DropZeros(t)
		for _, r := range reductions {
			if c.uses(r.name) && (t.Graph == nil || slices.Contains(keepingLinks, r.name)) && (!hasGraph || slices.Contains(keepingArcs, r.name)) {
				t = reduce.DropZeros(r.apply(t))
			}
		}
	}
	return t
}

// A pin says that a statistic is at the least (sign 1) or the greatest (sign -1) value.
type pin struct {
	statistic, sign int
	value           poly.Poly
}

func (p pin) String() string { return fmt.Sprint(p.statistic, p.sign, p.value) }

// pinned applies those pins that are at an extreme of the table, and returns them.
func (c *compilation) pinned(t *table.Table, pins []pin) (_ *table.Table, applied []pin) {
	for _, p := range pins {
		if c.uses("pin") && reduce.Extreme(t, p.statistic, p.sign).Equal(p.value) {
			t, applied = c.simplify(reduce.Pin(t, p.statistic, p.sign)), append(applied, p)
		}
	}
	return t, applied
}

func pinsOf(f *factor) []pin {
	var pins []pin
	for _, n := range f.tests {
		if n.Op != logic.OpTest || perComponent(n.Test.Statistic) != 0 {
			continue
		}
		statistic := f.piece.Statistic(n.Test.Statistic)
		if n.Test.Rel == plan.Equal || n.Test.Rel == plan.AtMost {
			pins = append(pins, pin{statistic, 1, n.Test.Right})
		}
		if n.Test.Rel == plan.Equal || n.Test.Rel == plan.AtLeast {
			pins = append(pins, pin{statistic, -1, n.Test.Right})
		}
	}
	return pins
}

// reduce gives each factor a sum. Factors share one where their tables come out the same.
func (c *compilation) reduce() error {
	const mostCompared = 64
	simplified := table.Memo(func(t ir.Table) *table.Table { return c.simplify(table.Sealed(t).Open()) })
	sums := map[string]*sum{}
	for _, g := range c.goals {
		for _, t := range g.terms {
			for _, f := range t.factors {
				c.b.Pos = f.piece.Pos
				if f.piece.automaton != nil {
					c.readAutomaton(f, sums)
					continue
				}
				direct, pins := c.pinned(simplified(f.piece.tables[0]), pinsOf(f))
				key := fmt.Sprint(f.piece.index, pins)
				if c.uses("share") && len(direct.Cells) <= mostCompared && direct.Graph == nil && !f.piece.hasGraph() {
					key = fmt.Sprint(f.piece.leads, len(f.piece.Statistics), f.piece.Columns, pins, direct.Key())
				}
				if sums[key] == nil {
					s := &sum{piece: f.piece, number: len(c.sums), reduced: []*table.Table{direct}}
					for _, encoded := range f.piece.tables[1:] {
						reduced, _ := c.pinned(simplified(encoded), pins)
						s.reduced = append(s.reduced, reduced)
					}
					sums[key], c.sums = s, append(c.sums, s)
				}
				f.sum, f.reading = sums[key], sums[key].reading(printTests(f.tests, f.piece.Statistic))
			}
		}
		g.mergeTerms()
	}
	return nil
}

// shape returns a term without its coefficient.
func (t *term) shape() plan.Term {
	shape := plan.Term{When: printTests(t.onSize, func(logic.Statistic) int { return plan.NoStatistic })}
	if t.ways != nil {
		shape.Ways = planner.Text(t.ways)
	}
	for _, f := range t.factors {
		shape.Parts = append(shape.Parts, plan.Part{Sum: f.sum.number, Reading: f.reading})
	}
	return shape
}

// mergeTerms adds up the terms that have come to differ in their coefficients alone.
func (g *goal) mergeTerms() {
	var merged []*term
	shapes := table.Numbering[string]{}
	for _, t := range g.terms {
		i, isNew := shapes.Of(fmt.Sprint(t.shape()))
		if isNew {
			merged = append(merged, t)
		} else {
			merged[i].coef = merged[i].coef.Add(t.coef)
		}
	}
	g.terms = slices.DeleteFunc(merged, func(t *term) bool { return t.coef.IsZero() })
}

func (s *sum) reading(tests []plan.Test) int {
	i := slices.IndexFunc(s.readings, func(known []plan.Test) bool { return slices.Equal(known, tests) })
	if i < 0 {
		i, s.readings = len(s.readings), append(s.readings, tests)
	}
	return i
}

func printTests(literals []*logic.Node, index func(logic.Statistic) int) []plan.Test {
	var tests []plan.Test
	for _, literal := range literals {
		n, positive := literal.Literal()
		test := plan.Test{Statistic: index(n.Test.Statistic), Rel: n.Test.Rel, Right: planner.Text(n.Test.Right), Negated: !positive}
		if test.Rel == plan.Congruent {
			test.Modulus = planner.Text(poly.Rat(n.Test.Modulus))
		}
		tests = append(tests, test)
	}
	return tests
}
