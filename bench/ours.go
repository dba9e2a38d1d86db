//go:build unix

package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"

	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// run is one way of running aggregate.
type run struct {
	job     string // a path
	draws   int64
	workers int
	kernel  string // empty for the fastest
	set     string // a value for --set
}

// runOf returns a benchmark's ordinary run.
func (b *bench) runOf(j benchmark) run {
	return run{
		job:     filepath.Join(b.source, j.name+".yaml"),
		draws:   max(fewestDraws, int64(float64(j.draws)*b.scale)),
		workers: b.workers,
	}
}

// fewestDraws leaves 100 draws beyond the 99% level, and so a VaR worth checking.
const fewestDraws = 10_240

// runs holds the one run folder in use, and its unfinished work.
func (b *bench) runs() string { return filepath.Join(b.scratch, "runs") }
func (b *bench) out() string  { return filepath.Join(b.runs(), "out") }

func (b *bench) command(ctx context.Context, r run, more ...string) *exec.Cmd {
	args := []string{
		"run", r.job, "--out", b.out(), "--as-of", "2000-01-01", "--quiet",
		"--draws", strconv.FormatInt(r.draws, 10), "--workers", strconv.Itoa(r.workers),
	}
	if r.set != "" {
		args = append(args, "--set", r.set)
	}
	command := exec.CommandContext(ctx, b.program, append(args, more...)...)
	if r.kernel != "" {
		command.Env = append(os.Environ(), "AGGREGATE_KERNEL="+r.kernel)
	}
	return command
}

// once times a run into an empty folder.
func (b *bench) once(ctx context.Context, r run) (timing, error) {
	if err := os.RemoveAll(b.runs()); err != nil {
		return timing{}, err
	}
	return timed(b.command(ctx, r))
}

// time returns a run's best time. It measures each run only once.
func (b *bench) time(ctx context.Context, r run) (timing, error) {
	if t, ok := b.ours[r]; ok {
		return t, nil
	}
	fmt.Fprintf(os.Stderr, "aggregate: %s, %s draws\n", filepath.Base(r.job), text.Count(r.draws))
	t, err := bestOf(b.repeats, func() (timing, error) { return b.once(ctx, r) })
	if err == nil {
		b.ours[r] = t
	}
	return t, err
}

// quantile is a VaR with its standard error.
type quantile struct {
	Level, Value, Error float64
}

// totalVaR returns the total's VaR at each level, from the folder that the run has just left.
func (b *bench) totalVaR(ctx context.Context, r run) ([]quantile, error) {
	report, err := os.Create(filepath.Join(b.scratch, "report.json"))
	if err != nil {
		return nil, err
	}
	defer report.Close()
	command := b.command(ctx, r, "--resume", "--json")
	command.Stdout = report
	if _, err := timed(command); err != nil {
		return nil, err
	}
	if _, err := report.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	return readTotalVaR(json.NewDecoder(report))
}

// readTotalVaR goes row by row, because a loan book's report is too large to hold (see timed).
func readTotalVaR(d *json.Decoder) ([]quantile, error) {
	for previous, token := json.Token(nil), json.Token(nil); previous != "measures" || token != json.Delim('['); {
		next, err := d.Token()
		if err != nil {
			return nil, fmt.Errorf("looking for the measures: %w", err)
		}
		previous, token = token, next
	}
	var found []quantile
	for d.More() {
		var row results.Measure
		if err := d.Decode(&row); err != nil {
			return nil, err
		}
		if row.Kind == results.Total && row.Measure == results.VaR && row.Low != nil && row.High != nil {
			found = append(found, quantile{*row.Level, *row.Value, (*row.High - *row.Low) / (2 * 1.96)})
		}
	}
	if len(found) == 0 {
		return nil, errors.New("the run reports no VaR of the total with an interval")
	}
	return found, nil
}
