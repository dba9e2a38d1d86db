package staging

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/riskagg/aggregate/internal/runfolder/disk"
)

// Shards work side by side, but never beside a whole run or a merge. They cannot simply
// share the area's lock, since Amazon EFS allows only 512 locks on a file. So each side
// takes a lock of its own and then looks at the other's: a shard takes its slot's and looks
// at the area's, while a run or merge takes the area's and looks at every slot's. Of two
// that start together, at least one sees the other and steps back.

const (
	lockFile  = "lock"
	lockRetry = 100 * time.Millisecond
	// A look at a lock holds it for a moment, and so short a wait is not worth a word.
	firstReminder = time.Second
	reminderEvery = time.Minute
)

// Patience says how long to wait for a lock. The zero value does not wait.
type Patience struct {
	Limit time.Duration
	// Tell hears of the wait after a second, and then every minute.
	Tell func(message string)
}

// lockedError says which lock file stood in the way.
type lockedError struct {
	path  string
	cause error
}

func (e lockedError) Error() string { return fmt.Sprintf("%s is %v", e.path, e.cause) }

func tryLock(path string, shared bool) (*disk.Lock, error) {
	lock, err := disk.TryLock(path, shared)
	if errors.Is(err, disk.ErrLocked) {
		return nil, lockedError{path, err}
	}
	return lock, err
}

// checkFree fails if somebody holds the lock in a folder.
func checkFree(dir string) error {
	path := filepath.Join(dir, lockFile)
	if absent(path) {
		return nil
	}
	lock, err := tryLock(path, true)
	if err == nil {
		lock.Release()
	}
	return err
}

// Hold takes the area for this process alone, until Leave.
func (a *Area) Hold(ctx context.Context, p Patience) error { return a.await(ctx, p, a.tryHold) }

func (a *Area) tryHold() (err error) {
	if a.lock, err = tryLock(filepath.Join(a.dir, lockFile), false); err != nil {
		return err
	}
	for _, slot := range a.Slots() {
		if err == nil {
			err = checkFree(slot.Dir)
		}
	}
	if err == nil {
		err = a.restoreReplaced()
	}
	if err != nil {
		a.lock.Release()
	}
	return err
}

// Leave gives the area up, and removes it if no work is left in it.
func (a *Area) Leave() {
	if len(a.Slots()) > 0 {
		a.lock.Release()
		return
	}
	a.Merging().Remove()
	_ = a.clearNext() // The next run tries again.
	a.lock.Remove()
}

// Tidy forgets a published run's work, unless some process is at work in the area.
func (a *Area) Tidy(runID string) {
	if own := *a; own.Exists() && own.tryHold() == nil { // It is a copy, so that any lock of a's stays as it is.
		own.Forget(runID)
		own.Leave()
	}
}

// Hold takes a shard's slot for this process, alongside other shards, until leave is called.
func (s *Slot) Hold(ctx context.Context, p Patience) (leave func(), err error) {
	var lock *disk.Lock
	path := filepath.Join(s.Dir, lockFile)
	err = s.area.await(ctx, p, func() (err error) {
		// Looking first keeps a waiting shard from making a folder where a merge is at work.
		if err = checkFree(s.area.dir); err != nil {
			return err
		}
		if lock, err = tryLock(path, false); err != nil {
			return err
		}
		if err = checkFree(s.area.dir); err != nil {
			lock.Release()
		} else if !lock.Current() { // A merge that has just ended took the slot away.
			lock.Release()
			err = lockedError{path, disk.ErrLocked}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return func() {
		if s.HasCheckpoint() {
			lock.Release()
			return
		}
		lock.Remove()
		if len(s.area.Slots()) == 0 && s.area.tryHold() == nil {
			s.area.Leave()
		}
	}, nil
}

// await calls try until no lock stands in its way, or patience runs out.
func (a *Area) await(ctx context.Context, p Patience, try func() error) error {
	began, reminder := time.Now(), firstReminder
	for {
		err := try()
		locked, ok := errors.AsType[lockedError](err)
		if !ok {
			return refused(a.Out, err)
		}
		waited := time.Since(began)
		if waited >= p.Limit {
			return fmt.Errorf("%s is locked: another run, shard or merge is still working on it, or its machine has died and the file server "+
				"still keeps its lock. Nothing is lost, so try again later; or, if you are sure that nothing is running, delete the lock (%w)", a.Out, locked)
		}
		if waited >= reminder {
			p.Tell(fmt.Sprintf("waiting up to %v more for another process, as %v", (p.Limit - waited).Round(time.Second), locked))
			reminder += reminderEvery
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(lockRetry):
		}
	}
}
