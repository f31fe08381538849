package backend

import (
	"bytes"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"maps"
	"math/big"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/form/layout"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes"
)

// planOf returns a plan that computes nothing, with text wherever a user's goes.
func planOf(text string, kind plan.Numbers, queries, distribution bool) *ir.Plan {
	program := &plan.Program{Name: text, Numbers: kind, HasDomain: queries}
	if queries {
		program.Queries = []string{text}
	}
	if distribution {
		program.Distribution = []string{text}
	}
	theory := &ir.Theory{Source: ir.Source{Name: text, Text: "first\n" + text}, Params: []ir.Param{{Name: text, Value: big.NewRat(3, 2)}}}
	return &ir.Plan{Theory: theory, Program: program}
}

type failer interface {
	Helper()
	Fatalf(string, ...any)
}

func generate(t failer, p *ir.Plan, o Options) map[string][]byte {
	t.Helper()
	files, err := Generate(p, o)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return files
}

// checkTidy fails unless a Go file is marked and formatted, and returns its syntax.
func checkTidy(t failer, name string, text []byte) *ast.File {
	t.Helper()
	file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ParseComments)
	if err != nil {
		t.Fatalf("%v", err)
	}
	if formatted, _ := format.Source(text); !bytes.Equal(formatted, text) || !ast.IsGenerated(file) {
		t.Fatalf("%s is not marked, or gofmt would change it:\n%s", name, text)
	}
	return file
}

func TestCarriedRuntime(t *testing.T) {
	for _, o := range []Options{{}, {Package: "p", ImportPath: "app/p"}} {
		files := generate(t, planOf("x", plan.Integer, false, false), o)
		if again := generate(t, planOf("x", plan.Integer, false, false), o); !maps.EqualFunc(files, again, bytes.Equal) {
			t.Error("two runs differ")
		}
		if _, has := files[layout.GoMod]; has != (o.ImportPath == "") {
			t.Errorf("%+v: go.mod is there: %v", o, has)
		}
		for name, text := range files {
			if !layout.IsGenerated(text) || strings.HasSuffix(name, "_test.go") {
				t.Errorf("%s is unmarked, or a test", name)
			}
			for _, unwanted := range []string{"\n//go:generate", "\n//go:embed", homeModule} {
				if bytes.Contains(text, []byte(unwanted)) {
					t.Errorf("%s holds %q", name, unwanted)
				}
			}
			if path.Ext(name) == ".go" {
				checkTidy(t, name, text)
			}
		}
	}
}

func TestNoCopyAtHome(t *testing.T) {
	files := generate(t, planOf("x", plan.Integer, false, false), Options{ImportPath: homeModule + "/generated/x"})
	if len(files) != 2 || !bytes.Contains(files[layout.CommandMain], []byte(`"`+runtimePath+`"`)) {
		t.Errorf("got %d files, and main is\n%s", len(files), files[layout.CommandMain])
	}
}

// Each shape of library is built, since the type check has only stand-ins for the standard library.
func TestEveryLibraryPassesVet(t *testing.T) {
	const importPath = "app"
	files := generate(t, planOf("x", plan.Real, true, true), Options{Package: "all", ImportPath: importPath})
	files[layout.GoMod] = []byte("module app\n\ngo 1.16\n")
	for shape := range 12 {
		name := "p" + string(rune('a'+shape))
		library := generate(t, planOf("+build */ \"\ufeff", plan.Numbers(shape/4), shape&1 != 0, shape&2 != 0), Options{Package: name, ImportPath: importPath})
		for _, file := range []string{layout.LibraryAPI, layout.LibraryPlan} {
			checkTidy(t, file, library[file])
			files[name+"/"+file] = library[file]
		}
	}
	vet(t, files)
}

// Vet reports any use of a standard library newer than go.mod's, but not in generated files.
func TestRuntimeNeedsNoNewerGo(t *testing.T) {
	files := generate(t, compile(t, "constant a, b\nforall x: exists=2 y: E(x, y) & E(y, x)\nforall x, y: A(x) & F(x, y) -> A(y)", passes.Options{}), Options{})
	for name, text := range files {
		files[name] = bytes.TrimPrefix(text, []byte(layout.Marker))
	}
	vet(t, files)
}

