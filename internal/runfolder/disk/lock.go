package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"

	"github.com/gofrs/flock"
)

// ErrLocked says that another process holds a lock.
var ErrLocked = errors.New("locked")

// Lock is the operating system's lock on a file, so it ends with its process.
type Lock struct{ file *flock.Flock }

// TryLock locks path, which it creates with its folder. Any number of
// processes may hold a shared lock, or one an exclusive lock.
func TryLock(path string, shared bool) (*Lock, error) {
	// The last holder removes the file and its folder, perhaps just as we open it.
	const tries = 10
	for range tries {
		if err := MakeFolder(filepath.Dir(path)); err != nil && !errors.Is(err, fs.ErrExist) && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		// NFS grants an exclusive lock only on a file that is open for writing.
		file := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
		try := file.TryLock
		if shared {
			try = file.TryRLock
		}
		locked, err := false, injected("lock", path)
		if err == nil {
			locked, err = try()
		}
		switch {
		case errors.Is(err, fs.ErrNotExist):
			continue
		case errors.Is(err, syscall.ENOLCK): // A file server says so when it has too many locks, or is restarting.
			return nil, fmt.Errorf("%w or cannot be: %w", ErrLocked, syscall.ENOLCK)
		case err != nil:
			return nil, fmt.Errorf("cannot lock %s: %w", path, err)
		case !locked:
			return nil, ErrLocked
		}
		lock := &Lock{file}
		if lock.Current() {
			return lock, nil
		}
		lock.Release()
	}
	return nil, ErrLocked
}

// Current reports whether the locked file is still the one of its name.
func (l *Lock) Current() bool {
	held, err := l.file.Stat()
	if err != nil {
		return false
	}
	named, err := os.Stat(l.file.Path())
	return err == nil && os.SameFile(held, named)
}

// Release gives the lock up. If that fails, the end of the process does it.
func (l *Lock) Release() { _ = l.file.Unlock() }

// Remove gives an exclusive lock up and removes its file, and its folder if that is empty.
func (l *Lock) Remove() {
	path := l.file.Path()
	err := os.Remove(path)
	l.Release()
	if err != nil && runtime.GOOS == "windows" { // which removes only closed files
		_ = os.Remove(path)
	}
	_ = os.Remove(filepath.Dir(path))
}
