package runtime

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/internal/plan/format1"
	"github.com/c2gen/c2gen/passes"
	"github.com/c2gen/c2gen/runtime/internal/command"
	"github.com/c2gen/c2gen/runtime/internal/solve"
	"github.com/c2gen/c2gen/runtime/internal/store"
)

// A sample is a run that a release left half done. The samples in testdata never change.
type sample struct {
	Text, Kernel, Flags string
	Left                int // the units that the release itself would still do
	Output              string

	t   *testing.T
	dir string // a copy
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func load(t *testing.T, name string) *sample {
	s := &sample{t: t, dir: t.TempDir()}
	must(t, os.CopyFS(s.dir, os.DirFS(filepath.Join("testdata", name))))
	text, err := os.ReadFile(filepath.Join(s.dir, "run.json"))
	must(t, err)
	must(t, json.Unmarshal(text, s))
	return s
}

func (s *sample) compile() *plan.Program {
	theory, err := frontend.Parse("a.c2", []byte(s.Text), nil)
	must(s.t, err)
	compiled, err := passes.Compile(theory, passes.Options{Kernel: s.Kernel})
	must(s.t, err)
	return compiled.Program
}

// call returns what a program prints and says, and the units that it computes.
func (s *sample) call(p *plan.Program, flags string) (output, messages string, units int) {
	var stdout, stderr strings.Builder
	c := command.Command{Program: p, Source: solve.Jobs, Stdout: &stdout, Stderr: &stderr, Resident: func() int64 { return 0 }}
	c.Run(append(strings.Fields(s.Flags+" -v "+flags), "-checkpoint", s.dir))
	for _, match := range regexp.MustCompile(`(\d+) of \d+ units? to do`).FindAllStringSubmatch(stderr.String(), -1) {
		count, _ := strconv.Atoi(match[1])
		units += count
	}
	return stdout.String(), stderr.String(), units
}

// finish runs some calls, of which the last must print the result, and all together only the units left.
func (s *sample) finish(calls ...string) {
	s.t.Helper()
	var output, messages string
	all, units := 0, 0
	for _, flags := range calls {
		output, messages, units = s.call(s.compile(), flags)
		all += units
	}
	if output != s.Output || all != s.Left {
		s.t.Errorf("got %q by %d units, want %q by %d\n%s", output, all, s.Output, s.Left, messages)
	}
}

func (s *sample) files() map[string]string {
	files := map[string]string{}
	entries, err := os.ReadDir(s.dir)
	must(s.t, err)
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(s.dir, entry.Name()))
		must(s.t, err)
		files[entry.Name()] = string(data)
	}
	return files
}

func (s *sample) expectRefusal(p *plan.Program, reason string) {
	s.t.Helper()
	before := s.files()
	for _, flags := range []string{"", "-merge", "-shard 1/2"} {
		output, messages, _ := s.call(p, flags)
		if output != "" || !strings.Contains(messages, reason) || !maps.Equal(s.files(), before) {
			s.t.Errorf("%q printed %q and said %q, want %q and the folder as it was", flags, output, messages, reason)
		}
	}
}

// laterRelease changes every rule that shapes a plan or a job.
func laterRelease(t *testing.T) {
	today := plan.Today
	t.Cleanup(func() { plan.Today = today })
	plan.Today.Optimisations = []string{"trim", "steps"}
	plan.Today.Prices.Product, plan.Today.Prices.Search, plan.Today.Prices.Float = 9e-9, 1e-9, 1e-9
	plan.Today.Cutting = plan.Cutting{Units: 7, TrialUnits: 23, SetupRatio: 2, Dealt: 1, Overhead: 9}
}

func TestStoredRunsFinishAndRedoNothing(t *testing.T) {
	samples, err := filepath.Glob("testdata/*/*/run.json")
	if err != nil || len(samples) < 22 {
		t.Fatal("samples are missing: ", err)
	}
	for _, release := range []string{"this", "later"} {
		if release == "later" {
			laterRelease(t)
		}
		for _, file := range samples {
			name, _ := filepath.Rel("testdata", filepath.Dir(file))
			t.Run(release+"/"+name, func(t *testing.T) {
				load(t, name).finish("")
				load(t, name).finish("-shard 1/2", "-shard 0/2", "-merge")
				load(t, name).finish("-shard 0/3", "-shard 2/3", "", "-merge")
			})
		}
	}
}

