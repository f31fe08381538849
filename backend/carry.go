package backend

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/format"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/tools/go/ast/astutil"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime"
)

// A runtimeFile is a Go or assembly file of the runtime, cut in three.
type runtimeFile struct {
	name      string
	buildLine string
	head      []byte // of a Go file, up to the end of its imports
	body      []byte
	imports   []string // those within c2gen
}

// runtimePackages returns the packages that generated programs need, by import path.
var runtimePackages = sync.OnceValues(func() (map[string][]runtimeFile, error) {
	packages := map[string][]runtimeFile{}
	for queue := []string{runtimePath, planPath}; len(queue) > 0; queue = queue[1:] {
		if packages[queue[0]] != nil {
			continue
		}
		files, err := readPackage(queue[0])
		if err != nil {
			return nil, fmt.Errorf("embedded package %s: %w", queue[0], err)
		}
		packages[queue[0]] = files
		for _, file := range files {
			queue = append(queue, file.imports...)
		}
	}
	return packages, nil
})

func readPackage(importPath string) ([]runtimeFile, error) {
	tree, dir := runtime.Source(), path.Clean("."+strings.TrimPrefix(importPath, runtimePath))
	if below, ok := strings.CutPrefix(importPath, planPath); ok {
		tree, dir = plan.Source, path.Clean("."+below)
	}
	entries, err := fs.ReadDir(tree, dir)
	if err != nil {
		return nil, err
	}
	var files []runtimeFile
	for _, entry := range entries {
		name := path.Join(dir, entry.Name())
		isCode := path.Ext(name) == ".go" || path.Ext(name) == ".s"
		if !isCode || strings.HasSuffix(name, "_test.go") || name == "source.go" {
			continue
		}
		text, err := fs.ReadFile(tree, name)
		if err != nil {
			return nil, err
		}
		file, err := cut(entry.Name(), text)
		if err != nil {
			return nil, err
		}
		if file.buildLine != "//go:build ignore" {
			files = append(files, file)
		}
	}
	return files, nil
}

// cut takes a file apart, and drops the lines that hold only in this repository.
func cut(name string, text []byte) (runtimeFile, error) {
	file := runtimeFile{name: name}
	for line := range bytes.Lines(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))) {
		switch {
		case bytes.HasPrefix(line, []byte("//go:build")) && constraint.IsGoBuild(string(line)):
			file.buildLine = string(bytes.TrimSpace(line))
		case bytes.HasPrefix(line, []byte("//go:generate ")), bytes.HasPrefix(line, []byte("// Code generated ")):
		case len(line) == 1 && (len(file.body) == 0 || bytes.HasSuffix(file.body, []byte("\n\n"))):
			// A dropped line must not leave two blank ones.
		default:
			file.body = append(file.body, line...)
		}
	}
	file.body = append(bytes.TrimRight(file.body, "\n"), '\n')
	if path.Ext(name) != ".go" {
		return file, nil
	}
	syntax, err := parser.ParseFile(token.NewFileSet(), name, file.body, parser.ImportsOnly|parser.SkipObjectResolution)
	if err != nil {
		return file, err
	}
	for _, spec := range syntax.Imports {
		if importPath, _ := strconv.Unquote(spec.Path.Value); strings.HasPrefix(importPath, homeModule+"/") {
			file.imports = append(file.imports, importPath)
		}
	}
	end := int(syntax.End() - syntax.FileStart)
	end += bytes.IndexByte(file.body[end:], '\n') + 1
	file.head, file.body = file.body[:end], file.body[end:]
	return file, nil
}

// carry adds the folder's copy of the runtime to files.
func carry(files map[string][]byte, packages map[string][]runtimeFile, dest destination) error {
	if dest.atHome() {
		return nil
	}
	for importPath, sources := range packages {
		for _, file := range sources {
			text, err := file.copyFor(dest)
			if err != nil {
				return err
			}
			files[carriedDir(importPath)+"/"+file.name] = text
		}
	}
	return nil
}

// copyFor reprints only the head, which is much quicker than the whole file.
func (f runtimeFile) copyFor(dest destination) ([]byte, error) {
	text := bytes.NewBufferString(dest.header(f.buildLine))
	if len(f.imports) == 0 {
		text.Write(f.head)
	} else {
		positions := token.NewFileSet()
		head, err := parser.ParseFile(positions, f.name, f.head, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		for _, importPath := range f.imports {
			astutil.RewriteImport(positions, head, importPath, dest.resolve(importPath))
		}
		ast.SortImports(positions, head)
		if err := format.Node(text, positions, head); err != nil {
			return nil, err
		}
	}
	text.Write(f.body)
	return text.Bytes(), nil
}
