package buildcache

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/c2gen/c2gen/internal/plan"
)

const (
	dirVariable   = "C2GEN_CACHE"
	programPrefix = "c2gen-program-"
	scratchPrefix = "c2gen-scratch-"

	maxBytes = 256 << 20
	// A program used this lately may be about to start in another process.
	grace = time.Minute
	// No build takes this long, so its process was killed.
	abandoned = 24 * time.Hour
)

// Program returns the path of the binary for in, and builds it unless the
// cache has it. Any number of processes may call it at once.
func Program(ctx context.Context, in Input) (string, error) {
	path, err := entry(in, exeSuffix)
	if err != nil || isBuilt(path) {
		return path, err
	}
	err = build(ctx, in, path)
	evict(filepath.Dir(path), maxBytes, time.Now())
	return path, err
}

// entry returns the path of one of an input's files, and marks that as in use.
func entry(in Input, suffix string) (string, error) {
	dir, err := cacheDir()
	if err != nil {
		return "", err
	}
	compiler, err := compilerIdentity()
	if err != nil {
		return "", fmt.Errorf("cannot identify this c2gen for its build cache: %w", err)
	}
	path, now := filepath.Join(dir, programPrefix+plan.HashBytes(fmt.Appendf(nil, "%q %q", compiler, in.Key))+suffix), time.Now()
	_ = os.Chtimes(path, now, now) // a read-only cache still serves
	return path, nil
}

func isBuilt(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() > 0
}

func cacheDir() (string, error) {
	if dir := os.Getenv(dirVariable); dir != "" {
		return filepath.Abs(dir)
	}
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("no folder for the build cache (%w); set %s", err, dirVariable)
	}
	return filepath.Join(dir, "c2gen"), nil
}

// compilerIdentity returns bytes that change whenever this executable does.
func compilerIdentity() ([]byte, error) {
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return identify(file)
}

// identify returns the build ID, a hash of the contents that the Go linker
// puts near the start of an executable. Without one it hashes the whole file,
// which takes longer than starting a cached program.
func identify(executable io.Reader) ([]byte, error) {
	head, err := io.ReadAll(io.LimitReader(executable, 32<<10))
	if err != nil {
		return nil, err
	}
	if id := regexp.MustCompile(`Go(\x00\x00| build ID: ")([\w-]{20}/){3}[\w-]{20}`).Find(head); id != nil {
		return id, nil
	}
	hash := sha256.New()
	hash.Write(head)
	_, err = io.Copy(hash, executable)
	return hash.Sum(nil), err
}

// evict removes the least recently used programs beyond budget bytes, and the
// remains of killed builds. Whatever fails is left for the next time.
func evict(dir string, budget int64, now time.Time) {
	entries, _ := os.ReadDir(dir)
	var programs []fs.FileInfo
	for _, entry := range entries {
		info, err := entry.Info()
		switch {
		case err != nil:
		case strings.HasPrefix(info.Name(), programPrefix):
			programs = append(programs, info)
		case strings.HasPrefix(info.Name(), scratchPrefix) && now.Sub(info.ModTime()) > abandoned:
			_ = os.RemoveAll(filepath.Join(dir, info.Name()))
		}
	}
	slices.SortFunc(programs, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, info := range programs {
		budget -= info.Size()
		if budget < 0 && now.Sub(info.ModTime()) > grace {
			_ = os.Remove(filepath.Join(dir, info.Name()))
		}
	}
}
