//go:build unix

package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// run is one way of running aggregate.
type run struct {
	program string
	job     string // a path
	draws   int64
	workers int
	kernel  string // empty for the fastest
	flags   string // separated by spaces
}

// runOf returns a benchmark's ordinary run.
func (b *bench) runOf(j benchmark) run {
	job := filepath.Join(b.source, cmp.Or(j.file, j.name+".yaml"))
	return run{program: b.program, job: job, draws: b.scaled(j.draws), workers: b.workers, flags: j.flags}
}

func (r run) on(program string) run {
	r.program = program
	return r
}

func (r run) with(flags string) run {
	r.flags += " " + flags
	return r
}

func (b *bench) scaled(draws int64) int64 {
	// This leaves 100 draws beyond the 99% level, and so a VaR worth checking.
	const fewestDraws = 10_240
	return max(fewestDraws, int64(float64(draws)*b.scale))
}

// runs holds the one run folder in use, and its unfinished work.
func (b *bench) runs() string { return filepath.Join(b.scratch, "runs") }
func (b *bench) out() string  { return filepath.Join(b.runs(), "out") }

func (b *bench) command(ctx context.Context, r run, more ...string) *exec.Cmd {
	args := []string{
		"run", r.job, "--out", b.out(), "--as-of", "2000-01-01", "--quiet",
		"--draws", strconv.FormatInt(r.draws, 10), "--workers", strconv.Itoa(r.workers),
	}
	command := exec.CommandContext(ctx, r.program, append(append(args, strings.Fields(r.flags)...), more...)...)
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

func announce(r run) {
	fmt.Fprintf(os.Stderr, "%s: %s, %s draws %s\n", filepath.Base(r.program), filepath.Base(r.job), text.Count(r.draws), r.flags)
}

// time returns a run's best time, and leaves its folder.
func (b *bench) time(ctx context.Context, r run) (timing, error) {
	timings, err := b.timeInTurn(ctx, r)
	return timings[0], err
}

// timeInTurn returns the best times of some runs that are to be compared.
func (b *bench) timeInTurn(ctx context.Context, runs ...run) ([]timing, error) {
	for _, r := range runs {
		announce(r)
	}
	return bestInTurn(b.repeats, len(runs), func(i int) (timing, error) { return b.once(ctx, runs[i]) })
}

// sample is what a few tries of a run gave, each with a seed of its own.
type sample struct {
	timing
	quantiles [][]quantile // the total's VaR at each level, for each try
	shares    shareWidths  // in the first try
}

// sample measures one run. An earlier measurement would not do, as the machine's speed has drifted since.
func (b *bench) sample(ctx context.Context, r run) (*sample, error) {
	samples, err := b.sampleInTurn(ctx, r)
	return samples[0], err
}

// sampleInTurn measures some runs that are to be compared.
func (b *bench) sampleInTurn(ctx context.Context, runs ...run) (samples []*sample, err error) {
	for _, r := range runs {
		announce(r)
		samples = append(samples, new(sample))
	}
	timings, err := bestInTurn(b.repeats, len(runs), func(i int) (timing, error) {
		s := samples[i]
		seeded := runs[i].with(fmt.Sprintf("--set seed=%d", len(s.quantiles)+1))
		t, err := b.once(ctx, seeded)
		if err != nil {
			return t, err
		}
		quantiles, err := b.totalVaR(ctx, seeded)
		if s.quantiles = append(s.quantiles, quantiles); err == nil && len(s.quantiles) == 1 {
			s.shares, err = readShareWidths(b.report())
		}
		return t, err
	})
	for i, s := range samples {
		s.timing = timings[i]
	}
	return samples, err
}

// z95 is the half-width of a 95% interval, in standard errors.
const z95 = 1.96

// quantile is a VaR with its standard error.
type quantile struct {
	Level, Value, Error float64
}

// report is where totalVaR leaves the run's tables, as JSON.
func (b *bench) report() string { return filepath.Join(b.scratch, "report.json") }

// totalVaR returns the base scenario's total VaR at each level, from the folder that the run has just left.
func (b *bench) totalVaR(ctx context.Context, r run) (found []quantile, err error) {
	report, err := os.Create(b.report())
	if err != nil {
		return nil, err
	}
	command := b.command(ctx, r, "--resume", "--json")
	command.Stdout = report
	_, err = timed(command)
	if err = errors.Join(err, report.Close()); err != nil {
		return nil, err
	}
	err = eachRow(b.report(), "measures", func(row results.Measure) {
		if row.Scenario == "base" && row.Kind == results.Total && row.Measure == results.VaR && row.Low != nil && row.High != nil {
			found = append(found, quantile{*row.Level, *row.Value, (*row.High - *row.Low) / (2 * z95)})
		}
	})
	if err == nil && len(found) == 0 {
		err = errors.New("the run reports no VaR of the total with an interval")
	}
	return found, err
}

// eachRow goes through one of a report's tables row by row, because a loan book's is too large to hold (see timed).
func eachRow[Row any](report, table string, visit func(Row)) error {
	file, err := os.Open(report)
	if err != nil {
		return err
	}
	defer file.Close()
	d := json.NewDecoder(file)
	for previous, token := json.Token(nil), json.Token(nil); previous != table || token != json.Delim('['); {
		next, err := d.Token()
		if err != nil {
			return fmt.Errorf("looking for the table %s: %w", table, err)
		}
		previous, token = token, next
	}
	for d.More() {
		var row Row
		if err := d.Decode(&row); err != nil {
			return err
		}
		visit(row)
	}
	return nil
}
