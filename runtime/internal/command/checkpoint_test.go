package command

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
)

// logging moves to a new folder, where the fake's units leave a log.
func logging(t *testing.T, units int, pause time.Duration) fake {
	t.Chdir(t.TempDir())
	return plain.with(func(f *fake) { f.Units, f.Pause, f.Log = units, pause, "log" })
}

func logged(event string) int {
	log, _ := os.ReadFile("log")
	return strings.Count(string(log), event)
}

// startWorking starts a process, and returns once it has begun a unit.
func startWorking(t *testing.T, cmd *exec.Cmd) {
	before, deadline := logged("run"), time.Now().Add(time.Minute)
	must(t, cmd.Start())
	for logged("run") == before {
		if time.Sleep(time.Millisecond); time.Now().After(deadline) {
			_ = cmd.Process.Kill()
			t.Fatalf("no unit began: %#v", wait(cmd))
		}
	}
}

// expectNothingLost fails if a unit ran again after a process had taken it in.
func expectNothingLost(t *testing.T) {
	log, err := os.ReadFile("log")
	must(t, err)
	finished := map[string]bool{}
	for line := range strings.Lines(string(log)) {
		event, unit, _ := strings.Cut(line, " ")
		if event == "run" && finished[unit] {
			t.Fatalf("lost unit %s", unit)
		}
		finished[unit] = finished[unit] || event == "add"
	}
}

func TestCheckpointKeepsSizesAndSentencesApart(t *testing.T) {
	f := logging(t, 10, 0)
	f.call("-n 2 -checkpoint d").expect(t, done, "110\n", "")
	f.call("-n 3 -checkpoint d -merge").expect(t, failed, "", "d lacks 10 units for n = 3, and no shard")
	f.call("-n 2..3 -checkpoint d").expect(t, done, "2 110\n3 165\n", "")
	f.call("-n 3 -checkpoint d").expect(t, done, "165\n", "")
	f.Program.Fingerprint = "5678"
	f.call("-n 2 -checkpoint d").expect(t, failed, "", "another sentence")
	f.call("-n 2 -checkpoint log").expect(t, failed, "", "checkpoint folder")
	if files, _ := os.ReadDir("d"); len(files) != 2 || logged("run") != 20 {
		t.Errorf("%d units ran, and the folder holds %v", logged("run"), files)
	}
}

func TestDamagedUnitIsRedoneWithOneWarning(t *testing.T) {
	f := logging(t, 1, 0)
	f.call("-n 7 -checkpoint d").expect(t, done, "7\n", "")
	files, _ := filepath.Glob("d/*")
	saved, err := os.ReadFile(files[0])
	must(t, err)
	// Only the last record is the unit. Those of the plan and the job can be made again.
	unit := bytes.LastIndex(saved, []byte("c2gunit"))
	for at := 0; at < len(saved); at++ {
		must(t, os.RemoveAll("d"))
		must(t, os.Mkdir("d", 0o777))
		saved[at] ^= 1
		must(t, os.WriteFile(files[0], saved, 0o666))
		saved[at] ^= 1
		if at < unit {
			f.call("-n 7 -checkpoint d -merge").expect(t, done, "7\n", "")
			continue
		}
		f.call("-n 7 -checkpoint d -merge").expect(t, failed, "", "lacks 1 unit")
		f.call("-n 7 -checkpoint d").expect(t, done, "7\n", "warning: "+files[0]+" is damaged")
		f.call("-n 7 -checkpoint d").expect(t, done, "7\n", "")
	}
}

func TestHundredKills(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for kills := 0; kills < 100 && !t.Failed(); {
		f := logging(t, 100, time.Millisecond)
		for {
			cmd := f.process(t, "-n 1 -j 2 -checkpoint d")
			// Some kills fall in the start-up, and most in the work.
			if random.IntN(4) == 0 || f.call("-n 1 -checkpoint d -missing -shards 1").stdout == "" {
				must(t, cmd.Start())
			} else {
				startWorking(t, cmd)
			}
			time.Sleep(time.Duration(random.Int64N(int64(6 * time.Millisecond))))
			_ = cmd.Process.Kill() // it may have ended
			o := wait(cmd)
			if o.stderr != "" || o.stdout != "" && o.stdout != "5050\n" {
				t.Fatalf("got %#v", o)
			}
			if o.stdout == "" {
				kills++
			}
			if o.stdout != "" || kills%20 == 0 {
				break
			}
		}
		f.call("-n 1 -checkpoint d").expect(t, done, "5050\n", "")
		expectNothingLost(t)
	}
}

