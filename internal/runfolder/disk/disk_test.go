package disk

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
)

func TestAFileAppearsWholeOrNotAtAll(t *testing.T) {
	content := bytes.Repeat([]byte("draws"), writebackEvery/2)
	for _, failing := range []string{"nothing", "write", "sync", "rename"} {
		dir := t.TempDir()
		path := filepath.Join(dir, "part")
		var failed atomic.Bool
		undo := Inject(func(operation, _ string) error {
			if operation == failing && !failed.Swap(true) {
				return syscall.ENOSPC
			}
			return nil
		})
		file, err := Create(path)
		if err != nil {
			t.Fatal(err)
		}
		// As a careless writer would, this drops the errors.
		_, _ = file.Write(content[:len(content)-9])
		_, _ = file.Write(content[len(content)-9:])
		sum, _ := file.Sum()
		committer := NewCommitter()
		err = errors.Join(committer.Commit(file), committer.Wait())
		undo()

		left, _ := os.ReadDir(dir)
		onDisk, _ := SumOf(path)
		if failing == "nothing" && (err != nil || sum != Sum(content) || onDisk != sum || len(left) != 1) {
			t.Errorf("got %v, the digest %s and the files %v", err, sum, left)
		}
		if failing != "nothing" && (!errors.Is(err, syscall.ENOSPC) || len(left) > 0) {
			t.Errorf("a failed %s gave %v and left %v", failing, err, left)
		}
	}
}

func TestSharedLocksExcludeOnlyAnExclusiveOne(t *testing.T) {
	path := filepath.Join(t.TempDir(), "work", "lock")
	for range 2 {
		lock, err := TryLock(path, true)
		if err != nil {
			t.Fatal(err)
		}
		defer lock.Release()
	}
	if _, err := TryLock(path, false); !errors.Is(err, ErrLocked) {
		t.Errorf("got %v", err)
	}
}

func TestALockHasOneHolderWhileHoldersRemoveIt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "work", "lock")
	var holders, turns atomic.Int32
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for range 300 {
				lock, err := TryLock(path, false)
				if errors.Is(err, ErrLocked) {
					continue
				} else if err != nil {
					t.Error(err)
					return
				}
				turns.Add(1)
				holders.Add(1)
				if _, err := os.Stat(path); holders.Add(-1) > 0 || err != nil {
					t.Errorf("two holders at once, or a lock without its file: %v", err)
				}
				lock.Remove()
			}
		})
	}
	if group.Wait(); turns.Load() == 0 {
		t.Error("nobody got the lock")
	}
}
