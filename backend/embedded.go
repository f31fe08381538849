package backend

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"regexp"
	"strings"
	"sync"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime"
)

// A runtimeFile is a Go or assembly file of the runtime, as c2gen embeds it.
type runtimeFile struct {
	importPath, name string
	buildLine        string
	text             []byte    // without the lines that hold only in this repository
	syntax           *ast.File // nil for assembly
}

var (
	positions = token.NewFileSet()
	homeLines = regexp.MustCompile(`(?m)^(//go:build |//go:generate |// Code generated ).*\n+`)
	buildLine = regexp.MustCompile(`(?m)^//go:build .*`)
)

// runtimeFiles returns the files of the packages that generated programs may need.
var runtimeFiles = sync.OnceValues(func() (files []*runtimeFile, err error) {
	for _, root := range []struct {
		importPath string
		tree       fs.FS
	}{{planPath, plan.Source}, {runtimePath, runtime.Source()}} {
		err = fs.WalkDir(root.tree, ".", func(name string, _ fs.DirEntry, err error) error {
			isCode := path.Ext(name) == ".go" || path.Ext(name) == ".s"
			if err != nil || !isCode || strings.HasSuffix(name, "_test.go") || name == "source.go" {
				return err
			}
			file := &runtimeFile{importPath: path.Join(root.importPath, path.Dir(name)), name: path.Base(name)}
			files = append(files, file)
			return file.read(root.tree, name)
		})
		if err != nil {
			return nil, err
		}
	}
	return files, nil
})

func (f *runtimeFile) read(tree fs.FS, name string) error {
	text, err := fs.ReadFile(tree, name)
	if err != nil {
		return err
	}
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	top := min(len(text), 1<<10) // they stand at the top, and a search of all the text would be slow
	f.buildLine, f.text = string(buildLine.Find(text[:top])), append(homeLines.ReplaceAll(text[:top], nil), text[top:]...)
	if path.Ext(name) == ".go" {
		f.syntax, err = parser.ParseFile(positions, name, f.text, 0)
	}
	return err
}