func TestShardsOfDifferentBuildsAreNeverMixed(t *testing.T) {
	s, other := load(t, "format2/cells"), load(t, "format2/cells")
	must(t, os.RemoveAll(other.dir))
	today := plan.Today
	t.Cleanup(func() { plan.Today = today })
	// The other build has the sample's plan and medium, and differs in its cut.
	plan.Today.Cutting.Overhead, plan.Today.Prices.Quad = 9, 0
	plan.Today.Optimisations = format1.Rules.Optimisations
	other.call(other.compile(), "-shard 1/2")
	must(t, os.CopyFS(s.dir, os.DirFS(other.dir)))
	if output, messages, _ := s.call(s.compile(), "-merge"); output != "" || !strings.Contains(messages, "lacks 64 units") {
		t.Errorf("got %q, %q", output, messages)
	}
	s.finish("")
}

func TestAGeneratedProgramFinishesOrNamesTheCommandThatDoes(t *testing.T) {
	laterRelease(t)
	s := load(t, "format1/queries")
	generated := s.compile()
	generated.Format1 = nil
	s.expectRefusal(generated, "'c2gen run a.c2' finishes it")
	s = load(t, "format2/queries")
	if output, messages, units := s.call(generated, ""); output != s.Output || units != s.Left {
		t.Errorf("got %q by %d units\n%s", output, units, messages)
	}
}

func TestWorkIsTiedToItsSentence(t *testing.T) {
	for _, name := range []string{"format1/queries", "format2/queries"} {
		s := load(t, name)
		s.Text = "# A comment changes nothing.\n" + s.Text
		s.finish("")
		s.Text = strings.Replace(s.Text, "1/3", "1/4", 1)
		s.expectRefusal(s.compile(), "another sentence")
	}
}

// forge changes the first text in the sample's plan or job that matches a pattern, and mends the checksums.
func (s *sample) forge(kind, pattern, replacement string, mendHashes bool) {
	old, err := store.Open(s.dir)
	must(s.t, err)
	s.dir = s.t.TempDir()
	forged, err := store.Open(s.dir)
	must(s.t, err)
	must(s.t, forged.Begin(0, 2))
	for _, k := range old.TakeFound() {
		data, err := old.Load(k)
		must(s.t, err)
		if words := strings.Fields(k.Name); words[0] == kind {
			data = bytes.Replace(data, regexp.MustCompile(pattern).Find(data), []byte(replacement), 1)
			switch {
			case mendHashes && kind == "plan":
				words[2] = plan.HashBytes(data)
			case mendHashes:
				var r struct {
					Job    plan.Job
					Digest string
				}
				must(s.t, json.Unmarshal(regexp.MustCompile(`"seconds":[^}]*`).ReplaceAll(data, []byte(`"seconds":0`)), &r))
				words[1] = plan.Hash([]any{k.Fingerprint, r.Job, r.Digest})
			}
			k.Name = strings.Join(words, " ")
		}
		must(s.t, forged.Save(k, data))
	}
	must(s.t, old.Close())
	must(s.t, forged.Close())
}

func TestStoredPlansAndJobsAreCheckedAsInput(t *testing.T) {
	laterRelease(t)
	for _, c := range [][4]string{
		{"plan", `"Value":`, `"Worth":`, "unknown field"},
		{"plan", `"Sum":0`, `"Sum":70`, "a sum is 70"},
		{"plan", `"Self":\d+`, `"Self":-1`, "a weight is -1"},
		{"plan", `"Coef":"[^"]*"`, `"Coef":"1/0"`, "is no polynomial"},
		{"plan", `"Coef":"[^"]*"`, `"Coef":"3"`, "fails a check against this program's"},
		{"plan", `"smokes"`, `"drinks"`, "other results"},
		{"job", `"method":\d+`, `"method":9`, "no method"},
		{"job", `"lanes":\d+`, `"lanes":0`, "lanes are out of range"},
		{"job", `"rule":"[^"]*"`, `"rule":"terms/2"`, "does not know"},
		{"job", `"goals":\d+`, `"goals":1`, "goals"},
		{"job", `"digest":"`, `"digest":"0`, "another meaning"},
	} {
		for _, mendHashes := range []bool{true, false} {
			t.Run(fmt.Sprint(c[:3], mendHashes), func(t *testing.T) {
				s, reason := load(t, "format2/queries"), c[3]
				s.forge(c[0], c[1], c[2], mendHashes)
				if !mendHashes && reason != "unknown field" {
					reason = "it is not the one that"
				}
				s.expectRefusal(s.compile(), reason)
			})
		}
	}
}
