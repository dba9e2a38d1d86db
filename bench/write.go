//go:build unix

package main

import (
	"context"
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"time"

	"github.com/riskagg/aggregate/internal/text"
)

// writingDraws compares a run that keeps every draw with the disk's own speed.
func (b *bench) writingDraws(ctx context.Context, f figures) error {
	ours, err := b.time(ctx, b.runOf(t20).with("--set output.draws=all"))
	if err != nil {
		return err
	}
	size, err := folderSize(b.out())
	if err != nil {
		return err
	}
	if err := os.RemoveAll(b.runs()); err != nil {
		return err
	}
	plain, err := bestOf(b.repeats, func() (timing, error) { return writePlain(filepath.Join(b.scratch, "plain"), size) })
	if err != nil {
		return err
	}
	f.add("`t20` keeping all draws, "+text.Bytes(size), ours, timesAsLong(ours, plain, "a plain write and sync"))
	return nil
}

// writePlain times writing and syncing size bytes, random so that no file system can compress them.
func writePlain(path string, size int64) (timing, error) {
	buffer := make([]byte, 1<<20)
	if _, err := rand.Read(buffer); err != nil {
		return timing{}, err
	}
	start := time.Now()
	file, err := os.Create(path)
	if err != nil {
		return timing{}, err
	}
	for left := size; left > 0 && err == nil; left -= int64(len(buffer)) {
		_, err = file.Write(buffer[:min(left, int64(len(buffer)))])
	}
	err = errors.Join(err, file.Sync(), file.Close())
	t := timing{wall: time.Since(start)}
	return t, errors.Join(err, os.Remove(path))
}