func needUnix(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs signals and a POSIX shell")
	}
}

func TestSignalsStopTheRunAndKeepItsWork(t *testing.T) {
	needUnix(t)
	f := logging(t, 1000, 20*time.Millisecond)
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		cmd := f.process(t, "-n 1 -j 2 -checkpoint d")
		startWorking(t, cmd)
		time.Sleep(3 * f.Pause)
		must(t, cmd.Process.Signal(signal))
		wait(cmd).expect(t, failed, "", "interrupted; finished work is saved in d")
	}
	f.Pause = 0
	f.call("-n 1 -checkpoint d").expect(t, done, "500500\n", "")
	expectNothingLost(t)
}

func TestFailedWriteKeepsWhatWasSaved(t *testing.T) {
	needUnix(t)
	f := logging(t, 100, 0)
	// A cap on file sizes fails a write halfway, as a full disk does.
	cmd := f.process(t, "-n 1 -j 1 -checkpoint d", "sh", "-c", `ulimit -f 6; exec "$@"`, "sh")
	must(t, cmd.Start())
	wait(cmd).expect(t, failed, "", "cannot save to the checkpoint folder d: file too large; what was saved before is kept")
	if logged("add") == 0 {
		t.Error("nothing was saved before the failure")
	}
	f.call("-n 1 -checkpoint d").expect(t, done, "5050\n", "")
	expectNothingLost(t)
}

func TestMergeNamesTheMissingShards(t *testing.T) {
	f := logging(t, 2, 0) // fewer units a job than shards
	const common = "-n 1..4 -checkpoint d "
	f.call(common+"-missing -shards 6").expect(t, done, "0\n1\n2\n3\n4\n5\n", "")
	for _, shard := range []int{0, 4, 4} {
		f.call(fmt.Sprintf(common+"-shard %d/6", shard)).expect(t, done, "", "")
	}
	f.call(common+"-merge").expect(t, failed, "", "run these shards of 6 again, with the same -n and -digits: 1-3,5\n")
	f.call(common+"-missing -shards 6").expect(t, done, "1\n2\n3\n5\n", "")
	for _, shard := range []int{1, 2, 3, 5} {
		f.call(fmt.Sprintf(common+"-shard %d/6", shard)).expect(t, done, "", "")
	}
	f.call(common+"-missing -shards 6").expect(t, done, "", "")
	f.call(common+"-merge").expect(t, done, "1 3\n2 6\n3 9\n4 12\n", "")
	if logged("run") != 8 {
		t.Errorf("%d units ran", logged("run"))
	}
}

func TestShardsAtOnceAndAgainReachTheRetries(t *testing.T) {
	f := logging(t, 10, time.Millisecond)
	f.Retries = 2
	const common = "-n 1..3 -checkpoint d "
	for round := 0; ; round++ {
		late := strings.Fields(f.call(common + "-missing -shards 4").stdout)
		if len(late) == 0 {
			break
		}
		if round > f.Retries {
			t.Fatalf("shards %v are still missing", late)
		}
		f.call(common+"-merge -shards 4").expect(t, failed, "", "run these shards of 4 again")
		var running []*exec.Cmd
		for _, shard := range append(late, late[0]) { // one of them twice
			cmd := f.process(t, common+"-shard "+shard+"/4")
			must(t, cmd.Start())
			running = append(running, cmd)
		}
		for _, cmd := range running {
			wait(cmd).expect(t, done, "", "")
		}
	}
	f.call(common+"-merge").expect(t, done, "1 55\n2 110\n3 165\n", "")
}
