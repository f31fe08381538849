// Package runtime runs the programs that c2gen generates. It is meant to be
// called by generated code alone.
package runtime

import (
	"context"
	"errors"
	"iter"
	"os"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/command"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/machine"
	"github.com/c2gen/c2gen/runtime/internal/solve"
)

// Main is the whole of a generated command. It exits with status 0 when done,
// 1 after bad input or a failed run, and 2 after a wrong call.
func Main(p *plan.Program) {
	c := command.Command{Program: p, Source: solve.Jobs, Stdout: os.Stdout, Stderr: os.Stderr, Resident: machine.Resident}
	os.Exit(c.Run(os.Args[1:]))
}

// Options adjust Solve. The zero value asks for the counts alone, on all cores.
type Options struct {
	// Threads is the most that work at once; 0 means one a core.
	Threads int
	// Digits is the number of significant digits that must be right. 0 means
	// exact numbers, or 15 digits where a weight is irrational.
	Digits int
	// Memory is the most bytes that the work may hold; 0 means most of what
	// the machine allows.
	Memory int64
	// Progress, unless nil, is told the fraction that is done, which rises to 1.
	// It is called by the goroutine that ranges over the results.
	Progress func(done float64)
	// Queries and Distribution ask for those parts of each Result.
	Queries, Distribution bool
	// Marginals asks for those, and for the expectations.
	Marginals bool
	// Sizes replaces those of some named domains.
	Sizes map[string]int
}

// A Result holds the answers at one domain size.
type Result = engine.Result

// Solve yields the results at the sizes from … to in rising order, and ends
// after an error. It prints nothing, does not panic, is safe from many
// goroutines, and stops with ctx's error soon after ctx ends.
func Solve(ctx context.Context, p *plan.Program, from, to int, o Options) iter.Seq2[Result, error] {
	request, err := solve.Complete(engine.Request{
		From: from, To: to, Queries: o.Queries, Distribution: o.Distribution, Marginals: o.Marginals,
		Digits: o.Digits, Memory: o.Memory, Threads: o.Threads,
	})
	if err == nil {
		p, err = p.WithSizes(o.Sizes)
	}
	if ctx == nil {
		err = errors.New("the context is nil")
	}
	if err != nil {
		return func(yield func(Result, error) bool) { yield(Result{}, err) }
	}
	return solve.Stream(ctx, solve.New(p, request), o.Progress)
}

// Choices says in words which methods would compute p at n, and what each would cost on one core.
func Choices(ctx context.Context, p *plan.Program, n int) ([]string, error) {
	request, err := solve.Complete(engine.Request{From: n, To: n, Queries: true, Distribution: true, Marginals: true, EstimateOnly: true})
	if err != nil {
		return nil, err
	}
	var notes []string
	for j, err := range solve.Jobs(ctx, solve.Basis{Program: p, Rules: &plan.Today}, request) {
		if err != nil {
			return nil, err
		}
		notes = append(notes, j.Notes...)
	}
	return notes, nil
}
