//go:build unix

package buildcache

import (
	"fmt"
	"os"
	"syscall"
)

const exeSuffix = ""

// Exec becomes the program at path, which so gets this process's signals and
// sets its exit status. It returns only if the program cannot be started.
func Exec(path string, args []string) error {
	err := syscall.Exec(path, append([]string{path}, args...), os.Environ())
	return fmt.Errorf("cannot start %s: %w (delete it, or set %s to a folder where programs may run)", path, err, dirVariable)
}
