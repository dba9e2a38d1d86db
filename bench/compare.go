//go:build unix

package main

import (
	"context"
	"fmt"
	"io"

	"github.com/riskagg/aggregate/internal/text"
)

// benchmark is one of the job files in this folder, with what is asked of it.
type benchmark struct {
	name      string
	risks     int
	draws     int64
	speedUps  map[string]float64 // the least speed, as a multiple of a peer's
	mostBytes float64            // of memory; 0 if nothing is asked
}

var (
	t20        = benchmark{"t20", 20, 1e7, map[string]float64{tuned: 7, scipy: 50}, 150e6}
	loanBook   = benchmark{"credit10000", 10_000, 1e6, map[string]float64{tuned: 5}, 1e9}
	benchmarks = []benchmark{
		{"gauss20", 20, 1e7, map[string]float64{tuned: 7}, 0},
		t20,
		{"gumbel20", 20, 1e7, map[string]float64{scipy: 60}, 0},
		{"factor1000", 1000, 1e6, map[string]float64{tuned: 5}, 0},
		loanBook,
	}
)

// compare prints a row for each job and program.
func (b *bench) compare(ctx context.Context, w io.Writer, jobs []benchmark, rivals []string) error {
	if len(jobs) == 0 {
		return nil
	}
	table := text.NewTable(text.Left("job"), text.Left("program"), text.Right("draws"), text.Right("time"),
		text.Right("ns/value"), text.Right("our speed"), text.Right("memory"), text.Right("VaR 99%"), text.Right("gap"), text.Left("target"))
	for _, j := range jobs {
		if err := b.compareOn(ctx, table, j, rivals); err != nil {
			return err
		}
	}
	_, err := fmt.Fprintf(w, "%s\nA value is one risk in one draw; ns/value is wall time. Slow peers make fewer draws.\n"+
		"The gap is the largest distance of a peer's VaR from ours, at any level, in standard errors.\n\n", table)
	return err
}

func (b *bench) compareOn(ctx context.Context, table *text.Table, j benchmark, rivals []string) error {
	r := b.runOf(j)
	ours, err := b.time(ctx, r)
	if err != nil {
		return err
	}
	ourVaR, err := b.totalVaR(ctx, r)
	if err != nil {
		return err
	}
	perDraw := ours.wall.Seconds() / float64(r.draws)
	perValue := func(secondsPerDraw float64) string { return text.Significant(1e9*secondsPerDraw/float64(j.risks), 3) }
	table.Row(j.name, "aggregate", text.Count(r.draws), seconds(ours.wall.Seconds()), perValue(perDraw), "",
		text.Bytes(ours.peak), text.Amount(ourVaR[0].Value), "", atMost(float64(ours.peak), j.mostBytes, text.Bytes))

	for _, name := range rivals {
		peer, err := b.peer(ctx, j, name)
		if err != nil {
			return err
		}
		if peer == nil {
			continue
		}
		gap := largestGap(ourVaR, peer.VaR)
		if !(gap <= mostErrors) {
			b.failed = append(b.failed, fmt.Errorf("on %s, %s's VaR %v is %.1f standard errors from ours, %v", j.name, name, peer.VaR, gap, ourVaR))
		}
		speedUp := peer.secondsPerDraw() / perDraw
		table.Row("", name, text.Count(peer.Draws), seconds(peer.Seconds), perValue(peer.secondsPerDraw()), times(speedUp),
			"", text.Amount(peer.VaR[0].Value), text.Fixed(gap, 1), atLeast(speedUp, j.speedUps[name], times))
	}
	return nil
}
