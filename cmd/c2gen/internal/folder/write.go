package folder

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/form/layout"
)

const stagePrefix = ".c2gen-new-"

func isStaged(name string) bool { return strings.HasPrefix(path.Base(name), stagePrefix) }

// Write makes the folder hold files and no other generated ones. Every file is
// written in full before the first one takes its place, so that a full disk or
// a missing permission leaves the folder as it was.
func (f *Folder) Write(files map[string][]byte) error {
	changes, err := f.Changes(files)
	if err != nil {
		return err
	}
	var s stage
	err = s.apply(changes)
	if err != nil {
		s.undo()
		return fmt.Errorf("cannot write the folder %s: %w", f.dir, err)
	}
	for _, change := range changes {
		if change.State == LeftOver {
			f.prune(filepath.Dir(change.Path))
		}
	}
	return nil
}

// prune removes a folder of the carried runtime, and those above it, while they are empty.
func (f *Folder) prune(dir string) {
	for strings.HasPrefix(dir, f.path(path.Dir(layout.Carried))) && os.Remove(dir) == nil {
		dir = filepath.Dir(dir)
	}
}

// A stage remembers the folders and the temporary files that it has made.
type stage struct{ made []string }

func (s *stage) apply(changes []Change) error {
	temporaries := make([]string, len(changes))
	for i, change := range changes {
		if change.State == LeftOver {
			continue
		}
		dir := filepath.Dir(change.Path)
		err := s.makeDir(dir)
		if err != nil {
			return err
		}
		temporaries[i] = filepath.Join(dir, stagePrefix+rand.Text())
		s.made = append(s.made, temporaries[i])
		err = os.WriteFile(temporaries[i], change.want, 0o666)
		if err != nil {
			return fmt.Errorf("%s: %w", change.Path, errors.Unwrap(err))
		}
	}
	for i, change := range changes {
		if change.State != LeftOver {
			err := os.Rename(temporaries[i], change.Path)
			if err != nil {
				return err
			}
			continue
		}
		err := os.Remove(change.Path)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (s *stage) makeDir(dir string) error {
	_, err := os.Stat(dir)
	if !errors.Is(err, fs.ErrNotExist) || dir == filepath.Dir(dir) {
		return err
	}
	err = s.makeDir(filepath.Dir(dir))
	if err != nil {
		return err
	}
	err = os.Mkdir(dir, 0o777)
	if err == nil {
		s.made = append(s.made, dir)
	} else if !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}

func (s *stage) undo() {
	for _, name := range slices.Backward(s.made) {
		_ = os.Remove(name) // the error that led here is the one to report
	}
}
