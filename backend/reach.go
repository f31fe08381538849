package backend

import (
	"bytes"
	"go/ast"
	"go/types"
	"path"
	"slices"
	"strconv"
	"strings"
)

// A declaration is the least part of the runtime that a folder can go without.
type declaration struct {
	text     []byte
	names    []string // it is needed where any of these is mentioned,
	receiver string   // and this too, for a method
	mentions []string
	imports  []*ast.ImportSpec
}

// cut takes a Go file apart. Each declaration gets the comments above it, and the rest of its last line.
func (f *runtimeFile) cut() (declarations []*declaration) {
	lineEnd := func(n ast.Node) int {
		end := int(n.End() - f.syntax.FileStart)
		return end + bytes.IndexByte(f.text[end:], '\n') + 1
	}
	start := lineEnd(f.syntax.Name)
	for _, syntax := range f.syntax.Decls {
		d := &declaration{text: f.text[start:lineEnd(syntax)]}
		start = lineEnd(syntax)
		d.mentions, d.imports = mentions(syntax, f.syntax, f.importPath)
		d.names, d.receiver = f.namesOf(syntax)
		declarations = append(declarations, d)
	}
	return declarations
}

// namesOf returns the mentions that make a declaration needed. An exported method goes with
// its type, since the standard library may call it, and a kernel's init with the kernel's name.
func (f *runtimeFile) namesOf(syntax ast.Decl) (names []string, receiver string) {
	function, isFunction := syntax.(*ast.FuncDecl)
	switch {
	case !isFunction:
		for _, spec := range syntax.(*ast.GenDecl).Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				names = append(names, f.importPath+"."+spec.Name.Name)
			case *ast.ValueSpec:
				for _, name := range spec.Names {
					names = append(names, f.importPath+"."+name.Name)
				}
			}
		}
		return names, ""
	case function.Recv != nil:
		typeName, _, _ := strings.Cut(strings.TrimPrefix(types.ExprString(function.Recv.List[0].Type), "*"), "[")
		receiver = f.importPath + "." + typeName
		if function.Name.IsExported() {
			return []string{receiver}, ""
		}
		return []string{f.importPath + " " + function.Name.Name}, receiver
	case function.Name.Name == "init" && f.importPath == kernelPath:
		return []string{strings.TrimSuffix(f.name, ".go")}, ""
	case function.Name.Name == "init" || function.Body == nil:
		return []string{f.importPath}, ""
	}
	return []string{f.importPath + "." + function.Name.Name}, ""
}

// mentions lists what some code may refer to: packages, their declarations as "path.name",
// and its own package's methods as "path name". It also returns the imports that it uses.
//
//nolint:staticcheck // the parser's objects tell local names from the package's, without a type check
func mentions(code ast.Node, file *ast.File, importPath string) (names []string, imports []*ast.ImportSpec) {
	selected := map[*ast.Ident]bool{}
	ast.Inspect(code, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			selected[n.Sel] = true
			for _, spec := range file.Imports {
				imported, _ := strconv.Unquote(spec.Path.Value)
				name := path.Base(strings.TrimSuffix(imported, "/v2"))
				if spec.Name != nil {
					name = spec.Name.Name
				}
				if x, ok := n.X.(*ast.Ident); ok && x.Obj == nil && x.Name == name {
					names, imports = append(names, imported, imported+"."+n.Sel.Name), append(imports, spec)
				}
			}
		case *ast.Ident:
			names = append(names, importPath+" "+n.Name)
			if !selected[n] && (n.Obj == nil || n.Obj == file.Scope.Lookup(n.Name)) {
				names = append(names, importPath+"."+n.Name)
			}
		}
		return true
	})
	return names, imports
}

// reach returns the declarations that a program can get to from what it mentions.
func reach(files []*runtimeFile, roots []string) map[*declaration]bool {
	reached, mentioned := map[*declaration]bool{}, map[string]bool{"": true}
	isMentioned := func(name string) bool { return mentioned[name] }
	for len(roots) > 0 {
		for _, name := range roots {
			mentioned[name] = true
		}
		roots = nil
		for _, file := range files {
			for _, d := range file.declarations {
				if !reached[d] && mentioned[d.receiver] && slices.ContainsFunc(d.names, isMentioned) {
					reached[d], roots = true, append(append(roots, file.importPath), d.mentions...)
				}
			}
		}
	}
	return reached
}
