package main

import (
	"github.com/spf13/cobra"

	"github.com/c2gen/c2gen/cmd/c2gen/internal/buildcache"
	"github.com/c2gen/c2gen/cmd/c2gen/internal/check"
	"github.com/c2gen/c2gen/internal/facts"
)

func newCheck(s *settings) *cobra.Command {
	sizes, resized := check.Sizes{From: 0, To: 3}, domainSizes{}
	cmd := &cobra.Command{
		Use:   "check FILE -n A..B",
		Short: "Compare the generated program with a count by grounding",
		Long: `Check builds and runs the program for FILE, and compares its value and all that
FILE asks for with a count by grounding, which shares only the parser with
the compiler. Grounding takes time exponential in n, so keep n small.`,
		Example:           "  c2gen check kreg5.c2 -n 0..6\n  c2gen check kreg5.c2 -D k=2 --encoding classic -n 0..4",
		Args:              oneFile,
		ValidArgsFunction: completeFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			in, err := s.input(cmd, args[0])
			if err != nil {
				return err
			}
			theory, err := parse(in)
			if err != nil {
				return err
			}
			theory, err = resized.apply(theory)
			if err != nil {
				return err
			}
			if !cmd.Flags().Changed("n") {
				sizes.To = max(sizes.To, facts.LeastN(theory)+1)
			}
			program, err := compiling(cmd, s, func() (string, error) { return buildcache.Program(cmd.Context(), in.cached()) })
			if err != nil {
				return err
			}
			return check.Run(cmd.Context(), cmd.OutOrStdout(), theory, program, sizes, resized.each()...)
		},
	}
	cmd.Flags().VarP(&sizes, "n", "n", "the domain sizes to check")
	resized.declare(cmd)
	return cmd
}
