package doctest

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const anyLines = "..."

// A step is one command of a console block, and the output that the page shows.
type step struct {
	line    int
	command string
	want    []string
}

func stepsOf(b block) ([]step, error) {
	var steps []step
	for i, line := range lines(b.body) {
		if command, ok := strings.CutPrefix(line, "$ "); ok {
			steps = append(steps, step{line: b.line + i, command: command})
			continue
		}
		if len(steps) == 0 {
			return nil, errors.New(`a console block must start with "$ "`)
		}
		if last := &steps[len(steps)-1]; strings.HasSuffix(last.command, `\`) {
			last.command += "\n" + line
		} else {
			last.want = append(last.want, line)
		}
	}
	return steps, nil
}

func lines(text string) []string {
	if text == "" {
		return nil
	}
	return strings.Split(strings.TrimSuffix(text, "\n"), "\n")
}

func matches(got, want []string) bool {
	switch {
	case len(want) == 0:
		return len(got) == 0
	case want[0] == anyLines:
		return matches(got, want[1:]) || len(got) > 0 && matches(got[1:], want)
	}
	return len(got) > 0 && got[0] == want[0] && matches(got[1:], want[1:])
}

// A shell is one bash process, so that cd and variables last as they do for a reader.
type shell struct {
	commands io.Writer
	statuses *bufio.Reader
	capture  string // the folder of the last command's output
}

// shellLoop runs each NUL-terminated command, and answers with its status.
const shellLoop = `while IFS= read -r -d '' doctest_command; do
	eval "$doctest_command" </dev/null >"$DOCTEST_CAPTURE/stdout" 2>"$DOCTEST_CAPTURE/stderr"
	echo $?
done`

func startShell(t *testing.T, dir string, env []string) *shell {
	capture := t.TempDir()
	bash := exec.Command("bash", "-c", shellLoop)
	bash.Dir = dir
	bash.Env = slices.Concat(bash.Environ(), env, []string{"DOCTEST_CAPTURE=" + capture})
	stdin, err := bash.StdinPipe()
	must(t, err)
	stdout, err := bash.StdoutPipe()
	must(t, err)
	must(t, bash.Start())
	t.Cleanup(func() { must(t, errors.Join(stdin.Close(), bash.Wait())) })
	return &shell{stdin, bufio.NewReader(stdout), capture}
}

func (sh *shell) run(command string) (output string, status int, err error) {
	if _, err := io.WriteString(sh.commands, command+"\x00"); err != nil {
		return "", 0, err
	}
	if _, err := fmt.Fscanln(sh.statuses, &status); err != nil {
		return "", 0, fmt.Errorf("the shell has ended: %w", err)
	}
	for _, stream := range []string{"stdout", "stderr"} {
		data, err := os.ReadFile(filepath.Join(sh.capture, stream))
		if err != nil {
			return "", 0, err
		}
		output += string(data)
	}
	return output, status, nil
}

func (sh *shell) check(s step) error {
	output, status, err := sh.run(s.command)
	shown := slices.ContainsFunc(s.want, func(line string) bool { return line != anyLines })
	switch {
	case err != nil:
		return err
	case !matches(lines(output), s.want):
		return fmt.Errorf("$ %s\nprints:\n%sbut the page shows:\n%s", s.command, output, strings.Join(s.want, "\n"))
	case status != 0 && !shown:
		return fmt.Errorf("$ %s\nfails with status %d, which the page does not show:\n%s", s.command, status, output)
	}
	return nil
}
