package folder

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/c2gen/c2gen/internal/form/layout"
)

// checkOwnership refuses to write files over the user's own, beside Go code
// that would then not build, or into a folder that serves another purpose.
func (f *Folder) checkOwnership(files, generated map[string][]byte) error {
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if _, ours := generated[name]; ours {
			continue
		}
		obstacle := f.obstacle(name)
		if obstacle != "" {
			return f.refuse("%s, which c2gen did not generate and would have to replace", obstacle)
		}
	}
	entries, err := os.ReadDir(f.dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	claimed := len(generated) > 0
	var strangers []string
	for _, entry := range entries {
		name := entry.Name()
		if _, ours := generated[name]; ours || belongsBesideOutput(name) || f.holdsOnlyCarried(name) {
			continue
		}
		file := f.parseGo(name)
		if file == nil {
			strangers = append(strangers, name)
			continue
		}
		err := f.checkNeighbour(name, file, files)
		if err != nil {
			return err
		}
		switch {
		case f.library != "":
			claimed = true
		case len(file.Decls) > 0 && !strings.HasSuffix(name, "_test.go"):
			strangers = append(strangers, name)
		}
	}
	if !claimed && len(strangers) > 0 {
		return f.refuse("files that c2gen did not generate, such as %s", strangers[0])
	}
	return nil
}

func (f *Folder) refuse(format string, args ...any) error {
	return fmt.Errorf("the folder %s holds %s; nothing was written (give -o a new or empty folder)", f.dir, fmt.Sprintf(format, args...))
}

// obstacle returns what keeps a new file from being made at name, if anything
// does. A link counts, since writing through it would leave the folder.
func (f *Folder) obstacle(name string) string {
	parts := strings.Split(name, "/")
	for i := range parts {
		prefix := strings.Join(parts[:i+1], "/")
		info, err := os.Lstat(f.path(prefix))
		if err != nil {
			break
		}
		if !info.IsDir() || i == len(parts)-1 && parts[i] != "." {
			return prefix
		}
	}
	return ""
}

// belongsBesideOutput reports whether a fresh output folder may well hold name.
func belongsBesideOutput(name string) bool {
	return layout.IsInput(name) || strings.EqualFold(filepath.Ext(name), ".db") ||
		slices.Contains([]string{layout.GoMod, "go.sum", layout.GoWork, "testdata", ".DS_Store"}, name) ||
		strings.HasPrefix(name, ".git") || isStaged(name)
}

// holdsOnlyCarried recognises the folders that an interrupted first compile leaves.
func (f *Folder) holdsOnlyCarried(name string) bool {
	entries, _ := os.ReadDir(f.path(name))
	return len(entries) == 1 && name+"/"+entries[0].Name() == layout.Carried
}

// parseGo returns the user's file if it is part of the folder's package.
// Files under a build constraint, as go:generate helpers are, may not be.
func (f *Folder) parseGo(name string) *ast.File {
	if path.Ext(name) != ".go" || name[0] == '.' || name[0] == '_' {
		return nil
	}
	// A file with a syntax error still tells its package.
	file, _ := parser.ParseFile(token.NewFileSet(), f.path(name), nil, parser.ParseComments|parser.SkipObjectResolution)
	if file == nil || file.Name.Name == "" {
		return nil
	}
	isConstraint := func(c *ast.Comment) bool { return c.Pos() < file.Package && strings.HasPrefix(c.Text, "//go:build") }
	for _, group := range file.Comments {
		if file.Name.Name != f.packageName() && slices.ContainsFunc(group.List, isConstraint) {
			return nil
		}
	}
	return file
}

func (f *Folder) packageName() string { return cmp.Or(f.library, "main") }

// checkNeighbour makes sure that the user's file can share a package with files.
func (f *Folder) checkNeighbour(name string, file *ast.File, files map[string][]byte) error {
	if file.Name.Name == f.packageName()+"_test" {
		return nil
	}
	if file.Name.Name != f.packageName() {
		return f.refuse("%s, which is in package %s, not %s", name, file.Name.Name, f.packageName())
	}
	declared, imported := topNames(file)
	for _, ourName := range layout.TopFiles {
		if path.Ext(ourName) != ".go" || files[ourName] == nil {
			continue
		}
		ours, err := parser.ParseFile(token.NewFileSet(), ourName, files[ourName], parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		ourDeclared, ourImported := topNames(ours)
		for _, ident := range slices.Concat(declared, imported) {
			if slices.Contains(ourDeclared, ident) || slices.Contains(ourImported, ident) && slices.Contains(declared, ident) {
				return f.refuse("%s, which declares %s, a name that the generated code needs", name, ident)
			}
		}
	}
	return nil
}

// topNames returns the names that a file adds to its package, and those of its imports.
func topNames(file *ast.File) (declared, imported []string) {
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.File, *ast.GenDecl:
			return true
		case *ast.FuncDecl:
			if node.Recv == nil && node.Name.Name != "init" {
				declared = append(declared, node.Name.Name)
			}
		case *ast.TypeSpec:
			declared = append(declared, node.Name.Name)
		case *ast.ValueSpec:
			for _, name := range node.Names {
				declared = append(declared, name.Name)
			}
		case *ast.ImportSpec:
			importPath, err := strconv.Unquote(node.Path.Value)
			if node.Name != nil {
				imported = append(imported, node.Name.Name)
			} else if err == nil {
				imported = append(imported, path.Base(importPath))
			}
		}
		return false
	})
	return slices.DeleteFunc(declared, func(name string) bool { return name == "_" }), imported
}
