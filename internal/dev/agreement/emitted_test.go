package agreement

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/backend"
	"github.com/c2gen/c2gen/internal/dev/random"
	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/internal/ground"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes"
)

var emittedFiles = flag.Int("emitted", 60, "how many random files TestEmittedPrograms builds")

// dispatcher is one command for many plans, which it tells apart by its own name.
const dispatcher = `package main

import (
	"os"
	"path/filepath"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime"
%s)

func main() {
	runtime.Main(map[string]*plan.Program{
%s	}[filepath.Base(os.Args[0])])
}
`

// A workshop is a module that may import the runtime's internals, with the checkout in a workspace.
type workshop struct {
	t                *testing.T
	dir              string
	imports, entries strings.Builder
}

const workshopPath = "github.com/c2gen/c2gen/emitted"

func (w *workshop) write(name, text string) {
	path := filepath.Join(w.dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		w.t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		w.t.Fatal(err)
	}
}

func (w *workshop) add(name string, compiled *ir.Plan) {
	files, err := backend.Generate(compiled, backend.Options{Package: name, ImportPath: workshopPath + "/" + name})
	if err != nil {
		w.t.Fatalf("%v\n%s", err, compiled.Theory.Source.Text)
	}
	for file, text := range files {
		w.write(name+"/"+file, string(text))
	}
	w.write(name+"/export.go", "package "+name+"\n\nvar Program = program\n")
	fmt.Fprintf(&w.imports, "\t%q\n", workshopPath+"/"+name)
	fmt.Fprintf(&w.entries, "\t\t%q: %[1]s.Program,\n", name)
}

func (w *workshop) build() string {
	checkout, err := filepath.Abs("../../..")
	if err != nil {
		w.t.Fatal(err)
	}
	w.write("main.go", fmt.Sprintf(dispatcher, &w.imports, &w.entries))
	w.write("go.mod", "module "+workshopPath+"\n\ngo 1.26.0\n")
	w.write("go.work", fmt.Sprintf("go 1.26.0\n\nuse .\nuse %q\n", checkout))
	binary := filepath.Join(w.t.TempDir(), "all")
	cmd := exec.Command("go", "build", "-C", w.dir, "-o", binary, ".")
	cmd.Env = append(os.Environ(), "GOWORK="+filepath.Join(w.dir, "go.work"), "GOFLAGS=-buildvcs=false")
	if output, err := cmd.CombinedOutput(); err != nil {
		w.t.Fatalf("%v\n%s", err, output)
	}
	return binary
}

// The other properties follow a plan's tables. This one builds the unrolled code.
func TestEmittedProgramsAgreeWithGrounding(t *testing.T) {
	t.Parallel()
	w, made := &workshop{t: t, dir: t.TempDir()}, census{}
	type program struct {
		name, choice string
		theory       *ir.Theory
		from         int
		want         []*ground.Result
	}
	var programs []program
	for seed := range *emittedFiles {
		text, choice := anyTheory.Example(seed), choiceNames[seed/2%len(choiceNames)]
		if seed%2 == 1 {
			text = random.Graph().Example(seed)
		}
		if others := []*rapid.Generator[string]{random.Words(), random.Arrangements(), random.Sparse(), random.Layers(), random.Layers()}; seed%3 == 2 {
			text, choice = others[seed/3%len(others)].Example(seed), "auto"
		}
		if named := []*rapid.Generator[string]{random.NamedInGraphs(), random.SmallNetworks(), random.NamedInGraphs(), random.Tallies()}; seed%9 == 4 {
			text, choice = named[seed/9%len(named)].Example(seed), "auto"
		}
		theory, name := parse(t, "random.c2", text, nil), fmt.Sprint("p", seed)
		options, most := choices[choice], 4
		if seed%9 == 7 {
			c := random.Evidence().Example(seed)
			theory, _ = withDatabase(c).Parse("random.c2", []byte(c.Text))
			choice, options, most = "evidence", passes.Options{Without: []string{"singles"}}, facts.LeastN(theory)+1
		}
		if seed%9 == 5 {
			c := random.Shapes().Example(seed)
			theory, _ = withDatabase(c).Parse("random.c2", []byte(c.Text))
			choice, options, most = "graph", passes.Options{}, max(facts.LeastN(theory)+1, 3)
		}
		from, want := grounded(t, theory, most)
		compiled, err := passes.Compile(theory, options)
		if err == nil && compiled.Program.UsesN() && len(want) > 0 && solveIfCheap(t, compiled.Program, from, from+len(want)-1) != nil {
			w.add(name, compiled)
			for _, kernel := range compiled.Program.Kernels() {
				made["kernel "+kernel]++
			}
			programs = append(programs, program{name, choice, theory, from, want})
		}
	}
	binary := w.build()
	for _, p := range programs {
		path := filepath.Join(filepath.Dir(binary), p.name)
		if err := os.Link(binary, path); err != nil {
			t.Fatal(err)
		}
		sizes := fmt.Sprintf("%d..%d", p.from, p.from+len(p.want)-1)
		rounded := slices.ContainsFunc(p.theory.Softs, func(s ir.Soft) bool { return s.Exponential })
		for i, got := range printed(t, p.theory, p.want, path, sizes, rounded) {
			if !got.matches(p.want[i], rounded) {
				t.Errorf("%s, n=%d: got %v, want %v\n%s", p.choice, p.from+i, got, p.want[i].Value, p.theory.Source.Text)
			}
			made[p.choice]++
		}
	}
	required := append(slices.Clone(choiceNames), "evidence")
	for _, kernel := range plan.Today.Kernels {
		required = append(required, "kernel "+kernel)
	}
	made.require(t, 1, required...)
}

// printed runs a program, and returns its answer at each size.
func printed(t *testing.T, theory *ir.Theory, want []*ground.Result, program, sizes string, rounded bool) []answer {
	cmd := exec.Command(program, "-n", sizes, "-format", "json")
	if rounded {
		cmd.Args = append(cmd.Args, "-digits", fmt.Sprint(digits))
	}
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, theory.Source.Text)
	}
	var answers []answer
	for line := range bytes.Lines(output) {
		var row struct {
			Count                            string
			Queries, Expectations, Marginals map[string]string
			Distribution                     []struct {
				Sizes               map[string]int
				Weight, Probability string
			}
		}
		err := json.Unmarshal(line, &row)
		if err != nil {
			t.Fatal(err)
		}
		a := answer{row.Count}
		for _, query := range theory.Queries[:len(row.Queries)] {
			a = append(a, row.Queries[query.Name])
		}
		for _, e := range theory.Expectations[:len(row.Expectations)] {
			a = append(a, row.Expectations[e.Name])
		}
		for _, m := range want[len(answers)].Marginals[:len(row.Marginals)] {
			a = append(a, m.Atom, row.Marginals[m.Atom])
		}
		for _, entry := range row.Distribution {
			var sizes []int
			for _, predicate := range theory.Distribution {
				sizes = append(sizes, entry.Sizes[predicate])
			}
			a = append(a, fmt.Sprint(sizes), entry.Weight, entry.Probability)
		}
		answers = append(answers, a)
	}
	return answers
}
