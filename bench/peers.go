//go:build unix

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
)

// The peers, as peers/peer.py names them.
const (
	scipy     = "scipy"
	openturns = "openturns"
	tuned     = "tuned"
)

var peers = []string{scipy, openturns, tuned}

var peerTitles = map[string]string{scipy: "SciPy", openturns: "OpenTURNS", tuned: "tuned"}

// peerResult is what peers/peer.py prints.
type peerResult struct {
	Draws    int64
	Seconds  float64
	VaR      []quantile
	Software []string
}

// peer measures a peer on a job.
func (b *bench) peer(ctx context.Context, j benchmark, name string) (*peerResult, error) {
	fmt.Fprintf(os.Stderr, "%s: %s\n", name, j.name)
	r := b.runOf(j)
	printed, err := output(exec.CommandContext(ctx, b.python, "-B", filepath.Join(b.source, "peers", "peer.py"), name, r.job,
		fmt.Sprint("--draws=", r.draws), fmt.Sprint("--seconds=", b.peerSeconds),
		fmt.Sprint("--workers=", b.workers), fmt.Sprint("--repeats=", b.repeats)))
	if err != nil {
		return nil, err
	}
	var result peerResult
	if err := json.Unmarshal(printed, &result); err != nil {
		return nil, fmt.Errorf("%s on %s: %w", name, j.name, err)
	}
	b.software = append(b.software, result.Software...)
	return &result, nil
}

// mostErrors is how many standard errors apart two estimates of one VaR may be.
// A round compares about fifty pairs, and the errors are themselves estimates.
const mostErrors = 4

// largestGap returns the largest difference between two sets of VaR, in standard
// errors, over the levels that both have. It is infinite if they share none.
func largestGap(ours, theirs []quantile) float64 {
	gap, compared := 0.0, false
	for _, a := range ours {
		for _, b := range theirs {
			if a.Level == b.Level {
				gap, compared = max(gap, math.Abs(a.Value-b.Value)/math.Hypot(a.Error, b.Error)), true
			}
		}
	}
	if !compared {
		return math.Inf(1)
	}
	return gap
}
