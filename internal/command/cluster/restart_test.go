//go:build unix

package cluster

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
)

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
		t.Fatal(err)
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func TestAMergeIsRequeuedOnlyIfAnotherTryMayHelp(t *testing.T) {
	for name, c := range map[string]struct {
		program, restarts string
		done, failures    int
		signal            syscall.Signal
		requeued          bool
		status            string // as left for `submit --wait`
	}{
		"published":             {program: "exit 3", done: 4, status: "3\n"},
		"locked out":            {program: "exit 1", done: 4, requeued: true},
		"a shard has failed":    {program: "exit 1", done: 3, status: "1\n"},
		"killed":                {program: "kill -KILL $$", done: 4, restarts: "30", requeued: true},
		"killed too often":      {program: "kill -KILL $$", done: 4, failures: 10, status: "137\n"},
		"out of time":           {program: untilStopped, signal: syscall.SIGUSR1, restarts: "43", requeued: true},
		"out of time too often": {program: untilStopped, signal: syscall.SIGUSR1, restarts: "44", status: "130\n"},
		"cancelled":             {program: untilStopped, signal: syscall.SIGTERM},
	} {
		t.Run(name, func(t *testing.T) {
			calls := standIns(t, map[string]string{"aggregate": c.program, "scontrol": ""})
			s := frozen(t)
			for shard := range c.done {
				write(t, s.file(fmt.Sprintf("shard-%d.done", shard)), "")
			}
			write(t, s.file("merge.failures"), strings.Repeat("137\n", c.failures))
			task := exec.CommandContext(t.Context(), s.file("merge.sh"))
			task.Dir, task.Env = s.Dir, append(os.Environ(), "SLURM_JOB_ID=42", "SLURM_RESTART_COUNT="+c.restarts)
			task.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
			if err := task.Start(); err != nil {
				t.Fatal(err)
			}
			if c.signal != 0 {
				signalWhenReady(t, task.Process.Pid, c.signal, calls)
			}
			_ = task.Wait() // Its status is in the file.
			status, _ := os.ReadFile(s.file("merge.status"))
			got := calls()
			if string(status) != c.status || strings.HasSuffix(got, "scontrol|requeue|42\n") != c.requeued || strings.Contains(got, "\nsaved\n") != (c.signal != 0) {
				t.Errorf("status %q, after\n%s", status, got)
			}
		})
	}
}

// inPod runs a pod's script on a volume, with an aggregate that exits with a status.
func inPod(t *testing.T, volume, script string, status int, env ...string) (exit int) {
	standIns(t, map[string]string{"aggregate": fmt.Sprint("exit ", status), "gunzip": "", "sleep": `kill -TERM "$PPID"`})
	pod := exec.CommandContext(t.Context(), "sh", "-c", script)
	pod.Dir, pod.Env = volume, append(append(os.Environ(), "TMPDIR="+t.TempDir(), "JOB_COMPLETION_INDEX=0"), env...)
	said, _ := pod.CombinedOutput()
	if exit = pod.ProcessState.ExitCode(); exit == 130 && status != 130 && !strings.Contains(string(said), "Waiting for the shards: 0 of 1") {
		t.Errorf("the pod waited in silence: %s", said)
	}
	return exit
}

func TestPodsKeepTheShardsMarksUntilTheRunIsPublished(t *testing.T) {
	shard, merge := Plan{Out: "./out", RunID: "2026-01-31-0123456789", Shards: 1}.scripts("pod", script{Ended: "./marks"})
	const waits = 130 // The stand-in for sleep stops the pod.
	volume := t.TempDir()
	for i, step := range []struct {
		script, failures string
		status, exit     int
		marked           bool
	}{
		{shard, "0", 1, 1, false}, {shard, "1", 137, 137, false}, {shard, "10", 130, 130, false},
		{merge, "", 0, waits, false},
		{shard, "10", 1, 1, true}, {merge, "", 1, 2, true}, // The shard's last try fails, so the merge's does for good.
		{shard, "0", 0, 0, true}, {merge, "", 1, 1, true}, {merge, "", 137, 137, true}, {merge, "", 3, 3, false},
	} {
		exit := inPod(t, volume, step.script, step.status, "EARLIER_FAILURES="+step.failures)
		if marked := exists(filepath.Join(volume, "marks", "0")); exit != step.exit || marked != step.marked {
			t.Fatalf("step %d ended with %d, and a mark: %v", i, exit, marked)
		}
	}
	for id, exit := range map[string]int{"2026-01-31-0123456789": 0, "2026-01-31-aaaaaaaaaa": waits} {
		write(t, filepath.Join(volume, "out", "manifest.json"), `{"run_id": "`+id+`"}`)
		if got := inPod(t, volume, merge, 0); got != exit {
			t.Errorf("without marks and beside the run %s, the merge ended with %d, want %d", id, got, exit)
		}
	}
}

func TestAJobThatSbatchDidNotNameKeepsItsFolder(t *testing.T) {
	standIns(t, map[string]string{"sbatch": ""})
	s := frozen(t)
	if _, err := s.Submit(t.Context(), false); !errors.Is(err, errNoID) || !strings.Contains(err.Error(), "squeue") || !exists(s.file("shard.sh")) {
		t.Errorf("got %v, and a script: %v", err, exists(s.file("shard.sh")))
	}
}

func TestTheUmaskDecidesWhoMayReadTheLogs(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o027))
	if info, err := os.Stat(frozen(t).Dir); err != nil || info.Mode().Perm() != 0o750 {
		t.Errorf("got %v, %v", info.Mode(), err)
	}
}

func TestNothingIsQueuedWhereFoldersCannotBeRenamed(t *testing.T) {
	defer disk.Inject(func(operation, _ string) error {
		return map[string]error{"rename": syscall.ENOSYS}[operation]
	})()
	parent := t.TempDir()
	_, err := Slurm{Program: "aggregate"}.Freeze(Plan{Out: filepath.Join(parent, "out"), Shards: 1})
	if left, _ := os.ReadDir(parent); !problem.Is(err) || len(left) > 0 {
		t.Errorf("got %v, and %v is left", err, left)
	}
}

func TestACheckoutWithWindowsLineEndsGivesTheSameScripts(t *testing.T) {
	checkout := fstest.MapFS{}
	names, _ := fs.Glob(templateFiles, "templates/*")
	for _, name := range names {
		content, _ := fs.ReadFile(templateFiles, name)
		checkout[name] = &fstest.MapFile{Data: []byte(strings.NewReplacer("\r\n", "\r\n", "\n", "\r\n").Replace(string(content)))}
	}
	for _, name := range []string{"slurm-shard.sh", "slurm-merge.sh", "pod-shard.sh", "pod-merge.sh"} {
		var got strings.Builder
		if err := parseTemplates(checkout).ExecuteTemplate(&got, name, script{}); err != nil || got.String() != render(name, script{}) || strings.Contains(got.String(), "\r") {
			t.Errorf("%s is %q: %v", name, &got, err)
		}
	}
}
