//go:build integration && linux

package main

import (
	"context"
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

// A requeued task waits for its old credential to expire, by default for two minutes.
const slurmConf = `ClusterName=test
SlurmctldHost=HOST(ADDRESS)
SlurmctldPort=PORT0
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthType=auth/munge
AuthInfo=socket=DIR/munge.socket,cred_expire=5
SlurmUser=USER
SlurmdUser=USER
StateSaveLocation=DIR/state
SlurmdSpoolDir=DIR/spool-%n
SlurmctldPidFile=DIR/slurmctld.pid
SlurmdPidFile=DIR/slurmd-%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
MpiDefault=none
MailProg=/bin/true
KillWait=5
NodeName=n1 NodeHostname=HOST NodeAddr=ADDRESS Port=PORT1 CPUs=1
NodeName=n2 NodeHostname=HOST NodeAddr=ADDRESS Port=PORT2 CPUs=1
PartitionName=risk Nodes=n1,n2 State=UP
`

// startSlurm runs a cluster of two one-core nodes on loopback until the test ends.
// Its one partition, risk, is not the default, so a job runs only if it is given that option.
func startSlurm(t *testing.T) {
	// munged wants a path to its socket that everyone may enter, which t.TempDir is not.
	dir, err := os.MkdirTemp("", "slurm-") //nolint:usetesting // see above
	succeed(t, err)
	t.Cleanup(func() { succeed(t, os.RemoveAll(dir)) })
	succeed(t, os.Chmod(dir, 0o755))
	in := func(name string) string { return filepath.Join(dir, name) }

	host, address := loopbackHost(t)
	me, err := user.Current()
	succeed(t, err)
	ports := freePorts(t, address, 3)
	conf := strings.NewReplacer("HOST", host, "ADDRESS", address, "DIR", dir, "USER", me.Username,
		"PORT0", ports[0], "PORT1", ports[1], "PORT2", ports[2]).Replace(slurmConf)
	succeed(t, os.WriteFile(in("slurm.conf"), []byte(conf), 0o644))
	succeed(t, os.WriteFile(in("munge.key"), []byte(rand.Text()+rand.Text()), 0o600))
	t.Setenv("SLURM_CONF", in("slurm.conf"))

	startDaemon(t, in("munged.log"), "munged", "--foreground", "--key-file="+in("munge.key"), "--socket="+in("munge.socket"),
		"--pid-file="+in("munge.pid"), "--seed-file="+in("munge.seed"))
	eventually(t, "munged listens", func() bool { _, err := os.Stat(in("munge.socket")); return err == nil })
	startDaemon(t, in("slurmctld.log"), "slurmctld", "-D")
	for _, node := range []string{"n1", "n2"} {
		startDaemon(t, in(node+".log"), "slurmd", "-D", "-N", node)
	}
	eventually(t, "both nodes are idle", func() bool { return slurm(t, "sinfo", "--noheader", "--format=%D %t") == "2 idle" })
	t.Cleanup(func() {
		slurm(t, "scancel", "--partition=risk")
		eventually(t, "the queue is empty", func() bool { return slurm(t, "squeue", "--noheader") == "" })
	})
}

// loopbackHost returns the host's name and its address, on which alone the daemons listen.
func loopbackHost(t *testing.T) (host, address string) {
	name, err := os.Hostname()
	succeed(t, err)
	addresses, err := net.DefaultResolver.LookupIP(t.Context(), "ip4", name)
	succeed(t, err)
	if !addresses[0].IsLoopback() {
		t.Fatalf("%s is %s: this test needs /etc/hosts to give the host's name a loopback address", name, addresses[0])
	}
	host, _, _ = strings.Cut(name, ".")
	return host, addresses[0].String()
}

func freePorts(t *testing.T, address string, n int) []string {
	ports := make([]string, n)
	for i := range ports {
		listener, err := net.Listen("tcp", address+":0")
		succeed(t, err)
		defer listener.Close()
		ports[i] = fmt.Sprint(listener.Addr().(*net.TCPAddr).Port)
	}
	return ports
}

func startDaemon(t *testing.T, logPath, name string, args ...string) {
	log, err := os.Create(logPath)
	succeed(t, err)
	defer log.Close()
	// Not the test's context: the daemons must outlive the cleanup that empties the queue.
	ctx, stop := context.WithCancel(context.WithoutCancel(t.Context()))
	daemon := exec.CommandContext(ctx, filepath.Join("/usr/sbin", name), args...)
	daemon.Stdout, daemon.Stderr = log, log
	daemon.Cancel = func() error { return daemon.Process.Signal(syscall.SIGTERM) }
	daemon.WaitDelay = 10 * time.Second
	daemon.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
	t.Cleanup(func() {
		stop()
		_ = daemon.Wait() // it reports the signal
		if said, err := os.ReadFile(logPath); err == nil && t.Failed() {
			t.Logf("%s:\n%s", filepath.Base(logPath), said)
		}
	})
	succeed(t, daemon.Start())
}

// slurm runs one of Slurm's commands and returns what it printed.
func slurm(t *testing.T, name string, args ...string) string {
	t.Helper()
	said, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", name, args, err, said)
	}
	return strings.TrimSpace(string(said))
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
