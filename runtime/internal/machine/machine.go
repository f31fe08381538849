// Package machine finds out how much memory and how many threads a process may
// take. Linux tells both through files, which other systems simply lack.
package machine

import (
	"cmp"
	"errors"
	"math"
	"os"
	"path"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

const (
	assumed   = 8 << 30 // the memory of a machine that does not tell its own
	unlimited = math.MaxInt64
)

// installed returns the machine's memory, or 0. A system without /proc replaces it.
var installed = func() int64 { return number(after(read("/proc/meminfo"), "MemTotal:"), 0, 0) << 10 }

// Memory returns the default limit in bytes: four fifths of what the machine,
// the process's cgroup, its resource limits and its address space allow.
func Memory() int64 {
	return min(cmp.Or(installed(), assumed), cgroupMemory("/"), headroom("/"), math.MaxInt) / 5 * 4
}

// Threads returns the default number of threads: one for each CPU, within the
// cgroup's quota, unless GOMAXPROCS was chosen. Go itself heeds the quota only
// where the main module asks for Go 1.25.
func Threads() int {
	chosen := number(os.Getenv("GOMAXPROCS"), 0, 0) > 0
	return threads(runtime.GOMAXPROCS(0), runtime.NumCPU(), cgroupCPUs("/"), chosen)
}

func threads(procs, cpus int, quota int64, chosen bool) int {
	// Anything but Go's two defaults comes from a call of runtime.GOMAXPROCS.
	if chosen || procs != cpus && int64(procs) != max(quota, 2) {
		return procs
	}
	return int(min(int64(procs), quota))
}

// cgroupMemory counts memory.high too, past which a process is all but stopped.
func cgroupMemory(root string) int64 {
	limit := int64(unlimited)
	for _, dir := range cgroups(root, "memory") {
		for _, file := range []string{"memory.max", "memory.high", "memory.limit_in_bytes"} {
			limit = min(limit, number(read(dir, file), 0, unlimited))
		}
	}
	return limit
}

// cgroupCPUs returns the lowest quota, rounded up to whole CPUs.
func cgroupCPUs(root string) int64 {
	limit := int64(unlimited)
	for _, dir := range cgroups(root, "cpu") {
		text := cmp.Or(read(dir, "cpu.max"), read(dir, "cpu.cfs_quota_us")+read(dir, "cpu.cfs_period_us"))
		quota, period := number(text, 0, 0), number(text, 1, 0)
		if quota > 0 && period > 0 {
			limit = min(limit, (quota-1)/period+1)
		}
	}
	return limit
}

// cgroups returns the folders of the process's cgroup and of those above it,
// under either version of cgroups, in the file system at root.
func cgroups(root, controller string) (dirs []string) {
	for line := range strings.Lines(read(root, "proc/self/cgroup")) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		mount := path.Join(root, "sys/fs/cgroup")
		if slices.Contains(strings.Split(controllers, ","), controller) {
			mount = path.Join(mount, controller)
		} else if controllers != "" {
			continue
		}
		for group = path.Join("/", group); group != "/"; group = path.Dir(group) {
			dirs = append(dirs, path.Join(mount, group))
		}
		dirs = append(dirs, mount)
	}
	return dirs
}

// headroom returns what is left under the resource limits, of which the Go
// runtime has reserved much already.
func headroom(root string) int64 {
	const heapAtStart = 32 << 20 // reserved already, and free to use
	limits, status := read(root, "proc/self/limits"), read(root, "proc/self/status")
	left := func(limit, used string) int64 {
		return number(after(limits, limit), 0, unlimited) - number(after(status, used), 0, 0)<<10
	}
	return max(min(left("Max address space", "\nVmSize:"), left("Max data size", "\nVmData:")), heapAtStart)
}

// read returns the text of a file, or nothing if it cannot be read. Package os
// would set each file up for polling, which a run of three milliseconds feels.
func read(name ...string) string {
	file, err := syscall.Open(path.Join(name...), syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
	if err != nil {
		return ""
	}
	defer func() { _ = syscall.Close(file) }()
	var text []byte
	var buffer [2048]byte
	for {
		length, err := syscall.Read(file, buffer[:])
		if length > 0 {
			text = append(text, buffer[:length]...)
		} else if !errors.Is(err, syscall.EINTR) {
			return string(text)
		}
	}
}

func after(text, label string) string {
	_, rest, _ := strings.Cut(text, label)
	return rest
}

// number returns word i of text, if that is a number.
func number(text string, i int, otherwise int64) int64 {
	words := strings.Fields(text)
	if i >= len(words) {
		return otherwise
	}
	value, err := strconv.ParseInt(words[i], 10, 64)
	if err != nil {
		return otherwise
	}
	return value
}

// Resident returns the bytes that this process holds, or 0 where the system does not say.
func Resident() int64 {
	return number(read("/proc/self/statm"), 1, 0) * int64(os.Getpagesize())
}