func write(t *testing.T, files map[string][]byte) (dir string) {
	t.Helper()
	dir = t.TempDir()
	for name, text := range files {
		name = filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, text, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func vet(t *testing.T, files map[string][]byte) {
	t.Helper()
	cmd := exec.Command("go", "vet", "-C", write(t, files), "-trimpath", "./...")
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	pieces := rapid.SampledFrom([]string{
		"\n", "\r", " ", "\t", "*/", "/*", "//", "//go:generate x", "go:build x", "+build x", "line x:1", "- ", "# ", "1. ", "`", "``", "''", `"`, `\`,
		"\ufeff", "\x00", "\xff", "\u202e", "\u2028", "func", "граф", "{{.}}", "[a]: http://a", strings.Repeat("long ", 60), strings.Repeat("x\n", 120),
	})
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(pieces, 0, 8).Draw(t, "text"), "")
		front, err := printFront(libraryTemplate, planOf(text, plan.Real, true, true), "p", destination{importPath: "app"})
		if err != nil {
			t.Fatal(err)
		}
		if front, err = tidy(layout.LibraryAPI, front, destination{ownModule: true}); err != nil {
			t.Fatal(err)
		}
		for _, group := range checkTidy(t, layout.LibraryAPI, front).Comments {
			for _, comment := range group.List {
				if fields := strings.Fields(comment.Text); fields[0] != "//" || len(fields) > 1 && fields[1] == "+build" {
					t.Fatalf("directive %q", comment.Text)
				}
			}
		}
	})
}

func TestTypeCheckFindsFaults(t *testing.T) {
	runtime, err := runtimeFiles()
	if err != nil {
		t.Fatal(err)
	}
	for body, valid := range map[string]bool{
		`r.Main(&p.Program{Name: "x"})`:                true,
		`r.Main(&p.Program{Name: 1})`:                  false,
		`r.Main(p.Program{})`:                          false,
		`r.Main(nil); p.Field(nil).Mul(0, 0)`:          false,
		`r.Main(nil); unused := p.Integer`:             false,
		`_ = r.Result{}.Count.Rat().Num(); _ = p.Real`: true,
		`_ = r.Result{}.Count.Rat().None; _ = p.Real`:  false,
	} {
		text := `package main; import (r "` + runtimePath + `"; p "` + planPath + `"); func main() {` + body + `}`
		_, err := typeCheck(map[string][]byte{"main.go": []byte(text)}, runtime, destination{importPath: homeModule + "/x"})
		if (err == nil) != valid {
			t.Errorf("%s: got %v", body, err)
		}
	}
}

func TestModulePath(t *testing.T) {
	for name, want := range map[string]string{
		"kreg5": "kreg5", "my file*/.1": "my_file_1", "a-b": "a-b", "граф": "counter", "": "counter",
		"-": "counter", "v2": "counter", "v1": "counter", "nul": "counter", "internal": "counter",
	} {
		if got := modulePath(name); got != "c2gen.local/"+want {
			t.Errorf("%q: got %s, want %s", name, got, want)
		}
	}
}

func TestAPlanThatAUserPutsTogetherNeedsNoTables(t *testing.T) {
	theory, err := frontend.Parse("f.c2", []byte("forall x, y: E(x, y) -> P(x)"), nil)
	if err != nil {
		t.Fatal(err)
	}
	compiled, err := passes.Compile(theory, passes.Options{})
	if err != nil {
		t.Fatal(err)
	}
	copied := ir.Plan{Theory: compiled.Theory, Program: compiled.Program}
	if copied == *compiled || !bytes.Contains(generate(t, &copied, Options{})["plan.go"], []byte("It is computed by")) {
		t.Error("the copy has tables, or its plan lacks the method")
	}
}
