package disk

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"syscall"

	"golang.org/x/sync/errgroup"
)

// MakeFolder creates a folder and any parents that it lacks.
func MakeFolder(path string) error {
	if err := injected("mkdir", path); err != nil {
		return err
	}
	return os.MkdirAll(path, 0o777)
}

// Rename moves a file or folder within one file system.
func Rename(from, to string) error {
	if err := injected("rename", to); err != nil {
		return err
	}
	return os.Rename(from, to)
}

// Exchange swaps two folders in one step. It returns errors.ErrUnsupported
// where the system or the file system cannot.
func Exchange(a, b string) error {
	if err := injected("exchange", b); err != nil {
		return err
	}
	err := exchange(a, b)
	if errors.Is(err, syscall.EINVAL) {
		err = errors.ErrUnsupported
	}
	if err != nil {
		return &os.LinkError{Op: "exchange", Old: a, New: b, Err: err}
	}
	return nil
}

// SyncFolders makes the names in some folders durable, all at once.
func SyncFolders(paths ...string) error {
	if runtime.GOOS == "windows" {
		return nil // it cannot sync a folder, and NTFS journals names itself
	}
	var group errgroup.Group
	for _, path := range paths {
		group.Go(func() error {
			folder, err := os.Open(path)
			if err != nil {
				return err
			}
			defer folder.Close()
			err = syncFile(folder)
			if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
				return nil // as some network file systems answer
			}
			return err
		})
	}
	return group.Wait()
}

func syncFile(file *os.File) error {
	if err := injected("sync", file.Name()); err != nil {
		return err
	}
	return file.Sync()
}

// Ancestors returns path and its parents, up to and including the first that exists.
func Ancestors(path string) []string {
	paths := []string{path}
	for {
		if _, err := os.Stat(path); err == nil || filepath.Dir(path) == path {
			return paths
		}
		path = filepath.Dir(path)
		paths = append(paths, path)
	}
}

// Free returns the bytes that can still be written where path is, or will be.
// It returns false if the file system does not say.
func Free(path string) (float64, bool) {
	paths := Ancestors(path)
	return free(paths[len(paths)-1])
}
