package main

import (
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/c2gen/c2gen/cmd/c2gen/internal/buildcache"
	"github.com/c2gen/c2gen/internal/form/layout"
	"github.com/c2gen/c2gen/runtime"
)

func newRun(s *settings) *cobra.Command {
	return &cobra.Command{
		Use:   "run FILE -n N",
		Short: "Compile and count in one step",
		Long: `Run compiles FILE and does what its generated program would, with no Go
toolchain. A plan that is slow to compile is kept, so the next call with the same
input starts at once; the variable C2GEN_CACHE chooses the folder.

Every flag that is not listed here goes to the program, with one dash or two:
-n, -size, -format, -digits, -j, -plot, -checkpoint and more. 'c2gen run FILE -h'
lists them all.`,
		Example: `  c2gen run kreg5.c2 -n 40
  c2gen run kreg5.c2 -D k=3 -n 0..20 --format json
  echo 'forall x: exists y: E(x, y)' | c2gen run - -n 10`,
		// Only the program knows its flags.
		DisableFlagParsing: true,
		ValidArgsFunction:  completeFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			path, programArgs, err := splitArguments(cmd.InheritedFlags(), args)
			if err != nil {
				return usageError{err}
			}
			if path == "" {
				if slices.ContainsFunc(programArgs, isHelp) {
					return cmd.Help()
				}
				return usageError{oneFile(cmd, nil)}
			}
			in, err := s.input(cmd, path)
			if err != nil {
				return err
			}
			stop := s.showCompiling(cmd)
			program, err := buildcache.Plan(in.cached(), 50*time.Millisecond)
			stop()
			if err != nil {
				return err
			}
			debug.FreeOSMemory() // what compiling held must not count against -memory
			os.Args = append(os.Args[:1], programArgs...)
			runtime.Main(program)
			return nil
		},
	}
}

func isHelp(arg string) bool { return arg == "-h" || arg == "-help" || arg == "--help" }

// splitArguments sets c2gen's own flags, and tells the input file from the
// program's arguments. A word right after one of the program's flags is taken
// for its value, unless it looks like an input.
func splitArguments(own *pflag.FlagSet, args []string) (path string, programArgs []string, err error) {
	var ownArgs []string
	afterFlag := false
	for i := 0; i < len(args); i++ {
		arg := args[i]
		isFlag := len(arg) > 1 && arg[0] == '-'
		name, _, hasValue := strings.Cut(strings.TrimLeft(arg, "-"), "=")
		wasAfterFlag := afterFlag
		afterFlag = false
		switch {
		case arg == "--":
			if path == "" && i+1 < len(args) {
				i++
				path = args[i]
			}
		case isFlag && (own.Lookup(name) != nil || strings.HasPrefix(arg, "-D")):
			if own.Lookup(name) != nil {
				arg = "--" + strings.TrimLeft(arg, "-")
			}
			ownArgs = append(ownArgs, arg)
			if flag := own.Lookup(name); !hasValue && i+1 < len(args) && (flag == nil || flag.NoOptDefVal == "") {
				i++
				ownArgs = append(ownArgs, args[i])
			}
		case !isFlag && path == "" && (!wasAfterFlag || arg == "-" || layout.IsInput(arg)):
			path = arg
		default:
			programArgs = append(programArgs, arg)
			afterFlag = isFlag && !hasValue
		}
	}
	return path, programArgs, own.Parse(ownArgs)
}
