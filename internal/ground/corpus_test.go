package ground

import (
	"errors"
	"flag"
	"math/big"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/frontend"
)

const corpus = "../../../shared/corpus"

var (
	corpusSize   = flag.Int("corpus.n", 8, "the largest n to try in the corpus")
	corpusMemory = flag.Int("corpus.memory", 2, "the MiB that grounding may take for one row of the corpus")
)

// table returns the fields of each line of a file of the corpus.
func table(t *testing.T, path, separator string) (rows [][]string) {
	data, err := os.ReadFile(filepath.Join(corpus, path))
	if errors.Is(err, os.ErrNotExist) {
		t.Skipf("no corpus at %s", corpus)
	} else if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		rows = append(rows, strings.Split(strings.TrimSpace(line), separator))
	}
	return rows
}

// countRow returns nil for a row that is too large.
func countRow(t *testing.T, path, params, size string) *Result {
	data, err := os.ReadFile(filepath.Join(corpus, path))
	if err != nil {
		t.Fatal(err)
	}
	defines := map[string]string{}
	if name, value, ok := strings.Cut(params, "="); ok {
		defines[name] = value
	}
	theory, err := frontend.Parse(path, data, defines)
	if err != nil {
		t.Fatal(err)
	}
	n, err := strconv.Atoi(size)
	if err != nil {
		t.Fatal(err)
	}
	if n > *corpusSize {
		return nil
	}
	result, err := countWithin(&budget{ctx: t.Context(), limit: *corpusMemory << 20}, theory, n)
	if err != nil && !errors.Is(err, ErrTooLarge) {
		t.Fatalf("%s at n = %d: %v", path, n, err)
	}
	return result
}

func needRows(t *testing.T, checked, least int) {
	t.Logf("checked %d rows", checked)
	if checked < least {
		t.Errorf("only %d rows were within reach, want %d", checked, least)
	}
}

func TestOEIS(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(corpus, "oeis", "*.c2"))
	if len(files) == 0 {
		t.Skipf("no corpus at %s", corpus)
	}
	for _, file := range files {
		name := "oeis/" + strings.TrimSuffix(filepath.Base(file), ".c2")
		t.Run(name, func(t *testing.T) {
			checked := 0
			for _, row := range table(t, name+".txt", " ") {
				result := countRow(t, name+".c2", "", row[0])
				if result == nil {
					break
				}
				if checked++; result.Value.String() != row[1] {
					t.Errorf("n = %s: got %v, want %s", row[0], result.Value, row[1])
				}
			}
			needRows(t, checked, 2)
		})
	}
}

func TestPaperValues(t *testing.T) {
	checked := 0
	for _, row := range table(t, "paper/values.tsv", "\t")[1:] {
		if result := countRow(t, "paper/"+row[0], row[1], row[2]); result != nil {
			if checked++; result.Value.String() != row[3] {
				t.Errorf("%v: got %v", row, result.Value)
			}
		}
	}
	needRows(t, checked, 5)
}

func TestPeer(t *testing.T) {
	checked := 0
	for _, row := range table(t, "peer/expected.tsv", "\t")[1:] {
		result := countRow(t, "peer/"+row[0], "", row[1])
		if result == nil {
			continue
		}
		checked++
		agrees := result.Value.String() == row[2]
		if want, _, err := big.ParseFloat(row[2], 10, 64, big.ToNearestEven); err == nil && !agrees && filepath.Ext(row[0]) == ".mln" {
			ratio, _ := want.Quo(want, result.Value.Float(64)).Float64()
			agrees = 1-1e-12 < ratio && ratio < 1+1e-12
		}
		if !agrees {
			t.Errorf("%v: got %v", row[:3], result.Value)
		}
	}
	needRows(t, checked, 20)
}
