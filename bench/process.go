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

// patience is the time after which no more tries are started: long runs have little noise.
const patience = 7 * time.Second

// bestOf returns the shortest time and the highest peak of several tries.
func bestOf(tries int, try func() (timing, error)) (timing, error) {
	best, err := try()
	for i, spent := 1, best.wall; i < tries && err == nil && spent < patience; i++ {
		var t timing
		t, err = try()
		best, spent = timing{min(best.wall, t.wall), max(best.peak, t.peak)}, spent+t.wall
	}
	return best, err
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
