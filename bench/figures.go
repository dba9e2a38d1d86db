//go:build unix

package main

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/text"
)

// figureGroup measures how time and memory change with something other than the job.
type figureGroup struct {
	name    string
	measure func(*bench, context.Context, figures) error
}

var figureGroups = []figureGroup{
	{"start", (*bench).startUp},
	{"workers", (*bench).oneWorker},
	{"kernels", (*bench).slowerKernels},
	{"billion", (*bench).billionDraws},
	{"scenarios", (*bench).tenScenarios},
	{"write", (*bench).writingDraws},
	{"loans", (*bench).tenfoldLoans},
	{"size", (*bench).largestJobs},
	{"shards", (*bench).shardCosts},
}

// figures is a table of runs, with the time and memory of each and what to set them beside.
type figures struct{ *table }

func (f figures) add(what string, t timing, beside string) {
	f.row(what, seconds(t.wall.Seconds()), text.Bytes(t.peak), beside)
}

// timesAsLong compares a time with that of something else.
func timesAsLong(t, base timing, what string) string {
	return times(t.wall.Seconds()/base.wall.Seconds()) + " " + what
}

func (b *bench) otherFigures(ctx context.Context) (string, error) {
	f := figures{newTable("run", "time", "memory", "for comparison")}
	for _, group := range b.groups {
		if err := group.measure(b, ctx, f); err != nil {
			return f.String(), fmt.Errorf("%s: %w", group.name, err)
		}
	}
	return f.String(), nil
}

// addVariant times a variant of t20 beside its ordinary run.
func (b *bench) addVariant(ctx context.Context, f figures, what string, variant run) error {
	both, err := b.timeInTurn(ctx, variant, b.runOf(t20))
	if err == nil {
		f.add("`t20` "+what, both[0], timesAsLong(both[0], both[1], "`t20`"))
	}
	return err
}

func (b *bench) slowerKernels(ctx context.Context, f figures) error {
	for _, name := range kernel.Available()[1:] {
		r := b.runOf(t20)
		r.kernel = name
		if err := b.addVariant(ctx, f, "on the "+code(name)+" kernels", r); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) oneWorker(ctx context.Context, f figures) error {
	r := b.runOf(t20)
	r.workers = 1
	return b.addVariant(ctx, f, "on one worker", r)
}

func (b *bench) billionDraws(ctx context.Context, f figures) error {
	r := b.runOf(t20)
	r.draws *= 100
	return b.addVariant(ctx, f, "with "+text.Count(r.draws)+" draws", r)
}

func (b *bench) tenScenarios(ctx context.Context, f figures) (err error) {
	r := b.runOf(t20)
	if r.job, err = b.writeStressedJob(); err != nil {
		return err
	}
	return b.addVariant(ctx, f, "with ten scenarios", r)
}

func (b *bench) startUp(ctx context.Context, f figures) error {
	for _, job := range []struct{ name, what string }{{"small", "three risks"}, {t20.name, code(t20.name)}, {bank.name, code(bank.name)}} {
		r := run{program: b.program, job: filepath.Join(b.source, job.name+".yaml"), draws: 1000, workers: b.workers}
		t, err := bestOf(2*b.repeats, func() (timing, error) { return b.once(ctx, r) })
		if err != nil {
			return err
		}
		f.add(job.what+" with 1,000 draws", t, "")
	}
	return nil
}

func (b *bench) tenfoldLoans(ctx context.Context, f figures) (err error) {
	r := b.runOf(loanBook)
	r.draws = b.scaled(loanBook.draws / 10)
	if r.job, err = b.writeBook(10); err != nil {
		return err
	}
	t, err := b.time(ctx, r)
	if err == nil {
		f.add("100,000 loans with "+text.Count(r.draws)+" draws", t, "")
	}
	return err
}

// largestJobs runs each of the jobs that need the most memory once, with 100 draws beyond 99%.
func (b *bench) largestJobs(ctx context.Context, f figures) error {
	r := b.runOf(loanBook)
	r.draws = b.scaled(10_000)
	hundred := max(1, int(100*min(b.scale, 1))) // A trial at a small scale has smaller jobs too.
	stressed := "10,000 loans under " + text.Counted(hundred, "scenario")
	for _, job := range []struct {
		what  string
		write func() (string, error)
	}{
		{text.Count(10_000*hundred) + " loans", func() (string, error) { return b.writeBook(hundred) }},
		{stressed + " of higher PDs", func() (string, error) { return b.writeStressedBook(hundred, "multiply: {total: {pd: %de-2}}") }},
		{stressed + " with `given`", func() (string, error) { return b.writeStressedBook(hundred, "given: {economy: {below_level: %de-3}}") }},
	} {
		var err error
		if r.job, err = job.write(); err != nil {
			return err
		}
		t, err := b.once(ctx, r)
		if err != nil {
			return err
		}
		f.add(job.what+", with "+text.Count(r.draws)+" draws", t, "")
	}
	return nil
}
