//go:build unix

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"time"

	"github.com/riskagg/aggregate/internal/text"
)

// shardCosts runs one job whole, and then in shards one after another. Two counts
// of shards tell the merge's fixed cost from its cost per shard.
func (b *bench) shardCosts(ctx context.Context, f figures) error {
	r := b.runOf(t20)
	r.draws *= 10
	whole, err := b.time(ctx, r)
	if err != nil {
		return err
	}
	want, err := b.totalVaR(ctx, r)
	if err != nil {
		return err
	}
	for _, shards := range []int{8, 64} {
		if err := b.inShards(ctx, f, r, shards, whole.wall); err != nil {
			return err
		}
		got, err := b.totalVaR(ctx, r)
		if err != nil {
			return err
		}
		if !slices.Equal(got, want) {
			b.failed = append(b.failed, fmt.Errorf("%d shards give a VaR of %v, and one run %v", shards, got, want))
		}
	}
	return nil
}

func (b *bench) inShards(ctx context.Context, f figures, r run, shards int, whole time.Duration) error {
	if err := os.RemoveAll(b.runs()); err != nil {
		return err
	}
	var sum time.Duration
	for i := range shards {
		t, err := timed(b.command(ctx, r, "--shard", fmt.Sprintf("%d/%d", i, shards)))
		if err != nil {
			return err
		}
		sum += t.wall
	}
	size, err := folderSize(b.runs())
	if err != nil {
		return err
	}
	merge, err := timed(exec.CommandContext(ctx, b.program, "merge", b.out(), "--quiet", "--workers", strconv.Itoa(r.workers)))
	if err != nil {
		return err
	}
	extra := (sum - whole).Seconds() / float64(shards)
	f.add(fmt.Sprintf("merging %d shards of `t20` with %s draws", shards, text.Count(r.draws)), merge,
		fmt.Sprintf("each shard adds %s, and leaves %s", seconds(extra), text.Bytes(size/int64(shards))))
	return nil
}
