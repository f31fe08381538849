package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A lab drives c2gen and its programs through their command lines.
type lab struct {
	scratch  string
	out      string
	progress io.Writer
}

// executable ends in .exe because Windows needs that and no other system minds.
func (l lab) executable(name string) string {
	return filepath.Join(l.scratch, name+".exe")
}

func (l lab) buildCompiler(ctx context.Context) error {
	_, err := execute(ctx, "go", "build", "-C", checkout, "-o", l.executable("c2gen"), "./cmd/c2gen")
	return err
}

func (l lab) c2gen(ctx context.Context, p problem, args ...string) ([]byte, error) {
	file := filepath.Join(l.scratch, "sentence.c2")
	if err := os.WriteFile(file, []byte(p.source), 0o666); err != nil {
		return nil, err
	}
	output, err := execute(ctx, l.executable("c2gen"), slices.Concat(args, []string{file, "-D", "k=" + strconv.Itoa(p.k)})...)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.title, err)
	}
	return output, nil
}

// build makes p's program, in place of the previous one. With one folder for
// all of them, Go's cache holds the runtime.
func (l lab) build(ctx context.Context, p problem, flags ...string) error {
	folder := filepath.Join(l.scratch, "program")
	if _, err := l.c2gen(ctx, p, append([]string{"-o", folder}, flags...)...); err != nil {
		return err
	}
	_, err := execute(ctx, "go", "build", "-C", folder, "-trimpath", "-o", l.executable("program"), ".")
	return err
}

// count runs the program that was built last, and returns its JSON.
func (l lab) count(ctx context.Context, n int) ([]byte, error) {
	return execute(ctx, l.executable("program"), "-n", strconv.Itoa(n), "-format", "json")
}

func execute(ctx context.Context, program string, args ...string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w\n%s", filepath.Base(program), strings.Join(args, " "), err, bytes.TrimSpace(stderr.Bytes()))
	}
	return output, nil
}

func (l lab) writeTable(name string, rows [][]string) error {
	var text bytes.Buffer
	for _, row := range rows {
		text.WriteString(strings.Join(row, "\t") + "\n")
	}
	return l.write(name+".tsv", text.Bytes())
}

func (l lab) write(name string, contents []byte) error {
	if err := os.WriteFile(filepath.Join(l.out, name), contents, 0o666); err != nil {
		return err
	}
	l.report("wrote %s", name)
	return nil
}

// report drops a line that cannot be written: the results do not depend on it.
func (l lab) report(format string, args ...any) {
	_, _ = fmt.Fprintf(l.progress, format+"\n", args...)
}
