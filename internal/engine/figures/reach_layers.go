package figures

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/engine/tree"
)

// layering turns a loss x into own × x + sign × the layers' payouts: a payout, or a net loss.
type layering struct {
	own, sign float64
	layers    []tree.Layer
}

// at returns the result for a finite loss.
func (g layering) at(x float64) float64 {
	result := g.own * x
	for _, l := range g.layers {
		result += g.sign * l.Share * min(max(x-l.Attach, 0), l.Limit)
	}
	return result
}

// slopeAbove returns the share that comes through of a loss just above x.
func (g layering) slopeAbove(x float64) float64 {
	slope := g.own
	for _, l := range g.layers {
		if l.Attach <= x && x < l.Attach+l.Limit {
			slope += g.sign * l.Share
		}
	}
	// Shares such as 0.7 and 0.3 add up to 1 only within rounding.
	if math.Abs(slope) < 1e-12 {
		return 0
	}
	return slope
}

// rise returns how far the result moves between two losses, which may be infinite,
// its steepest slope there, and whether it ever falls, as it does if more than all of a loss is ceded.
func (g layering) rise(from, to float64) (rise, steepest float64, falls bool) {
	edges := []float64{from, to}
	for _, l := range g.layers {
		edges = append(edges, min(max(l.Attach, from), to), min(max(l.Attach+l.Limit, from), to))
	}
	slices.Sort(edges)
	edges = slices.Compact(edges)
	for i, edge := range edges[:len(edges)-1] {
		if slope := g.slopeAbove(edge); slope != 0 {
			rise += math.Abs(slope) * (edges[i+1] - edge)
			steepest, falls = max(steepest, math.Abs(slope)), falls || slope < 0
		}
	}
	return rise, steepest, falls
}

// setLayered gives a payout or a net loss the tails of the loss that it comes from.
// A bounded layer can hide no more than its width, times the chance of a loss beyond reach.
func (t *farTails) setLayered(of *farTails, g layering, chance float64) {
	whole, steepest, falls := g.rise(-of.lower.end, of.upper.end)
	through := func(side farTail, sign float64) farTail {
		reach := sign * g.at(sign*side.reach)
		room, slope, _ := g.rise(min(sign*side.reach, sign*side.end), max(sign*side.reach, sign*side.end))
		result := farTail{reach: reach, end: reach + room}
		if room > 0 {
			result.excess = min(slope*side.excess, chance*room)
			result.squares = min(slope*side.squares, chance*room*(room+2*max(reach-sign*t.centre, 0)))
		}
		if whole > 0 {
			most := max(result.end-sign*t.centre, 0)
			result.step, result.jump = min(steepest*side.step, most), min(steepest*side.jump, most)
		}
		return result
	}
	t.lower, t.upper = through(of.lower, -1), through(of.upper, 1)
	if falls { // Large losses turn into gains, so either end may be anywhere.
		t.lower.excess, t.lower.squares = t.lower.excess+t.upper.excess, t.lower.squares+t.upper.squares
		t.lower.end, t.upper.end = math.Inf(1), math.Inf(1)
	}
}
