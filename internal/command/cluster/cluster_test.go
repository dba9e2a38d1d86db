//go:build unix

package cluster

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"gopkg.in/yaml.v3"
	"pgregory.net/rapid"

	"github.com/riskagg/aggregate/internal/input/problem"
)

const awkward = "it's \"$(echo a)\" `echo b` $HOME; *\n#SBATCH é"

func TestAShellGetsEveryWordAsItWas(t *testing.T) {
	words := []string{"", awkward, "~", "a=b", "--out=~/x", "{a,b}", "'", `\`, "a\n", "!", "#"}
	printed, err := exec.Command("sh", "-c", `printf '%s\0' `+shellWords(words)).Output()
	if got := strings.Split(string(printed), "\x00"); err != nil || !slices.Equal(got[:len(got)-1], words) {
		t.Errorf("got %q (%v), want %q", got, err, words)
	}
}

func TestYAMLGetsEveryScriptAsItWas(t *testing.T) {
	letters := rapid.RuneFrom([]rune("a #:-|'\"\\\n\n\r\té\u0085\u2028😀"))
	rapid.Check(t, func(t *rapid.T) {
		want := "#" + rapid.StringOf(letters).Draw(t, "script") + "\n"
		var got struct{ Script string }
		if err := yaml.Unmarshal([]byte("script: "+yamlText(2, want)+"\n"), &got); err != nil || got.Script != want {
			t.Fatalf("got %q (%v), want %q", got.Script, err, want)
		}
	})
}

func TestLabelsAreShortAndPlain(t *testing.T) {
	for name, want := range map[string]string{
		"Motor / Q3": "aggregate-motor-q3", "保険": "aggregate", "a name that goes on for a while longer": "aggregate-a-name-that-goes-on-for-a",
	} {
		if got := (Plan{Name: name}).label(); got != want {
			t.Errorf("%q has the label %q, want %q", name, got, want)
		}
	}
}

// standIns puts scripts first on the PATH, and returns a function that reads the calls
// they have had: one line each, with the name and the arguments between bars.
func standIns(t *testing.T, scripts map[string]string) (calls func() string) {
	dir := t.TempDir()
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	t.Setenv("CALLS", filepath.Join(dir, "calls"))
	for name, body := range scripts {
		script := "#!/bin/sh\n(IFS='|'; printf '%s\\n' \"" + name + "|$*\") >>\"$CALLS\"\n" + body
		if err := os.WriteFile(filepath.Join(dir, name), []byte(script), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	return func() string {
		calls, _ := os.ReadFile(filepath.Join(dir, "calls")) // absent until the first call
		return string(calls)
	}
}

func frozen(t *testing.T, options ...string) *Submission {
	plan := Plan{Name: "book", Out: filepath.Join(t.TempDir(), awkward, "out"), Shards: 4, Workers: 2}
	s, err := Slurm{Options: options, Program: "aggregate"}.Freeze(plan)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestPrintedCommandsDoWhatSubmitDoes(t *testing.T) {
	calls := standIns(t, map[string]string{"sbatch": "echo '41;grid'"})
	s := frozen(t, "--comment", awkward)
	if _, err := s.Submit(t.Context(), false); err != nil {
		t.Fatal(err)
	}
	submitted := calls()
	for _, want := range []string{"|--array=0-3|", "|--dependency=afterany:41|", "|--cpus-per-task=2|", "|--comment|" + awkward + "|"} {
		if !strings.Contains(submitted, want) {
			t.Errorf("no %q in\n%s", want, submitted)
		}
	}
	if err := exec.Command("sh", "-c", s.Commands()).Run(); err != nil || calls() != submitted+submitted {
		t.Errorf("%v; the two halves of this should be the same:\n%s", err, calls())
	}
}

func TestARefusedMergeTakesTheShardsOutOfTheQueue(t *testing.T) {
	calls := standIns(t, map[string]string{
		"sbatch":  `case $* in *--array*) echo 41 ;; *) echo 'too many jobs' >&2; exit 1 ;; esac`,
		"scancel": "",
	})
	s := frozen(t)
	if _, err := s.Submit(t.Context(), false); err == nil || !strings.Contains(err.Error(), "too many jobs") {
		t.Errorf("got %v, want sbatch's complaint", err)
	}
	if !strings.HasSuffix(calls(), "scancel|41\n") {
		t.Errorf("the shards were not cancelled:\n%s", calls())
	}
	if _, err := os.Stat(s.Dir); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the submission's folder is left: %v", err)
	}
}

func TestAMergeThatNeverRanIsNoSuccess(t *testing.T) {
	standIns(t, map[string]string{"sbatch": "echo 41"})
	queued, err := frozen(t).Submit(t.Context(), true)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := queued.Wait(t.Context()); err == nil || !strings.Contains(err.Error(), "did not finish") {
		t.Errorf("got %v", err)
	}
}

func TestOptionsThatWouldUndoTheSubmissionAreRefused(t *testing.T) {
	for _, option := range []string{"--array=0-9%2", "-a0-3", "--wait", "--output", "-c4", "--wrap=true", "--quiet", "-Q", "-vQ", "--qui", "--arr=0-3"} {
		if err := checkOptions([]string{"-p", "risk", option}); !problem.Is(err) {
			t.Errorf("%s: got %v", option, err)
		}
	}
	if err := checkOptions([]string{"--wait-all-nodes=1", "--account=a", "--exclusive", "-A", "risk", "--qos=Q", "-qQuick", "-v", "-"}); err != nil {
		t.Error(err)
	}
}

// untilStopped saves its work on TERM, as aggregate does.
const untilStopped = `trap 'echo saved >>"$CALLS"; exit 130' TERM; echo ready >>"$CALLS"; while :; do sleep 0.05; done`

func TestAShardIsRequeuedOnlyIfAnotherTryMayHelp(t *testing.T) {
	for name, c := range map[string]struct {
		program, restarts string
		signal            syscall.Signal
		status            int
		requeued          bool
	}{
		"done":             {program: "exit 0"},
		"failed":           {program: "exit 1", status: 1, requeued: true},
		"refused":          {program: "exit 2", status: 2},
		"killed":           {program: "kill -KILL $$", status: 137, requeued: true},
		"killed too often": {program: "kill -KILL $$", restarts: "10", status: 137},
		"out of time":      {program: untilStopped, signal: syscall.SIGUSR1, status: 130, requeued: true},
		"cancelled":        {program: untilStopped, signal: syscall.SIGTERM, status: 130},
	} {
		t.Run(name, func(t *testing.T) {
			calls := standIns(t, map[string]string{"aggregate": c.program, "scontrol": ""})
			s := frozen(t)
			task := exec.CommandContext(t.Context(), s.file("shard.sh"))
			task.Env = append(os.Environ(), "SLURM_ARRAY_JOB_ID=41", "SLURM_ARRAY_TASK_ID=3", "SLURM_RESTART_COUNT="+c.restarts)
			task.Dir = s.Dir
			task.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
			if err := task.Start(); err != nil {
				t.Fatal(err)
			}
			if c.signal != 0 {
				signalWhenReady(t, task.Process.Pid, c.signal, calls)
			}
			_ = task.Wait() // its status is checked below
			got := calls()
			if want := "|--shard=3/4|--out=" + s.plan.Out + "|--resume|"; !strings.Contains(got, want) {
				t.Errorf("no %q in\n%s", want, got)
			}
			if status := task.ProcessState.ExitCode(); status != c.status || strings.HasSuffix(got, "scontrol|requeue|41_3\n") != c.requeued {
				t.Errorf("status %d, after\n%s", status, got)
			}
			if c.signal != 0 && !strings.Contains(got, "\nsaved\n") {
				t.Errorf("the script did not wait for the work to be saved:\n%s", got)
			}
		})
	}
}

// signalWhenReady does as Slurm does: TERM goes to the whole task, and USR1 to its script.
func signalWhenReady(t *testing.T, pid int, signal syscall.Signal, calls func() string) {
	for tries := 0; !strings.HasSuffix(calls(), "ready\n") && tries < 3000; tries++ {
		time.Sleep(10 * time.Millisecond)
	}
	if signal == syscall.SIGTERM {
		pid = -pid
	}
	if err := syscall.Kill(pid, signal); err != nil {
		t.Fatal(err)
	}
}

func TestKubernetesRefusesWhatNoClusterWouldTake(t *testing.T) {
	for _, out := range []string{"/data/runs", "../runs", "."} {
		_, err := Kubernetes{Image: "a b", Claim: "Shared"}.Manifests(Plan{Out: out})
		if found, _ := errors.AsType[problem.List](err); len(found) != 3 {
			t.Errorf("for %s got %v, want the folder, the image and the claim refused", out, err)
		}
	}
}
