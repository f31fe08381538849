// Command bench measures c2gen's programs beside their baselines, in one run,
// and prints Markdown tables. Its arguments choose sections; none means all.
//
// The baselines are the paper's method and the last release. The planner's and the
// estimates' sections add the sentences of ../shared where that is present.
package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
)

type section struct {
	name string
	run  func(*bench)
}

var sections = []section{
	{"headline", (*bench).headline},
	{"release", (*bench).release},
	{"course", (*bench).course},
	{"networks", (*bench).networks},
	{"evidence", (*bench).evidence},
	{"graphs", (*bench).graphs},
	{"paths", (*bench).paths},
	{"loops", (*bench).loops},
	{"kernels", (*bench).kernels},
	{"ranges", (*bench).ranges},
	{"planner", (*bench).planner},
	{"estimates", (*bench).estimates},
	{"checkpoints", (*bench).checkpoints},
	{"shards", (*bench).shards},
}

// A failure ends the benchmark: a command failed, or two values differ.
type failure struct{ error }

func must(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(chosen []string) (err error) {
	for _, name := range chosen {
		if !slices.ContainsFunc(sections, func(s section) bool { return s.name == name }) {
			return fmt.Errorf("there is no section %q", name)
		}
	}
	dir, err := os.MkdirTemp("", "c2gen-bench")
	if err != nil {
		return err
	}
	defer func() {
		switch r := recover().(type) {
		case nil:
		case failure:
			err = r.error
		default:
			panic(r)
		}
		err = errors.Join(err, os.RemoveAll(dir))
	}()
	b := newBench(dir)
	for _, s := range sections {
		if len(chosen) == 0 || slices.Contains(chosen, s.name) {
			fmt.Printf("\n## %s\n\n", s.name)
			s.run(b)
		}
	}
	return nil
}

func heading(cells ...string) {
	row(cells...)
	row(slices.Repeat([]string{"---"}, len(cells))...)
}

func row(cells ...string) { fmt.Printf("| %s |\n", strings.Join(cells, " | ")) }

func duration(seconds float64) string {
	if seconds < 1 {
		return fmt.Sprintf("%.3g ms", 1000*seconds)
	}
	return fmt.Sprintf("%.3g s", seconds)
}

func ratio(x float64) string {
	if x >= 100 {
		return fmt.Sprintf("%.0fx", x)
	}
	return fmt.Sprintf("%.3gx", x)
}
