package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const (
	shared = "../shared"
	own    = "internal/dev/bench/sentences/"
)

// A bench builds programs in a scratch folder, and runs them.
type bench struct {
	dir, c2gen string
	programs   map[string]string
	limit      float64 // products a second on one core, once measured
}

func newBench(dir string) *bench {
	b := &bench{dir: dir, c2gen: filepath.Join(dir, "c2gen"), programs: map[string]string{}}
	command{"go", "build", "-o", b.c2gen, "./cmd/c2gen"}.once()
	return b
}

func generated(name string) string { return fmt.Sprintf("generated/%s/%[1]s.c2", name) }

func present(path string) bool {
	_, err := os.Stat(filepath.Join(shared, path))
	return err == nil
}

// program compiles a sentence, given as its file and flags, and returns the executable.
func (b *bench) program(sentence string) string {
	path, err := b.tryProgram(sentence)
	must(err)
	return path
}

func (b *bench) tryProgram(sentence string) (string, error) {
	if path, ok := b.programs[sentence]; ok {
		return path, nil
	}
	// One folder, so that Go's cache keeps the runtime from build to build.
	source, path := filepath.Join(b.dir, "program"), filepath.Join(b.dir, fmt.Sprint("program", len(b.programs)))
	if _, err := append(command{b.c2gen, "-o", source}, strings.Fields(sentence)...).try(context.Background()); err != nil {
		return "", err
	}
	command{"go", "build", "-C", source, "-o", path, "."}.once()
	b.programs[sentence] = path
	return path, nil
}

// A command is a program and its arguments, after any NAME=value settings.
type command []string

func (b *bench) at(sentence string, n any, flags ...string) command {
	return append(command{b.program(sentence), "-n", fmt.Sprint(n)}, flags...)
}

// A measurement is one whole process.
type measurement struct {
	wall, cpu      float64 // seconds
	peak           int64   // bytes
	output, stderr string
}

func (c command) try(ctx context.Context) (measurement, error) {
	env := os.Environ()
	for ; strings.Contains(c[0], "="); c = c[1:] {
		env = append(env, c[0])
	}
	cmd := exec.CommandContext(ctx, c[0], c[1:]...)
	var output, stderr bytes.Buffer
	cmd.Env, cmd.Stdout, cmd.Stderr = env, &output, &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return measurement{}, fmt.Errorf("%s: %w\n%s", strings.Join(c, " "), err, &stderr)
	}
	state := cmd.ProcessState
	return measurement{time.Since(start).Seconds(), (state.UserTime() + state.SystemTime()).Seconds(), peakMemory(state), output.String(), stderr.String()}, nil
}

func (c command) once() measurement {
	m, err := c.try(context.Background())
	must(err)
	return m
}

// inTurn returns the quickest run of each command, and checks that their values agree. They take
// turns, so that a drift in the machine's speed reaches all. After three rounds, none begins past ten seconds.
func inTurn(commands ...command) []measurement {
	return inTurnBy(func(output string) string { return output }, commands...)
}

// inTurnBy compares one part of the outputs.
func inTurnBy(part func(output string) string, commands ...command) []measurement {
	const leastRounds, mostRounds, enough = 3, 15, 10.0
	best, spent := make([]measurement, len(commands)), 0.0
	for round := 0; round < leastRounds || round < mostRounds && spent < enough; round++ {
		for i, c := range commands {
			m := c.once()
			spent, m.output = spent+m.wall, part(m.output)
			if round == 0 || m.wall < best[i].wall {
				best[i] = m
			}
			m.agree(strings.Join(c, " "), best[0])
		}
	}
	return best
}

func (c command) best() measurement { return inTurn(c)[0] }

func (m measurement) memory() string { return fmt.Sprintf("%d MB", (m.peak+500_000)/1_000_000) }

func (m measurement) agree(what string, other measurement) {
	if m.output != other.output {
		must(fmt.Errorf("%s: the values differ: %.40s… and %.40s…", what, m.output, other.output))
	}
}

// find returns the number that a pattern's group matches in a text.
func find(pattern, text string) float64 {
	match := regexp.MustCompile(pattern).FindStringSubmatch(text)
	if match == nil {
		must(fmt.Errorf("no %q in %q", pattern, text))
	}
	number, err := strconv.ParseFloat(match[1], 64)
	must(err)
	return number
}

// productRate returns the modular products a CPU second, as -v counts them.
func (m measurement) productRate() float64 { return find(`(\S+) modular products`, m.stderr) / m.cpu }

// share returns the product rate as a share of the limit.
func (b *bench) share(m measurement) string {
	return fmt.Sprintf("%.0f%%", 100*m.productRate()/b.productLimit())
}

// productLimit measures products in registers alone, on the runtime's best path.
func (b *bench) productLimit() float64 {
	if b.limit == 0 {
		b.limit = fastest("modular", "Limit")
		fmt.Printf("The limit is %.3g G products a second on one core.\n\n", b.limit/1e9)
	}
	return b.limit
}

// runUncached times c2gen run, compiling included, within limits of memory and time.
func (b *bench) runUncached(file string, n int, memory string, patience time.Duration) (measurement, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	return b.uncachedRun(file, "-n", fmt.Sprint(n), "-memory", memory).try(ctx)
}

// uncachedRun is c2gen run without its cache, so that no measurement profits from an earlier one.
func (b *bench) uncachedRun(args ...string) command {
	return append(command{"C2GEN_CACHE=" + os.DevNull, b.c2gen, "run"}, args...)
}
