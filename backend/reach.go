package backend

import (
	"bytes"
	"go/ast"
	"go/types"
	"path"
	"slices"
	"strings"
)

// A declaration is the least part of the runtime that a folder can go without.
type declaration struct {
	ast.Decl
	file    *runtimeFile
	text    []byte
	imports []*ast.ImportSpec // once it is reached
}

// A mention names a package's declaration, or a method with the prefix ".". Without
// a name it stands for the package, and without a package for a kernel.
type mention struct{ importPath, name string }

// cut takes a Go file apart. Each declaration gets the comments above it, and the rest of its last line.
func (f *runtimeFile) cut() (declarations []*declaration) {
	if f.syntax == nil {
		return nil
	}
	lineEnd := func(n ast.Node) int {
		end := int(n.End() - f.syntax.FileStart)
		return end + bytes.IndexByte(f.text[end:], '\n') + 1
	}
	start := lineEnd(f.syntax.Name)
	for _, syntax := range f.syntax.Decls {
		d := &declaration{Decl: syntax, file: f, text: f.text[start:lineEnd(syntax)]}
		start = lineEnd(syntax)
		declarations = append(declarations, d)
	}
	return declarations
}

// isNeeded reports whether some mentions need a declaration. An exported method goes with
// its type, since the standard library may call it, and a kernel's init with the kernel's name.
func (d *declaration) isNeeded(mentioned map[mention]bool) bool {
	has := func(name string) bool { return mentioned[mention{d.file.importPath, name}] }
	function, isFunction := d.Decl.(*ast.FuncDecl)
	switch {
	case !isFunction:
		return slices.ContainsFunc(d.Decl.(*ast.GenDecl).Specs, func(spec ast.Spec) bool {
			values, isValue := spec.(*ast.ValueSpec)
			named, isType := spec.(*ast.TypeSpec)
			return isType && has(named.Name.Name) || isValue && slices.ContainsFunc(values.Names, func(name *ast.Ident) bool { return has(name.Name) })
		})
	case function.Recv != nil:
		typeName, _, _ := strings.Cut(strings.TrimPrefix(types.ExprString(function.Recv.List[0].Type), "*"), "[")
		return has(typeName) && (function.Name.IsExported() || has("."+function.Name.Name))
	case function.Name.Name == "init" && d.file.importPath == kernelPath:
		return mentioned[mention{name: strings.TrimSuffix(d.file.name, ".go")}]
	case function.Name.Name == "init" || function.Body == nil:
		return has("")
	}
	return has(function.Name.Name)
}

// follow notes what a declaration may refer to, and the imports that it uses.
//
//nolint:staticcheck // the parser's objects tell local names from the package's, without a type check
func (d *declaration) follow(mentioned map[mention]bool) {
	own, file := d.file.importPath, d.file.syntax
	mentioned[mention{own, ""}] = true
	var visit func(n ast.Node) bool
	visit = func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			x, _ := n.X.(*ast.Ident)
			mentioned[mention{own, "." + n.Sel.Name}] = true
			for _, spec := range file.Imports {
				imported := strings.Trim(spec.Path.Value, `"`)
				if x != nil && x.Obj == nil && (x.Name == path.Base(strings.TrimSuffix(imported, "/v2")) || x.Name == spec.Name.String()) {
					mentioned[mention{imported, n.Sel.Name}], d.imports = true, append(d.imports, spec)
				}
			}
			ast.Inspect(n.X, visit)
			return false
		case *ast.InterfaceType:
			for _, method := range n.Methods.List {
				for _, name := range method.Names {
					mentioned[mention{own, "." + name.Name}] = true
				}
			}
		case *ast.Ident:
			if n.Obj == nil || n.Obj == file.Scope.Lookup(n.Name) {
				mentioned[mention{own, n.Name}] = true
			}
		}
		return true
	}
	ast.Inspect(d.Decl, visit)
}

// reach returns, for each file, the declarations that a program can get to from what it mentions.
func reach(files []*runtimeFile, mentioned map[mention]bool) map[*runtimeFile][]*declaration {
	all, reached := map[*runtimeFile][]*declaration{}, map[*declaration]bool{}
	for _, file := range files {
		all[file] = file.cut()
	}
	for before := -1; before < len(reached); {
		before = len(reached)
		for _, declarations := range all {
			for _, d := range declarations {
				if !reached[d] && d.isNeeded(mentioned) {
					reached[d] = true
					d.follow(mentioned)
				}
			}
		}
	}
	for file := range all {
		all[file] = slices.DeleteFunc(all[file], func(d *declaration) bool { return !reached[d] })
	}
	return all
}
