package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/c2gen/c2gen/cmd/c2gen/compile"
	"github.com/c2gen/c2gen/cmd/c2gen/internal/buildcache"
	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/form/layout"
	"github.com/c2gen/c2gen/ir"
)

// settings holds the flags that every command takes.
type settings struct {
	defines          defines
	encoding, kernel choice
	without          []string
}

func (s *settings) declare(root *cobra.Command) {
	s.defines = defines{}
	s.encoding = choice{"auto", []string{"auto", "classic", "canonical", "direct"}}
	s.kernel = choice{"auto", []string{"auto", "cells", "residual", "moments"}}
	root.PersistentFlags().VarP(s.defines, "define", "D", "override a param; may be repeated")
	s.encoding.declare(root, "encoding", "how counting quantifiers are encoded")
	s.kernel.declare(root, "kernel", "the algorithm of the generated program")
	root.PersistentFlags().StringSliceVar(&s.without, "without", nil, "switch off these `optimisations`, to study their effect")
}

// input reads the file at path, or standard input for "-", and prints its warnings.
func (s *settings) input(cmd *cobra.Command, path string) (buildcache.Input, error) {
	name := path
	if path == "-" {
		name = "stdin"
	}
	data, err := read(cmd.InOrStdin(), path)
	if err != nil {
		return buildcache.Input{}, ir.Source{Name: name}.Errorf(ir.Pos{}, "cannot read it: %v", cmp.Or(errors.Unwrap(err), err))
	}
	options := compile.Options{Defines: s.defines, Encoding: s.encoding.value, Kernel: s.kernel.value, Without: s.without}
	in := buildcache.Input{Name: name, Text: string(data), Options: options}
	warn(cmd, in)
	return in, nil
}

// warn reads the input for itself, since a cached program is run without
// compiling. A fault is left for the command to report.
func warn(cmd *cobra.Command, in buildcache.Input) {
	theory, err := parse(in)
	if err != nil {
		return
	}
	for _, warning := range theory.Warnings {
		cmd.PrintErrln(warning)
	}
}

// readLimit is far past the readers' own limit on size, which they report. It
// keeps an endless input from filling the memory first.
const readLimit = 256 << 20

func read(source io.Reader, path string) ([]byte, error) {
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		source = file
	}
	data, err := io.ReadAll(io.LimitReader(source, readLimit+1))
	if len(data) > readLimit {
		return nil, fmt.Errorf("it has over %d bytes, far past the limit on an input's size", readLimit)
	}
	return data, err
}

func parse(in buildcache.Input) (*ir.Theory, error) {
	return frontend.Parse(in.Name, []byte(in.Text), in.Options.Defines)
}

func oneFile(_ *cobra.Command, args []string) error {
	switch {
	case len(args) == 0 || args[0] == "":
		return errors.New("name an input file, or - for standard input")
	case len(args) > 1:
		return fmt.Errorf("one input file at a time: found both %q and %q", args[0], args[1])
	}
	return nil
}

func completeFile(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return layout.InputExtensions, cobra.ShellCompDirectiveFilterFileExt
}

// defines is the value of -D.
type defines map[string]string

func (d defines) Set(text string) error {
	name, value, _ := strings.Cut(text, "=")
	name, value = strings.TrimSpace(name), strings.TrimSpace(value)
	if name == "" || value == "" {
		return errors.New("want name=value, as in k=4")
	}
	if earlier, ok := d[name]; ok && earlier != value {
		return fmt.Errorf("%s was already given as %s", name, earlier)
	}
	d[name] = value
	return nil
}

func (defines) String() string { return "" }
func (defines) Type() string   { return "name=value" }

// A choice is a flag that takes one of a few words.
type choice struct {
	value   string
	allowed []string
}

func (c *choice) declare(root *cobra.Command, name, usage string) {
	root.PersistentFlags().Var(c, name, usage+": "+strings.Join(c.allowed, ", "))
	must(root.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.allowed, cobra.ShellCompDirectiveNoFileComp)))
}

func (c *choice) Set(text string) error {
	if !slices.Contains(c.allowed, text) {
		return fmt.Errorf("want one of %s", strings.Join(c.allowed, ", "))
	}
	c.value = text
	return nil
}

func (c *choice) String() string { return c.value }
func (*choice) Type() string     { return "NAME" }

// must is for cobra's errors about a flag that was not declared.
func must(err error) {
	if err != nil {
		panic(err)
	}
}
