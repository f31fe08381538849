package backend

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/types"
	"maps"
	"path"
	"slices"

	"github.com/c2gen/c2gen/internal/form/layout"
)

// standIns declares what generated files use of the standard library, whose
// sources and export data come only with a Go toolchain.
var standIns = map[string]string{
	"context": "type Context interface{ Err() error }",
	"errors":  "func New(text string) error",
	"iter":    "type Seq2[K, V any] func(yield func(K, V) bool)",
	"math/big": `
		type Int struct{}; func (*Int) Sign() int
		type Rat struct{}; func (*Rat) Sign() int; func (*Rat) Num() *Int
		type Float struct{}; func (*Float) Sign() int`,
}

// typeCheck checks the files printed for this plan, in full, against the declarations
// of the embedded runtime. It returns those of them that the files use.
func typeCheck(own map[string][]byte, runtime []*runtimeFile, dest destination) (used map[mention]bool, err error) {
	c := &checker{runtime: runtime, dest: dest, loaded: map[string]*types.Package{}}
	var files []*ast.File
	for _, name := range slices.Sorted(maps.Keys(own)) {
		file, err := parser.ParseFile(positions, name, own[name], parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		defer positions.RemoveFile(positions.File(file.Pos()))
		files = append(files, file)
	}
	config, info := types.Config{Importer: c, GoVersion: "go" + layout.GoVersion}, types.Info{Uses: map[*ast.Ident]types.Object{}}
	_, err = config.Check(dest.importPath, positions, files, &info)
	used = map[mention]bool{}
	for _, object := range info.Uses {
		if home := object.Pkg(); home != nil && object.Parent() == home.Scope() {
			used[mention{home.Path(), object.Name()}] = true
		}
	}
	return used, err
}

// A checker imports packages from the embedded runtime and from standIns.
type checker struct {
	runtime []*runtimeFile
	dest    destination
	loaded  map[string]*types.Package
}

func (c *checker) Import(importPath string) (*types.Package, error) {
	var files []*ast.File
	for _, file := range c.runtime {
		if file.importPath == importPath || c.dest.resolve(file.importPath) == importPath {
			importPath = file.importPath
			if file.syntax != nil && platformSuffix.FindString(file.name) == ".go" {
				files = append(files, file.syntax)
			}
		}
	}
	if loaded, ok := c.loaded[importPath]; ok {
		return loaded, nil
	}
	if text, ok := standIns[importPath]; ok {
		file, err := parser.ParseFile(positions, importPath, "package "+path.Base(importPath)+";"+text, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		defer positions.RemoveFile(positions.File(file.Pos()))
		files = append(files, file)
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("no declarations of %s", importPath)
	}
	// The runtime was checked when c2gen was built. Errors here come from the
	// parts of the standard library that have no stand-in, and mean nothing.
	config := types.Config{Importer: c, IgnoreFuncBodies: true, Error: func(error) {}}
	c.loaded[importPath], _ = config.Check(importPath, positions, files, nil)
	return c.loaded[importPath], nil
}
