package disk

import (
	"io/fs"
	"sync/atomic"
)

var fault atomic.Pointer[func(operation, path string) error]

// Inject is for tests of full and failing disks. Until undo is called, every
// create, write, sync, mkdir, lock, rename and exchange first asks fail for an error.
func Inject(fail func(operation, path string) error) (undo func()) {
	fault.Store(&fail)
	return func() { fault.Store(nil) }
}

func injected(operation, path string) error {
	if fail := fault.Load(); fail != nil {
		if err := (*fail)(operation, path); err != nil {
			return &fs.PathError{Op: operation, Path: path, Err: err}
		}
	}
	return nil
}
