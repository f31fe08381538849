// Command c2gen compiles a sentence of two-variable logic with counting into a
// Go program that computes its weighted model count exactly.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/c2gen/c2gen/ir"
)

const (
	exitFailure = 1 // bad input, or a failed run
	exitUsage   = 2 // a wrong call
)

func main() {
	root := newRoot()
	root.SetArgs(withLongSize(os.Args[1:]))
	os.Exit(execute(root, os.Stderr))
}

// A usageError is a wrong call that only the command itself could notice.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// execute runs the command line, reports what goes wrong and returns the exit status.
func execute(root *cobra.Command, stderr io.Writer) (status int) {
	report := func(format string, args ...any) { _, _ = fmt.Fprintf(stderr, format+"\n", args...) }
	defer func() {
		if cause := recover(); cause != nil {
			report("c2gen: internal error: %v\nThis is a fault in c2gen %s, not in your input. Please report it, with the input.", cause, version())
			status = exitFailure
		}
	}()
	started := false
	onStart(root, func() { started = true })
	cmd, err := root.ExecuteC()
	var inputError *ir.Error
	switch {
	case err == nil:
		return 0
	case !started || errors.As(err, new(usageError)):
		report("c2gen: %v\nRun '%s --help' for usage.", err, cmd.CommandPath())
		return exitUsage
	case errors.As(err, &inputError):
		report("%v", err)
	default:
		report("c2gen: %v", err)
	}
	return exitFailure
}

// onStart calls started once cobra has accepted the flags and the arguments.
// Its own errors have no type to tell them by.
func onStart(cmd *cobra.Command, started func()) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			started()
			return run(cmd, args)
		}
	}
	for _, child := range cmd.Commands() {
		onStart(child, started)
	}
}
