package pipeline

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/job"
)

func loadWithPrecision(t *testing.T, kept string, seed uint64) *job.Job {
	t.Helper()
	j, err := job.Load("testdata/precision.yaml", job.Options{Seed: fmt.Sprint(seed), Set: []string{"output.draws=" + kept}})
	check(t, err)
	return j
}

// jobThatAddsDraws returns a job whose planned draws fall short of its precision, as they do for some seeds.
func jobThatAddsDraws(t *testing.T) *job.Job {
	t.Helper()
	for seed := range 40 {
		j := loadWithPrecision(t, "none", uint64(seed))
		planned, err := RunShard(t.Context(), j, 0, maxShards, fresh(t))
		check(t, err)
		if mustRun(t, j, fresh(t)).Draws > planned.Draws {
			return j
		}
	}
	t.Fatal("no seed needs more draws than were planned")
	return nil
}

// stopsOften repeats some work, and stops each try soon after it has made its first draws.
func stopsOften(t *testing.T, o Options, work func(context.Context, Options) (*Result, error)) (dir string, stops int) {
	t.Helper()
	for o.Resume = true; stops < 20; stops++ {
		ctx, stop := context.WithCancel(t.Context())
		calls := 0
		o.Progress = func(stage string, done, total int64) {
			if strings.HasPrefix(stage, "simulating") && done < total {
				if calls++; calls == 2 {
					stop()
				}
			}
		}
		result, err := work(ctx, o)
		if stop(); !errors.Is(err, context.Canceled) {
			check(t, err)
			return result.Dir, stops
		}
	}
	t.Fatal("the work does not advance")
	return "", stops
}

func TestDrawsAddedForAPrecisionAreTheSameAfterShardsAndStops(t *testing.T) {
	first := jobThatAddsDraws(t)
	for _, kept := range []string{"all", "tail"} {
		j := loadWithPrecision(t, kept, first.Seed)
		want := referenceBits(t, j)
		dir, _ := stopsOften(t, fresh(t), func(ctx context.Context, o Options) (*Result, error) { return Run(ctx, j, o) })
		expectOnly(t, dir, want)

		o := fresh(t)
		mustShard(t, j, o, 2, 0, 1)
		dir, stops := stopsOften(t, o, func(ctx context.Context, o Options) (*Result, error) { return Merge(ctx, o.Out, o) })
		if expectOnly(t, dir, want); stops == 0 {
			t.Errorf("%s: the merge was not stopped while it added draws", kept)
		}
	}
}
