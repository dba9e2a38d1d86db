//go:build unix

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// shortfallRun is a run's time, and the net total's ES at the lowest level with its standard error.
type shortfallRun struct {
	timing
	es quantile
}

// secondsToMatch takes the time to grow as 1/error².
func (s shortfallRun) secondsToMatch(other shortfallRun) float64 {
	ratio := s.es.Error / other.es.Error
	return s.wall.Seconds() * ratio * ratio
}

// reinsuredBesideNumPy times the way to one interval on the net ES of treaties.yaml, which is that of NumPy's run.
func (b *bench) reinsuredBesideNumPy(ctx context.Context) (string, error) {
	t, plain := newTable("program", "draws", "time", "memory", "net ES 99%", "time to NumPy's interval", "times as fast"), b.runOf(reinsured)
	peer, err := b.reinsuredInNumPy(ctx, plain)
	if err != nil {
		return "", err
	}
	interval := func(s shortfallRun) string {
		return text.Fixed(s.es.Value, 1) + " ± " + text.Significant(z95*s.es.Error, 2)
	}
	t.row("NumPy", text.Count(plain.draws), seconds(peer.wall.Seconds()), "", interval(peer), "", "")
	tenfold := plain
	tenfold.draws *= 10
	// The ranked years then make nearly all of the error, so a few more of them than NumPy has are enough.
	tail := plain.with(fmt.Sprintf("%s --set presample=%d", sampleTheTail, plain.draws*13/10))
	tail.draws = b.scaled(reinsured.draws / 40)
	for _, variant := range []struct {
		name string
		run  run
	}{{"`aggregate`", plain}, {"with ten times the draws", tenfold}, {"`sampling: tail`, `presample` 1.3 × NumPy's years", tail}} {
		ours, err := b.timeShortfall(ctx, variant.run)
		if err != nil {
			return t.String(), err
		}
		b.checkAgreement(reinsured, "NumPy", []quantile{ours.es}, []quantile{peer.es})
		matched := ours.secondsToMatch(peer)
		t.row(variant.name, text.Count(variant.run.draws), seconds(ours.wall.Seconds()), text.Bytes(ours.peak), interval(ours), seconds(matched), times(peer.wall.Seconds()/matched))
	}
	return t.String(), nil
}

func (b *bench) timeShortfall(ctx context.Context, r run) (s shortfallRun, err error) {
	if s.timing, err = b.time(ctx, r); err != nil {
		return s, err
	}
	if _, err := b.totalVaR(ctx, r); err != nil { // which leaves the report
		return s, err
	}
	err = eachRow(b.report(), "measures", func(row results.Measure) {
		if s.es.Level == 0 && row.Kind == results.Total && row.Measure == results.ES && row.Low != nil {
			s.es = quantile{*row.Level, *row.Value, (*row.High - *row.Low) / (2 * z95)}
		}
	})
	return s, err
}

func (b *bench) reinsuredInNumPy(ctx context.Context, r run) (shortfallRun, error) {
	fmt.Fprintf(os.Stderr, "NumPy: %s\n", reinsured.name)
	printed, err := output(exec.CommandContext(ctx, b.python, "-B", filepath.Join(b.source, "peers", "reinsured.py"), r.job,
		fmt.Sprint("--draws=", r.draws), fmt.Sprint("--workers=", b.workers), fmt.Sprint("--repeats=", min(b.repeats, 2))))
	if err != nil {
		return shortfallRun{}, err
	}
	var result struct {
		Seconds float64
		ES      quantile
	}
	if err := json.Unmarshal(printed, &result); err != nil {
		return shortfallRun{}, fmt.Errorf("NumPy on %s: %w", reinsured.name, err)
	}
	return shortfallRun{timing{wall: time.Duration(result.Seconds * float64(time.Second))}, result.ES}, nil
}
