// Package compile turns the text of a sentence into Go files in memory. It is
// what the c2gen command runs; it reads and writes no file, and needs no Go
// toolchain.
package compile

import (
	"github.com/c2gen/c2gen/backend"
	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/passes"
)

// Options are the choices that the command takes as flags. The zero Options
// give a command that is a module of its own, with the cheapest plan.
type Options struct {
	// Defines overrides the values of params, by name.
	Defines map[string]string
	// Encoding is "auto", "classic", "canonical" or "direct"; "" means "auto".
	Encoding string
	// Kernel is "auto", "cells", "residual" or "moments"; "" means "auto".
	Kernel string
	// Without names optimisations to switch off. That changes no result.
	Without []string
	// Evidence, Closed, Open, Marginals and SplitClauses are as in [frontend.Options].
	Evidence                []frontend.Database
	Closed, Open, Marginals []string
	SplitClauses            bool
	// Package names the library to generate; "" means a command.
	Package string
	// ImportPath is the path of the folder that the files will be put in,
	// within an existing module. With "" the files include a go.mod.
	ImportPath string
}

// Files compiles text, and returns the contents of the generated files by
// their slash-separated paths. The name stands in messages, and its extension
// chooses the reader. A fault in the text is an *ir.Error, which holds its
// place. Files is safe from many goroutines.
func Files(name, text string, o Options) (map[string][]byte, error) {
	reading := frontend.Options{Defines: o.Defines, Evidence: o.Evidence, Closed: o.Closed, Open: o.Open, Marginals: o.Marginals, SplitClauses: o.SplitClauses}
	theory, err := reading.Parse(name, []byte(text))
	if err != nil {
		return nil, err
	}
	plan, err := passes.Compile(theory, passes.Options{Encoding: o.Encoding, Kernel: o.Kernel, Without: o.Without})
	if err != nil {
		return nil, err
	}
	return backend.Generate(plan, backend.Options{Package: o.Package, ImportPath: o.ImportPath})
}
