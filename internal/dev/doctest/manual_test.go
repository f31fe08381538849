package doctest

import (
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const checkout = "../../.."

func TestManual(t *testing.T) {
	needBash(t)
	pages, err := fs.Glob(os.DirFS(checkout), "docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatal("no pages: ", err)
	}
	env := install(t)
	for _, name := range append([]string{"README.md", "examples/README.md"}, pages...) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			if path.Base(name) == "README.md" {
				must(t, os.CopyFS(dir, sources{os.DirFS(checkout)}))
				dir = filepath.Join(dir, path.Dir(name))
			}
			// A page that runs "go install" must not replace the reader's own c2gen.
			for _, fault := range faults(t, filepath.Join(checkout, name), dir, append([]string{"GOBIN=" + t.TempDir()}, env...)) {
				t.Error(fault)
			}
		})
	}
}

// install builds c2gen, and returns the environment in which pages call it.
func install(t *testing.T) []string {
	bin := t.TempDir()
	// With -trimpath, Go's build cache serves copies of the same code in different folders.
	env := []string{
		"GOFLAGS=-trimpath -buildvcs=false",
		"PATH=" + bin + string(os.PathListSeparator) + os.Getenv("PATH"),
		"C2GEN_CACHE=" + t.TempDir(),
		"LC_ALL=C",
	}
	build := exec.Command("go", "build", "-o", bin, "./cmd/c2gen")
	build.Dir = checkout
	build.Env = append(build.Environ(), env...)
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return env
}

// sources is the checkout without its history and its build products.
type sources struct{ fs.FS }

func (s sources) ReadDir(name string) ([]fs.DirEntry, error) {
	entries, err := fs.ReadDir(s.FS, name)
	return slices.DeleteFunc(entries, func(e fs.DirEntry) bool {
		return name == "." && slices.Contains([]string{".git", "dist", "out"}, e.Name())
	}), err
}

// TestFaultsAreFound shows that each check can fail. In its pages ' stands for a backquote.
func TestFaultsAreFound(t *testing.T) {
	needBash(t)
	for _, c := range []struct{ name, page, fault string }{
		{"stdout comes first", "'''console\n$ echo b >&2; echo a\na\nb\n'''", ""},
		{"elision", "'''console\n$ seq 5\n...\n1\n...\n4\n5\n'''", ""},
		{"one session", "'''console\n$ x=1\n$ echo \\\n  $x\n1\n'''", ""},
		{"shown failure", "'''console\n$ echo no; false\nno\n'''", ""},
		{"saved file", "'''c2 a/b.c2\nRain\n'''\n'''console\n$ cat a/b.c2\nRain\n'''", ""},
		{"good links", "# The 'run' command\n[a](#the-run-command) [b](page.md) [c](https://example.com/x)", ""},
		{"good target", "'''sh\ngo test ./...\nmake -s test X=1 # all tests\n'''", ""},
		{"wrong output", "'''console\n$ true\n$ echo 1\n2\n'''", "page.md:3: $ echo 1"},
		{"extra output", "'''console\n$ seq 3\n...\n2\n'''", "but the page shows"},
		{"missing output", "'''console\n$ true\n1\n'''", "but the page shows"},
		{"hidden failure", "'''console\n$ echo no; false\n...\n'''", "status 1"},
		{"no prompt", "'''console\nls\n'''", "must start with"},
		{"bad sentence", "'''c2\nP(x)\n'''", "snippet.c2:1:"},
		{"bad Go", "'''go a.go\nfunc\n'''", "a.go:1:"},
		{"bad name", "'''c2 ../a.c2\nRain\n'''", "relative path"},
		{"no tag", "'''\nls\n'''", `tag is ""`},
		{"indented block", "    ls", `tag is ""`},
		{"unknown tag", "'''bash\nls\n'''", `tag is "bash"`},
		{"no target", "'''sh\ntrue && make test nothing\n'''", "no target nothing"},
		{"no file", "| a |\n|---|\n| [a](gone.md) |", "no file"},
		{"no picture", "![a](gone.svg)", "no file"},
		{"no heading", "# Here\n[a](page.md#there)", "no heading"},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			file := filepath.Join(dir, "page.md")
			must(t, os.WriteFile(file, []byte(strings.ReplaceAll(c.page, "'", "`")+"\n"), 0o666))
			got := strings.Join(faults(t, file, dir, nil), "\n")
			if (got == "") != (c.fault == "") || !strings.Contains(got, c.fault) {
				t.Errorf("got the faults %q, want %q", got, c.fault)
			}
		})
	}
}

func needBash(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("the manual's commands need bash, which is not installed")
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
