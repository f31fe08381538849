// Package folder brings an output folder up to date without touching anything
// that c2gen did not generate.
package folder

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/c2gen/c2gen/internal/form/layout"
)

// A Folder is a place for generated files. It need not exist yet.
type Folder struct {
	// ImportPath is the folder's path within the module around it, or "" if
	// it has to be a module of its own.
	ImportPath string

	dir         string
	library     string // the package name; "" for a command
	inWorkspace bool
}

// Open finds out where dir stands, for the library of the given name or, if
// that is empty, for a command. It changes nothing.
func Open(dir, library string) (*Folder, error) {
	info, err := os.Stat(dir)
	if err == nil && !info.IsDir() {
		return nil, fmt.Errorf("%s is a file, but -o takes a folder", dir)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("cannot use the folder %s: %w", dir, errors.Unwrap(err))
	}
	f := &Folder{dir: dir, library: library}
	return f, f.locate()
}

// A State says how a file in the folder departs from the generated one.
type State string

// The ways to be stale.
const (
	Missing  State = "missing"
	Differs  State = "differs"
	LeftOver State = "left over"
)

// A Change is one file that is not as it should be.
type Change struct {
	Path  string // as the user would write it
	State State
	want  []byte
}

// Changes lists, by name, what stands between the folder and files, whose keys
// are slash-separated paths. It fails if the user's own files are in the way.
func (f *Folder) Changes(files map[string][]byte) ([]Change, error) {
	if f.inWorkspace {
		files = maps.Clone(files)
		files[layout.GoWork] = layout.WorkspaceFile()
	}
	generated, err := f.generatedFiles()
	if err != nil {
		return nil, err
	}
	err = f.checkOwnership(files, generated)
	if err != nil {
		return nil, err
	}
	everything := maps.Clone(generated)
	maps.Copy(everything, files)
	var changes []Change
	for _, name := range slices.Sorted(maps.Keys(everything)) {
		have, exists := generated[name]
		want, wanted := files[name]
		switch {
		case !exists:
			changes = append(changes, Change{f.path(name), Missing, want})
		case !wanted:
			changes = append(changes, Change{f.path(name), LeftOver, nil})
		case !bytes.Equal(withoutCR(have), withoutCR(want)):
			changes = append(changes, Change{f.path(name), Differs, want})
		}
	}
	return changes, nil
}

// withoutCR undoes what git does to a checkout on Windows.
func withoutCR(data []byte) []byte { return bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")) }

func (f *Folder) path(name string) string { return filepath.Join(f.dir, filepath.FromSlash(name)) }

// generatedFiles reads the files that an earlier compile left. It looks only
// where c2gen writes, so other output folders below this one are safe.
func (f *Folder) generatedFiles() (map[string][]byte, error) {
	names := slices.Clone(layout.TopFiles)
	if f.obstacle(layout.Carried+"/.") == "" {
		err := fs.WalkDir(os.DirFS(f.dir), layout.Carried, func(name string, _ fs.DirEntry, err error) error {
			names = append(names, name)
			return err
		})
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("%s: %w", f.dir, err)
		}
	}
	generated := map[string][]byte{}
	for _, name := range names {
		info, err := os.Lstat(f.path(name))
		if err != nil || !info.Mode().IsRegular() || isStaged(name) {
			continue
		}
		data, err := os.ReadFile(f.path(name))
		if err != nil {
			return nil, err
		}
		if layout.IsGenerated(data) {
			generated[name] = data
		}
	}
	return generated, nil
}
