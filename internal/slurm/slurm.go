// Package slurm runs a generated program on a Slurm cluster: its shards as job
// arrays, then a job that merges them. It keeps no list of jobs. The checkpoint
// says what is done and Slurm's queue what is under way, so a submission that
// is cut short is completed by the next.
package slurm

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// A Run is one computation and the way to submit it.
type Run struct {
	Dir     string   // on a file system that the nodes share
	Input   string   // whatever determines the program; a folder serves one input
	Args    []string // the program's flags, the same for every shard and the merge
	Shards  int
	Options []string // for sbatch

	// Build writes the program to path.
	Build func(ctx context.Context, path string) error
}

// Submit submits the shards that are neither done nor in the queue, and a merge
// that waits for them all. It reports each step to out.
func Submit(ctx context.Context, r Run, out io.Writer) error {
	f, err := open(r)
	if err != nil {
		return err
	}
	if f.has(resultFile) {
		return f.reportFinished(out)
	}
	// A shard that ends between the two questions is seen by one of them.
	queue, err := readQueue(ctx, f.jobPrefix)
	if err != nil {
		return err
	}
	missing, err := f.missingShards(ctx)
	if err != nil {
		return err
	}
	wanted, err := queue.without(missing, r.Shards)
	if err != nil {
		return err
	}
	limit, err := readArrayLimit(ctx)
	if err != nil {
		return err
	}
	if err := f.prepare(ctx); err != nil {
		return err
	}
	report := &reporter{out: out}
	report.line("%d of %d shards have work left; %d of those are in the queue", len(missing), r.Shards, len(missing)-len(wanted))
	if err := f.submitJobs(ctx, arrays(wanted, limit), queue, report); err != nil {
		return fmt.Errorf("%w\nsubmitted jobs stay in the queue, and the same command submits the rest", err)
	}
	report.line("the result will be in %s", f.shown(resultFile))
	return report.err
}

func (f *folder) submitJobs(ctx context.Context, arrays []array, queue queue, report *reporter) error {
	if merge := queue.currentMerge(); merge != 0 && len(arrays) == 0 {
		report.line("the merge is in the queue as job %d", merge)
		return nil
	}
	var awaited []string
	for _, id := range queue.arrayJobs() {
		awaited = append(awaited, strconv.Itoa(id))
	}
	for _, a := range arrays {
		id, err := sbatch(ctx, f.arrayArgs(a))
		if err != nil {
			return err
		}
		awaited = append(awaited, id)
		report.line("submitted job %s: shards %s", id, ranges(a.shards, 0))
	}
	id, err := sbatch(ctx, f.mergeArgs(awaited))
	if err != nil {
		return err
	}
	report.line("submitted job %s: the merge", id)
	for _, old := range queue.merges {
		if _, err := slurmCommand(ctx, "scancel", strconv.Itoa(old)); err != nil {
			return err
		}
		report.line("cancelled job %d: an earlier merge, which would start too soon", old)
	}
	return nil
}

// DryRun prints the scripts and the calls of sbatch. It changes nothing and
// does not need Slurm, so it takes the queue to be empty and the array limit
// to be Slurm's default.
func DryRun(ctx context.Context, r Run, out io.Writer) error {
	f, err := open(r)
	if err != nil {
		return err
	}
	if f.has(resultFile) {
		return f.reportFinished(out)
	}
	missing, err := f.missingShards(ctx)
	if err != nil {
		return err
	}
	report := &reporter{out: out}
	for _, s := range f.scripts() {
		report.line("# %s\n%s", f.shown(s.name), s.text)
	}
	report.line("# With an empty queue and arrays of up to %d tasks:", defaultArrayLimit)
	var awaited []string
	for i, a := range arrays(missing, defaultArrayLimit) {
		awaited = append(awaited, fmt.Sprint("JOB", i+1))
		report.line("sbatch %s # %s", shellWords(f.arrayArgs(a)...), awaited[i])
	}
	report.line("sbatch %s", shellWords(f.mergeArgs(awaited)...))
	return report.err
}

func (f *folder) reportFinished(out io.Writer) error {
	_, err := fmt.Fprintf(out, "nothing to submit: the result is in %s\n", f.shown(resultFile))
	return err
}

// A reporter remembers a failure to print, which must not stop a submission halfway.
type reporter struct {
	out io.Writer
	err error
}

func (r *reporter) line(format string, args ...any) {
	if r.err == nil {
		_, r.err = fmt.Fprintf(r.out, format+"\n", args...)
	}
}

// An array is a job array in which task i runs shard first+i.
type array struct {
	first  int
	shards []int
}

// arrays groups rising shard numbers so that every task number is below limit.
func arrays(shards []int, limit int) []array {
	var all []array
	for len(shards) > 0 {
		first := shards[0] / limit * limit
		count, _ := slices.BinarySearch(shards, first+limit)
		all, shards = append(all, array{first, shards[:count]}), shards[count:]
	}
	return all
}

// ranges writes rising numbers, less offset, as in "0-3,7".
func ranges(numbers []int, offset int) string {
	var parts []string
	for start, i := 0, 0; i < len(numbers); i++ {
		if i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			continue
		}
		part := strconv.Itoa(numbers[start] - offset)
		if i > start {
			part += "-" + strconv.Itoa(numbers[i]-offset)
		}
		parts, start = append(parts, part), i+1
	}
	return strings.Join(parts, ",")
}
