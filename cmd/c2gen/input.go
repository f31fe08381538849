package main

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/c2gen/c2gen/cmd/c2gen/compile"
	"github.com/c2gen/c2gen/cmd/c2gen/internal/buildcache"
	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes"
)

// An input is a file's text, with the choices that shape its program.
type input struct {
	Name, Text string
	Options    compile.Options

	theory *ir.Theory // if the text has been read
	fault  error      // or else why it cannot be
}

// input reads the file at path, or standard input for "-", and prints its warnings.
func (s *settings) input(cmd *cobra.Command, path string) (input, error) {
	data, err := read(cmd.InOrStdin(), path)
	if err != nil {
		return input{}, err
	}
	in := input{Name: nameOf(path), Text: string(data), Options: compile.Options{
		Defines: s.defines, Encoding: s.encoding.value, Kernel: s.kernel.value, Without: s.without,
		Closed: s.closed, Open: s.open, Marginals: s.marginals, SplitClauses: s.splitClauses,
	}}
	for i, database := range s.evidence {
		if database == "" || database == "-" && (path == "-" || slices.Contains(s.evidence[:i], "-")) {
			return input{}, usagef("--evidence needs the name of a file; standard input serves one input only")
		}
		data, err := read(cmd.InOrStdin(), database)
		if err != nil {
			return input{}, err
		}
		in.Options.Evidence = append(in.Options.Evidence, frontend.Database{Name: nameOf(database), Data: data})
	}
	in.theory, in.fault = s.warn(cmd, in)
	return in, nil
}

func nameOf(path string) string {
	if path == "-" {
		return "stdin"
	}
	return path
}

// warn reads the input at once, since a cached program is run without
// compiling. A fault is left for the command to report.
func (s *settings) warn(cmd *cobra.Command, in input) (*ir.Theory, error) {
	theory, err := compiling(cmd, s, func() (*ir.Theory, error) { return parse(in) })
	if err != nil {
		return nil, err
	}
	for _, warning := range theory.Warnings {
		cmd.PrintErrln(warning)
	}
	return theory, nil
}

// readLimit is far past the readers' own limit on size, which they report. It
// keeps an endless input from filling the memory first.
const readLimit = 256 << 20

func read(stdin io.Reader, path string) ([]byte, error) {
	data, err := readAll(stdin, path)
	if err != nil {
		return nil, ir.Source{Name: nameOf(path)}.Errorf(ir.Pos{}, "cannot read it: %v", cmp.Or(errors.Unwrap(err), err))
	}
	return data, nil
}

func readAll(source io.Reader, path string) ([]byte, error) {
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

func parse(in input) (*ir.Theory, error) {
	if in.theory != nil || in.fault != nil {
		return in.theory, in.fault
	}
	return in.reading().Parse(in.Name, []byte(in.Text))
}

func (in input) reading() frontend.Options {
	o := in.Options
	return frontend.Options{Defines: o.Defines, Evidence: o.Evidence, Closed: o.Closed, Open: o.Open, Marginals: o.Marginals, SplitClauses: o.SplitClauses}
}

// identity returns whatever determines an input's program, but for its name. Folders of submit hold its hash.
func (in input) identity() string {
	o := in.Options
	text := fmt.Sprintf("%q %q %q %q %q", in.Text, o.Defines, o.Encoding, o.Kernel, o.Without)
	for _, database := range o.Evidence {
		text += fmt.Sprintf(" %x", sha256.Sum256(database.Data))
	}
	if len(o.Closed)+len(o.Open)+len(o.Marginals) > 0 || o.SplitClauses {
		text += fmt.Sprintf(" %q %q %q %t", o.Closed, o.Open, o.Marginals, o.SplitClauses)
	}
	return text
}

func (in input) passOptions() passes.Options {
	return passes.Options{Encoding: in.Options.Encoding, Kernel: in.Options.Kernel, Without: in.Options.Without}
}

// cached returns the input as the cache knows it.
func (in input) cached() buildcache.Input {
	key := fmt.Sprintf("%q %s", filepath.Base(in.Name), in.identity())
	return buildcache.Input{Key: key, Compile: func() (*ir.Plan, error) {
		theory, err := parse(in)
		if err != nil {
			return nil, err
		}
		return passes.Compile(theory, in.passOptions())
	}}
}
