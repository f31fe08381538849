package slurm

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// The #SBATCH lines are defaults, which the user's options override. A job may
// be requeued because it goes on from the checkpoint, and its log then grows.
// Users' text stays out of these lines, which sbatch unquotes in its own way.
const scriptHead = `#!/bin/sh
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=%s/%s.log
set -eu
cd %s
`

const (
	// Not every cluster puts a job in a cgroup, from which the program would
	// learn its memory. 0 stands for the whole node. The fifth that is kept
	// back is the program's own default.
	memoryLines = `megabytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * SLURM_CPUS_ON_NODE))}
memory=
[ "$megabytes" -eq 0 ] || memory="-memory $((megabytes - megabytes / 5))M"
`
	// The arguments are an array's first shard, its stride and its ranges of shards.
	seriesBody = `first=$1 stride=$2
shift 2
for range; do
	for shard in $(seq "${range%%-*}" "${range#*-}"); do
		[ $(((shard - first) %% stride)) -ne "$SLURM_ARRAY_TASK_ID" ] || %s -shard "$shard/%d"
	done
done
`
	shardBody = `exec %s -shard "$(($1 + SLURM_ARRAY_TASK_ID))/%d"
`
	// The result appears only when it is whole.
	mergeBody = `partial="%[3]s/result-$SLURM_JOB_ID.partial"
trap 'rm -f "$partial"' EXIT
%[1]s -merge -shards %[2]d >"$partial"
sync "$partial"
mv "$partial" %[4]s
`
)

type script struct{ name, text string }

func (f *folder) scripts() []script {
	head := func(log string) string {
		return fmt.Sprintf(scriptHead, logDir, log, shellWords(f.absolute)) + memoryLines
	}
	call := shellWords(slices.Concat([]string{"./" + programFile}, f.Args, []string{"-checkpoint", checkpointDir})...) +
		` $memory -j "$SLURM_CPUS_ON_NODE"`
	return []script{
		{shardScript, head("shard-%A_%a") + fmt.Sprintf(shardBody, call, f.Shards)},
		{seriesScript, head("shard-%A_%a") + fmt.Sprintf(seriesBody, call, f.Shards)},
		{mergeScript, head("merge-%j") + fmt.Sprintf(mergeBody, call, f.Shards, logDir, resultFile)},
	}
}

func (f *folder) arrayArgs(a array) []string {
	name, script, args := fmt.Sprintf(arrayName, a.first, f.Shards), shardScript, []string{strconv.Itoa(a.first)}
	if a.stride > 0 {
		stride := strconv.Itoa(a.stride)
		name, script = name+strideMark+stride, seriesScript
		args = slices.Concat(args, []string{stride}, strings.Split(ranges(a.shards), ","))
	}
	return append(f.jobArgs(name, script, "--array="+ranges(a.tasks())), args...)
}

// mergeArgs makes the merge wait with afterany. Under afterok, one failed shard
// would leave it in the queue for ever; this way it names the shards that are missing.
func (f *folder) mergeArgs(awaited []string) []string {
	if len(awaited) == 0 {
		return f.jobArgs(mergeName, mergeScript)
	}
	return f.jobArgs(mergeName, mergeScript, "--dependency=afterany:"+strings.Join(awaited, ":"))
}

func (f *folder) jobArgs(name, script string, options ...string) []string {
	own := []string{"--parsable", "--job-name=" + f.jobPrefix + name, "--chdir=" + f.absolute}
	return slices.Concat(own, options, f.Options, []string{f.path(script)})
}

var plainWord = regexp.MustCompile(`^[\w./:,=+@%-]+$`)

// shellWords writes words so that a POSIX shell reads them back unchanged.
func shellWords(words ...string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
