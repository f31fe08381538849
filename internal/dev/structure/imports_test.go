package structure

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/c2gen/c2gen/"

// A place is some folders with all below them, and the other places that they may import.
type place struct{ name, folders, mayImport string }

// A folder belongs to the first place that has it. Each place imports only those before it.
var places = []place{
	{"plan", "internal/plan", ""},
	{"forms", "internal/form", ""},
	{"ir", "ir", "forms plan"},
	{"facts", "internal/facts", "ir"},
	{"frontend", "frontend", "ir facts"},
	{"grounder", "internal/ground", "ir facts"},

	{"logic", "passes/internal/logic", "ir forms plan"},
	{"evidence", "passes/internal/evidence", "ir facts plan"},
	{"lower", "passes/internal/lower", "ir facts forms plan logic evidence"},
	{"encode", "passes/internal/encode", "forms plan logic lower"},
	{"tabulate", "passes/internal/tabulate", "forms plan logic lower encode"},
	{"unfold", "passes/internal/unfold", "forms plan logic lower"},
	{"reduce", "passes/internal/reduce", "forms plan"},
	{"planner", "passes/internal/planner", "facts forms plan"},
	{"passes", "passes", "ir facts forms plan logic evidence lower encode tabulate unfold reduce planner"},

	{"assembler", "runtime/_asm", ""},
	{"arithmetic", runtime("bigmath number ball modular human machine"), "plan"},
	{"kernels", runtime("kernel"), "plan arithmetic"},
	{"scheduling", runtime("engine cut choose solve store checkpoint"), "plan arithmetic kernels"},
	{"command", runtime("command plot"), "plan arithmetic kernels scheduling"},
	{"runtime", "runtime", "plan arithmetic scheduling command"},

	// The backend takes from the runtime only its source.
	{"backend", "backend", "ir forms plan runtime"},
	{"generated", "generated examples", "plan runtime"},
	{"helpers", "cmd/c2gen/internal", "plan forms ir facts grounder passes runtime backend"},
	{"c2gen", "cmd/c2gen", "forms ir facts frontend passes runtime backend helpers"},
}

func runtime(packages string) string {
	return "runtime/internal/" + strings.ReplaceAll(packages, " ", " runtime/internal/")
}

func placeOf(folder string) int {
	return slices.IndexFunc(places, func(p place) bool {
		return slices.ContainsFunc(strings.Fields(p.folders), func(top string) bool { return strings.HasPrefix(folder+"/", top+"/") })
	})
}

// eachFile visits the Go files of the product.
func eachFile(t *testing.T, visit func(positions *token.FileSet, folder string, file *ast.File)) {
	t.Helper()
	tree, positions, files := os.DirFS("../../.."), token.NewFileSet(), 0
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case slices.Contains([]string{"internal/dev", "out", "dist"}, name) || entry.Name() == "testdata":
			return fs.SkipDir
		case path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		text, err := fs.ReadFile(tree, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(positions, name, text, parser.SkipObjectResolution)
		if err == nil {
			files++
			visit(positions, path.Dir(name), file)
		}
		return err
	})
	if err != nil || files < 100 {
		t.Fatalf("read %d files: %v", files, err)
	}
}

func TestNoImportRunsBack(t *testing.T) {
	eachFile(t, func(positions *token.FileSet, folder string, file *ast.File) {
		from := placeOf(folder)
		if from < 0 || places[from].name == "runtime" && folder != "runtime" {
			t.Fatalf("%s has no place in the table", folder)
		}
		for _, spec := range file.Imports {
			importPath, _ := strconv.Unquote(spec.Path.Value)
			imported, isOurs := strings.CutPrefix(importPath, module)
			to, isCarried := placeOf(imported), strings.HasPrefix(folder, "runtime") && folder != "runtime/_asm" || places[from].name == "plan"
			switch {
			case !isOurs && isCarried && strings.Contains(strings.Split(importPath, "/")[0], "."):
				t.Errorf("%v: output folders carry this, so it may import only the standard library", positions.Position(spec.Pos()))
			case isOurs && to != from && (to < 0 || to > from || !slices.Contains(strings.Fields(places[from].mayImport), places[to].name)):
				t.Errorf("%v: %s may not import %s", positions.Position(spec.Pos()), places[from].name, imported)
			}
		}
	})
}
