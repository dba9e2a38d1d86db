package staging

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
)

const (
	wholeFolder = "whole"
	mergeFolder = "merge"
	shardFolder = "shard-%d-of-%d"
)

// Slot is the folder of one piece of work: a whole run, or a shard of one.
type Slot struct {
	Shard  int
	Shards int // 0 unless it is a shard's
	Dir    string

	area *Area
}

// Whole returns the slot of a run without shards.
func (a *Area) Whole() *Slot { return &Slot{Dir: filepath.Join(a.dir, wholeFolder), area: a} }

// Merging returns the slot for the files that a merge adds, and for the checkpoint of its second pass.
func (a *Area) Merging() *Slot { return &Slot{Dir: filepath.Join(a.dir, mergeFolder), area: a} }

// Shard returns the slot of one shard.
func (a *Area) Shard(shard, shards int) *Slot {
	return &Slot{shard, shards, filepath.Join(a.dir, fmt.Sprintf(shardFolder, shard, shards)), a}
}

// Slots returns the slots of runs and shards that exist.
func (a *Area) Slots() []*Slot {
	entries, _ := os.ReadDir(a.dir) // no folder, no slots
	var slots []*Slot
	for _, entry := range entries {
		var shard, shards int
		if entry.Name() == wholeFolder {
			slots = append(slots, a.Whole())
		} else if _, err := fmt.Sscanf(entry.Name(), shardFolder, &shard, &shards); err == nil && shard >= 0 && shard < shards {
			if slot := a.Shard(shard, shards); filepath.Base(slot.Dir) == entry.Name() {
				slots = append(slots, slot)
			}
		}
	}
	return slots
}

func (s *Slot) String() string {
	if filepath.Base(s.Dir) == mergeFolder {
		return "the unfinished merge"
	}
	if s.Shards == 0 {
		return "the unfinished run"
	}
	return fmt.Sprintf("shard %d/%d", s.Shard, s.Shards)
}

// Path returns where the slot keeps a file, given its path in the run's folder.
func (s *Slot) Path(name string) string {
	if table := path.Dir(name); table != "." {
		name = path.Base(table) + "-" + path.Base(name)
	}
	return filepath.Join(s.Dir, name+pendingSuffix)
}

// KeepOnly removes the slot's files but for these and the checkpoint that lists them.
func (s *Slot) KeepOnly(outputs []manifest.Output) error {
	keep := map[string]bool{s.checkpointPath(): true}
	for _, output := range outputs {
		keep[s.Path(output.Path)] = true
	}
	return s.sweep(keep)
}

// Clear leaves the slot there and empty.
func (s *Slot) Clear() error {
	// The checkpoint goes first: it must never outlive its files.
	if err := os.Remove(s.checkpointPath()); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := disk.MakeFolder(s.Dir); err != nil {
		return err
	}
	return s.sweep(nil)
}

func (s *Slot) sweep(keep map[string]bool) error {
	entries, err := os.ReadDir(s.Dir)
	for _, entry := range entries {
		if name := filepath.Join(s.Dir, entry.Name()); !keep[name] && entry.Name() != lockFile {
			err = errors.Join(err, os.RemoveAll(name))
		}
	}
	return err
}

// Remove deletes the slot. What it cannot delete is only litter: without its checkpoint it is never used.
func (s *Slot) Remove() {
	_ = os.Remove(s.checkpointPath())
	_ = os.RemoveAll(s.Dir)
}

// Verify checks files of the slot against their digests, and calls checked with the size of each.
func (s *Slot) Verify(ctx context.Context, outputs []manifest.Output, workers int, checked func(bytes int64)) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for _, output := range outputs {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			defer checked(output.Bytes)
			s.reclaim(output)
			sum, err := disk.SumOf(s.Path(output.Path))
			switch name := filepath.Base(s.Path(output.Path)); {
			case errors.Is(err, fs.ErrNotExist):
				return Damage("its file " + name + " is missing")
			case err == nil && sum != output.SHA256:
				return Damage("its file " + name + " does not match its digest")
			}
			return err
		})
	}
	return group.Wait()
}

// reclaim takes a missing file back from a folder whose publishing was cut short, if it is there.
func (s *Slot) reclaim(output manifest.Output) {
	if absent(s.Path(output.Path)) {
		_ = os.Rename(s.area.nextPath(output.Path), s.Path(output.Path))
	}
}

// Bytes returns the size of the slot's files.
func (s *Slot) Bytes() (total float64) {
	entries, _ := os.ReadDir(s.Dir) // no folder, no files
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			total += float64(info.Size())
		}
	}
	return total
}
