package staging

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/runfolder/store"
)

// Files writes a run's files into a slot and keeps their list. Syncing goes on
// in the background. It is safe for concurrent use.
type Files struct {
	slot      *Slot
	committer *disk.Committer

	mu      sync.Mutex
	outputs map[string]manifest.Output
	open    map[*disk.File]bool
}

// Files starts writing to a slot, which already holds kept.
func (s *Slot) Files(kept []manifest.Output) *Files {
	f := &Files{slot: s, committer: disk.NewCommitter(), outputs: map[string]manifest.Output{}, open: map[*disk.File]bool{}}
	for _, output := range kept {
		f.outputs[output.Path] = output
	}
	return f
}

// create starts the file that will have this path in the run's folder.
func (f *Files) create(path string) (*disk.File, error) {
	file, err := disk.Create(f.slot.Path(path))
	if err != nil {
		return nil, err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.open[file] = true
	return file, nil
}

// finish lists a file as output, with its size and digest.
func (f *Files) finish(file *disk.File, output manifest.Output) (err error) {
	output.Bytes = file.Tell()
	if output.SHA256, err = file.Sum(); err != nil {
		return err
	}
	err = f.committer.Commit(file)
	f.mu.Lock()
	defer f.mu.Unlock()
	delete(f.open, file)
	f.outputs[output.Path] = output
	return err
}

// Write writes a whole file.
func (f *Files) Write(content store.Content) error {
	file, err := f.create(content.Path)
	if err != nil {
		return err
	}
	if err := content.Write(file); err != nil {
		return err
	}
	return f.finish(file, content.Output)
}

// List returns the finished files in the order of their paths. They may not be on the disk yet.
func (f *Files) List() []manifest.Output {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.SortedFunc(maps.Values(f.outputs), ByPath)
}

// Synced returns the finished files once they are on the disk.
func (f *Files) Synced() ([]manifest.Output, error) {
	outputs := f.List()
	return outputs, f.committer.Wait()
}

// Close waits for the disk and removes the files that were never finished.
// Any failure has been, or need not be, reported by Synced.
func (f *Files) Close() {
	_ = f.committer.Wait()
	f.mu.Lock()
	defer f.mu.Unlock()
	for file := range f.open {
		file.Discard()
	}
	clear(f.open)
}

// ByPath is the order of a manifest's outputs.
func ByPath(a, b manifest.Output) int { return strings.Compare(a.Path, b.Path) }
