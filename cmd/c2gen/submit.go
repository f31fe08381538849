package main

import (
	"context"
	"errors"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/c2gen/c2gen/cmd/c2gen/internal/buildcache"
	"github.com/c2gen/c2gen/cmd/c2gen/internal/slurm"
)

// A submission holds the flags of submit.
type submission struct {
	run    slurm.Run
	sizes  domainSizes
	dryRun bool
}

func newSubmit(s *settings) *cobra.Command {
	sub := submission{sizes: domainSizes{}}
	cmd := &cobra.Command{
		Use:   "submit FILE -n N --shards M [flags] [-- SBATCH OPTIONS]",
		Short: "Run on a Slurm cluster, as a job array and a merge",
		Long: `Submit builds FILE into one static binary, and submits its shards as a Slurm job
array, with a job that then merges them into result.txt. All files go to one
folder, which the nodes must share. Options after -- go to sbatch, for every job.

Run again, the same command submits only the shards that are neither done nor
in the queue.`,
		Example: `  c2gen submit digraph.c2 -n 400 --shards 64 -- --time=12:00:00 --cpus-per-task=8
  c2gen submit digraph.c2 -n 400 --shards 64 --dry-run`,
		Args: func(cmd *cobra.Command, args []string) error {
			if dash := cmd.ArgsLenAtDash(); dash >= 0 {
				args, sub.run.Options = args[:dash], args[dash:]
			}
			err := oneFile(cmd, args)
			if err != nil {
				return err
			}
			if sub.run.Shards < 1 {
				return errors.New("give the number of shards, at least 1, as in --shards 16")
			}
			return nil
		},
		ValidArgsFunction: completeFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			in, err := s.input(cmd, args[0])
			if err != nil {
				return err
			}
			err = sub.submit(cmd, s, in)
			if errors.As(err, new(slurm.CallError)) {
				return usageError{err}
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.StringP("n", "n", "", "the domain size `N`, or a range A..B")
	flags.String("digits", "", "print the result with `D` significant digits")
	flags.String("format", "", "the `FORMAT` of the result: text or json")
	flags.IntVar(&sub.run.Shards, "shards", 0, "split the work into `M` jobs")
	flags.StringVar(&sub.run.Dir, "dir", "", "the folder `DIR` of the run (default: FILE's name and N, as in digraph-n400)")
	flags.BoolVar(&sub.dryRun, "dry-run", false, "print the scripts and the calls of sbatch, and change nothing")
	sub.sizes.declare(cmd)
	must(cmd.MarkFlagDirname("dir"))
	return cmd
}

func (sub submission) submit(cmd *cobra.Command, s *settings, in input) error {
	run := sub.run
	for _, name := range []string{"n", "digits", "format"} {
		if flag := cmd.Flag(name); flag.Changed {
			run.Args = append(run.Args, "-"+name, flag.Value.String())
		}
	}
	suffix := ""
	for _, size := range sub.sizes.each() {
		run.Args, suffix = append(run.Args, "-size", size), suffix+"-"+strings.ReplaceAll(size, "=", "")
	}
	if !cmd.Flag("dir").Changed {
		run.Dir = defaultRunDir(in.Name, cmd.Flag("n").Value.String()) + suffix
	} else if run.Dir == "" {
		return usagef("--dir is empty; name a folder")
	}
	run.Input = in.identity()
	run.Cached = func(ctx context.Context) (string, error) {
		return compiling(cmd, s, func() (string, error) { return buildcache.Program(ctx, in.cached()) })
	}
	run.Build = func(ctx context.Context, path string) error {
		_, err := compiling(cmd, s, func() (string, error) { return path, buildcache.Build(ctx, in.cached(), path) })
		return err
	}
	if sub.dryRun {
		return slurm.DryRun(cmd.Context(), run, cmd.OutOrStdout())
	}
	return slurm.Submit(cmd.Context(), run, cmd.OutOrStdout())
}

func defaultRunDir(file, sizes string) string {
	name := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
	if file == "-" {
		name = "stdin"
	}
	if sizes == "" {
		return name + "-run"
	}
	return name + "-n" + sizes
}
