// Package command is the command line of a generated program.
package command

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/bigmath"
	"github.com/c2gen/c2gen/runtime/internal/checkpoint"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/human"
	"github.com/c2gen/c2gen/runtime/internal/modular"
	"github.com/c2gen/c2gen/runtime/internal/plot"
	"github.com/c2gen/c2gen/runtime/internal/solve"
)

// Exit statuses.
const (
	done = iota
	failed
	wrongCall
)

// A Command is a program with what it runs on.
type Command struct {
	Program        *plan.Program
	Source         solve.Source
	Stdout, Stderr io.Writer
	Resident       func() int64 // the bytes that the process holds; 0 if unknown
}

// Run does what the arguments ask, and returns the exit status. The process
// should exit then, since an interrupted computation may still be under way.
func (c Command) Run(args []string) int {
	screen := newConsole(c.Program.Name, c.Stdout, c.Stderr)
	defer screen.close()
	asked, err := parse(c.Program, args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		err = screen.print([]byte(help(c.Program)))
	case err != nil:
		screen.say("%v\nRun with -h for the flags.", err)
		return wrongCall
	default:
		if asked.given["n"] && !asked.program.UsesN() {
			screen.say("warning: -n has no effect, since no size and no comparison uses n; -size NAME=K sets the size of a domain")
		}
		if !asked.program.UsesN() {
			screen.reword = withoutN
		}
		s := session{call: asked, screen: screen, run: solve.New(asked.program, asked.request)}
		s.run.Source = c.Source
		err = s.withinMemory(c.Resident)
	}
	if err != nil {
		screen.say("%v", err)
		return failed
	}
	return done
}

// withoutN rewords the messages of a run that has no n, and is planned as n = 0.
var withoutN = strings.NewReplacer("at n = 0 ", "", "n = 0", "the run", "a smaller n", "smaller domains")

// A session carries out one call.
type session struct {
	*call
	screen *console
	run    solve.Run
	folder *checkpoint.Folder // nil without -checkpoint
	chart  *chart             // nil without -plot
}

// interruptibly runs the session. Signals are caught only where there is a
// checkpoint to speak of; otherwise they end the process as usual.
func (s *session) interruptibly() error {
	ctx := context.Background()
	if s.checkpoint != "" {
		var stop func()
		ctx, stop = signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
		defer stop()
	}
	err := solve.Await(ctx, 500*time.Millisecond, func() error { return s.execute(ctx) })
	if err != nil && ctx.Err() != nil {
		return fmt.Errorf("interrupted; finished work is saved in %s, and the same command goes on from it", s.checkpoint)
	}
	return err
}

func (s *session) execute(ctx context.Context) (err error) {
	for _, path := range modular.Dropped(s.request.Path) {
		s.screen.say("warning: the %v arithmetic path failed its self-test on this processor, so the slower path %v is used; please report this", path, s.request.Path)
	}
	if s.verbose {
		s.screen.say("arithmetic path %v, %s, memory limit %s",
			s.request.Path, human.Count(s.request.Threads, "thread"), human.Bytes(s.request.Memory))
		s.run.Starting, s.run.Computed = s.describe, s.reportProducts
	}
	if s.estimate {
		return s.printEstimate(ctx)
	}
	if s.plot != "" {
		err := plot.CheckPath(s.plot)
		if err != nil {
			return err
		}
		s.chart = &chart{program: s.program, isRange: s.isRange, from: s.request.From}
	}
	if s.checkpoint != "" {
		s.folder, err = checkpoint.Open(ctx, s.checkpoint, s.program, s.request)
		if err != nil {
			return err
		}
		s.run.Basis = s.folder.Basis
		defer func() { err = cmp.Or(err, s.folder.Close()) }()
		s.run.Damaged = func(file string) {
			s.screen.say("warning: %s is damaged; the units lost from it must be redone", file)
		}
	}
	switch {
	case s.missing:
		err = s.printMissing(ctx)
	case s.merge:
		err = s.printMerged(ctx)
	default:
		err = s.compute(ctx)
	}
	if err != nil || s.chart == nil {
		return err
	}
	return plot.Write(s.plot, s.chart.draw())
}

func (s *session) compute(ctx context.Context) error {
	if s.folder != nil {
		err := s.folder.Begin(s.shard, s.shards)
		if err != nil {
			return err
		}
	}
	s.run.Advanced = s.screen.watch()
	if s.shards > 0 {
		return s.run.Shard(ctx, s.shard, s.shards)
	}
	return s.run.Results(ctx, s.emit)
}

func (s *session) describe(j *solve.Job, units int, crew solve.Crew) {
	s.screen.say("%s: %d of %s to do, on %s, in about %s", human.Sizes(j.From, j.To),
		units, human.Count(j.Units(), "unit"), human.Count(crew.Threads, "thread"), human.Bytes(crew.Peak))
	for _, note := range j.Notes {
		s.screen.say("  %s", note)
	}
}

func (s *session) reportProducts(j *solve.Job) {
	if j.Products != nil && !j.MayRetry {
		s.screen.say("  %.3g modular products done", float64(j.Products()))
	}
	if j.Tally != nil && j.Tally().Summed > 0 {
		s.screen.say("  %d terms summed; those skipped weigh about %.1g of the whole, or less", j.Tally().Summed, j.Tally().Skipped)
	}
}

// emit prints the results of one job, a few megabytes at a time.
func (s *session) emit(results []engine.Result) error {
	const mostWords, pieces = 1 << 17, 16
	var texts [pieces][]byte
	for len(results) > 0 {
		count, words := 0, 0
		for ; count < len(results) && words < mostWords; count++ {
			result := results[count]
			if (style{program: s.program}).lacksProbabilities(result) && !s.isRange {
				return s.zeroValue(result.N)
			}
			if s.chart != nil {
				s.chart.add(result)
			}
			words += printWords(result.Count) / 4 * (1 + len(result.Distribution))
		}
		used := min(pieces, 1+words/1024, count)
		err := bigmath.Do(context.Background(), s.request.Threads, func(c bigmath.Calc) {
			c.Each(0, used, 4*words/used, func(i int) { texts[i] = s.format(c, texts[i][:0], results[count*i/used:count*(i+1)/used]) })
		})
		for i := 0; i < used && err == nil; i++ {
			err = s.screen.print(texts[i])
		}
		if err != nil {
			return err
		}
		results = results[count:]
	}
	return nil
}

func (s *session) zeroValue(n int) error {
	if s.program.UsesN() && !s.request.Marginals {
		return fmt.Errorf("at n = %d the value is 0, so no probability is defined; "+
			"try another n, look for sentences that contradict each other, or remove the query and distribution lines to print the 0", n)
	}
	return errors.New("the value is 0, so no probability is defined; look for rules and facts that contradict each other, or ask for the value alone to print the 0")
}

func (s *session) format(c bigmath.Calc, text []byte, results []engine.Result) []byte {
	style := style{program: s.program, digits: s.request.Digits, isRange: s.isRange, calc: c}
	for _, result := range results {
		if s.json {
			text = style.appendJSON(text, result)
		} else {
			text = style.appendText(text, result)
		}
	}
	return text
}
