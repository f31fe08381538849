package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/c2gen/c2gen/internal/form/layout"
)

// settings holds the flags that every command takes.
type settings struct {
	defines          defines
	encoding, kernel choice
	without          []string

	evidence                []string
	closed, open, marginals []string
	splitClauses            bool

	compiled time.Duration // how long the command has spent compiling
}

func (s *settings) declare(root *cobra.Command) {
	s.defines = defines{}
	s.encoding = choice{"auto", []string{"auto", "classic", "canonical", "direct"}}
	s.kernel = choice{"auto", []string{"auto", "cells", "residual", "moments"}}
	root.PersistentFlags().VarP(s.defines, "define", "D", "override a param; may be repeated")
	s.encoding.declare(root, "encoding", "how counting quantifiers are encoded")
	s.kernel.declare(root, "kernel", "the algorithm of the generated program")
	root.PersistentFlags().StringSliceVar(&s.without, "without", nil, "switch off these `optimisations`, to study their effect")
	root.PersistentFlags().StringArrayVar(&s.evidence, "evidence", nil, "add the facts of a `FILE.db`; may be repeated")
	must(root.MarkPersistentFlagFilename("evidence", "db"))
	root.PersistentFlags().StringSliceVar(&s.closed, "closed", nil, "make the atoms of these `predicates` false unless a fact says otherwise")
	root.PersistentFlags().StringSliceVar(&s.open, "open", nil, "leave these `predicates` open, though the model or its evidence closes them")
	root.PersistentFlags().StringSliceVar(&s.marginals, "marginals", nil, "also report the probability of each atom of these `predicates`")
	root.PersistentFlags().BoolVar(&s.splitClauses, "split-clauses", false, "share a soft rule's weight among its clauses, as Alchemy does")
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
