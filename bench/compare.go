//go:build unix

package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/riskagg/aggregate/internal/text"
)

// jobTimes gives each job's time and memory.
func (b *bench) jobTimes(ctx context.Context) (string, error) {
	t := newTable("job", "what", "draws", "time", "ns a value", "memory")
	for _, j := range b.jobs {
		r := b.runOf(j)
		ours, err := b.sample(ctx, r)
		if err != nil {
			return t.String(), err
		}
		t.row(code(j.name), j.about, text.Count(r.draws), seconds(ours.wall.Seconds()), j.perValue(ours.wall.Seconds(), r.draws), text.Bytes(ours.peak))
	}
	return t.String(), nil
}

// perValue writes the wall nanoseconds for one risk in one draw.
func (j benchmark) perValue(seconds float64, draws int64) string {
	return text.Significant(1e9*seconds/float64(draws)/float64(j.risks), 3)
}

// besidePeers gives the nanoseconds a value of each peer, and how many times as fast we are.
func (b *bench) besidePeers(ctx context.Context) (string, error) {
	headings := []string{"job", "aggregate"}
	for _, name := range b.rivals {
		headings = append(headings, peerTitles[name])
	}
	t := newTable(headings...)
	for _, j := range b.jobs {
		if len(j.peers) == 0 || len(b.rivals) == 0 {
			continue
		}
		r := b.runOf(j)
		ours, err := b.sample(ctx, r)
		if err != nil {
			return t.String(), err
		}
		cells := make([]string, len(headings))
		cells[0], cells[1] = code(j.name), j.perValue(ours.wall.Seconds(), r.draws)
		for i, name := range b.rivals {
			if !slices.Contains(j.peers, name) {
				continue
			}
			peer, err := b.peer(ctx, j, name)
			if err != nil {
				return t.String(), err
			}
			b.checkAgreement(j, name, ours.quantiles[0], peer.VaR)
			speedUp := peer.Seconds / float64(peer.Draws) * float64(r.draws) / ours.wall.Seconds()
			cells[2+i] = fmt.Sprintf("%s (%s)", j.perValue(peer.Seconds, peer.Draws), times(speedUp))
		}
		t.row(cells...)
	}
	return t.String(), nil
}

func (b *bench) checkAgreement(j benchmark, other string, ours, theirs []quantile) {
	if gap := largestGap(ours, theirs); !(gap <= mostErrors) {
		b.failed = append(b.failed, fmt.Errorf("on %s, the VaR of %s is %v, which is %.1f standard errors from ours, %v", j.name, other, theirs, gap, ours))
	}
}

// besideOtherBuild times the same plain runs on the program that -against names.
func (b *bench) besideOtherBuild(ctx context.Context) (string, error) {
	t := newTable("job", "this build", "the other", "times as fast", "memory", "the other's", "largest change of VaR")
	for _, j := range b.jobs {
		if b.against == "" || j.newer {
			continue
		}
		both, err := b.sampleInTurn(ctx, b.runOf(j), b.runOf(j).on(b.against))
		if err != nil {
			return t.String(), err
		}
		ours, theirs := both[0], both[1]
		b.checkAgreement(j, b.against, ours.quantiles[0], theirs.quantiles[0])
		t.row(code(j.name), seconds(ours.wall.Seconds()), seconds(theirs.wall.Seconds()), times(theirs.wall.Seconds()/ours.wall.Seconds()),
			text.Bytes(ours.peak), text.Bytes(theirs.peak), fmt.Sprintf("%.0e", largestChange(ours.quantiles[0], theirs.quantiles[0])))
	}
	return t.String(), nil
}

// largestChange is the largest relative difference between two runs' VaRs at the same levels.
func largestChange(ours, theirs []quantile) (change float64) {
	for i := range min(len(ours), len(theirs)) {
		change = max(change, ours[i].Value/theirs[i].Value-1, 1-ours[i].Value/theirs[i].Value)
	}
	return change
}
