package plot

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// CheckPath reports why Write would fail, as far as that can be known, and
// changes nothing.
func CheckPath(name string) error {
	draft, _, err := createDraft(name)
	if err == nil {
		err = cmp.Or(draft.Close(), os.Remove(draft.Name()))
	}
	return describe(name, err)
}

// Write saves a picture whole or not at all. It replaces only an empty file
// or an earlier picture.
func Write(name string, svg []byte) error {
	draft, target, err := createDraft(name)
	if err != nil {
		return describe(name, err)
	}
	_, err = draft.Write(svg)
	err = cmp.Or(err, draft.Close())
	if err == nil {
		err = os.Rename(draft.Name(), target)
	}
	if err != nil {
		_ = os.Remove(draft.Name())
	}
	return describe(name, err)
}

// createDraft makes a new file beside the one that name stands for.
func createDraft(name string) (draft *os.File, target string, err error) {
	linked, _ := filepath.EvalSymlinks(name) // empty where name leads nowhere
	target = cmp.Or(linked, name)
	err = checkOurs(target)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, "", err
	}
	beside := filepath.Join(filepath.Dir(target), fmt.Sprintf(".plot-%016x", rand.Uint64()))
	draft, err = os.OpenFile(beside, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	return draft, target, err
}

func checkOurs(name string) error {
	foreign := errors.New("it exists and is not a plot that c2gen drew; choose another name, or remove it")
	info, err := os.Lstat(name)
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		return foreign
	}
	file, err := os.OpenFile(name, os.O_RDWR, 0) // so that a read-only file is respected
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	start, err := io.ReadAll(io.LimitReader(file, int64(len(signature))))
	if err == nil && len(start) > 0 && string(start) != signature {
		return foreign
	}
	return err
}

func describe(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write the plot %s: %w", name, cmp.Or(errors.Unwrap(err), err))
}
