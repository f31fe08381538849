package slurm

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestArraysStayWithinTheLimit(t *testing.T) {
	var got []string
	for _, a := range arrays([]int{0, 1, 2, 4, 5, 7, 8, 19}, 5) {
		got = append(got, fmt.Sprintf("%d+%s", a.first, ranges(a.tasks())))
	}
	if want := []string{"0+0-2,4", "5+0,2-3", "15+4"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestArrayLimit(t *testing.T) {
	for config, want := range map[string]int{
		"MaxArraySize            = 4000001\n":                                       4000001,
		"MaxArraySize = 100001\nSchedulerParameters = defer,max_array_tasks=1000\n": 1000,
		"MaxJobCount = 5\n":  defaultArrayLimit,
		"MaxArraySize = 0\n": 0,
	} {
		if got, err := parseArrayLimit(config); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, %v; want %d", config, got, err, want)
		}
	}
}

func TestQueue(t *testing.T) {
	q, err := parseQueue(`7 0 RUNNING ours-from0of8
7 1 TIMEOUT ours-from0of8
7 2 SUSPENDED ours-from0of8
8 1 PENDING ours-from4of8
8 2 COMPLETING ours-from4of8
9 N/A PENDING ours-merge
10 3 PENDING theirs-from0of8
11 N/A RUNNING a name with spaces
`, "ours-")
	if err != nil {
		t.Fatal(err)
	}
	if got, err := q.without([]int{0, 1, 2, 3, 5, 6}, 8); err != nil || !slices.Equal(got, []int{1, 3, 6}) {
		t.Errorf("shards to submit: got %v, %v", got, err)
	}
	if _, err := q.without([]int{0}, 16); err == nil || !strings.Contains(err.Error(), "--shards 8") {
		t.Errorf("another number of shards: got error %v", err)
	}
	if got := q.arrayJobs(); !slices.Equal(got, []int64{7, 8}) {
		t.Errorf("arrays: got %v", got)
	}
	if got := q.currentMerge(); got != 9 {
		t.Errorf("merge: got %d", got)
	}
	q.tasks = append(q.tasks, task{job: 12})
	if got := q.currentMerge(); got != 0 {
		t.Errorf("merge %d does not wait for a later array", got)
	}
	if _, err := parseQueue("7 1-3 PENDING ours-from0of8\n", "ours-"); err == nil {
		t.Error("a line that was not understood was accepted")
	}
}

func TestMergeOnASibling(t *testing.T) {
	for sibling, want := range map[string]int{"REVOKED": 1, "RUNNING": 1, "FAILED": 0} {
		q, err := parseQueue("9 N/A REVOKED ours-merge\n9 N/A "+sibling+" ours-merge\n", "ours-")
		if err != nil || len(q.merges) != want {
			t.Errorf("%s: got merges %v, %v", sibling, q.merges, err)
		}
	}
}

func TestOptions(t *testing.T) {
	for options, fine := range map[string]bool{
		"--time=1:00:00 -p long -c8 --mem 4G --hold":     true,
		"--wait-all-nodes=1 --cluster-constraint=x -A a": true,
		"--array=0-3":   false,
		"--arr 0-3":     false,
		"-Jname":        false,
		"--wait":        false,
		"job.sh":        false,
		"--mem=4G 4G":   false,
		"-p long extra": false,
		"--hold --":     false,
	} {
		if err := checkOptions(strings.Fields(options)); errors.As(err, new(CallError)) == fine {
			t.Errorf("%s: got error %v", options, err)
		}
	}
}

func TestShellReadsWordsBack(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("no sh on PATH")
	}
	words := []string{"", "plain", "a b", "it's", `"$HOME" \`, "$(echo x)", "`echo x`", "a\nb", "end\n", "*", "~", "#", "é;&|"}
	got, err := exec.Command("sh", "-c", `printf '[%s]' `+shellWords(words...)).Output()
	if want := "[" + strings.Join(words, "][") + "]"; err != nil || string(got) != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestFolderServesOneRun(t *testing.T) {
	run := Run{Dir: t.TempDir(), Input: "a", Args: []string{"-n", "5"}, Shards: 2}
	f, err := open(run)
	if err != nil {
		t.Fatal(err)
	}
	expect := func(r Run, complaint string) {
		t.Helper()
		if _, err := open(r); !strings.Contains(fmt.Sprint(err), complaint) {
			t.Errorf("got error %v, want %q", err, complaint)
		}
	}
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(run.Dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	write("notes.txt", "")
	expect(run, "files of your own, such as notes.txt")
	write(labelFile, f.label)
	expect(Run{Dir: run.Dir, Input: "a", Args: run.Args, Shards: 7}, "<nil>")
	expect(Run{Dir: run.Dir, Input: "b", Args: run.Args}, "another input")
	expect(Run{Dir: run.Dir, Input: "a", Args: []string{"-n", "6"}}, "other flags")
	expect(Run{Dir: f.path("notes.txt")}, "cannot use the folder")
	expect(Run{Dir: f.path("100%j")}, "Slurm misreads")
}
