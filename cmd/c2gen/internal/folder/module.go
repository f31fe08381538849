package folder

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"

	"github.com/c2gen/c2gen/internal/form/layout"
)

// locate finds the module and the workspace around the folder.
func (f *Folder) locate() error {
	dir, err := filepath.Abs(f.dir)
	if err != nil {
		return err
	}
	root, goMod := findAbove(dir, layout.GoMod)
	if root != "" {
		modulePath := modfile.ModulePath(goMod)
		if modulePath == "" {
			return fmt.Errorf("%s lies below %s, which names no module", f.dir, filepath.Join(root, layout.GoMod))
		}
		below := filepath.ToSlash(strings.TrimPrefix(dir, root))
		importPath := path.Join(modulePath, below)
		if module.CheckImportPath(importPath) == nil && !slices.Contains(strings.Split(below, "/"), "vendor") {
			f.ImportPath = importPath
			return nil
		}
		// A command works as well in a nested module. A library there could not be imported.
		if f.library != "" {
			return fmt.Errorf("cannot put a library in %s: Go does not take %q as an import path; choose a folder with a plainer name", f.dir, importPath)
		}
	}
	workspace, _ := findAbove(dir, layout.GoWork)
	f.inWorkspace = workspace != "" && workspace != dir
	return nil
}

// findAbove looks for a file as the go command does, from dir upwards, and
// returns its folder and contents. One generated into dir does not count.
func findAbove(dir, name string) (string, []byte) {
	for at := dir; ; at = filepath.Dir(at) {
		data, err := os.ReadFile(filepath.Join(at, name))
		generatedHere := at == dir && layout.IsGenerated(data)
		ignoredByGo := name == layout.GoMod && at == filepath.Clean(os.TempDir())
		if err == nil && !generatedHere && !ignoredByGo {
			return at, data
		}
		if at == filepath.Dir(at) {
			return "", nil
		}
	}
}

// Unlisted returns the workspace file that the variable GOWORK names, if the
// folder is a module that it does not list. The go command then refuses to
// build there, whatever go.work the folder has.
func (f *Folder) Unlisted() string {
	name := os.Getenv("GOWORK")
	if f.ImportPath != "" || name == "" || name == "off" || name == "auto" {
		return ""
	}
	data, _ := os.ReadFile(name) // a file that cannot be read lists nothing
	workspace, err := modfile.ParseWork(name, data, nil)
	if err != nil {
		return name
	}
	folder, _ := os.Stat(f.dir)
	for _, use := range workspace.Use {
		dir := use.Path
		if !filepath.IsAbs(dir) {
			dir = filepath.Join(filepath.Dir(name), dir)
		}
		used, _ := os.Stat(dir)
		if os.SameFile(folder, used) {
			return ""
		}
	}
	return name
}
