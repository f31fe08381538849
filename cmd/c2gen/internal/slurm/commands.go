package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// defaultArrayLimit is the default of MaxArraySize in slurm.conf.
const defaultArrayLimit = 1001

// output runs cmd. If it fails, the error is what it wrote to standard error.
func output(cmd *exec.Cmd) (string, error) {
	text, err := cmd.Output()
	var exit *exec.ExitError
	if errors.As(err, &exit) && len(exit.Stderr) > 0 {
		return "", errors.New(string(bytes.TrimSpace(exit.Stderr)))
	} else if err != nil {
		return "", fmt.Errorf("%s: %w", filepath.Base(cmd.Path), err)
	}
	return string(text), nil
}

// slurmCommand runs one of Slurm's commands, without the variables that would
// hide jobs from it, send it to another cluster, change what type of job is
// submitted, or hand a job the memory of the one in which c2gen runs.
func slurmCommand(ctx context.Context, name string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, name, args...)
	if errors.Is(cmd.Err, exec.ErrNotFound) {
		return "", fmt.Errorf("there is no %s on PATH; run this on a login node of a Slurm cluster, or see the scripts with --dry-run", name)
	}
	unwanted := regexp.MustCompile(`^(SQUEUE_|SCANCEL_|SLURM_MEM_PER_|SLURM_CLUSTERS=|SBATCH_(ARRAY_INX|CLUSTERS|WAIT)=)`)
	cmd.Env = slices.DeleteFunc(os.Environ(), unwanted.MatchString)
	return output(cmd)
}

// sbatch submits a job and returns its number.
func sbatch(ctx context.Context, args []string) (string, error) {
	text, err := slurmCommand(ctx, "sbatch", args...)
	if err != nil {
		return "", err
	}
	// The cluster's name may follow, and a site's wrapper may add lines of its own.
	match := regexp.MustCompile(`(?m)^(\d+)(;.*)?$`).FindStringSubmatch(text)
	if match == nil {
		return "", fmt.Errorf("sbatch printed no job number, but %q", strings.TrimSpace(text))
	}
	return match[1], nil
}

// tooManyJobs reports whether sbatch may have failed at a limit on submitted
// jobs. Slurm does not always say which limit of an account was passed.
func tooManyJobs(err error) bool {
	return err != nil && regexp.MustCompile(`(Max|Grp)SubmitJob|job submit limit`).MatchString(err.Error())
}

func readArrayLimit(ctx context.Context) (int, error) {
	config, err := slurmCommand(ctx, "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	return parseArrayLimit(config)
}

// parseArrayLimit returns a bound on both the numbers of an array's tasks and their count.
func parseArrayLimit(config string) (int, error) {
	var limits []int
	for _, match := range regexp.MustCompile(`(?im)(?:^MaxArraySize *= *|\bmax_array_tasks=)(\d+)`).FindAllStringSubmatch(config, -1) {
		limit, err := strconv.Atoi(match[1])
		if err != nil {
			return 0, err
		}
		limits = append(limits, limit)
	}
	switch {
	case len(limits) == 0:
		return defaultArrayLimit, nil
	case slices.Min(limits) == 0:
		return 0, errors.New("this cluster has job arrays switched off; run the program with -shard in jobs of your own")
	}
	return slices.Min(limits), nil
}
