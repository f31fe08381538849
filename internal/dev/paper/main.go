// Paper repeats the experiments of Tóth and Kuželka (arXiv 2404.12905) with
// the c2gen of this checkout. docs/paper.md describes what it writes.
//
// It is a module of its own so that users of c2gen never fetch gonum/plot.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"
)

// checkout is relative to this module, which is where go run -C and go test run it.
const checkout = "../../.."

func main() {
	budget := flag.Duration("budget", 10*time.Minute, "roughly how long the timed runs take in all")
	out := flag.String("out", "out/paper", "the output `folder`; a relative one starts at the checkout")
	flag.Parse()
	if flag.NArg() > 0 || *budget <= 0 || *out == "" {
		fmt.Fprintln(os.Stderr, "paper: give a -budget above 0, an -out that is not empty, and no arguments")
		flag.Usage()
		os.Exit(2)
	}
	if !filepath.IsAbs(*out) {
		*out = filepath.Join(checkout, *out)
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if err := paper.run(ctx, *budget, *out, os.Stderr); err != nil {
		if ctx.Err() != nil {
			err = errors.New("interrupted")
		}
		fmt.Fprintln(os.Stderr, "paper:", err)
		os.Exit(1)
	}
}

// run writes each file as soon as it is measured, the quick ones first.
func (s study) run(ctx context.Context, budget time.Duration, out string, progress io.Writer) (err error) {
	if out, err = filepath.Abs(out); err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "c2gen-paper-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	l := lab{scratch: scratch, out: out, progress: progress}
	if err := l.buildCompiler(ctx); err != nil {
		return err
	}

	if err := l.writeCells(ctx, s.tabulated); err != nil {
		return err
	}
	if err := l.writeSmokers(ctx, s.networks); err != nil {
		return err
	}
	limit := s.timeLimit(budget)
	for _, f := range s.figures {
		if err := l.writeCurves(ctx, f, s.methods, limit); err != nil {
			return err
		}
	}
	l.report("The results are in %s", out)
	return nil
}

// timeLimit is the time allowed to one run. A curve costs about two limits:
// one for the run that is cut off, and one for all before it.
func (s study) timeLimit(budget time.Duration) time.Duration {
	curves := 0
	for _, f := range s.figures {
		curves += len(f.problems) * len(s.methods)
	}
	return budget / time.Duration(2*curves)
}
