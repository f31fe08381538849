package slurm

import (
	"fmt"
	"strings"
)

// A CallError is a fault in the program's flags or in the options for sbatch.
type CallError string

func (e CallError) Error() string { return string(e) }

// reserved lists the options of sbatch that cannot be passed on.
var reserved = []struct{ long, short, why string }{
	{"--array", "-a", "--shards sets the arrays"},
	{"--job-name", "-J", "a run's jobs are found by their names; use --comment"},
	{"--dependency", "-d", "the merge depends on the shards; use --begin or --hold to delay a run"},
	{"--chdir", "-D", "the jobs run in the folder that --dir names"},
	{"--wrap", "", "c2gen writes the scripts"},
	{"--clusters", "-M", "the jobs must be in the queue of the cluster where c2gen runs"},
	{"--wait", "-W", "the merge is submitted while the shards are in the queue"},
	{"--quiet", "-Q", "c2gen reads the job's number from what sbatch prints"},
	{"--test-only", "", "use --dry-run"},
}

// checkOptions refuses words for sbatch that would break a submission.
func checkOptions(words []string) error {
	mayBeValue := false
	for _, word := range words {
		isOption := strings.HasPrefix(word, "-") && strings.Trim(word, "-") != ""
		if !isOption && (!mayBeValue || word == "--") {
			return CallError(fmt.Sprintf("%q is not an option of sbatch, which would take it for the script", word))
		}
		name, _, hasValue := strings.Cut(word, "=")
		isLong := strings.HasPrefix(word, "--")
		for _, r := range reserved {
			// A long option may be abbreviated, and a short one joined to its value.
			if isLong && strings.HasPrefix(r.long, name) || r.short != "" && strings.HasPrefix(word, r.short) {
				return CallError(fmt.Sprintf("cannot pass %s on to sbatch: %s", r.long, r.why))
			}
		}
		mayBeValue = isOption && !hasValue
	}
	return nil
}
