package agreement

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/passes"
)

func init() {
	firing["halves"], firing["stages"], firing["horizon"] = lineSums, lineSums, lineSums
}

// lineSums draws matrices with conditions on the sums of their rows and columns.
var lineSums = rapid.Custom(func(t *rapid.T) string {
	pick := func(texts ...string) string { return rapid.SampledFrom(texts).Draw(t, "text") }
	count := func() string { return "exists" + pick("=", "=", "<=", "<=", ">=") + pick("1", "2", "3", "3", "4") }
	lines := []string{pick("", "", "", "forall x: ~M(x, x)", "forall x, y: M(x, y) -> P(x) | P(y)"), pick("", "", "weight M = 2\nweight ~M = 3", "weight M = -1")}
	switch pick("all", "all", "named", "tied") {
	case "all":
		lines = append(lines, "forall x: "+count()+" y: M(x, y)", "forall y: "+count()+" x: M(x, y)")
	case "named":
		lines = append(lines, "constant a, b")
		for _, line := range []string{" y: M(a, y)", " y: M(b, y)", " x: M(x, a)", " x: M(x, b)"} {
			lines = append(lines, count()+line)
		}
	default:
		lines = append(lines, "forall x: "+balanced(rapid.IntRange(2, 4).Draw(t, "most")))
	}
	return strings.Join(append(lines, pick("", "", "", "|M| <= 5")), "\n")
})

// balanced says that x has as many arcs in as out, and at most so many.
func balanced(most int) string {
	var cases []string
	for k := range most + 1 {
		cases = append(cases, fmt.Sprintf("(exists=%d y: M(x, y)) & (exists=%[1]d y: M(y, x))", k))
	}
	return strings.Join(cases, " | ")
}

// margins describes the tables of zeros and ones with some sums, as a square with empty lines added.
func margins(rows, columns []int) (text string, n int) {
	n = max(len(rows), len(columns))
	rows, columns = append(rows, make([]int, n)...), append(columns, make([]int, n)...)
	for i := range n {
		text += fmt.Sprintf("constant c%d\nexists=%d y: M(c%[1]d, y)\nexists=%[3]d x: M(x, c%[1]d)\n", i, rows[i], columns[i])
	}
	return text, n
}

func TestMatricesWithGivenSumsHaveTheirKnownCounts(t *testing.T) {
	t.Parallel()
	finches, species := margins([]int{14, 13, 14, 10, 12, 2, 10, 1, 10, 11, 6, 2, 17}, []int{4, 4, 11, 10, 10, 8, 9, 10, 8, 9, 3, 10, 4, 7, 9, 3, 3})
	const square = "forall x: exists=%d y: M(x, y)\nforall y: exists=%[1]d x: M(x, y)\n"
	for name, c := range map[string]struct {
		text string
		n    int
		want string
	}{
		"Darwin's finches":   {finches, species, "67149106137567626"},
		"half of each line":  {fmt.Sprintf(square, 5), 10, "6736218287430460752"},
		"4-regular digraphs": {fmt.Sprintf(square, 4) + "forall x: ~M(x, x)", 10, "10817023219307676"},
		"balanced digraphs":  {"forall x: ~M(x, x)\nforall x: " + balanced(10), 11, "69280070663388783890248448"},
	} {
		t.Run(name, func(t *testing.T) {
			expectValue(t, parse(t, "sums.c2", c.text, nil), passes.Options{Kernel: "residual"}, c.n, c.want)
		})
	}
}
