package slurm

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const digraphs = `forall x: ~E(x, x)
forall x: exists=3 y: E(x, y)
forall x: exists=3 y: E(y, x)
`

func run(t *testing.T, name string, args ...string) string {
	t.Helper()
	text, err := output(exec.Command(name, args...))
	if err != nil {
		t.Fatalf("%s %q: %v", name, args, err)
	}
	return text
}

// expect matches the whole of text, with JOB for a job's number, and returns those numbers.
func expect(t *testing.T, text string, lines ...string) []string {
	t.Helper()
	want := strings.Join(lines, "\n") + "\n"
	match := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(want), "JOB", `(\d+)`) + "$").FindStringSubmatch(text)
	if match == nil {
		t.Fatalf("got\n%swant\n%s", text, want)
	}
	return match[1:]
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return string(data)
}

func publishedValue(t *testing.T, unsharded func() string) string {
	table, err := os.ReadFile("../../../../../shared/corpus/paper/values.tsv")
	if err != nil {
		t.Log("no corpus, so comparing with a run without shards")
		return strings.TrimSpace(unsharded())
	}
	_, rest, _ := strings.Cut(string(table), "\ndigraph.c2\tk=3\t100\t")
	value, _, _ := strings.Cut(rest, "\n")
	return value
}

// Jobs are submitted held, so that the test decides what runs when.
func TestCancelledShardIsSubmittedAgain(t *testing.T) {
	startCluster(t)
	home := t.TempDir()
	c2gen, file := filepath.Join(home, "c2gen"), filepath.Join(home, "digraph.c2")
	dir := filepath.Join(home, `it's "$HOME"`)
	run(t, "go", "build", "-o", c2gen, "../..")
	t.Setenv("C2GEN_CACHE", filepath.Join(home, "cache"))
	check(t, os.WriteFile(file, []byte(digraphs), 0o666))
	submit := func(options ...string) string {
		return run(t, "env", slices.Concat([]string{"SLURM_CLUSTERS=elsewhere", c2gen, "submit", file, "-n", "100", "--shards", "8", "--dir", dir, "--"}, options)...)
	}
	drain := func() { await(t, "an empty queue", func() bool { return run(t, "squeue", "--noheader") == "" }) }
	promise := "the result will be in " + filepath.Join(dir, resultFile)
	status := func(left, queued int) string {
		return fmt.Sprintf("%d of 8 shards have work left; %d of those are in the queue", left, queued)
	}

	// So small a count may leave the last shards without work.
	busy := strings.Count(run(t, c2gen, "run", file, "-n", "100", "-missing", "-shards", "8", "-checkpoint", dir), "\n")
	if busy < 3 {
		t.Fatalf("only %d shards have work, too few for two arrays", busy)
	}
	lines := []string{status(busy, 0)}
	for first := 0; first < busy; first += 2 {
		lines = append(lines, "submitted job JOB: shards "+ranges([]int{first, first + 1}[:min(2, busy-first)]))
	}
	jobs := expect(t, submit("--hold", "--comment", "two words"), append(lines, "submitted job JOB: the merge", promise)...)
	merge := jobs[len(jobs)-1]
	expect(t, run(t, "squeue", "--noheader", "--format=%k", "--jobs="+merge), "two words")
	expect(t, submit(), status(busy, busy), "the merge is in the queue as job "+merge, promise)

	// Shard 2, the first task of the second array, is cancelled while the others wait.
	run(t, "scancel", jobs[1]+"_0")
	again := expect(t, submit("--hold"), status(busy, busy-1),
		"submitted job JOB: shards 2", "submitted job JOB: the merge",
		"cancelled job "+merge+": an earlier merge, which would start too soon", promise)

	// It is cancelled once more, and the others run to their end.
	run(t, "scancel", again[0])
	held := strings.Fields(run(t, "squeue", "--noheader", "--array", "--format=%i"))
	run(t, "scontrol", "release", strings.Join(held, ","))
	drain()
	if log := read(t, dir, logDir, "merge-"+again[1]+".log"); !strings.HasSuffix(log, ": 2\n") {
		t.Errorf("the merge does not name shard 2 alone:\n%s", log)
	}
	if _, err := os.Stat(filepath.Join(dir, resultFile)); err == nil {
		t.Fatal("there is a result, though a shard is missing")
	}

	expect(t, submit(), status(1, 0), "submitted job JOB: shards 2", "submitted job JOB: the merge", promise)
	drain()
	expect(t, read(t, dir, resultFile), publishedValue(t, func() string { return run(t, c2gen, "run", file, "-n", "100") }))
	expect(t, submit(), "nothing to submit: the result is in "+filepath.Join(dir, resultFile))
}
