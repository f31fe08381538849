// Package examples checks the values that each example's comments promise.
package examples

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes"
	"github.com/c2gen/c2gen/runtime"
)

// promise matches "n=N [-D param=value] [query, expectation, atom or |P|=size]: number".
var promise = regexp.MustCompile(`^n=(\d+)(?: -D (\w+)=(\S+))?(?: (\S+))?: (\S+)$`)

// digits is the length of a promised decimal.
const digits = 15

func TestExamples(t *testing.T) {
	files, err := filepath.Glob("*.c2")
	if err != nil || len(files) == 0 {
		t.Fatal("no examples: ", err)
	}
	index := read(t, "README.md")
	for _, file := range files {
		t.Run(file, func(t *testing.T) {
			if !strings.Contains(index, "]("+file+")") {
				t.Error("README.md does not link to it")
			}
			text, checked := read(t, file), 0
			for line := range strings.Lines(text) {
				if comment := strings.TrimSpace(strings.TrimPrefix(line, "#")); strings.HasPrefix(comment, "n=") {
					check(t, file, text, comment)
					checked++
				}
			}
			if checked == 0 {
				t.Error("it promises no value")
			}
		})
	}
}

func read(t *testing.T, name string) string {
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// number is what this test needs of the runtime's numbers.
type number interface {
	Fraction() string
	Decimal(digits int) string
}

func check(t *testing.T, file, text, comment string) {
	m := promise.FindStringSubmatch(comment)
	if m == nil {
		t.Fatalf("%q does not match %v", comment, promise)
	}
	n, err := strconv.Atoi(m[1])
	if err != nil {
		t.Fatal(err)
	}
	defines, label, want := map[string]string{}, m[4], m[5]
	if m[2] != "" {
		defines[m[2]] = m[3]
	}
	result, ok := solve(t, file, text, defines, n)[label]
	if !ok {
		t.Fatalf("%s: there is no such result", comment)
	}
	got := result.Fraction()
	if strings.Contains(want, ".") {
		got = result.Decimal(digits)
	}
	if got != want {
		t.Errorf("%s: got %s", comment, got)
	}
}

// solve returns the value under "", and each probability under its label. A database of the file's name is its evidence.
func solve(t *testing.T, file, text string, defines map[string]string, n int) map[string]number {
	options, database := frontend.Options{Defines: defines}, strings.TrimSuffix(file, ".c2")+".db"
	if strings.Contains(text, database) {
		options.Evidence = []frontend.Database{{Name: database, Data: []byte(read(t, database))}}
	}
	theory, err := options.Parse(file, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	compiled, err := passes.Compile(theory, passes.Options{})
	if err != nil {
		t.Fatal(err)
	}
	program, results := compiled.Program, map[string]number{}
	for r, err := range runtime.Solve(t.Context(), program, n, n, runtime.Options{Queries: true, Distribution: true, Marginals: true}) {
		if err != nil {
			t.Fatal(err)
		}
		results[""] = r.Count
		for i, share := range r.Queries {
			results[program.Queries[i]] = share
		}
		for i, mean := range r.Expectations {
			results[program.Expectations[i]] = mean
		}
		for _, m := range r.Marginals {
			results[m.Atom] = m.Probability
		}
		for _, row := range r.Distribution {
			var sizes []string
			for i, size := range row.Sizes {
				sizes = append(sizes, fmt.Sprintf("%s=%d", plan.Column(program.Distribution[i]), size))
			}
			results[strings.Join(sizes, ",")] = row.Probability
		}
	}
	return results
}
