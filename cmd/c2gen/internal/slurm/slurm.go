// Package slurm runs a generated program on a Slurm cluster: its shards as job
// arrays, then a job that merges them. It keeps no list of jobs. The checkpoint
// says what is done and Slurm's queue what is under way, so a submission that
// is cut short is completed by the next.
package slurm

import (
	"context"
	"fmt"
	"io"
	"strconv"
)

// A Run is one computation and the way to submit it.
type Run struct {
	Dir     string   // on a file system that the nodes share
	Input   string   // whatever determines the program; a folder serves one input
	Args    []string // the program's flags, the same for every shard and the merge
	Shards  int
	Options []string // for sbatch

	// Cached returns the path of the program outside the folder.
	Cached func(ctx context.Context) (string, error)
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
	err = f.prepare(ctx)
	if err != nil {
		return err
	}
	report := &reporter{out: out}
	report.line("%d of %d shards have work left; %d of those are in the queue", len(missing), r.Shards, len(missing)-len(wanted))
	err = f.submitJobs(ctx, arrays(wanted, limit), queue, report)
	if err != nil {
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
		awaited = append(awaited, strconv.FormatInt(id, 10))
	}
	submitted, err := f.submitArrays(ctx, arrays, report)
	if err != nil {
		return err
	}
	id, err := sbatch(ctx, f.mergeArgs(append(awaited, submitted...)))
	if err != nil {
		return err
	}
	report.line("submitted job %s: the merge", id)
	for _, old := range queue.merges {
		_, err := slurmCommand(ctx, "scancel", strconv.FormatInt(old, 10))
		if err != nil {
			return err
		}
		report.line("cancelled job %d: an earlier merge, which would start too soon", old)
	}
	return nil
}

// submitArrays returns the numbers of the jobs. Slurm counts each task against
// a user's limit on jobs, which only a refusal tells for certain, so after one
// the remaining shards go into ever fewer tasks.
func (f *folder) submitArrays(ctx context.Context, arrays []array, report *reporter) (jobs []string, err error) {
	for len(arrays) > 0 {
		a := arrays[0]
		id, err := sbatch(ctx, f.arrayArgs(a))
		if tooManyJobs(err) && len(a.tasks()) > 1 {
			arrays = []array{squeeze(arrays)}
			continue
		} else if err != nil {
			return nil, err
		}
		jobs, arrays = append(jobs, id), arrays[1:]
		report.line("submitted job %s: shards %s", id, ranges(a.shards))
		if a.stride > 0 {
			report.line("your limit on jobs leaves room for %d of them at a time; each task runs several, within one time limit", len(a.tasks()))
		}
	}
	return jobs, nil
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
		if s.name != seriesScript { // none of the calls below runs it
			report.line("# %s\n%s", f.shown(s.name), s.text)
		}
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
