package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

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
		if err := MakeFolder(filepath.Dir(path)); err != nil && !errors.Is(err, fs.ErrExist) {
			return nil, err
		}
		// NFS grants an exclusive lock only on a file that is open for writing.
		file := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
		try := file.TryLock
		if shared {
			try = file.TryRLock
		}
		switch locked, err := try(); {
		case errors.Is(err, fs.ErrNotExist):
			continue
		case err != nil:
			return nil, fmt.Errorf("cannot lock %s: %w", path, err)
		case !locked:
			return nil, ErrLocked
		}
		lock := &Lock{file}
		if lock.current() {
			return lock, nil
		}
		lock.Release()
	}
	return nil, ErrLocked
}

// current reports whether the locked file is still the one of its name.
func (l *Lock) current() bool {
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
