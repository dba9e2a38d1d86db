package disk

import (
	"os"

	"golang.org/x/sys/unix"
)

// startWriteback and dropFromCache are hints: any real failure shows in the sync.
func startWriteback(file *os.File, offset, n int64) {
	_ = unix.SyncFileRange(int(file.Fd()), offset, n, unix.SYNC_FILE_RANGE_WRITE)
}

// dropFromCache keeps gigabytes of draws from pushing everything else out of memory.
func dropFromCache(file *os.File) {
	_ = unix.Fadvise(int(file.Fd()), 0, 0, unix.FADV_DONTNEED)
}

func exchange(a, b string) error {
	return unix.Renameat2(unix.AT_FDCWD, a, unix.AT_FDCWD, b, unix.RENAME_EXCHANGE)
}
