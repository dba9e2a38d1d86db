package pipeline

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/riskagg/aggregate/job"
)

func mustShard(t testing.TB, j *job.Job, o Options, shards int, which ...int) {
	t.Helper()
	for _, shard := range which {
		_, err := RunShard(t.Context(), j, shard, shards, o)
		check(t, err)
	}
}

func mustMerge(t testing.TB, o Options) string {
	t.Helper()
	result, err := Merge(t.Context(), o.Out, o)
	check(t, err)
	return result.Dir
}

// The job has an event on a group's level, so every merge makes a second pass.
func TestShardsAgreeWithASingleRunBitForBit(t *testing.T) {
	for _, setting := range []string{"output.draws=all", "output.draws=tail", "output.format=arrow", "draws=700"} {
		j := load(t, setting)
		want := referenceBits(t, j)
		for _, shards := range []int{1, 3, 16} {
			o := fresh(t)
			var group errgroup.Group
			for shard := range shards + 1 { // the first one twice, at the same time
				group.Go(func() error {
					_, err := RunShard(t.Context(), j, shard%shards, shards, o)
					return err
				})
			}
			check(t, group.Wait())
			if exists(o.Out) {
				t.Fatal("a shard published the folder")
			}
			expectOnly(t, mustMerge(t, o), want)
		}
	}
}

func TestMergeNamesEveryFaultAndGoesThroughOnceTheyAreMended(t *testing.T) {
	j, o := load(t), fresh(t)
	file := func(shard, name string) string {
		return filesIn(filepath.Join(hiddenOf(o.Out), "shard-"+shard+"-of-12"), name)[0]
	}
	mustShard(t, j, o, 12, 0, 1, 2, 3, 11)
	flipAByte(t, file("1", "checkpoint"))
	flipAByte(t, file("2", "part-"))
	check(t, os.Remove(file("3", "part-")))
	mustShard(t, load(t, "seed=2"), o, 12, 4)
	mustShard(t, j, Options{Out: o.Out, AsOf: "2026-07-01"}, 12, 5)
	ctx, stopping := stopped(t, o)
	_, err := RunShard(ctx, j, 6, 12, stopping)
	expectError(t, err, context.Canceled.Error())
	mustShard(t, j, o, 2, 1)

	_, err = Merge(t.Context(), o.Out, o)
	expectError(t, err, "shard 1/12 is damaged", "shard 2/12 is damaged", "shard 3/12 is damaged",
		"shard 4/12 is foreign: it had another job", "shard 5/12 is foreign: it had another as-of date",
		"shard 6/12 is unfinished", "shards 7-10 of 12 are missing", "shard 1/2 is foreign")
	if exists(o.Out) || strings.Contains(err.Error(), "0/12") || strings.Contains(err.Error(), "11/12") {
		t.Fatalf("the merge published, or blamed a sound shard: %v", err)
	}

	check(t, os.RemoveAll(filepath.Join(hiddenOf(o.Out), "shard-1-of-2")))
	o.Resume = true
	mustShard(t, j, o, 12, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10)
	flipAByte(t, file("0", "job.yaml"))
	_, err = Merge(t.Context(), o.Out, o)
	expectError(t, err, "shard 0/12 is damaged")
	mustShard(t, j, o, 12, 0)
	expectOnly(t, mustMerge(t, o), referenceBits(t, j))
}

func TestAShardOfAnotherBuildIsForeign(t *testing.T) {
	j, o := load(t), fresh(t)
	mustShard(t, j, o, 2, 0, 1)
	w, err := plan(j, o, true)
	check(t, err)
	slot := w.area.Shard(1, 2)
	header, saved, err := slot.Load()
	check(t, err)
	state, err := w.engine.ReadState(saved)
	check(t, err)
	header.Manifest.Program.Fingerprint = "other"
	check(t, slot.Save(&header.Manifest, true, state.Write))

	_, err = Merge(t.Context(), o.Out, o)
	expectError(t, err, "shard 1/2 is foreign", "other bits")
}

func TestRequeuedShardsAndMergesDoNoWork(t *testing.T) {
	j, o := load(t), fresh(t)
	mustShard(t, j, o, 2, 0)
	o.AsOf = "" // a shard that starts on a later day joins the first one's run
	mustShard(t, j, o, 2, 1)
	idle := o
	idle.Progress = func(stage string, _, _ int64) {
		if stage == "simulating" {
			t.Error("finished work was done again")
		}
	}
	mustShard(t, j, idle, 2, 0)
	mustMerge(t, o)
	idle.Resume = true
	mustShard(t, j, idle, 2, 1)
	expectOnly(t, mustMerge(t, idle), referenceBits(t, j))
}

func TestMergeReplacesAnotherRunOnlyByForce(t *testing.T) {
	j, o := load(t), fresh(t)
	mustShard(t, j, o, 1, 0)
	other := bits(t, mustRun(t, load(t, "seed=2"), o).Dir)
	_, err := Merge(t.Context(), o.Out, o)
	if expectError(t, err, "--force"); bits(t, o.Out) != other {
		t.Fatal("the other run has changed")
	}
	o.Force = true
	expectOnly(t, mustMerge(t, o), referenceBits(t, j))
}
