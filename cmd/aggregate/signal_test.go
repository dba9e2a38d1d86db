//go:build unix

package main

import (
	"errors"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestASignalEndsARunWithItsWorkSaved(t *testing.T) {
	const endless = "{draws: 1e12, risks: [{name: a, marginal: {family: normal, mean: 0, sd: 1}}], output: {draws: none}}"
	exists := func(path string) bool {
		_, err := os.Stat(path)
		return err == nil
	}
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM} {
		t.Chdir(t.TempDir())
		if err := os.WriteFile("job.yaml", []byte(endless), 0o666); err != nil {
			t.Fatal(err)
		}
		var stdout, stderr strings.Builder
		command := exec.CommandContext(t.Context(), "aggregate", "run", "job.yaml", "--out", "out")
		command.Stdout, command.Stderr = &stdout, &stderr
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		for began := time.Now(); !exists(".out.work/whole") && time.Since(began) < time.Minute; {
			time.Sleep(5 * time.Millisecond)
		}
		if err := command.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		err := command.Wait()
		if command.ProcessState.ExitCode() != exitInterrupted || exists("out") || stdout.Len() > 0 || !strings.Contains(stderr.String(), "--resume") {
			t.Errorf("%v gave %v, %q and %q", signal, err, &stdout, &stderr)
		}
	}
}

func TestAReaderThatLeavesDoesNotHideABreach(t *testing.T) {
	const breached = "{draws: 1000, risks: [{name: a, marginal: {family: constant, value: 2}}], limits: [{node: total, measure: mean, max: 1}]}"
	t.Chdir(t.TempDir())
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	if err := errors.Join(reader.Close(), os.WriteFile("job.yaml", []byte(breached), 0o666)); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "aggregate", "run", "job.yaml")
	command.Stdout, command.Stderr = writer, writer
	if err := command.Run(); command.ProcessState.ExitCode() != exitBreached {
		t.Errorf("got %v", err)
	}
}

func TestASignalEndsAPhaseThatCannotNoticeIt(t *testing.T) {
	t.Chdir(t.TempDir())
	// Reading this job never ends.
	if err := syscall.Mkfifo("job.yaml", 0o666); err != nil {
		t.Fatal(err)
	}
	var stderr strings.Builder
	command := exec.CommandContext(t.Context(), "aggregate", "run", "job.yaml")
	command.Stderr = &stderr
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	pipe, err := os.OpenFile("job.yaml", os.O_WRONLY, 0) // which waits for the reader
	if err != nil {
		t.Fatal(err)
	}
	defer pipe.Close()
	if err := command.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	if err := command.Wait(); command.ProcessState.ExitCode() != exitInterrupted || stderr.String() != "error: interrupted\n" {
		t.Errorf("got %v and %q", err, &stderr)
	}
}
