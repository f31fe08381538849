package buildcache

import (
	"fmt"
	"os"
	"os/exec"
	"os/signal"
)

const exeSuffix = ".exe"

// Exec runs the program at path and exits with its status. It returns only if
// the program cannot be started.
func Exec(path string, args []string) error {
	// The console sends Ctrl-C to the program too, which must get to save its work.
	signal.Notify(make(chan os.Signal, 1), os.Interrupt)
	cmd := exec.Command(path, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	err := cmd.Run()
	if cmd.ProcessState != nil {
		os.Exit(cmd.ProcessState.ExitCode())
	}
	return fmt.Errorf("cannot start %s: %w", path, err)
}
