// Package check compares what a generated program prints with the count by
// grounding.
package check

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/internal/ground"
	"github.com/c2gen/c2gen/ir"
)

// Sizes is a range of domain sizes, both ends included. It is a flag's value.
type Sizes struct{ From, To int }

// Set reads "N" or "A..B".
func (s *Sizes) Set(text string) error {
	first, last, isRange := strings.Cut(text, "..")
	if !isRange {
		last = first
	}
	from, fromErr := strconv.Atoi(first)
	to, toErr := strconv.Atoi(last)
	if fromErr != nil || toErr != nil || from < 0 || to < from {
		return errors.New("want a size of 0 or more, as in 4, or a rising range, as in 0..4")
	}
	*s = Sizes{from, to}
	return nil
}

func (s Sizes) String() string { return fmt.Sprintf("%d..%d", s.From, s.To) }

// Type names the value in a command's help.
func (Sizes) Type() string { return "N|A..B" }

// Run checks the program built from t at each size, and prints a line for each
// to w. Any disagreement is also an error. The program is given the sizes of domains that t has already.
func Run(ctx context.Context, w io.Writer, t *ir.Theory, program string, sizes Sizes, resized ...string) error {
	least, usesN := facts.LeastN(t), usesN(t)
	if !usesN {
		sizes = Sizes{}
	}
	if sizes.To < least {
		return t.Source.Errorf(ir.Pos{}, "nothing to check: its constants need n of at least %d", least)
	}
	c := &checker{theory: t, program: program, out: w, usesN: usesN, resized: resized}
	c.approximate = slices.ContainsFunc(t.Softs, func(s ir.Soft) bool { return s.Exponential })
	if sizes.From < least {
		c.printf("n<%d skipped: too few elements for the constants", least)
		sizes.From = least
	}
	var wanted []*ground.Result
	for n := sizes.From; n <= sizes.To; n++ {
		label := "the domains' own sizes"
		if usesN {
			label = fmt.Sprintf("n=%d", n)
		}
		_, err := ground.Sizes(t, n)
		if err != nil && sizes.From < sizes.To {
			c.printf("%s skipped: %v", label, err)
			continue
		}
		want, err := ground.Count(ctx, t, n)
		if err != nil {
			return t.Source.Errorf(ir.Pos{}, "cannot check %s: %v", label, err)
		}
		wanted = append(wanted, want)
		rows, err := c.execute(ctx, Sizes{n, n})
		if err != nil {
			return err
		}
		if c.agrees(label, rows[0], want) {
			c.printf("%s ok %s", label, rows[0].summary())
		}
	}
	// A range shares work between its sizes, so it is a computation of its own.
	if len(wanted) == 0 {
		return t.Source.Errorf(ir.Pos{}, "nothing to check: its domains cannot have their sizes at n=%v", sizes)
	}
	if len(wanted) > max(sizes.To-sizes.From, 1) {
		rows, err := c.execute(ctx, sizes)
		if err != nil {
			return err
		}
		for i, row := range rows {
			c.agrees(fmt.Sprintf("n=%d in the range %v", row.N, sizes), row, wanted[i])
		}
	}
	if c.failed {
		return t.Source.Errorf(ir.Pos{}, "the generated program and grounding disagree; this is a fault in c2gen, please report it")
	}
	return c.writeErr
}

// usesN reports whether a size or a comparison of a theory has n in it.
func usesN(t *ir.Theory) bool {
	return t.Domains == nil || t.ComparesN || slices.ContainsFunc(t.Domains, func(d ir.Domain) bool { return d.Slope.Sign() != 0 })
}

type checker struct {
	theory      *ir.Theory
	program     string
	usesN       bool
	resized     []string
	approximate bool // whether the program prints decimals
	out         io.Writer
	writeErr    error
	failed      bool
}

func (c *checker) printf(format string, args ...any) {
	if c.writeErr == nil {
		_, c.writeErr = fmt.Fprintf(c.out, format+"\n", args...)
	}
}

func (c *checker) agrees(label string, got row, want *ground.Result) bool {
	differences := c.differences(got, want)
	for _, difference := range differences {
		c.failed = true
		c.printf("%s MISMATCH in %s", label, difference)
	}
	return len(differences) == 0
}

// execute returns the program's output, which has one row for each size.
func (c *checker) execute(ctx context.Context, sizes Sizes) ([]row, error) {
	cmd := exec.CommandContext(ctx, c.program, "-format", "json")
	if c.usesN {
		cmd.Args = append(cmd.Args, "-n", sizes.String())
	}
	for _, size := range c.resized {
		cmd.Args = append(cmd.Args, "-size", size)
	}
	if c.approximate {
		cmd.Args = append(cmd.Args, "-digits", strconv.Itoa(digits))
	}
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	output, runErr := cmd.Output()
	var rows []row
	if !c.usesN && bytes.Contains(stderr.Bytes(), []byte("the value is 0")) { // which is an error outside a range
		return []row{{Count: "0"}}, nil
	}
	for line := range bytes.Lines(output) {
		var r row
		err := json.Unmarshal(line, &r)
		if err != nil || r.N != sizes.From+len(rows) {
			return nil, fmt.Errorf("the generated program printed an unexpected line at n=%v: %.200s", sizes, line)
		}
		rows = append(rows, r)
	}
	if runErr != nil {
		return nil, fmt.Errorf("the generated program failed at n=%v (%w): %s", sizes, runErr, bytes.TrimSpace(stderr.Bytes()))
	}
	if len(rows) != sizes.To-sizes.From+1 {
		return nil, fmt.Errorf("the generated program printed %d rows for n=%v", len(rows), sizes)
	}
	return rows, nil
}
