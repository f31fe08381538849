package table

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
)

const mostShown = 32

// String writes each cell's weight and its row of pair weights.
func (t *Table) String() string {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	line := func(format string, args ...any) { _, _ = fmt.Fprintf(w, "  "+format+"\n", args...) }
	for _, f := range t.Factors {
		line("factor (%v)^(%v)", f.Base, f.Exponent)
	}
	if len(t.Cells) > mostShown {
		line("%d cells, not shown", len(t.Cells))
	}
	for k := 0; k < len(t.StepSets) && len(t.Cells) <= mostShown; k++ {
		if k > 0 && t.Graph != nil {
			line("where link'%d(x, y):", k)
		} else if k > 0 {
			line("where x < y and %s:", t.describeSteps(t.StepSets[k]))
		}
		for i, c := range t.Cells {
			row := ""
			for _, number := range t.Pairs[k][i] {
				row += fmt.Sprintf("\t| %v", t.Pool.Poly(number))
			}
			if t.OpenPart(c.Sort) != nil {
				row += fmt.Sprintf("\t(set %d, of %v)", c.Sort+1, t.SortSize(c.Sort))
			} else if c.Sort < len(t.Sorts) {
				row += fmt.Sprintf("\t(named set %d, of %d)", c.Sort+1, t.Sorts[c.Sort])
			}
			line("cell %d\tweight %v%s", i+1, c.Weight, row)
		}
	}
	_ = w.Flush() // a strings.Builder takes every write
	return text.String()
}

func (t *Table) describeSteps(stepSet int) string {
	var holds []string
	for bit := range 2 * len(t.Steps) {
		if step := t.Steps[bit/2]; stepSet>>bit&1 == 1 {
			text := fmt.Sprintf([]string{"y = x + %d", "x = y + %d"}[bit%2], step.Offset)
			if step.Cyclic {
				text += " mod n"
			}
			holds = append(holds, text)
		}
	}
	return strings.Join(holds, " and ")
}

// Shape sums up what a reduction can shrink.
func (t *Table) Shape() string {
	terms := 0
	for _, c := range t.Cells {
		terms += len(c.Weight)
	}
	return fmt.Sprint(len(t.Cells), len(t.Sorts), len(t.StepSets), terms)
}

// Key writes all of a table, so that tables with the same key have the same value.
func (t *Table) Key() string {
	key := fmt.Append(nil, t.Cells, t.StepSets, t.Steps, t.Sorts, t.Open, t.Factors, t.PairWeights(AllPairs))
	numbers := Numbering[int]{}
	for _, number := range slices.Concat(slices.Concat(t.Pairs...)...) {
		first, _ := numbers.Of(number)
		key = fmt.Append(key, " ", first)
	}
	return string(key)
}
