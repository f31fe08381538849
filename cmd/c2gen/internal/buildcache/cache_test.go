package buildcache

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/c2gen/c2gen/cmd/c2gen/compile"
)

func TestKeyCoversEveryChoice(t *testing.T) {
	seen := map[string]bool{key([]byte("other"), Input{}): true}
	for _, in := range []Input{
		{}, {Name: "a.c2"}, {Name: "a.mln"}, {Text: "a.c2"},
		{Options: compile.Options{Encoding: "x"}},
		{Options: compile.Options{Kernel: "x"}},
		{Options: compile.Options{Defines: map[string]string{"k": "1"}}},
		{Options: compile.Options{Defines: map[string]string{"k": "2"}}},
	} {
		k := key([]byte("this"), in)
		if seen[k] {
			t.Errorf("%+v shares its key", in)
		}
		seen[k] = true
	}
	if key(nil, Input{Name: "here/a.c2"}) != key(nil, Input{Name: "there/a.c2"}) {
		t.Error("the key depends on the input's folder")
	}
}

func TestIdentity(t *testing.T) {
	if id, err := compilerIdentity(); err != nil || !bytes.HasPrefix(id, []byte("Go")) {
		t.Errorf("got %q, %v; want this test's build ID", id, err)
	}
	padding := strings.Repeat("x", 1<<20)
	a, _ := identify(strings.NewReader(padding + "a"))
	b, _ := identify(strings.NewReader(padding + "b"))
	if bytes.Equal(a, b) {
		t.Error("files without a build ID are told apart only by their start")
	}
}

func TestEvict(t *testing.T) {
	dir, now := t.TempDir(), time.Now()
	for name, age := range map[string]time.Duration{
		programPrefix + "starting": time.Second, programPrefix + "recent": time.Hour, programPrefix + "old": 2 * time.Hour,
		scratchPrefix + "busy": time.Hour, scratchPrefix + "killed": 2 * abandoned, "not ours": 2 * abandoned,
	} {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, make([]byte, 10), 0o666); err != nil {
			t.Fatal(err)
		}
		if err := os.Chtimes(path, now, now.Add(-age)); err != nil {
			t.Fatal(err)
		}
	}
	expect := func(want ...string) {
		t.Helper()
		if got := names(t, dir); !slices.Equal(got, want) {
			t.Errorf("kept %q, want %q", got, want)
		}
	}
	evict(dir, 25, now)
	expect(programPrefix+"recent", programPrefix+"starting", scratchPrefix+"busy", "not ours")
	evict(dir, 0, now)
	expect(programPrefix+"starting", scratchPrefix+"busy", "not ours")
}

func names(t *testing.T, dir string) (names []string) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func TestConcurrentBuilds(t *testing.T) {
	cache, out := t.TempDir(), filepath.Join(t.TempDir(), "functions"+exeSuffix)
	t.Setenv(dirVariable, cache)
	in := Input{Name: "functions.c2", Text: "forall x: exists=1 y: F(x, y)"}
	expectCount := func(path string, err error) {
		if err != nil {
			t.Error(err)
		} else if got, err := exec.Command(path, "-n", "5").Output(); string(got) != "3125\n" {
			t.Errorf("got %q, %v; want 5^5", got, err)
		}
	}
	var group sync.WaitGroup
	for range 3 {
		group.Go(func() { expectCount(Program(t.Context(), in)) })
	}
	group.Wait()
	if got := names(t, cache); len(got) != 1 {
		t.Errorf("the cache holds %q, want one program", got)
	}
	t.Setenv("PATH", "") // no toolchain is needed from here on
	expectCount(out, Build(t.Context(), in, out))
}
