package slurm

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// The contents of a run's folder.
const (
	labelFile     = "run.txt"
	programFile   = "program"
	shardScript   = "shard.sh"
	seriesScript  = "series.sh"
	mergeScript   = "merge.sh"
	resultFile    = "result.txt"
	checkpointDir = "checkpoint"
	logDir        = "logs"
)

const labelHeader = "c2gen submit, format 1\n"

// wrongCall is the exit status of a program that refuses its flags.
const wrongCall = 2

// A folder is the place of a run. It need not exist yet.
type folder struct {
	Run
	absolute  string
	label     string // the text of labelFile
	jobPrefix string // starts the name of every job of this run, and of no other
}

// open checks r, and that its folder is new, empty or this run's own. It changes nothing.
func open(r Run) (*folder, error) {
	err := checkOptions(r.Options)
	if err != nil {
		return nil, err
	}
	absolute, err := filepath.Abs(r.Dir)
	if err != nil {
		return nil, err
	}
	// Slurm reads the whole path of a log as a pattern, and sbatch refuses a script with a CR.
	if strings.ContainsAny(filepath.ToSlash(absolute), "%\\\r") {
		return nil, fmt.Errorf("jobs cannot run in %q: Slurm misreads a path with a %%, a backslash or a carriage return; give --dir another folder", absolute)
	}
	f := &folder{Run: r, absolute: absolute}
	f.label = fmt.Sprintf("%sinput %x\nflags %s\n", labelHeader, sha256.Sum256([]byte(r.Input)), shellWords(r.Args...))
	f.jobPrefix = fmt.Sprintf("c2gen-%.5x-", sha256.Sum256([]byte(withoutLinks(absolute)+"\x00"+f.label)))

	entries, err := os.ReadDir(absolute)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("cannot use the folder %s: %w", r.Dir, errors.Unwrap(err))
	}
	label, err := os.ReadFile(f.path(labelFile))
	switch {
	case len(entries) == 0 || string(label) == f.label:
		return f, nil
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return nil, err
	case strings.HasPrefix(string(label), labelHeader):
		return nil, fmt.Errorf("the folder %s holds a run of another input, or with other flags; give --dir a new folder", r.Dir)
	}
	return nil, fmt.Errorf("the folder %s holds files of your own, such as %s; give --dir a new or empty folder", r.Dir, entries[0].Name())
}

// withoutLinks resolves the links in as much of an absolute path as exists.
func withoutLinks(path string) string {
	resolved, err := filepath.EvalSymlinks(path)
	if err == nil {
		return resolved
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(withoutLinks(parent), filepath.Base(path))
	}
	return path
}

func (f *folder) path(name string) string  { return filepath.Join(f.absolute, name) }
func (f *folder) shown(name string) string { return filepath.Join(f.Dir, name) }

func (f *folder) has(name string) bool {
	_, err := os.Stat(f.path(name))
	return err == nil
}

// missingShards asks the program which shards have work. For a new run it asks
// the cached one, so that a bad input or flag leaves no folder behind.
func (f *folder) missingShards(ctx context.Context) (shards []int, err error) {
	program := f.path(programFile)
	if !f.has(programFile) {
		program, err = f.Cached(ctx)
		if err != nil {
			return nil, err
		}
	}
	args := slices.Concat(f.Args, []string{"-checkpoint", f.path(checkpointDir), "-missing", "-shards", strconv.Itoa(f.Shards)})
	cmd := exec.CommandContext(ctx, program, args...)
	text, err := output(cmd)
	if err != nil && cmd.ProcessState.ExitCode() == wrongCall {
		complaint, _, _ := strings.Cut(err.Error(), "\n") // the rest points to the program's own help
		return nil, CallError(complaint)
	} else if errors.Is(err, fs.ErrPermission) {
		return nil, fmt.Errorf("%w; the folders that --dir and C2GEN_CACHE name must allow programs to run", err)
	} else if err != nil {
		return nil, err
	}
	for _, word := range strings.Fields(text) {
		shard, err := strconv.Atoi(word)
		if err != nil {
			return nil, fmt.Errorf("%s printed %q, which is no shard number", program, word)
		}
		shards = append(shards, shard)
	}
	return shards, nil
}

// prepare fills the folder. It keeps a program that is there: jobs may be
// running it, and a newer c2gen might split the work differently.
func (f *folder) prepare(ctx context.Context) error {
	err := os.MkdirAll(f.absolute, 0o777)
	if err != nil {
		return err
	}
	if !f.has(labelFile) {
		err := os.WriteFile(f.path(labelFile), []byte(f.label), 0o666)
		if err != nil {
			_ = os.Remove(f.path(labelFile)) // half a label would disown the folder
			return err
		}
	}
	if !f.has(programFile) {
		err := f.Build(ctx, f.path(programFile))
		if err != nil {
			return err
		}
	}
	for _, s := range f.scripts() {
		err := os.WriteFile(f.path(s.name), []byte(s.text), 0o666)
		if err != nil {
			return err
		}
	}
	// Slurm fails a job, without a word, if the folder of its log is missing.
	return os.MkdirAll(f.path(logDir), 0o777)
}
