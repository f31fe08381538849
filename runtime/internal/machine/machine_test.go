package machine

import (
	"os"
	"runtime"
	"testing"
	"testing/fstest"
)

type files map[string]string

func (f files) root(t *testing.T) string {
	root, tree := t.TempDir(), fstest.MapFS{}
	for path, text := range f {
		tree[path] = &fstest.MapFile{Data: []byte(text + "\n")}
	}
	if err := os.CopyFS(root, tree); err != nil {
		t.Fatal(err)
	}
	return root
}

func TestCgroups(t *testing.T) {
	for name, c := range map[string]struct {
		files        files
		memory, cpus int64
	}{
		"none": {nil, unlimited, unlimited},
		"version 2, set on a parent": {files{
			"proc/self/cgroup":                  "0::/job/step",
			"sys/fs/cgroup/job/step/memory.max": "max",
			"sys/fs/cgroup/job/step/cpu.max":    "max 100000",
			"sys/fs/cgroup/job/memory.max":      "5000",
			"sys/fs/cgroup/job/cpu.max":         "250000 100000",
			"sys/fs/cgroup/memory.max":          "9000",
			"sys/fs/cgroup/cpu.max":             "400000 100000",
		}, 5000, 3},
		"memory.high on a parent, and part of a CPU": {files{
			"proc/self/cgroup":                   "0::/job/step",
			"sys/fs/cgroup/job/step/memory.max":  "5000",
			"sys/fs/cgroup/job/step/memory.high": "max",
			"sys/fs/cgroup/job/step/cpu.max":     "1000 100000",
			"sys/fs/cgroup/job/memory.high":      "4000",
		}, 4000, 1},
		"version 1, in a container": {files{
			"proc/self/cgroup":                           "6:cpuset:/set\n5:cpu,cpuacct:/other\n4:blkio,memory:/docker/abc",
			"sys/fs/cgroup/other/memory.max":             "1",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "7000",
			"sys/fs/cgroup/cpu/other/cpu.cfs_quota_us":   "-1",
			"sys/fs/cgroup/cpu/other/cpu.cfs_period_us":  "100000",
			"sys/fs/cgroup/cpu/cpu.cfs_quota_us":         "100000",
			"sys/fs/cgroup/cpu/cpu.cfs_period_us":        "50000",
		}, 7000, 2},
	} {
		root := c.files.root(t)
		if memory, cpus := cgroupMemory(root), cgroupCPUs(root); memory != c.memory || cpus != c.cpus {
			t.Errorf("%s: got %d bytes and %d CPUs, want %d and %d", name, memory, cpus, c.memory, c.cpus)
		}
	}
}

func TestHeadroom(t *testing.T) {
	for limits, want := range map[string]int64{
		"Max data size  unlimited  unlimited  bytes\nMax address space  2147483648  unlimited  bytes": 1 << 30,
		"Max data size  536870912  unlimited  bytes\nMax address space  unlimited  unlimited  bytes":  511 << 20,
		"Max address space  1000  1000  bytes":                                                        32 << 20,
	} {
		root := files{"proc/self/limits": limits, "proc/self/status": "Name:\tx\nVmSize:\t 1048576 kB\nVmData:\t 1024 kB"}.root(t)
		if got := headroom(root); got != want {
			t.Errorf("%q: got %d, want %d", limits, got, want)
		}
	}
}

func TestThreads(t *testing.T) {
	for name, c := range map[string]struct {
		procs  int
		quota  int64
		chosen bool
		want   int
	}{
		"no quota":                {64, unlimited, false, 64},
		"a quota":                 {64, 4, false, 4},
		"a quota that Go heeds":   {2, 1, false, 1},
		"a quota above the CPUs":  {64, 100, false, 64},
		"the variable GOMAXPROCS": {64, 4, true, 64},
		"a call of GOMAXPROCS":    {8, 4, false, 8},
	} {
		if got := threads(c.procs, 64, c.quota, c.chosen); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestThisMachine(t *testing.T) {
	if Threads() < 1 || Memory() < 1<<20 || runtime.GOOS == "linux" && installed() == 0 {
		t.Errorf("got %d threads, and %d of %d bytes", Threads(), Memory(), installed())
	}
}
