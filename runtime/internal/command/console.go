package command

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/c2gen/c2gen/runtime/internal/human"
	"github.com/c2gen/c2gen/runtime/internal/solve"
)

const (
	quietFor = time.Second // a shorter run shows no progress
	redraw   = 250 * time.Millisecond
)

// A console keeps results, messages and the progress line from running into
// each other. It is safe from many goroutines.
type console struct {
	name           string
	stdout, stderr io.Writer
	reword         *strings.Replacer // of messages, unless it is nil

	screen sync.Mutex
	width  int // of the progress line on show
	timer  *time.Timer
	closed bool

	gauge    sync.Mutex // apart from screen, so that a slow terminal holds up no work
	progress solve.Progress
	spent    time.Duration // when progress was reported
}

func newConsole(name string, stdout, stderr io.Writer) *console {
	return &console{name: name, stdout: stdout, stderr: stderr}
}

// print writes results.
func (c *console) print(text []byte) error {
	if len(text) == 0 {
		return nil
	}
	// Only a terminal can hold both streams; anything else may block for long.
	if isTerminal(c.stdout) {
		c.screen.Lock()
		defer c.screen.Unlock()
		c.show("")
	}
	_, err := c.stdout.Write(text)
	if err != nil {
		return fmt.Errorf("cannot write the results: %w", err)
	}
	return nil
}

// say writes a message.
func (c *console) say(format string, args ...any) {
	c.screen.Lock()
	defer c.screen.Unlock()
	c.show("")
	message := fmt.Sprintf(format, args...)
	if c.reword != nil {
		message = c.reword.Replace(message)
	}
	_, _ = fmt.Fprintf(c.stderr, "%s: %s\n", c.name, message)
}

// watch starts the progress line, and returns the hook that feeds it: nil
// unless standard error is a terminal.
func (c *console) watch() func(solve.Progress) {
	if !isTerminal(c.stderr) {
		return nil
	}
	start := time.Now()
	c.screen.Lock()
	defer c.screen.Unlock()
	c.timer = time.AfterFunc(quietFor, func() {
		c.gauge.Lock()
		line := progressLine(c.progress, c.spent, time.Since(start))
		c.gauge.Unlock()
		c.screen.Lock()
		defer c.screen.Unlock()
		if !c.closed {
			c.show(line)
			c.timer.Reset(redraw)
		}
	})
	return func(p solve.Progress) {
		c.gauge.Lock()
		defer c.gauge.Unlock()
		c.progress, c.spent = p, time.Since(start)
	}
}

// progressLine words p, which was reported after spent, at the time now.
func progressLine(p solve.Progress, spent, now time.Duration) string {
	elapsed := human.Duration(now.Seconds())
	if p == (solve.Progress{}) {
		return "planning, " + elapsed + " so far"
	}
	if p.Left <= 1e-9*(p.Computed+p.Restored) {
		return "finishing, " + elapsed + " so far"
	}
	// The estimates give way to this machine's pace once a unit is done.
	pace := 1 / float64(max(p.Threads, 1))
	if p.Computed > 0 {
		pace = spent.Seconds() / p.Computed
	}
	line := fmt.Sprintf("%d%% done in %s", int(100*p.Done()), elapsed)
	if left := p.Left*pace - (now - spent).Seconds(); left > 0 {
		line += ", about " + human.Duration(max(left, 1)) + " left"
	}
	return line
}

// show replaces the progress line. It pads with spaces, which every terminal knows.
func (c *console) show(line string) {
	if line == "" && c.width == 0 {
		return
	}
	text := "\r" + line + strings.Repeat(" ", max(c.width-len(line), 0))
	if line == "" {
		text += "\r"
	}
	_, _ = io.WriteString(c.stderr, text)
	c.width = len(line)
}

func (c *console) close() {
	c.screen.Lock()
	defer c.screen.Unlock()
	c.closed = true
	c.show("")
}

func isTerminal(stream io.Writer) bool {
	file, ok := stream.(interface{ Stat() (os.FileInfo, error) })
	if !ok {
		return false
	}
	info, err := file.Stat()
	if err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return false
	}
	null, err := os.Stat(os.DevNull)
	return err != nil || !os.SameFile(info, null)
}
