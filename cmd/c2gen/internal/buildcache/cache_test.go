package buildcache

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes"
	c2runtime "github.com/c2gen/c2gen/runtime"
)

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
	in := inputOf("forall x: exists=1 y: F(x, y)", new(atomic.Int32))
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

func inputOf(text string, compilations *atomic.Int32) Input {
	return Input{Key: text, Compile: func() (*ir.Plan, error) {
		compilations.Add(1)
		theory, err := frontend.Parse("x.c2", []byte(text), nil)
		if err != nil {
			return nil, err
		}
		return passes.Compile(theory, passes.Options{})
	}}
}

func TestKeptPlansCountAlike(t *testing.T) {
	for text, want := range map[string]string{
		"forall x: exists=1 y: F(x, y)":                         "27",
		"forall x: A(x) & ~A(x)":                                "0",
		"forall x: exists y: F(x, y)\n|F| = 4":                  "81",
		"forall x: ~E(x, x) & exists=2 y: E(x, y) & E(y, x)":    "1",
		"constant a\nA(a)\nforall x, y: A(x) & E(x, y) -> A(y)": "896",
	} {
		cache := t.TempDir()
		t.Setenv(dirVariable, cache)
		var compilations atomic.Int32
		expect := func(worthKeeping time.Duration, wantCompilations int32) *plan.Program {
			t.Helper()
			p, err := Plan(inputOf(text, &compilations), worthKeeping)
			if err != nil {
				t.Fatal(err)
			}
			for result, err := range c2runtime.Solve(t.Context(), p, 3, 3, c2runtime.Options{}) {
				if err != nil || result.Count.Rat().RatString() != want || compilations.Load() != wantCompilations {
					t.Fatalf("%q: got %v, %v after %d compilations; want %s after %d", text, result.Count.Rat(), err, compilations.Load(), want, wantCompilations)
				}
			}
			return p
		}
		expect(time.Hour, 1)
		fresh := expect(0, 2)
		kept := expect(0, 2)
		old, err := kept.Format1()
		if err != nil || kept.Fingerprint != fresh.Fingerprint || kept.Origin != fresh.Origin || old.Origin != fresh.Origin {
			t.Errorf("%q: the kept plan is not that of the same sentence: %v", text, err)
		}

		path := filepath.Join(cache, names(t, cache)[0])
		data, _ := os.ReadFile(path)
		data[len(data)-3] ^= 1
		err = os.WriteFile(path, data, 0o666)
		if err != nil {
			t.Fatal(err)
		}
		expect(0, 4)
	}
}
