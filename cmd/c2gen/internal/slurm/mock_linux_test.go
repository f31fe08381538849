package slurm

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The stand-ins keep their files in $MOCK. sbatch takes as many tasks as the
// file "room" says, and runs them at once. The program logs its calls.
var mocks = map[string]string{
	"squeue":   `case "$*" in *--sibling*) cat "$MOCK/queue" ;; esac`,
	"scontrol": `echo "MaxArraySize = 16"`,
	"sbatch": `tasks=0
while case $1 in -*) ;; *) false ;; esac; do
	case $1 in --array=*) tasks=$(for r in $(echo "${1#*=}" | tr , ' '); do seq "${r%-*}" "${r#*-}"; done) ;; esac
	shift
done
room=$(($(cat "$MOCK/room") - $(echo "$tasks" | wc -l)))
[ $room -ge 0 ] || { echo "sbatch: error: AssocMaxSubmitJobLimit" >&2; exit 1; }
echo $room >"$MOCK/room"
for task in $tasks; do env $JOB SLURM_JOB_ID=1 SLURM_CPUS_ON_NODE=4 SLURM_ARRAY_TASK_ID=$task sh "$@"; done
echo 1`,
	"program": `case "$*" in
*-missing*) seq 0 39 | while read -r i; do grep -q -- "-shard $i/" "$MOCK/calls" || echo "$i"; done ;;
*) echo "$*" >>"$MOCK/calls" ;;
esac`,
}

// mockRun returns a run of 40 shards, and the folder of the stand-ins.
func mockRun(t *testing.T, room int, queue string) (Run, string) {
	dir := t.TempDir()
	for name, body := range mocks {
		if name != "program" {
			body = `[ -z "$SLURM_CLUSTERS" ]; ` + body
		}
		text := "#!/bin/sh\nset -e\n" + body + "\n"
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o777))
	}
	program := filepath.Join(dir, "program")
	r := Run{
		Dir: filepath.Join(dir, "run"), Shards: 40,
		Cached: func(context.Context) (string, error) { return program, nil },
		Build:  func(_ context.Context, path string) error { return os.Link(program, path) },
	}
	f, err := open(r)
	check(t, err)
	for name, text := range map[string]string{"room": fmt.Sprint(room), "queue": strings.ReplaceAll(queue, "ours-", f.jobPrefix), "calls": ""} {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
	t.Setenv("MOCK", dir)
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	// None of these may have an effect.
	t.Setenv("TMPDIR", filepath.Join(dir, "unusable"))
	t.Setenv("SLURM_CLUSTERS", "elsewhere")
	t.Setenv("SLURM_MEM_PER_NODE", "7")
	return r, dir
}

func TestRunFinishesUnderALimitOnJobs(t *testing.T) {
	for _, room := range []int{1, 2, 8, 16, 21, 40, 41} {
		t.Run(fmt.Sprint(room), func(t *testing.T) {
			r, dir := mockRun(t, room, "")
			err := Submit(t.Context(), r, io.Discard)
			// Only where arrays fill the room exactly is another call needed.
			for again := map[int]int{1: 1, 16: 2, 40: 1}[room]; again > 0 && tooManyJobs(err); again-- {
				check(t, os.WriteFile(filepath.Join(dir, "room"), fmt.Append(nil, room), 0o666))
				err = Submit(t.Context(), r, io.Discard)
			}
			check(t, err)
			calls := read(t, dir, "calls")
			for shard := range r.Shards {
				if count := strings.Count(calls, fmt.Sprintf("-shard %d/40\n", shard)); count != 1 {
					t.Errorf("shard %d ran %d times", shard, count)
				}
			}
			read(t, r.Dir, resultFile)
		})
	}
}

func TestJobsAreToldTheirMemory(t *testing.T) {
	for job, want := range map[string]string{
		"":                        "-checkpoint checkpoint -j 4",
		"SLURM_MEM_PER_NODE=0":    "-checkpoint checkpoint -j 4",
		"SLURM_MEM_PER_NODE=1000": "-checkpoint checkpoint -memory 800M -j 4",
		"SLURM_MEM_PER_CPU=500":   "-checkpoint checkpoint -memory 1600M -j 4",
	} {
		t.Run(job, func(t *testing.T) {
			r, dir := mockRun(t, 21, "")
			t.Setenv("JOB", job)
			check(t, Submit(t.Context(), r, io.Discard))
			if calls := read(t, dir, "calls"); strings.Count(calls, want) != r.Shards+1 {
				t.Errorf("want %q in every call:\n%s", want, calls)
			}
		})
	}
}

func TestNothingQueuedIsSubmittedAgain(t *testing.T) {
	r, _ := mockRun(t, 0, `4227858433 0 RUNNING ours-from0of40
4227858434 0 RUNNING ours-from1of40by2
4227858434 1 PENDING ours-from1of40by2
4227858435 N/A REVOKED ours-merge
`)
	var out strings.Builder
	check(t, Submit(t.Context(), r, &out))
	expect(t, out.String(), "40 of 40 shards have work left; 40 of those are in the queue",
		"the merge is in the queue as job 4227858435", "the result will be in "+filepath.Join(r.Dir, resultFile))
}
