//go:build integration && unix

package main

import (
	"io"
	"os"
	"regexp"
	"testing"
)

// The peers share no code with the product, so this is also a check of its VaR on their jobs.
func TestPeersFindOurVaRAndEveryFigureIsMeasured(t *testing.T) {
	// With no seconds to spend, the peers make the same few draws on any machine.
	b := &bench{
		workers: 2, repeats: 1, scale: 0.001, peerSeconds: 0, python: "/usr/bin/python3",
		sections: sections, jobs: benchmarks, rivals: peers, groups: figureGroups,
	}
	measured, err := b.measure(t.Context(), io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	page, err := os.ReadFile("../docs/performance.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, mark := range regexp.MustCompile(`<!-- bench: (\S+) -->`).FindAllSubmatch(page, -1) {
		if measured[string(mark[1])] == "" {
			t.Errorf("the page has %s, which was not measured", mark[0])
		}
	}
}
