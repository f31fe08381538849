package agreement

import (
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes"
	"github.com/c2gen/c2gen/runtime"
)

const corpus = "../../../../shared/corpus"

func read(t *testing.T, name string) string {
	t.Helper()
	if _, err := os.Stat(corpus); err != nil {
		t.Skip("the corpus is not beside this checkout")
	}
	data, err := os.ReadFile(filepath.Join(corpus, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// rows returns the fields of each line of a table, without its heading.
func rows(t *testing.T, name string) [][]string {
	var rows [][]string
	for line := range strings.Lines(read(t, name)) {
		rows = append(rows, strings.Split(strings.TrimSpace(line), "\t"))
	}
	return rows[1:]
}

func load(t *testing.T, name, param string) *ir.Theory {
	defines := map[string]string{}
	if key, value, ok := strings.Cut(param, "="); ok {
		defines[key] = value
	}
	return parse(t, name, read(t, name), defines)
}

func integer(t *testing.T, text string) int {
	n, err := strconv.Atoi(text)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func mustSolve(t *testing.T, p *plan.Program, from, to, digits int) []runtime.Result {
	t.Helper()
	results, err := solve(t.Context(), p, from, to, digits)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func expectValue(t *testing.T, theory *ir.Theory, o passes.Options, n int, want string) {
	t.Helper()
	if got := mustSolve(t, compile(t, theory, o), n, n, 0)[0].Count.Fraction(); got != want {
		t.Errorf("%+v, n=%d: got %.60s, want %.60s", o, n, got, want)
	}
}

func TestPaperCells(t *testing.T) {
	t.Parallel()
	for _, row := range rows(t, "paper/cells.tsv") {
		for i, encoding := range []string{"classic", "canonical"} {
			text, err := passes.Cells(load(t, "paper/"+row[0], row[1]), passes.Options{Encoding: encoding})
			if first, _, _ := strings.Cut(text, "\n"); err != nil || first != row[2+i]+" valid cells" {
				t.Errorf("%v under %s: %q, %v", row, encoding, first, err)
			}
		}
	}
}

func TestPaperValues(t *testing.T) {
	t.Parallel()
	for _, row := range rows(t, "paper/values.tsv") {
		t.Run(strings.Join(row[:3], ","), func(t *testing.T) {
			theory, n := load(t, "paper/"+row[0], row[1]), integer(t, row[2])
			expectValue(t, theory, passes.Options{}, n, row[3])
			if n <= 8 && row[1] == "k=3" {
				expectValue(t, theory, passes.Options{Encoding: "classic"}, n, row[3])
				expectValue(t, theory, passes.Options{Encoding: "canonical", Kernel: "cells"}, n, row[3])
			}
		})
	}
}

func TestPaperSmokers(t *testing.T) {
	t.Parallel()
	all := rows(t, "paper/smokers.tsv")
	for len(all) > 0 {
		first := all[0]
		var want, got []string
		for ; len(all) > 0 && slices.Equal(all[0][:3], first[:3]); all = all[1:] {
			want = append(want, fmt.Sprintf("[%s] %s", all[0][3], all[0][4]))
		}
		n := integer(t, first[2])
		for _, row := range mustSolve(t, compile(t, load(t, "paper/"+first[0], first[1]), passes.Options{}), n, n, 0)[0].Distribution {
			got = append(got, fmt.Sprint(row.Sizes, " ", row.Weight.Fraction()))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%v: got %v, want %v", first[:3], got, want)
		}
	}
}

func TestOEIS(t *testing.T) {
	t.Parallel()
	read(t, "oeis/README.md")
	files, err := filepath.Glob(corpus + "/oeis/*.c2")
	if err != nil || len(files) == 0 {
		t.Fatal("no cases: ", err)
	}
	for _, file := range files {
		name := "oeis/" + strings.TrimSuffix(filepath.Base(file), ".c2")
		t.Run(name, func(t *testing.T) {
			words := strings.Fields(read(t, name+".txt"))
			from, to := integer(t, words[0]), integer(t, words[len(words)-2])
			results := mustSolve(t, compile(t, load(t, name+".c2", ""), passes.Options{}), from, to, 0)
			for row := range slices.Chunk(words, 2) {
				if got := results[integer(t, row[0])-from].Count.Fraction(); got != row[1] {
					t.Errorf("n=%s: got %s, want %s", row[0], got, row[1])
				}
			}
		})
	}
}

func TestPeer(t *testing.T) {
	t.Parallel()
	for _, row := range rows(t, "peer/expected.tsv") {
		t.Run(row[0], func(t *testing.T) {
			theory := load(t, "peer/"+row[0], "")
			if theory.Domain != integer(t, row[1]) {
				t.Fatalf("the domain is %d", theory.Domain)
			}
			got := mustSolve(t, compile(t, theory, passes.Options{}), theory.Domain, theory.Domain, 0)[0].Count.Rat()
			want, _ := new(big.Rat).SetString(row[2])
			tolerance := new(big.Rat)
			if strings.HasSuffix(row[0], ".mln") { // these values were computed with e^w rounded to a double
				tolerance.Mul(want, big.NewRat(1, 1e12))
			}
			if difference := new(big.Rat).Sub(got, want); difference.Abs(difference).Cmp(tolerance) > 0 {
				t.Errorf("got %s, want %s", got.FloatString(3), row[2])
			}
		})
	}
}
