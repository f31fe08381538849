// Package buildcache keeps what is slow to make of a sentence: its program, built
// with the user's Go toolchain, and its plan where compiling takes a while.
package buildcache

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"syscall"

	"github.com/c2gen/c2gen/backend"
	"github.com/c2gen/c2gen/internal/form/layout"
	"github.com/c2gen/c2gen/ir"
)

// An Input is a sentence, with the choices that shape its program.
type Input struct {
	Key     string // differs wherever the plan may
	Compile func() (*ir.Plan, error)
}

var exeSuffix = map[string]string{"windows": ".exe"}[runtime.GOOS]

// Every program is built under one module path, and with -trimpath, so that
// Go's own cache holds the runtime once for all sentences.
const modulePath = "c2gen.local/program"

var errNoToolchain = errors.New("cannot build the program: there is no go command on PATH; install Go " +
	layout.GoVersion + " or later from https://go.dev/dl/ ('c2gen run' and compiling with -o DIR work without it)")

// build compiles in and puts its binary at path, in one step that no other
// process can see half done.
func build(ctx context.Context, in Input, path string) error {
	compiled, err := in.Compile()
	if err != nil {
		return err
	}
	files, err := backend.Generate(compiled, backend.Options{ImportPath: modulePath})
	if err != nil {
		return err
	}
	files[layout.GoMod] = layout.ModuleFile(modulePath)
	goCommand, err := exec.LookPath("go")
	if err != nil {
		return errNoToolchain
	}

	// From here on there is something to clean up before obeying a signal.
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	scratch, err := makeScratch(filepath.Dir(path))
	if err != nil {
		return fmt.Errorf("cannot use the build cache (%s chooses its folder): %w", dirVariable, err)
	}
	defer func() { _ = os.RemoveAll(scratch) }() // evict catches what this misses
	err = writeSources(scratch, files)
	if err != nil {
		return err
	}
	binary := filepath.Join(scratch, "program"+exeSuffix)
	cmd := exec.CommandContext(ctx, goCommand, "build", "-trimpath", "-ldflags=-s -w", "-o", binary, ".")
	cmd.Dir = scratch
	cmd.Env = append(cmd.Environ(), buildEnvironment(scratch)...)
	output, err := cmd.CombinedOutput()
	if ctx.Err() != nil {
		return errors.New("the build was interrupted")
	}
	if err != nil {
		return fmt.Errorf("go build failed (%w); it needs Go %s or later:\n%s", err, layout.GoVersion, bytes.TrimSpace(output))
	}
	return install(binary, path)
}

func makeScratch(cache string) (string, error) {
	err := os.MkdirAll(cache, 0o777)
	if err != nil {
		return "", err
	}
	return os.MkdirTemp(cache, scratchPrefix)
}

func writeSources(dir string, files map[string][]byte) error {
	for name, data := range files {
		path := filepath.Join(dir, filepath.FromSlash(name))
		err := os.MkdirAll(filepath.Dir(path), 0o777)
		if err != nil {
			return err
		}
		err = os.WriteFile(path, data, 0o666)
		if err != nil {
			return err
		}
	}
	return nil
}

// buildEnvironment overrides what the user has set up for other builds. No
// value is empty, since an empty one lets `go env -w` settings through.
func buildEnvironment(scratch string) []string {
	env := []string{
		"GOOS=" + runtime.GOOS, "GOARCH=" + runtime.GOARCH, "GOAMD64=v1", "GOARM64=v8.0", "GOEXPERIMENT=,",
		"GOFLAGS=-buildvcs=false", "GOWORK=off", "GO111MODULE=on", "CGO_ENABLED=0", "GOTMPDIR=" + scratch,
	}
	_, err := os.UserCacheDir()
	if err != nil && os.Getenv("GOCACHE") == "" {
		env = append(env, "GOCACHE="+filepath.Join(filepath.Dir(scratch), "go-build"))
	}
	return env
}

// install moves a finished binary to path, after it has reached the disk.
func install(binary, path string) error {
	file, err := os.OpenFile(binary, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	err = errors.Join(file.Sync(), file.Close())
	if err != nil {
		return err
	}
	// Windows does not replace a running program, but that one is as good.
	err = os.Rename(binary, path)
	if err != nil && !isBuilt(path) {
		return err
	}
	return nil
}

// Build writes the program of in to path, as one static binary that runs on
// any processor of this architecture. It never leaves half a file there.
func Build(ctx context.Context, in Input, path string) error {
	cached, err := Program(ctx, in)
	if err != nil {
		return err
	}
	source, err := os.Open(cached)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }()
	duplicate, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path))
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(duplicate.Name()) }()
	_, err = io.Copy(duplicate, source)
	err = errors.Join(err, duplicate.Chmod(0o755), duplicate.Sync(), duplicate.Close())
	if err != nil {
		return err
	}
	return os.Rename(duplicate.Name(), path)
}
