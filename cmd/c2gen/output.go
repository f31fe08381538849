package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/c2gen/c2gen/cmd/c2gen/compile"
	"github.com/c2gen/c2gen/cmd/c2gen/internal/folder"
	"github.com/c2gen/c2gen/internal/form/layout"
)

// output holds the flags of the commands that have an output folder.
type output struct{ dir, library string }

func (o *output) declare(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&o.dir, "output", "o", "", "the output folder `DIR`")
	cmd.Flags().StringVar(&o.library, "package", "", "generate the library package `NAME`, not a command")
	must(cmd.MarkFlagDirname("output"))
}

// generate compiles the file at path for the folder, in memory.
func (o *output) generate(cmd *cobra.Command, s *settings, path string) (*folder.Folder, map[string][]byte, error) {
	if o.dir == "" || o.dir == "-" {
		return nil, nil, usagef("name the output folder with -o DIR, or count at once with 'c2gen run FILE -n N'")
	}
	err := layout.CheckPackage(o.library)
	if err != nil && cmd.Flags().Changed("package") {
		return nil, nil, usageError{err}
	}
	in, err := s.input(cmd, path)
	if err != nil {
		return nil, nil, err
	}
	dir, err := folder.Open(o.dir, o.library)
	if err != nil {
		return nil, nil, err
	}
	in.Options.Package, in.Options.ImportPath = o.library, dir.ImportPath
	files, err := compiling(cmd, s, func() (map[string][]byte, error) { return compile.Files(in.Name, in.Text, in.Options) })
	return dir, files, err
}

func newDiff(s *settings) *cobra.Command {
	var out output
	cmd := &cobra.Command{
		Use:   "diff FILE -o DIR",
		Short: "Tell whether an output folder is stale",
		Long: `Diff compiles FILE in memory and names each file of DIR that differs, is missing
or is left over. It changes nothing. Give it the flags that the folder was
compiled with. It is silent and exits with 0 if DIR is fresh, else with 1.`,
		Example:           "  c2gen diff kreg5.c2 -o kreg5\n  c2gen diff kreg5.c2 -o kreg5 --package kreg5",
		Args:              oneFile,
		ValidArgsFunction: completeFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			dir, files, err := out.generate(cmd, s, args[0])
			if err != nil {
				return err
			}
			changes, err := dir.Changes(files)
			if err != nil || len(changes) == 0 {
				return err
			}
			for _, change := range changes {
				_, err := fmt.Fprintf(cmd.OutOrStdout(), "%s: %s\n", change.Path, change.State)
				if err != nil {
					return err
				}
			}
			return fmt.Errorf("%s is stale; the same command without 'diff' brings it up to date", out.dir)
		},
	}
	out.declare(cmd)
	return cmd
}
