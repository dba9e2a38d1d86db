//go:build unix

package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

const (
	sampleTheTail = "--set sampling=tail"
	// wanted is the half-width of VaR's 95% interval, as a share of VaR, for which times are given.
	wanted = 0.001
)

// halfWidth is that of the total's VaR at a level, as a share of VaR. An interval's width is itself
// noisy, so this is the root mean square over the seeds that were run.
func (s *sample) halfWidth(level float64) float64 {
	var squares, count float64
	for _, q := range slices.Concat(s.quantiles...) {
		if q.Level == level {
			halfWidth := z95 * q.Error / q.Value
			squares, count = squares+halfWidth*halfWidth, count+1
		}
	}
	return math.Sqrt(squares / count)
}

// secondsToPrecision takes the time to grow as 1/half-width². The whole run counts, its start and pilot too.
func (s *sample) secondsToPrecision(level float64) float64 {
	return s.wall.Seconds() * math.Pow(s.halfWidth(level)/wanted, 2)
}

// timeToPrecision sets sampling the tail beside our own plain draws.
func (b *bench) timeToPrecision(ctx context.Context) (string, error) {
	return b.precisionBeside(ctx, b.program)
}

// timeToPrecisionBesideOtherBuild sets it beside the plain draws of the program that -against names.
func (b *bench) timeToPrecisionBesideOtherBuild(ctx context.Context) (string, error) {
	if b.against == "" {
		return "", nil
	}
	return b.precisionBeside(ctx, b.against)
}

func (b *bench) precisionBeside(ctx context.Context, program string) (string, error) {
	goal := " to " + plusOrMinus(wanted)
	t := newTable("job", "VaR at", "plain run", "tail run", "plain"+goal, "tail"+goal, "times as fast")
	for _, j := range b.jobs {
		if !j.tail {
			continue
		}
		both, err := b.sampleInTurn(ctx, b.runOf(j).on(program), b.runOf(j).with(sampleTheTail))
		if err != nil {
			return t.String(), err
		}
		plain, tail := both[0], both[1]
		b.checkAgreement(j, "sampling the tail", plain.quantiles[0], tail.quantiles[0])
		for _, level := range []float64{0.99, 0.999} {
			reached := func(s *sample) string { return plusOrMinus(s.halfWidth(level)) + " in " + seconds(s.wall.Seconds()) }
			slow, fast := plain.secondsToPrecision(level), tail.secondsToPrecision(level)
			t.row(code(j.name), fmt.Sprintf("%g%%", 100*level), reached(plain), reached(tail), seconds(slow), seconds(fast), times(slow/fast))
		}
	}
	return t.String(), nil
}

// loanShares says how well each loan's share of ES is known, at the bank's highest level.
func (b *bench) loanShares(ctx context.Context) (string, error) {
	t := newTable("sampling", "draws", "time", "the median loan", "the worst loan", "loans without a share")
	if !slices.ContainsFunc(b.jobs, func(j benchmark) bool { return j.name == bank.name }) {
		return "", nil
	}
	plain, tail := b.runOf(bank), b.runOf(bank).with(sampleTheTail)
	tail.draws = b.scaled(200_000)
	for i, r := range []run{plain, tail} {
		s, err := b.sample(ctx, r)
		if err != nil {
			return t.String(), err
		}
		t.row([]string{"plain", "tail"}[i], text.Count(r.draws), seconds(s.wall.Seconds()),
			plusOrMinus(s.shares.median), plusOrMinus(s.shares.worst), text.Count(s.shares.missing))
	}
	return t.String(), nil
}

// shareWidths describes the half-widths of the risks' shares of ES, each over the share itself.
type shareWidths struct {
	median, worst float64 // A missing share counts as the widest for the median, and is left out of the worst.
	missing       int64   // shares of 0, and those without an interval
}

// readShareWidths takes the highest level.
func readShareWidths(report string) (shareWidths, error) {
	var level float64
	var widths []float64
	var s shareWidths
	err := eachRow(report, "allocation", func(row results.Allocation) {
		if row.Kind != results.Risk || row.Measure != results.ES || row.Level < level {
			return
		}
		if row.Level > level {
			level, widths, s = row.Level, widths[:0], shareWidths{}
		}
		if row.Value == nil || *row.Value == 0 || row.Low == nil || row.High == nil {
			widths = append(widths, math.Inf(1))
			s.missing++
			return
		}
		width := (*row.High - *row.Low) / (2 * math.Abs(*row.Value))
		widths, s.worst = append(widths, width), max(s.worst, width)
	})
	if slices.Sort(widths); len(widths) > 0 {
		s.median = widths[len(widths)/2]
	}
	return s, err
}
