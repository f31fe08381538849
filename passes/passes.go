// Package passes compiles a theory into a plan, through one table of passes.
package passes

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/internal/plan/format1"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes/internal/evidence"
	"github.com/c2gen/c2gen/passes/internal/logic"
	"github.com/c2gen/c2gen/passes/internal/lower"
)

// Options choose how a theory is compiled. No choice changes a result.
type Options struct {
	Encoding string   // auto (or empty), classic, canonical or direct
	Kernel   string   // auto (or empty), cells, residual or moments
	Without  []string // the optimisations to switch off
}

// A pass changes a compilation, and can describe what it made.
type pass struct {
	name string
	run  func(*compilation) error
	show func(*compilation, *strings.Builder)
}

var pipeline = []pass{
	{"translate", (*compilation).translate, (*compilation).showProblem},
	{"split", (*compilation).split, (*compilation).showTerms},
	{"normalise", (*compilation).normalise, (*compilation).showNormal},
	{"encode", (*compilation).encode, (*compilation).showEncoded},
	{"tabulate", (*compilation).tabulate, (*compilation).showTables},
	{"reduce", (*compilation).reduce, (*compilation).showSums},
	{"plan", (*compilation).plan, (*compilation).showMethods},
	{"assemble", (*compilation).assemble, nil},
}

// A compilation is what the passes have made of a theory so far.
type compilation struct {
	theory  *ir.Theory
	options Options
	rules   *plan.Rules
	b       *logic.Builder

	base    *evidence.Base // nil where facts stay sentences
	problem *lower.Problem
	algebra *table.Algebra
	goals   []*goal // the value, each query, each share, and any that have rows
	pieces  []*piece
	sums    []*sum
	program *plan.Program
}

// Compile returns the plan of a theory. Its errors about the theory are of type *ir.Error.
func Compile(t *ir.Theory, o Options) (*ir.Plan, error) {
	c, err := run(t, o, &plan.Today, pipeline, nil)
	if err != nil {
		return nil, err
	}
	compiled := &ir.Plan{Theory: t, Program: c.program, Tables: new([]ir.Table)}
	for _, s := range c.sums {
		var shown ir.Table
		if s.automaton == nil {
			shown = ir.Table(s.reduced[len(s.reduced)-1].Seal())
		}
		*compiled.Tables = append(*compiled.Tables, shown)
	}
	c.program.Format1 = func() (*plan.Program, error) {
		c, err := run(t, o, &format1.Rules, pipeline, nil)
		if err != nil {
			return nil, err
		}
		return c.program, nil
	}
	return compiled, nil
}

// run applies some passes, and calls after, if it is set, following each.
func run(t *ir.Theory, o Options, rules *plan.Rules, passes []pass, after func(*compilation, pass)) (*compilation, error) {
	err := o.complete()
	if err != nil {
		return nil, err
	}
	c := &compilation{theory: t, options: o, rules: rules, b: logic.NewBuilder()}
	for _, p := range passes {
		err := limit.Catch(func() error {
			err := p.run(c)
			if err == nil && after != nil {
				after(c, p)
			}
			return err
		})
		if err != nil {
			// A pass keeps the builder at the place that it is working on.
			if placed := (*ir.Error)(nil); !errors.As(err, &placed) {
				err = t.Source.Errorf(c.b.Pos, "%w", err)
			}
			return nil, err
		}
	}
	return c, nil
}

func (o *Options) complete() error {
	choose := func(what string, choice *string, choices ...string) error {
		if *choice == "" {
			*choice = choices[0]
		}
		if !slices.Contains(choices, *choice) {
			return fmt.Errorf("there is no %s %q: choose from %s", what, *choice, strings.Join(choices, ", "))
		}
		return nil
	}
	errs := []error{
		choose("encoding", &o.Encoding, "auto", "classic", "canonical", "direct"),
		choose("kernel", &o.Kernel, "auto", "cells", "residual", "moments"),
	}
	for _, name := range o.Without {
		errs = append(errs, choose("optimisation", &name, plan.Today.Optimisations...))
	}
	return errors.Join(errs...)
}

func (c *compilation) uses(optimisation string) bool {
	return slices.Contains(c.rules.Optimisations, optimisation) && !slices.Contains(c.options.Without, optimisation)
}
