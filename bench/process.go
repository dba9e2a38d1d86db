//go:build unix

package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"
	"time"
)

// timing is what one process took.
type timing struct {
	wall time.Duration
	peak int64 // resident bytes
}

// timed runs a command to its end. Linux starts a child's peak memory at its
// parent's, so this program holds nothing large.
func timed(command *exec.Cmd) (timing, error) {
	var stderr bytes.Buffer
	command.Stderr = &stderr
	start := time.Now()
	if err := command.Run(); err != nil {
		return timing{}, fmt.Errorf("%s: %w\n%s", command, err, &stderr)
	}
	t := timing{wall: time.Since(start), peak: command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss}
	if runtime.GOOS != "darwin" {
		t.peak *= 1024
	}
	return t, nil
}

func output(command *exec.Cmd) ([]byte, error) {
	var stdout bytes.Buffer
	command.Stdout = &stdout
	_, err := timed(command)
	return stdout.Bytes(), err
}

// patience is the time after which no more tries of a run are started: long runs have little noise.
const patience = 15 * time.Second

// bestOf returns the shortest time and the highest peak of several tries.
func bestOf(tries int, try func() (timing, error)) (timing, error) {
	best, err := bestInTurn(tries, 1, func(int) (timing, error) { return try() })
	return best[0], err
}

// bestInTurn is bestOf for several runs. They take turns, since a machine's speed drifts, and that would pass for a difference between them.
func bestInTurn(tries, runs int, try func(run int) (timing, error)) ([]timing, error) {
	best := make([]timing, runs)
	var spent time.Duration
	for round := 0; round < tries && spent < patience*time.Duration(runs); round++ {
		for run := range runs {
			t, err := try(run)
			if err != nil {
				return best, err
			}
			if spent += t.wall; round > 0 {
				t = timing{min(best[run].wall, t.wall), max(best[run].peak, t.peak)}
			}
			best[run] = t
		}
	}
	return best, nil
}

func folderSize(dir string) (int64, error) {
	var size int64
	err := filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			size += info.Size()
		}
		return err
	})
	return size, err
}
