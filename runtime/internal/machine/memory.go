// Package machine finds out how much memory a process may take.
package machine

// assumed is the memory of a machine that does not tell its own.
const assumed = 8 << 30

// Memory returns the default limit in bytes: four fifths of what the machine,
// the process's cgroup and its resource limits allow.
func Memory() int64 {
	allowed := allowedMemory()
	if allowed <= 0 {
		allowed = assumed
	}
	return allowed / 5 * 4
}
