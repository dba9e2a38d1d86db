//go:build integration && linux

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/riskagg/aggregate/internal/runfolder/staging"
)

// A made-up job with a table, a scenario, an event that needs a second pass, and a breach.
const clusterJob = `name: "it's $(a) book"
draws: 6e7
risks: risks.csv
dependence: {copula: t, df: 4, rho: 0.3}
measures:
  exceedance: [{name: both, nodes: [property, motor], level: 0.99}]
scenarios: [{name: "worse; $HOME", scale: {property: 1.2}}, {name: left_out, scale: {motor: 2}}]
limits: [{node: total, measure: var, level: 0.99, max: 1}]
output: {draws: none}
`

const clusterRisks = `name,group,family,mean,cv
motor,,lognormal,100,0.2
fire,property,gamma,40,0.8
storm,property,lognormal,20,2
`

// onNodes stands for aggregate on the nodes. It notes each start of a shard, and
// holds the first starts of shards 0 and 1 still, for the test to take over.
const onNodes = `#!/bin/sh
here=$(dirname "$0")
if [ "$1" = run ]; then
  echo "$$ $SLURM_ARRAY_JOB_ID $SLURMD_NODENAME" >>"$here/starts-$SLURM_ARRAY_TASK_ID"
  if [ "$SLURM_ARRAY_TASK_ID" -lt 2 ] && [ -z "$SLURM_RESTART_COUNT" ]; then kill -STOP $$; fi
fi
exec aggregate "$@"
`

// mergeOnNodes likewise holds the merge's first two starts still. Its notes go by the number of the start.
const mergeOnNodes = `#!/bin/sh
if [ "$1" = merge ] && [ "${SLURM_RESTART_COUNT:=0}" -lt 2 ]; then
  echo "$$ $SLURM_JOB_ID $SLURMD_NODENAME" >"$(dirname "$0")/starts-$SLURM_RESTART_COUNT"
  kill -STOP $$
fi
exec aggregate "$@"
`

func writeClusterJob(t *testing.T) (dir, path string) {
	dir = t.TempDir()
	path = filepath.Join(dir, "job.yaml")
	succeed(t, os.WriteFile(path, []byte(clusterJob), 0o644))
	succeed(t, os.WriteFile(filepath.Join(dir, "risks.csv"), []byte(clusterRisks), 0o644))
	return dir, path
}

// background starts aggregate, and returns a function that waits for its --json and its breach.
func background(t *testing.T, args ...string) (wait func() map[string]json.RawMessage) {
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), "aggregate", args...)
	command.Stdout, command.Stderr = &stdout, &stderr
	succeed(t, command.Start())
	return func() (printed map[string]json.RawMessage) {
		t.Helper()
		if err := command.Wait(); command.ProcessState.ExitCode() != exitBreached || !strings.Contains(stderr.String(), "breach") {
			t.Fatalf("aggregate %q: %v, want a breach\n%s", args, err, &stderr)
		}
		succeed(t, json.Unmarshal(stdout.Bytes(), &printed))
		delete(printed, "out")
		return printed
	}
}

