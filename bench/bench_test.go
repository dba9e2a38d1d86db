//go:build integration && unix

package main

import (
	"strings"
	"testing"
)

// The peers share no code with the product, so this is also a check of its VaR on all five jobs.
func TestPeersFindOurVaRAndEveryFigureIsMeasured(t *testing.T) {
	// With no seconds to spend, the peers make the same few draws on any machine.
	b := &bench{workers: 2, repeats: 1, scale: 0.001, peerSeconds: 0, python: "/usr/bin/python3"}
	var printed strings.Builder
	err := b.measure(t.Context(), &printed, benchmarks, peers, figureGroups)
	if err != nil {
		t.Fatal(err)
	}
	for _, j := range benchmarks {
		for peer := range j.speedUps {
			if b.theirs[pairing{j.name, peer}] == nil {
				t.Errorf("%s has a target against %s, which did not run it", j.name, peer)
			}
		}
	}
}
