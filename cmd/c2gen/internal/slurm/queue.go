package slurm

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

// The ends of job names. An array's holds its first shard and the number of
// shards, and then its stride if it has one.
const (
	arrayName  = "from%dof%d"
	strideMark = "by"
	mergeName  = "merge"
)

// endedStates are those of a job that will do no more work. A completing job
// may be on its way to being requeued, but to repeat a shard does no harm.
var endedStates = []string{
	"BOOT_FAIL", "CANCELLED", "COMPLETED", "COMPLETING", "DEADLINE", "FAILED",
	"NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT",
}

// A queue holds the jobs of one run that have not ended.
type queue struct {
	tasks  []task
	merges []int64
}

type task struct {
	job                   int64 // a federation's numbers take all of 32 bits
	shard, shards, stride int
}

func readQueue(ctx context.Context, prefix string) (queue, error) {
	text, err := slurmCommand(ctx, "squeue", "--noheader", "--all", "--sibling", "--array", "--states=all",
		"--user="+strconv.Itoa(os.Getuid()), "--format=%F %K %T %j")
	if err != nil {
		return queue{}, err
	}
	return parseQueue(text, prefix)
}

func parseQueue(text, prefix string) (queue, error) {
	var q queue
	for _, fields := range liveLines(text, prefix) {
		var t task
		var index int
		var err error
		if name := strings.TrimPrefix(fields[3], prefix); name == mergeName {
			t.job, err = strconv.ParseInt(fields[0], 10, 64)
			q.merges = append(q.merges, t.job)
		} else {
			_, err = fmt.Sscanf(fields[0]+" "+fields[1]+" "+name, "%d %d "+arrayName, &t.job, &index, &t.shard, &t.shards)
			if _, stride, ok := strings.Cut(name, strideMark); ok && err == nil {
				t.stride, err = strconv.Atoi(stride)
			}
			t.shard += index
			q.tasks = append(q.tasks, t)
		}
		if err != nil {
			return queue{}, fmt.Errorf("cannot read this line from squeue: %q", strings.Join(fields, " "))
		}
	}
	slices.Sort(q.merges)
	q.merges = slices.Compact(q.merges)
	return q, nil
}

// liveLines returns the fields of the run's jobs that have not ended. In a
// federation a job has a line for each cluster. It is revoked on all but the
// one that took it, even after its end, so only that one's line tells.
func liveLines(text, prefix string) (lines [][]string) {
	ended := map[string]bool{}
	for line := range strings.Lines(text) {
		fields := strings.Fields(line)
		switch {
		case len(fields) != 4 || !strings.HasPrefix(fields[3], prefix):
		case slices.Contains(endedStates, fields[2]):
			ended[fields[0]] = true
		default:
			lines = append(lines, fields)
		}
	}
	return slices.DeleteFunc(lines, func(fields []string) bool { return fields[2] == "REVOKED" && ended[fields[0]] })
}

// without returns those of the missing shards, out of that many, that are not in the queue.
func (q queue) without(missing []int, shards int) ([]int, error) {
	queued := map[int]bool{}
	for _, t := range q.tasks {
		if t.shards != shards {
			return nil, fmt.Errorf("job %d is still in the queue with --shards %d; use that number, or change it once the job has ended", t.job, t.shards)
		}
		queued[t.shard] = true
		for shard := t.shard; t.stride > 0 && shard < shards; shard += t.stride {
			queued[shard] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(missing), func(shard int) bool { return queued[shard] }), nil
}

func (q queue) arrayJobs() []int64 {
	var jobs []int64
	for _, t := range q.tasks {
		jobs = append(jobs, t.job)
	}
	slices.Sort(jobs)
	return slices.Compact(jobs)
}

// currentMerge returns a merge that was submitted after every array, and so
// waits for them all, or else 0.
func (q queue) currentMerge() int64 {
	if len(q.merges) == 0 {
		return 0
	}
	merge := slices.Max(q.merges)
	if slices.ContainsFunc(q.tasks, func(t task) bool { return t.job > merge }) {
		return 0
	}
	return merge
}
