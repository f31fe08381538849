package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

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
}

// input reads the file at path, or standard input for "-", and prints its warnings.
func (s *settings) input(cmd *cobra.Command, path string) (input, error) {
	name := path
	if path == "-" {
		name = "stdin"
	}
	data, err := read(cmd.InOrStdin(), path)
	if err != nil {
		return input{}, ir.Source{Name: name}.Errorf(ir.Pos{}, "cannot read it: %v", cmp.Or(errors.Unwrap(err), err))
	}
	options := compile.Options{Defines: s.defines, Encoding: s.encoding.value, Kernel: s.kernel.value, Without: s.without}
	in := input{Name: name, Text: string(data), Options: options}
	in.theory = s.warn(cmd, in)
	return in, nil
}

// warn reads the input at once, since a cached program is run without
// compiling. A fault is left for the command to report.
func (s *settings) warn(cmd *cobra.Command, in input) *ir.Theory {
	theory, err := compiling(cmd, s, func() (*ir.Theory, error) { return parse(in) })
	if err != nil {
		return nil
	}
	for _, warning := range theory.Warnings {
		cmd.PrintErrln(warning)
	}
	return theory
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

func parse(in input) (*ir.Theory, error) {
	if in.theory != nil {
		return in.theory, nil
	}
	return frontend.Parse(in.Name, []byte(in.Text), in.Options.Defines)
}

func (in input) passOptions() passes.Options {
	return passes.Options{Encoding: in.Options.Encoding, Kernel: in.Options.Kernel, Without: in.Options.Without}
}

// cached returns the input as the cache knows it.
func (in input) cached() buildcache.Input {
	// The Go syntax form quotes every string and sorts the defines.
	key := fmt.Sprintf("%#v", input{Name: filepath.Base(in.Name), Text: in.Text, Options: in.Options})
	return buildcache.Input{Key: key, Compile: func() (*ir.Plan, error) {
		theory, err := parse(in)
		if err != nil {
			return nil, err
		}
		return passes.Compile(theory, in.passOptions())
	}}
}
