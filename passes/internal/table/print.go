package table

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/c2gen/c2gen/passes/internal/logic"
)

const (
	mostListed = MostCells
	mostShown  = 32
)

// List writes the valid cells, one a line: their true atoms and their weight.
func (t *Tabulator) List() string {
	if t.Valid().Cmp(big.NewInt(mostListed)) > 0 {
		return fmt.Sprintf("  (more than %d, not listed)\n", mostListed)
	}
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	own := slices.DeleteFunc(slices.Clone(t.atoms), func(n *logic.Node) bool { return !slices.Contains(t.sentence.Preds, n.Pred) })
	count := 0
	t.profiles(own, func(p profile) {
		var literals []string
		if p.sort < len(t.sorts) {
			literals = append(literals, t.b.Member(t.sorts[p.sort], logic.X).String())
		}
		for _, atom := range own {
			literals = append(literals, t.b.Signed(atom, p.values[atom]).String())
		}
		if count++; len(literals) == 0 {
			literals = append(literals, "true")
		}
		_, _ = fmt.Fprintf(w, "  %d\tweight %v\t%s\n", count, p.weight, strings.Join(literals, " "))
	})
	_ = w.Flush() // a strings.Builder takes every write
	return text.String()
}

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
	for k := 0; k < len(t.Kinds) && len(t.Cells) <= mostShown; k++ {
		if k > 0 {
			line("where x < y and %s:", t.describeKind(t.Kinds[k]))
		}
		for i, c := range t.Cells {
			row := ""
			for _, number := range t.Pairs[k][i] {
				row += fmt.Sprintf("\t| %v", t.Pool.Poly(number))
			}
			if c.Sort < len(t.Sorts) {
				row += fmt.Sprintf("\t(named set %d, of %d)", c.Sort+1, t.Sorts[c.Sort])
			}
			line("cell %d\tweight %v%s", i+1, c.Weight, row)
		}
	}
	_ = w.Flush() // a strings.Builder takes every write
	return text.String()
}

func (t *Table) describeKind(kind int) string {
	var holds []string
	for bit := range 2 * len(t.Steps) {
		if step := t.Steps[bit/2]; kind>>bit&1 == 1 {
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
	return fmt.Sprint(len(t.Cells), len(t.Sorts), len(t.Kinds), terms)
}

// Key writes all of a table, so that tables with the same key have the same value.
func (t *Table) Key() string {
	key := fmt.Append(nil, t.Cells, t.Kinds, t.Steps, t.Sorts, t.Factors, t.PairWeights(AllPairs))
	numbers := Numbering[int]{}
	for _, number := range slices.Concat(slices.Concat(t.Pairs...)...) {
		first, _ := numbers.Of(number)
		key = fmt.Append(key, " ", first)
	}
	return string(key)
}
