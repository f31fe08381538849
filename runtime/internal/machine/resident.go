package machine

import (
	"fmt"
	"os"
)

// Resident returns the bytes that this process holds, or 0 where the system does not say.
func Resident() int64 {
	text, _ := os.ReadFile("/proc/self/statm")
	var size, pages int64
	_, _ = fmt.Sscan(string(text), &size, &pages)
	return pages * int64(os.Getpagesize())
}
