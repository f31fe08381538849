package slurm

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// The array limit is low so that a few shards need several arrays.
const clusterConfig = `ClusterName=test
SlurmctldHost=HOST(ADDRESS)
SlurmctldPort=%d
SlurmdPort=%d
SlurmUser=USER
SlurmdUser=USER
AuthInfo=socket=DIR/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
StateSaveLocation=DIR
SlurmdSpoolDir=DIR
SlurmctldPidFile=DIR/slurmctld.pid
SlurmdPidFile=DIR/slurmd.pid
PlugStackConfig=DIR/plugstack.conf
MailProg=/bin/true
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
MaxArraySize=2
NodeName=node NodeHostname=HOST NodeAddr=ADDRESS CPUs=8
PartitionName=main Nodes=node Default=YES State=UP
`

// startCluster starts a one-node cluster on the loopback interface, for the
// length of the test, and points Slurm's commands at it.
func startCluster(t *testing.T) {
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin")
	for _, name := range []string{"munged", "slurmctld", "slurmd", "sbatch"} {
		if _, err := exec.LookPath(name); err != nil {
			t.Skipf("Slurm is not installed (no %s); .ci/install-slurm installs it", name)
		}
	}
	host, address := loopbackHost(t)
	account, err := user.Current()
	check(t, err)
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }

	ports := freePorts(t, address, 2)
	config := strings.NewReplacer("HOST", host, "ADDRESS", address, "USER", account.Username, "DIR", dir).
		Replace(fmt.Sprintf(clusterConfig, ports[0], ports[1]))
	check(t, os.WriteFile(in("slurm.conf"), []byte(config), 0o600))
	check(t, os.WriteFile(in("munge.key"), []byte(rand.Text()+rand.Text()), 0o600))
	t.Setenv("SLURM_CONF", in("slurm.conf"))

	// Without --force, munged wants a folder that every user can enter.
	startDaemon(t, "munged", "--foreground", "--force", "--socket="+in("munge.socket"), "--key-file="+in("munge.key"),
		"--pid-file="+in("munged.pid"), "--seed-file="+in("munged.seed"))
	await(t, "munged", func() bool { _, err := os.Stat(in("munge.socket")); return err == nil })
	startDaemon(t, "slurmctld", "-D", "-c")
	startDaemon(t, "slurmd", "-D", "-N", "node")
	await(t, "an idle node", func() bool {
		state, _ := exec.Command("sinfo", "--noheader", "--format=%t").Output()
		return string(state) == "idle\n"
	})
}

// loopbackHost returns the host's name and its address, where the daemons will listen.
func loopbackHost(t *testing.T) (host, address string) {
	host, err := os.Hostname()
	check(t, err)
	resolved, err := net.ResolveIPAddr("ip4", host)
	if err != nil || !resolved.IP.IsLoopback() {
		t.Skipf("the name %s does not resolve to a loopback address, so the test's Slurm would be open to the network", host)
	}
	host, _, _ = strings.Cut(host, ".")
	return host, resolved.String()
}

func freePorts(t *testing.T, address string, count int) (ports []int) {
	for range count {
		listener, err := net.Listen("tcp", address+":0")
		check(t, err)
		defer func() { check(t, listener.Close()) }()
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
	}
	return ports
}

func startDaemon(t *testing.T, name string, args ...string) {
	var log bytes.Buffer
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Stdout, cmd.Stderr = &log, &log
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} // should the test itself be killed
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 5 * time.Second
	check(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Wait() // it reports the signal
		if t.Failed() {
			t.Logf("%s:\n%s", name, &log)
		}
	})
}

func await(t *testing.T, what string, ready func() bool) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !ready(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