func TestShardsOnSlurmGiveTheLocalRun(t *testing.T) {
	startSlurm(t)
	common := []string{"--as-of=2026-01-31", "--scenario=worse; $HOME", "--json"}

	t.Run("with one task killed and one out of time", func(t *testing.T) {
		inputs, job := writeClusterJob(t)
		want := background(t, append([]string{"run", job, "--out", filepath.Join(t.TempDir(), "local")}, common...)...)()

		notes, out := t.TempDir(), filepath.Join(t.TempDir(), "it's 100%j $(of) `it`", "out")
		program := filepath.Join(notes, "aggregate")
		succeed(t, os.WriteFile(program, []byte(onNodes), 0o755))
		wait := background(t, append(append([]string{"submit", job, "--out", out, "--program", program}, common...),
			"--to=slurm", "--shards=3", "--wait", "--", "--partition", "risk")...)
		killed, late := awaitTask(t, notes, 0), awaitTask(t, notes, 1)
		if killed.node == late.node {
			t.Errorf("both tasks are on %s", late.node)
		}
		succeed(t, os.RemoveAll(inputs))

		area, err := staging.AreaOf(out)
		succeed(t, err)
		eventually(t, "both have saved part of their work", func() bool {
			return killed.creep() && late.creep() && partlyDone(t, area.Shard(0, 3)) && partlyDone(t, area.Shard(1, 3))
		})
		succeed(t, syscall.Kill(killed.pid, syscall.SIGKILL))
		slurm(t, "scancel", "--batch", "--signal=USR1", late.array+"_1")
		eventually(t, "the late task stops", func() bool { return !late.creep() })

		if got := wait(); !reflect.DeepEqual(got, want) {
			t.Errorf("Slurm gives\n%s\nand one machine\n%s", got, want)
		}
		for shard, resumes := range []int{1, 1, 0} {
			logs, _ := filepath.Glob(filepath.Join(filepath.Dir(out), ".aggregate-*", fmt.Sprintf("shard-%d.log", shard)))
			if len(logs) != 1 {
				t.Fatalf("shard %d has the logs %q", shard, logs)
			}
			if log, _ := os.ReadFile(logs[0]); bytes.Count(log, []byte("Resuming")) != resumes {
				t.Errorf("shard %d should have resumed %d times:\n%s", shard, resumes, log)
			}
		}
	})

	t.Run("with the merge killed, and then out of time, in its second pass", func(t *testing.T) {
		_, job := writeClusterJob(t)
		notes, out := t.TempDir(), filepath.Join(t.TempDir(), "out")
		tail := append([]string{job, "--set=output.draws=tail"}, common...)
		want := background(t, append([]string{"run", "--out", filepath.Join(t.TempDir(), "local")}, tail...)...)()
		program := filepath.Join(notes, "aggregate")
		succeed(t, os.WriteFile(program, []byte(mergeOnNodes), 0o755))
		wait := background(t, append(append([]string{"submit", "--out", out, "--program", program}, tail...),
			"--to=slurm", "--shards=2", "--wait", "--", "--partition", "risk")...)

		area, err := staging.AreaOf(out)
		succeed(t, err)
		killed := awaitTask(t, notes, 0)
		eventually(t, "the merge has saved a part of its pass", func() bool { return killed.creep() && area.Merging().HasCheckpoint() })
		succeed(t, syscall.Kill(killed.pid, syscall.SIGKILL))
		late := awaitTask(t, notes, 1)
		resumptions := func() int {
			logs, _ := filepath.Glob(filepath.Join(filepath.Dir(out), ".aggregate-*", "merge.log"))
			log, _ := os.ReadFile(logs[0])
			return bytes.Count(log, []byte("Resuming the unfinished merge"))
		}
		eventually(t, "the merge resumes", func() bool { return late.creep() && resumptions() == 1 })
		slurm(t, "scancel", "--batch", "--signal=USR1", late.array)
		eventually(t, "the late merge stops", func() bool { return !late.creep() })

		if got := wait(); !reflect.DeepEqual(got, want) || resumptions() != 2 {
			t.Errorf("after %d resumptions Slurm gives\n%s\nand one machine\n%s", resumptions(), got, want)
		}
		printedBy(t, "verify", out)
	})

	t.Run("from a copy of the program, into the default folder", func(t *testing.T) {
		_, job := writeClusterJob(t)
		t.Chdir(t.TempDir())
		small := append([]string{job, "--draws=1e5"}, common...)
		got := background(t, append(append([]string{"submit"}, small...), "--to=slurm", "--shards=2", "--wait", "--", "-p", "risk")...)()
		published, _ := filepath.Glob("runs/*/2026-01-31-*/manifest.json")
		copies, _ := filepath.Glob("runs/*/.aggregate-*/aggregate")
		if len(published) != 1 || len(copies) != 0 {
			t.Errorf("found the runs %q and the programs %q", published, copies)
		}
		if want := background(t, append([]string{"run", "--out=local"}, small...)...)(); !reflect.DeepEqual(got, want) {
			t.Errorf("Slurm gives\n%s\nand one machine\n%s", got, want)
		}
	})
}

// task is the first start of a shard, as onNodes noted it.
type task struct {
	pid         int
	array, node string
}

func awaitTask(t *testing.T, notes string, shard int) (found task) {
	eventually(t, fmt.Sprint("shard ", shard, " starts"), func() bool {
		starts, _ := os.ReadFile(filepath.Join(notes, fmt.Sprint("starts-", shard)))
		_, err := fmt.Sscan(string(starts), &found.pid, &found.array, &found.node)
		return err == nil
	})
	return found
}

// creep lets a task run for a moment, and reports whether it is still there. Slowed
// like this, a short shard lasts until its first checkpoint on a machine of any speed.
func (k task) creep() bool {
	if syscall.Kill(k.pid, syscall.SIGCONT) != nil {
		return false
	}
	time.Sleep(2 * time.Millisecond)
	return syscall.Kill(k.pid, syscall.SIGSTOP) == nil
}

func partlyDone(t *testing.T, slot *staging.Slot) bool {
	header, err := slot.Peek()
	if err == nil && header.Done {
		t.Fatalf("%v finished before it could be stopped: give the job more draws", slot)
	}
	return err == nil && header.Manifest.Timings.SimulateSeconds > 0
}
