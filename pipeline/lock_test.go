package pipeline

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
)

// deadNode holds a lock in a run's hidden folder, as a file server does for a machine that has died.
func deadNode(t *testing.T, out, path string) *disk.Lock {
	lock, err := disk.TryLock(filepath.Join(hiddenOf(out), path), false)
	check(t, err)
	t.Cleanup(lock.Release)
	return lock
}

func TestTheWaitForADeadNodesLockIsBoundedAndLosesNothing(t *testing.T) {
	j, o := load(t, trialDraws), fresh(t)
	o.Resume, o.LockWait = true, 150*time.Millisecond
	mustShard(t, j, o, 2, 0, 1)
	for _, path := range []string{"lock", filepath.Join("shard-1-of-2", "lock")} {
		lock := deadNode(t, o.Out, path)
		_, shardErr := RunShard(t.Context(), j, 1, 2, o)
		_, mergeErr := Merge(t.Context(), o.Out, o)
		_, runErr := Run(t.Context(), j, o)
		for _, err := range []error{shardErr, mergeErr, runErr} {
			if expectError(t, err, "is locked", filepath.Join(".run.work", path)); problem.Is(err) {
				t.Errorf("%v would keep a scheduler from trying again", err)
			}
		}
		lock.Release()
	}
	// Deleting the lock, as the message suggests, frees the folder.
	deadNode(t, o.Out, "lock")
	if err := os.Remove(filepath.Join(hiddenOf(o.Out), "lock")); err != nil {
		t.Skipf("this system cannot delete an open file: %v", err)
	}
	expectOnly(t, mustMerge(t, o), referenceBits(t, j))
}

func TestAWaitForALockIsAWarningAndEndsWithTheLock(t *testing.T) {
	j, o := load(t, trialDraws), fresh(t)
	var lock *disk.Lock
	waits := 0
	o.Warn = func(message string) {
		if strings.HasPrefix(message, "waiting up to 1m") {
			waits++
			lock.Release()
		}
	}
	lock = deadNode(t, o.Out, filepath.Join("shard-0-of-1", "lock"))
	mustShard(t, j, o, 1, 0)
	lock = deadNode(t, o.Out, "lock")
	if expectOnly(t, mustMerge(t, o), referenceBits(t, j)); waits != 2 {
		t.Errorf("heard of %d waits, want the shard's and the merge's", waits)
	}
}

// Amazon EFS allows 512 locks on a file, and a run may have far more shards.
func TestWorkingShardsHoldNoLockInCommonYetKeepAMergeOut(t *testing.T) {
	j, o := load(t, trialDraws), fresh(t)
	impatient := o
	impatient.LockWait = -1
	var common, mergeErr error
	o.Progress = func(string, int64, int64) {
		var lock *disk.Lock
		if lock, common = disk.TryLock(filepath.Join(hiddenOf(o.Out), "lock"), false); common == nil {
			lock.Release()
		}
		_, mergeErr = Merge(t.Context(), o.Out, impatient)
	}
	mustShard(t, j, o, 2, 0)
	check(t, common)
	expectError(t, mergeErr, "is locked", "shard-0-of-2")
}

func TestAServerThatIsOutOfLocksIsAskedAgain(t *testing.T) {
	var asked atomic.Int64
	defer disk.Inject(func(operation, _ string) error {
		if operation == "lock" && asked.Add(1) < 3 {
			return syscall.ENOLCK
		}
		return nil
	})()
	if mustShard(t, load(t, trialDraws), fresh(t), 2, 0); asked.Load() < 3 {
		t.Error("no lock was asked for")
	}
}

func TestAFileSystemThatCannotRenameFoldersIsRefusedBeforeAnyDraw(t *testing.T) {
	j := load(t, trialDraws)
	for _, answer := range []error{syscall.ENOSYS, syscall.EPERM, syscall.EXDEV, syscall.EMFILE} {
		undo := disk.Inject(func(operation, _ string) error {
			if operation == "rename" {
				return answer
			}
			return nil
		})
		o := fresh(t)
		o.Progress = func(stage string, _, _ int64) { t.Errorf("it went on to %s", stage) }
		_, runErr := Run(t.Context(), j, o)
		_, shardErr := RunShard(t.Context(), j, 0, 2, o)
		undo()
		for _, err := range []error{runErr, shardErr} {
			if expectError(t, err, "cannot rename a folder"); !problem.Is(err) || exists(hiddenOf(o.Out)) {
				t.Errorf("%v is not a refusal that leaves nothing behind", err)
			}
		}
	}
}

func TestAURLIsNoFolder(t *testing.T) {
	j := load(t, trialDraws)
	t.Chdir(t.TempDir())
	for _, out := range []string{"s3://bucket/june", "abfss://c@account/june", "dbfs:/runs"} {
		_, runErr := Run(t.Context(), j, Options{Out: out})
		_, mergeErr := Merge(t.Context(), out, Options{})
		expectError(t, runErr, "is a URL")
		expectError(t, mergeErr, "is a URL")
	}
	if left, _ := os.ReadDir("."); len(left) > 0 {
		t.Errorf("%v was made", left)
	}
}

// Each attempt is stopped one scenario after it has begun, as by a time limit that is too short for the whole pass.
func TestASecondPassThatIsStoppedAgainAndAgainEndsInTheSameBits(t *testing.T) {
	for _, setting := range []string{"output.draws=tail", "output.draws=all"} {
		j := load(t, setting)
		want := referenceBits(t, j)
		for _, sharded := range []bool{false, true} {
			o := fresh(t)
			if o.Resume = true; sharded {
				mustShard(t, j, o, 2, 0, 1)
			}
			attempts := 0
			for err := context.Canceled; err != nil; attempts++ {
				if !errors.Is(err, context.Canceled) || attempts > 4 {
					t.Fatalf("attempt %d: %v", attempts, err)
				}
				ctx, cancel := context.WithCancel(t.Context())
				o.Progress = func(stage string, done, _ int64) {
					if stage == "second pass" && done > int64(attempts)*j.Draws {
						cancel()
					}
				}
				if sharded {
					_, err = Merge(ctx, o.Out, o)
				} else {
					_, err = Run(ctx, j, o)
				}
				cancel()
			}
			if expectOnly(t, o.Out, want); attempts != 4 {
				t.Errorf("%s took %d attempts, want one for each of three scenarios and one to publish", setting, attempts)
			}
		}
	}
}
