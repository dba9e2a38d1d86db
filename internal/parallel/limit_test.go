package parallel

import (
	"runtime"
	"sync/atomic"
	"testing"
)

// overlaps reports whether For or Each ever had two tasks under way at once.
func overlaps(t *testing.T) bool {
	var running atomic.Int64
	var overlapped atomic.Bool
	task := func(int) {
		if running.Add(1) > 1 {
			overlapped.Store(true)
		}
		runtime.Gosched()
		running.Add(-1)
	}
	For(1000, task)
	if err := Each(t.Context(), 1000, func(int, int) {}, task); err != nil {
		t.Fatal(err)
	}
	return overlapped.Load()
}

func TestLoopsKeepToASchedulersGrant(t *testing.T) {
	t.Setenv("SLURM_CPUS_PER_TASK", "1")
	if overlaps(t) {
		t.Error("two tasks ran at once on a grant of one CPU")
	}
}

func TestTheSmallestRestrictionHoldsUntilItIsLifted(t *testing.T) {
	liftOne, liftSeven := Restrict(1), Restrict(7)
	if overlaps(t) {
		t.Error("two tasks ran at once with one worker")
	}
	liftOne()
	if got := Limit(); got != 7 {
		t.Errorf("the limit is %d, want 7", got)
	}
	liftSeven()
	if got := Limit(); got != Workers() {
		t.Errorf("the limit is %d, want the default of %d", got, Workers())
	}
}
