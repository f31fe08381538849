package generated

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"
)

// build compiles every program, with the build tags of this test.
func build(t *testing.T) string {
	dir, tags := t.TempDir(), ""
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "-tags" {
				tags = setting.Value
			}
		}
	}
	if output, err := exec.Command("go", "build", "-tags", tags, "-o", dir+string(filepath.Separator), "./...").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return dir
}

func TestPrograms(t *testing.T) {
	dir := build(t)
	t.Run("stored checkpoints still merge", func(t *testing.T) { mergeStored(t, dir) })
	// From the OEIS: A002829, A005815, A338978 and A007105.
	for _, known := range [][3]string{
		{"kreg3", "12", "11555272575"},
		{"kreg4", "17", "28797220460586826422720"},
		{"kreg5", "12", "2977635137862"},
		{"kreg5_paper", "12", "2977635137862"},
		{"digraph3", "14", "1075595203804151695555622446"},
	} {
		got, err := exec.Command(filepath.Join(dir, known[0]), "-n", known[1]).Output()
		if err != nil || string(got) != known[2]+"\n" {
			t.Errorf("%s -n %s: got %q, %v; want %s", known[0], known[1], got, err, known[2])
		}
	}
}

// mergeStored finishes the runs in testdata, each a folder named VERSION/PROGRAM.N.
func mergeStored(t *testing.T, programs string) {
	samples, err := filepath.Glob("testdata/*/*")
	if err != nil || len(samples) == 0 {
		t.Fatal("no samples: ", err)
	}
	for _, sample := range samples {
		name, n, _ := strings.Cut(filepath.Base(sample), ".")
		program, folder := filepath.Join(programs, name), t.TempDir()
		if err := os.CopyFS(folder, os.DirFS(sample)); err != nil {
			t.Fatal(err)
		}
		want, err := exec.Command(program, "-n", n).Output()
		if err != nil {
			t.Fatal(err)
		}
		if got, err := exec.Command(program, "-n", n, "-merge", "-checkpoint", folder).CombinedOutput(); err != nil || string(got) != string(want) {
			t.Errorf("%s: got %s, %v; want %s", sample, got, err, want)
		}
	}
}
