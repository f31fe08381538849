package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
)

func newRoot() *cobra.Command {
	var s settings
	var out output
	root := &cobra.Command{
		Use:   "c2gen FILE -o DIR",
		Short: "Compile a C² sentence into a Go program that counts its models",
		Long: `c2gen compiles a sentence of two-variable logic with counting (C²) into a Go
program that computes its weighted first-order model count exactly.

FILE is a .c2, .wfomcs or .mln file (WFOMC's or Alchemy's), or - for standard input.
The output folder builds offline with the Go toolchain alone. c2gen replaces
only files that it generated, and a failed compile changes nothing.

Exit status: 0 done, 1 bad input or a failed run, 2 a wrong call.`,
		Example: `  c2gen run kreg5.c2 -n 40                    count at once
  c2gen kreg5.c2 -o kreg5                     write a command; then: cd kreg5 && go run . -n 40
  c2gen kreg5.c2 -D k=4 -o kreg4              override a param
  c2gen kreg5.c2 -o kreg5 --package kreg5     write a library`,
		Version:                    versionLine(),
		Args:                       fileOrCommand,
		ValidArgsFunction:          completeFile,
		SuggestionsMinimumDistance: 2,
		SilenceErrors:              true,
		SilenceUsage:               true,
		RunE: func(cmd *cobra.Command, args []string) error {
			dir, files, err := out.generate(cmd, &s, args[0])
			if err != nil {
				return err
			}
			err = dir.Write(files)
			if workspace := dir.Unlisted(); err == nil && workspace != "" {
				cmd.PrintErrf("c2gen: GOWORK names %s, which does not list %s; to build there, run 'go work use .' in it, or set GOWORK=off\n", workspace, out.dir)
			}
			return err
		},
	}
	root.SetVersionTemplate("{{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		if cmd == root && strings.Contains(err.Error(), "flag: --size") {
			return errors.New("compiling takes no -size; give that to the generated program, or to 'c2gen run'")
		}
		if cmd == root && strings.Contains(err.Error(), "flag: 'n'") {
			return errors.New("compiling takes no -n; to count at once, use: c2gen run FILE -n N")
		}
		return err
	})
	s.declare(root)
	out.declare(root)
	root.AddCommand(
		newRun(&s), newCheck(&s), newCells(&s), newExplain(&s), newFmt(&s), newDiff(&s), newSubmit(&s), newVersion(),
	)
	root.InitDefaultCompletionCmd()
	completion, _, _ := root.Find([]string{"completion"})
	// Left to itself it would take an unknown shell for a call for help.
	completion.RunE = func(*cobra.Command, []string) error { return usagef("name a shell: bash, zsh, fish or powershell") }
	return root
}

// fileOrCommand accepts one file, and tells a mistyped command from one.
func fileOrCommand(cmd *cobra.Command, args []string) error {
	if len(args) > 0 && args[0] != "-" && filepath.Ext(args[0]) == "" && (len(args) > 1 || !cmd.Flags().Changed("output")) {
		if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
			return fmt.Errorf("unknown command %q; did you mean %q?", args[0], near[0])
		}
		return fmt.Errorf("unknown command %q", args[0])
	}
	return oneFile(cmd, args)
}

func newVersion() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintln(cmd.OutOrStdout(), versionLine())
			return err
		},
	}
}

// release is set by the linker in the archives of `make dist`.
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func versionLine() string {
	return fmt.Sprintf("c2gen %s %s %s/%s", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
