package machine

import (
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

func allowedMemory() int64 {
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) != nil {
		return 0
	}
	installed := int64(info.Totalram) * int64(info.Unit)
	return min(installed, cgroupLimit("/"), headroom(syscall.RLIMIT_AS, 0), headroom(syscall.RLIMIT_DATA, 5))
}

// cgroupLimit returns the lowest limit of the process's cgroup and of those
// above it, under either version of cgroups, in the file system at root.
func cgroupLimit(root string) int64 {
	limit := int64(math.MaxInt64)
	for line := range strings.Lines(read(path.Join(root, "proc/self/cgroup"))) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		mount, file := "sys/fs/cgroup", "memory.max"
		if slices.Contains(strings.Split(controllers, ","), "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if controllers != "" {
			continue
		}
		for group = path.Join("/", group); ; group = path.Dir(group) {
			if bytes, err := strconv.ParseInt(read(path.Join(root, mount, group, file)), 10, 64); err == nil {
				limit = min(limit, bytes)
			}
			if group == "/" {
				break
			}
		}
	}
	return limit
}

// headroom returns what is left under a resource limit. The Go runtime has
// reserved much of it already; that is the given field of statm, in pages.
func headroom(resource, field int) int64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil || limit.Cur > math.MaxInt64 {
		return math.MaxInt64
	}
	var pages int64
	if fields := strings.Fields(read("/proc/self/statm")); field < len(fields) {
		pages, _ = strconv.ParseInt(fields[field], 10, 64)
	}
	const heapAtStart = 32 << 20 // reserved already, and free to use
	return max(int64(limit.Cur)-pages*int64(os.Getpagesize()), heapAtStart)
}

// read returns the trimmed text of a file, or nothing if it cannot be read.
func read(name string) string {
	text, _ := os.ReadFile(name)
	return strings.TrimSpace(string(text))
}
