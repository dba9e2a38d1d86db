//go:build unix

package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"

	"golang.org/x/sys/cpu"

	"github.com/riskagg/aggregate/internal/text"
)

// figureGroup measures something other than a job beside its peers.
type figureGroup struct {
	name    string
	measure func(*bench, context.Context, figures) error
}

var figureGroups = []figureGroup{
	{"kernels", (*bench).slowerKernels},
	{"workers", (*bench).twoWorkers},
	{"write", (*bench).writingDraws},
	{"billion", (*bench).billionDraws},
	{"start", (*bench).startUp},
	{"loans", (*bench).tenfoldLoans},
	{"scenarios", (*bench).tenScenarios},
	{"shards", (*bench).shardCosts},
}

// figures is a table of what was measured, its value, what that came from, and the target.
type figures struct{ *text.Table }

// ratio adds how many times as long a took as b.
func (f figures) ratio(what string, a, b timing, target func(value, target float64, write func(float64) string) string, limit float64) {
	ratio := a.wall.Seconds() / b.wall.Seconds()
	f.Row(what, times(ratio), seconds(a.wall.Seconds())+" / "+seconds(b.wall.Seconds()), target(ratio, limit, times))
}

func (f figures) memory(t timing, most float64) {
	f.Row("  its peak memory", text.Bytes(t.peak), "", atMost(float64(t.peak), most, text.Bytes))
}

func (b *bench) otherFigures(ctx context.Context, w io.Writer, groups []figureGroup) error {
	if len(groups) == 0 {
		return nil
	}
	f := figures{text.NewTable(text.Left("figure"), text.Right("measured"), text.Left("from"), text.Left("target"))}
	// What has been measured is worth printing even if the rest fails.
	defer fmt.Fprintln(w, f)
	for _, group := range groups {
		if err := group.measure(b, ctx, f); err != nil {
			return fmt.Errorf("%s: %w", group.name, err)
		}
	}
	return nil
}

// timeBoth times a run and a variant of it.
func (b *bench) timeBoth(ctx context.Context, base, variant run) (baseTime, variantTime timing, err error) {
	if baseTime, err = b.time(ctx, base); err == nil {
		variantTime, err = b.time(ctx, variant)
	}
	return baseTime, variantTime, err
}

func (b *bench) slowerKernels(ctx context.Context, f figures) error {
	for _, k := range []struct {
		kernel, peer string
		target       float64
		available    bool
	}{
		{"avx2", tuned, 2, cpu.X86.HasAVX2 && cpu.X86.HasFMA},
		{"go", scipy, 10, true},
	} {
		what := fmt.Sprintf("t20 on the %s kernel: speed over %s", k.kernel, k.peer)
		if !k.available {
			f.Row(what, "", "this processor lacks it")
			continue
		}
		r := b.runOf(t20)
		r.kernel = k.kernel
		ours, err := b.time(ctx, r)
		if err != nil {
			return err
		}
		peer, err := b.peer(ctx, t20, k.peer)
		if err != nil {
			return err
		}
		f.ratio(what, peer.scaledTo(r.draws), ours, atLeast, k.target)
	}
	return nil
}

func (b *bench) twoWorkers(ctx context.Context, f figures) error {
	one, two := b.runOf(t20), b.runOf(t20)
	one.workers, two.workers = 1, 2
	alone, together, err := b.timeBoth(ctx, one, two)
	if err == nil {
		f.ratio("t20 on two workers: speed over one", alone, together, atLeast, 1.8)
	}
	return err
}

func (b *bench) billionDraws(ctx context.Context, f figures) error {
	many := b.runOf(t20)
	many.draws *= 100
	base, hundredfold, err := b.timeBoth(ctx, b.runOf(t20), many)
	if err == nil {
		f.ratio("t20 with "+text.Count(many.draws)+" draws: time over a hundredth of them", hundredfold, base, atMost, 100)
		f.memory(hundredfold, 150e6)
	}
	return err
}

func (b *bench) startUp(ctx context.Context, f figures) error {
	for _, job := range []struct {
		name string
		most float64
	}{{"small", 0.05}, {t20.name, 0}} {
		r := run{job: filepath.Join(b.source, job.name+".yaml"), draws: 1000, workers: b.workers}
		t, err := bestOf(3*b.repeats, func() (timing, error) { return b.once(ctx, r) })
		if err != nil {
			return err
		}
		f.Row(job.name+" with 1,000 draws: time from start to end", seconds(t.wall.Seconds()), "", atMost(t.wall.Seconds(), job.most, seconds))
	}
	return nil
}

func (b *bench) tenfoldLoans(ctx context.Context, f figures) error {
	large := b.runOf(loanBook)
	var err error
	if large.job, err = b.writeTenfoldBook(); err != nil {
		return err
	}
	base, tenfold, err := b.timeBoth(ctx, b.runOf(loanBook), large)
	if err != nil {
		return err
	}
	f.ratio("100,000 loans: time over 10,000", tenfold, base, atMost, 10)
	growth := float64(tenfold.peak) / float64(base.peak)
	f.Row("  its peak memory over theirs", times(growth), text.Bytes(tenfold.peak)+" / "+text.Bytes(base.peak), atMost(growth, 10, times))
	return nil
}

func (b *bench) tenScenarios(ctx context.Context, f figures) error {
	stressed := b.runOf(t20)
	var err error
	if stressed.job, err = b.writeStressedJob(); err != nil {
		return err
	}
	base, eleven, err := b.timeBoth(ctx, b.runOf(t20), stressed)
	if err == nil {
		f.ratio("t20 with ten scenarios: time over base alone", eleven, base, atMost, 11)
	}
	return err
}
