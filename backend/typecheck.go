package backend

import (
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"go/token"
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

// typeCheck checks the files printed for this plan, in full, against the
// declarations of the embedded runtime.
func typeCheck(own map[string][]byte, packages map[string][]runtimeFile, dest destination) error {
	c := &checker{positions: token.NewFileSet(), sources: packages, homePaths: map[string]string{}, loaded: map[string]*types.Package{}}
	for homePath := range packages {
		c.homePaths[dest.resolve(homePath)] = homePath
	}
	files, err := c.parse(own)
	if err != nil {
		return err
	}
	config := types.Config{Importer: c, GoVersion: "go" + layout.GoVersion}
	_, err = config.Check(dest.importPath, c.positions, files, nil)
	return err
}

// A checker imports packages from the embedded runtime and from standIns.
type checker struct {
	positions *token.FileSet
	sources   map[string][]runtimeFile
	homePaths map[string]string // by the path that generated files use
	loaded    map[string]*types.Package
}

func (c *checker) Import(importPath string) (*types.Package, error) {
	if homePath, ok := c.homePaths[importPath]; ok {
		importPath = homePath
	}
	if loaded, ok := c.loaded[importPath]; ok {
		return loaded, nil
	}
	texts := map[string][]byte{}
	if text, ok := standIns[importPath]; ok {
		texts[importPath] = fmt.Appendf(nil, "package %s; %s", path.Base(importPath), text)
	}
	for _, file := range c.sources[importPath] {
		if file.isPortable() {
			texts[file.name] = slices.Concat(file.head, file.body)
		}
	}
	if len(texts) == 0 {
		return nil, fmt.Errorf("no declarations of %s", importPath)
	}
	files, err := c.parse(texts)
	if err != nil {
		return nil, err
	}
	// The runtime was checked when c2gen was built. Errors here come from the
	// parts of the standard library that have no stand-in, and mean nothing.
	config := types.Config{Importer: c, IgnoreFuncBodies: true, Error: func(error) {}}
	c.loaded[importPath], _ = config.Check(importPath, c.positions, files, nil)
	return c.loaded[importPath], nil
}

func (c *checker) parse(texts map[string][]byte) ([]*ast.File, error) {
	var files []*ast.File
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		file, err := parser.ParseFile(c.positions, name, texts[name], parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	return files, nil
}

// isPortable reports whether f is Go that is built when no tag is set.
func (f runtimeFile) isPortable() bool {
	needs, err := constraint.Parse(f.buildLine)
	return f.head != nil && (err != nil || needs.Eval(func(string) bool { return false }))
}
