package slurm

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

// The ends of job names. An array's holds its first shard and the number of shards.
const (
	arrayName = "from%dof%d"
	mergeName = "merge"
)

// endedStates are those of a job that will do no more work. A completing job
// may be on its way to being requeued, but to repeat a shard does no harm.
var endedStates = []string{
	"BOOT_FAIL", "CANCELLED", "COMPLETED", "COMPLETING", "DEADLINE", "FAILED",
	"NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT",
}

// A queue holds the jobs of one run that have not ended.
type queue struct {
	tasks  []task
	merges []int
}

type task struct{ job, shard, shards int }

func readQueue(ctx context.Context, prefix string) (queue, error) {
	text, err := slurmCommand(ctx, "squeue", "--noheader", "--all", "--array", "--states=all",
		"--user="+strconv.Itoa(os.Getuid()), "--format=%F %K %T %j")
	if err != nil {
		return queue{}, err
	}
	return parseQueue(text, prefix)
}

func parseQueue(text, prefix string) (queue, error) {
	var q queue
	for line := range strings.Lines(text) {
		fields := strings.Fields(line)
		if len(fields) != 4 || !strings.HasPrefix(fields[3], prefix) || slices.Contains(endedStates, fields[2]) {
			continue
		}
		var t task
		var index int
		var err error
		if name := strings.TrimPrefix(fields[3], prefix); name == mergeName {
			t.job, err = strconv.Atoi(fields[0])
			q.merges = append(q.merges, t.job)
		} else {
			_, err = fmt.Sscanf(fields[0]+" "+fields[1]+" "+name, "%d %d "+arrayName, &t.job, &index, &t.shard, &t.shards)
			t.shard += index
			q.tasks = append(q.tasks, t)
		}
		if err != nil {
			return queue{}, fmt.Errorf("cannot read this line from squeue: %q", line)
		}
	}
	return q, nil
}

// without returns those of the missing shards, out of that many, that are not in the queue.
func (q queue) without(missing []int, shards int) ([]int, error) {
	queued := map[int]bool{}
	for _, t := range q.tasks {
		if t.shards != shards {
			return nil, fmt.Errorf("job %d is still in the queue with --shards %d; use that number, or change it once the job has ended", t.job, t.shards)
		}
		queued[t.shard] = true
	}
	return slices.DeleteFunc(slices.Clone(missing), func(shard int) bool { return queued[shard] }), nil
}

func (q queue) arrayJobs() []int {
	var jobs []int
	for _, t := range q.tasks {
		jobs = append(jobs, t.job)
	}
	slices.Sort(jobs)
	return slices.Compact(jobs)
}

// currentMerge returns a merge that was submitted after every array, and so
// waits for them all, or else 0.
func (q queue) currentMerge() int {
	if len(q.merges) == 0 {
		return 0
	}
	merge := slices.Max(q.merges)
	if slices.ContainsFunc(q.tasks, func(t task) bool { return t.job > merge }) {
		return 0
	}
	return merge
}
