// Package tables serves the tests that take a cell table in: it reads tables from
// text, draws random ones, and adds them up by the definition.
package tables

import (
	"regexp"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// RootOrder is the order of the root of unity w in every table of this package.
const RootOrder = 3

var (
	factorLine = regexp.MustCompile(`^factor \((.+)\)\^\((.+)\)$`)
	stepsLine  = regexp.MustCompile(`^where x < y and (.+):$`)
	cellLine   = regexp.MustCompile(`^cell \d+\s+weight ([^(]+)(?:\(named set (\d+), of (\d+)\))?$`)
	stepText   = regexp.MustCompile(`([xy]) = [xy] \+ (\d+)( mod n)?`)
)

// Poly reads a polynomial, such as "1 - 3/2*u0*v0".
func Poly(text string) poly.Poly {
	var terms []poly.Term
	for _, m := range plan.Poly(text).Monomials() {
		term := poly.Term{Coef: m.Coef}
		for _, power := range m.Powers {
			term.Mono = term.Mono.Times(poly.Power(poly.NewVar(power.Letter, power.Index), power.Exponent), 1)
		}
		terms = append(terms, term)
	}
	return poly.Sum(terms)
}

// Parse reads a table as its String method writes it, with any spacing. It panics on other text.
func Parse(text string) *table.Table {
	t := empty()
	for line := range strings.Lines(strings.TrimSpace(text)) {
		line = strings.TrimSpace(line)
		factor, steps, cell := factorLine.FindStringSubmatch(line), stepsLine.FindStringSubmatch(line), cellLine.FindStringSubmatch(line)
		switch {
		case factor != nil:
			t.Factors = append(t.Factors, table.Factor{Base: Poly(factor[1]), Exponent: Poly(factor[2])})
		case steps != nil:
			addStepSet(t, steps[1])
		case cell != nil:
			addRow(t, strings.Split(cell[1], "|"), plan.Ints(cell[2]+" "+cell[3]))
		default:
			panic("tables: cannot read the line " + line)
		}
	}
	for i, c := range t.Cells {
		if c.Sort == unnamed {
			t.Cells[i].Sort = len(t.Sorts)
		}
	}
	for _, matrix := range t.Pairs {
		if len(matrix) != len(t.Cells) || slices.ContainsFunc(matrix, func(row []int) bool { return len(row) != len(t.Cells) }) {
			panic("tables: the pair weights are not square in\n" + text)
		}
	}
	return t
}

// unnamed stands for the last sort until the named ones are all known.
const unnamed = -1

func empty() *table.Table {
	return &table.Table{Algebra: table.NewAlgebra(RootOrder, nil), Pool: poly.NewPool(), Pairs: [][][]int{nil}, StepSets: []int{0}}
}

func addStepSet(t *table.Table, text string) {
	stepSet := 0
	for _, match := range stepText.FindAllStringSubmatch(text, -1) {
		step := table.Step{Offset: plan.Ints(match[2])[0], Cyclic: match[3] != ""}
		if !slices.Contains(t.Steps, step) {
			t.Steps = append(t.Steps, step)
		}
		stepSet |= 1 << (2*slices.Index(t.Steps, step) + strings.Index("yx", match[1]))
	}
	t.StepSets, t.Pairs = append(t.StepSets, stepSet), append(t.Pairs, nil)
}

// addRow takes a cell's weight followed by those of its pairs, and the number and size of its named set, if any.
func addRow(t *table.Table, weights []string, named []int) {
	var row []int
	for _, weight := range weights[1:] {
		row = append(row, t.Pool.Number(Poly(weight)))
	}
	last := len(t.Pairs) - 1
	t.Pairs[last] = append(t.Pairs[last], row)
	if last > 0 {
		return
	}
	cell := table.Cell{Sort: unnamed, Weight: Poly(weights[0])}
	if len(named) > 0 {
		cell.Sort = named[0] - 1
		t.Sorts = append(t.Sorts, make([]int, max(0, named[0]-len(t.Sorts)))...)
		t.Sorts[cell.Sort] = named[1]
	}
	t.Cells = append(t.Cells, cell)
}
