package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/c2gen/c2gen/cmd/c2gen/internal/explain"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes"
)

func newCells(s *settings) *cobra.Command {
	return printing(s, fromPasses(passes.Cells), &cobra.Command{
		Use:     "cells FILE",
		Short:   "Print the cell table, before any merging",
		Example: "  c2gen cells kreg5.c2 --encoding canonical",
	})
}

func newExplain(s *settings) *cobra.Command {
	var sizes []int
	cmd := &cobra.Command{
		Use:     "explain FILE",
		Short:   "Print the sentence after each pass, the kernel chosen and its cost",
		Example: "  c2gen explain kreg5.c2 -n 40\n  c2gen explain kreg5.c2 --encoding canonical --kernel cells",
	}
	cmd.Flags().IntSliceVarP(&sizes, "n", "n", nil, "the domain `sizes` at which to show the choice of kernel")
	resized := domainSizes{}
	resized.declare(cmd)
	return printing(s, fromPasses(func(t *ir.Theory, o passes.Options) (string, error) {
		t, err := resized.apply(t)
		if err != nil {
			return "", err
		}
		if len(sizes) > 0 && slices.Min(sizes) < 0 {
			return "", usagef("n must be 0 or more, not %d", slices.Min(sizes))
		}
		return explain.Text(cmd.Context(), t, o, sizes)
	}), cmd)
}

func newFmt(s *settings) *cobra.Command {
	format := func(in input) (string, error) {
		return in.reading().Format(in.Name, []byte(in.Text))
	}
	return printing(s, format, &cobra.Command{
		Use:     "fmt FILE",
		Short:   "Print a file of any input format as tidy .c2",
		Example: "  c2gen fmt kreg5.c2\n  c2gen fmt smokers.mln > smokers.c2",
	})
}

// A view is a text made from an input.
type view func(input) (string, error)

func fromPasses(describe func(*ir.Theory, passes.Options) (string, error)) view {
	return func(in input) (string, error) {
		theory, err := parse(in)
		if err != nil {
			return "", err
		}
		return describe(theory, in.passOptions())
	}
}

// printing makes cmd print a view of its one file.
func printing(s *settings, show view, cmd *cobra.Command) *cobra.Command {
	cmd.Args, cmd.ValidArgsFunction = oneFile, completeFile
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		in, err := s.input(cmd, args[0])
		if err != nil {
			return err
		}
		text, err := compiling(cmd, s, func() (string, error) { return show(in) })
		if err != nil {
			return err
		}
		_, err = fmt.Fprint(cmd.OutOrStdout(), text)
		return err
	}
	return cmd
}
