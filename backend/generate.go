// Package backend prints a finished plan as Go: a command or a library,
// together with the runtime that it needs. It decides nothing about the count.
package backend

import (
	"bytes"
	"cmp"
	_ "embed"
	"fmt"
	"go/token"
	"maps"
	"path"
	"strings"
	"text/template"

	"github.com/dave/jennifer/jen"
	"golang.org/x/mod/module"
	"golang.org/x/tools/imports"

	"github.com/c2gen/c2gen/internal/form/layout"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
)

// Options say what to generate, and for which place.
type Options struct {
	// Package names the library to generate; "" means a command.
	Package string
	// ImportPath is the path of the output folder within an existing module.
	// With "" the folder gets a go.mod and is a module of its own.
	ImportPath string
}

// Generate returns the contents of an output folder's files, by their
// slash-separated paths. The same plan and options give the same bytes.
func Generate(p *ir.Plan, o Options) (map[string][]byte, error) {
	if o.Package != "" {
		err := layout.CheckPackage(o.Package)
		if err != nil {
			return nil, err
		}
	}
	files := map[string][]byte{}
	dest := destination{importPath: o.ImportPath}
	if o.ImportPath == "" {
		dest.importPath, dest.ownModule = modulePath(cmp.Or(o.Package, p.Program.Name)), true
		files[layout.GoMod] = layout.ModuleFile(dest.importPath)
	}
	err := module.CheckImportPath(dest.importPath)
	if err != nil {
		return nil, err
	}
	err = addGoFiles(files, p, o.Package, dest)
	if err != nil {
		return nil, fmt.Errorf("internal error in generated code, not a fault of %s: %w", p.Theory.Source.Name, err)
	}
	return files, nil
}

func addGoFiles(files map[string][]byte, p *ir.Plan, library string, dest destination) error {
	name, frontFile, planFile, front := "main", layout.CommandMain, layout.CommandPlan, commandTemplate
	if library != "" {
		name, frontFile, planFile, front = library, layout.LibraryAPI, layout.LibraryPlan, libraryTemplate
	}
	frontText, err := printFront(front, p, name, dest)
	if err != nil {
		return err
	}
	planText, err := printPlan(p, name, dest)
	if err != nil {
		return err
	}
	own := map[string][]byte{frontFile: frontText, planFile: planText}
	for name, text := range own {
		own[name], err = tidy(name, text, dest)
		if err != nil {
			return err
		}
	}
	maps.Copy(files, own)
	runtime, err := runtimeFiles()
	if err != nil {
		return err
	}
	used, err := typeCheck(own, runtime, dest)
	if err != nil || dest.atHome() {
		return err
	}
	for _, kernel := range p.Program.Kernels() {
		used[mention{name: kernel}] = true
	}
	carried, err := carry(runtime, used, dest)
	maps.Copy(files, carried)
	return err
}

// tidy heads and formats a printed file. FormatOnly needs no Go toolchain.
func tidy(name string, text []byte, dest destination) ([]byte, error) {
	options := &imports.Options{FormatOnly: true, Comments: true, TabIndent: true, TabWidth: 8}
	return imports.Process(name, append([]byte(dest.header("")), text...), options)
}

func printPlan(p *ir.Plan, name string, dest destination) ([]byte, error) {
	f := jen.NewFile(name)
	f.NoFormat = true
	f.ImportName(dest.resolve(planPath), path.Base(planPath))
	declareProgram(f, p, dest.resolve(planPath))
	var text bytes.Buffer
	err := f.Render(&text)
	return text.Bytes(), err
}

var (
	//go:embed command.go.tmpl
	commandTemplate string
	//go:embed library.go.tmpl
	libraryTemplate string
)

// printFront prints the file that users meet: main, or the library's API.
func printFront(source string, p *ir.Plan, name string, dest destination) ([]byte, error) {
	t, err := template.New(name).Funcs(template.FuncMap{"list": commentList}).Parse(source)
	if err != nil {
		return nil, err
	}
	var domains []string
	for _, d := range p.Program.Domains {
		domains = append(domains, d.Name)
	}
	var text bytes.Buffer
	err = t.Execute(&text, map[string]any{
		"Package":     name,
		"Runtime":     dest.resolve(runtimePath),
		"Sentence":    sentenceComment(p.Theory),
		"Program":     p.Program,
		"Domains":     domains,
		"Value":       [...]string{plan.Integer: "Int", plan.Rational: "Rat", plan.Real: "Float"}[p.Program.Numbers],
		"Probability": [...]string{plan.Integer: "Rat", plan.Rational: "Rat", plan.Real: "Float"}[p.Program.Numbers],
	})
	return text.Bytes(), err
}

// modulePath names a folder's own module. `go build` calls the binary by the
// last element, so that follows the input's name as far as Go allows.
func modulePath(name string) string {
	const prefix = "c2gen.local/"
	plain := strings.Join(strings.FieldsFunc(name, func(r rune) bool {
		return r > 'z' || !token.IsIdentifier("_"+string(r)) && r != '-'
	}), "_")
	_, version, _ := module.SplitPathVersion(prefix + plain)
	if module.CheckPath(prefix+plain) != nil || version != "" || plain[0] == '-' || plain == "internal" || plain == "vendor" {
		return prefix + "counter"
	}
	return prefix + plain
}
