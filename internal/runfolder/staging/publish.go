package staging

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/store"
)

// Placed is a synced file of a run and the slot that holds it.
type Placed struct {
	manifest.Output
	Slot *Slot
}

// Place says that the slot holds these files.
func (s *Slot) Place(outputs []manifest.Output) []Placed {
	placed := make([]Placed, len(outputs))
	for i, output := range outputs {
		placed[i] = Placed{output, s}
	}
	return placed
}

func (a *Area) nextPath(name string) string {
	return filepath.Join(a.dir, nextFolder, filepath.FromSlash(name))
}

// Publish makes the files the run's folder, in place of any that is there.
// After a failure the files are back in their slots and the folder is as it was.
func (a *Area) Publish(files []Placed) error {
	if err := a.clearNext(); err != nil {
		return err
	}
	folders := map[string]bool{}
	for _, file := range files {
		folders[filepath.Dir(filepath.FromSlash(file.Path))] = true
	}
	err := a.assemble(files, folders)
	if err == nil {
		err = a.replace(folders)
	}
	if err != nil {
		for _, file := range files {
			file.Slot.reclaim(file.Output)
		}
		return errors.Join(err, a.clearNext())
	}
	// The run is published whether or not the one that it replaced can be removed.
	_ = a.clearNext()
	return nil
}

// clearNext removes the next folder. Deleting large files takes seconds, so they first lose
// the names by which a query would find them if the process were killed meanwhile.
func (a *Area) clearNext() error {
	next := a.nextPath(".")
	_ = os.Remove(a.nextPath(store.ManifestFile))
	parts, _ := fs.Glob(os.DirFS(next), "*/part-*")
	for _, part := range slices.Backward(parts) { // the measures before the draws
		_ = os.Rename(a.nextPath(part), a.nextPath(part)+pendingSuffix)
	}
	return os.RemoveAll(next)
}

// assemble moves the files into the next folder: the manifest last, as it is what makes a folder a run.
func (a *Area) assemble(files []Placed, folders map[string]bool) error {
	for folder := range folders {
		if err := disk.MakeFolder(a.nextPath(folder)); err != nil {
			return err
		}
	}
	for _, last := range []bool{false, true} {
		for _, file := range files {
			if (file.Path == store.ManifestFile) != last {
				continue
			}
			if err := disk.Rename(file.Slot.Path(file.Path), a.nextPath(file.Path)); err != nil {
				return err
			}
		}
	}
	return nil
}

// replace swaps the new folder in and makes that durable, or swaps it out again.
//
// Where a run would be lost to a power cut, the new folder's names are synced before the swap.
// Otherwise one wait after it serves for all, and no tables linger in the hidden folder.
func (a *Area) replace(folders map[string]bool) error {
	within := func(root string) (paths []string) {
		for folder := range folders {
			paths = append(paths, filepath.Join(root, folder))
		}
		return paths
	}
	unsynced := slices.Clone(a.parents)
	if absent(a.target) {
		unsynced = append(unsynced, within(a.target)...)
	} else if err := disk.SyncFolders(within(a.nextPath("."))...); err != nil {
		return err
	}
	if err := a.swap(); err != nil {
		return err
	}
	if err := disk.SyncFolders(unsynced...); err != nil {
		return errors.Join(err, a.swap())
	}
	return nil
}

// swap exchanges the run's folder with the next one. Either may be absent.
func (a *Area) swap() error {
	next, aside := a.nextPath("."), filepath.Join(a.dir, replacedFolder)
	if absent(a.target) {
		return disk.Rename(next, a.target)
	}
	if absent(next) {
		return disk.Rename(a.target, next)
	}
	if err := disk.Exchange(next, a.target); !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	if err := disk.Rename(a.target, aside); err != nil {
		return err
	}
	if err := disk.Rename(next, a.target); err != nil {
		return errors.Join(err, a.restoreReplaced())
	}
	_ = os.Rename(aside, next) // if it stays aside, the next run removes it
	return nil
}

// restoreReplaced mends a swap without an exchange that was cut short between its renames.
func (a *Area) restoreReplaced() error {
	aside := filepath.Join(a.dir, replacedFolder)
	if absent(aside) {
		return nil
	}
	if !absent(a.target) {
		return os.RemoveAll(aside)
	}
	if err := os.Rename(aside, a.target); err != nil {
		return fmt.Errorf("the earlier run is safe in %s, but cannot be moved back: %w", aside, err)
	}
	return nil
}
