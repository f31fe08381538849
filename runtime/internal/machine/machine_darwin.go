package machine

import "syscall"

func init() { installed = physicalMemory }

func physicalMemory() int64 {
	// Sysctl returns the number's little-endian bytes, less a final zero.
	raw, err := syscall.Sysctl("hw.memsize")
	if err != nil {
		return 0
	}
	var bytes int64
	for i := range len(raw) {
		bytes |= int64(raw[i]) << (8 * i)
	}
	return bytes
}
