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
	"time"
)

// The peers, as peers/peer.py names them.
const (
	scipy     = "scipy"
	openturns = "openturns"
	tuned     = "tuned"
)

var peers = []string{scipy, openturns, tuned}

type pairing struct{ job, peer string }

// peerResult is what peers/peer.py prints.
type peerResult struct {
	Draws    int64
	Seconds  float64
	VaR      []quantile
	Software []string
}

func (p *peerResult) secondsPerDraw() float64 { return p.Seconds / float64(p.Draws) }

// scaledTo returns the time that the peer would take for some number of draws.
func (p *peerResult) scaledTo(draws int64) timing {
	return timing{wall: time.Duration(p.secondsPerDraw() * float64(draws) * float64(time.Second))}
}

// peer measures a peer on a job, only once. The result is nil if the peer lacks the model.
func (b *bench) peer(ctx context.Context, j benchmark, name string) (*peerResult, error) {
	key := pairing{j.name, name}
	if result, ok := b.theirs[key]; ok {
		return result, nil
	}
	fmt.Fprintf(os.Stderr, "%s: %s\n", name, j.name)
	r := b.runOf(j)
	printed, err := output(exec.CommandContext(ctx, b.python, "-B", filepath.Join(b.source, "peers", "peer.py"), name, r.job,
		fmt.Sprint("--draws=", r.draws), fmt.Sprint("--seconds=", b.peerSeconds),
		fmt.Sprint("--workers=", b.workers), fmt.Sprint("--repeats=", b.repeats)))
	if err != nil {
		return nil, err
	}
	var result *peerResult
	if err := json.Unmarshal(printed, &result); err != nil {
		return nil, fmt.Errorf("%s on %s: %w", name, j.name, err)
	}
	b.theirs[key] = result
	return result, nil
}

// mostErrors is how many standard errors apart two estimates of one VaR may be.
// A round compares about thirty pairs, and the errors are themselves estimates.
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
