package euler

import (
	"math"
	"slices"
)

// wideGap is how many times the median gap between neighbouring totals a gap must be
// to end a segment. Where the total has a steady density, one gap in 2^40 is so wide.
const wideGap = 40

// segments cuts the draws inside the band where a part's mean may jump: at both
// sides of an atom, and at a gap. It returns the segments that VaR's interval touches.
//
// A total of 100 may come from one loan and a total of 60 from another. A line
// through both would give each loan a part of the other's loss.
func (b *Band) segments(amounts int, replay Replay) (touched [][]Draw) {
	ties := groupTies(b.Inside)
	// A smaller atom is better read off a line through its neighbours, if they are like it.
	fewestInAtom := max(len(b.Inside)/4, 2)
	if b.atomsDiffer(ties, amounts, replay) {
		fewestInAtom = 2
	}
	widest := wideGap * medianGap(ties)
	low, high := b.interval()
	start, end := 0, 0
	for i, tie := range ties {
		end += len(tie)
		if i+1 < len(ties) && max(len(tie), len(ties[i+1])) < fewestInAtom && ties[i+1][0].Total-tie[0].Total <= widest {
			continue
		}
		if b.Inside[start].Total <= high && b.Inside[end-1].Total >= low {
			touched = append(touched, b.Inside[start:end])
		}
		start = end
	}
	return touched
}

// interval returns VaR's, or VaR alone if it has none.
func (b *Band) interval() (low, high float64) {
	if math.IsNaN(b.VaR.Low) {
		return b.VaR.Value, b.VaR.Value
	}
	return b.VaR.Low, b.VaR.High
}

// groupTies splits sorted draws into those of each total.
func groupTies(draws []Draw) (ties [][]Draw) {
	for start, i := 0, 1; i <= len(draws); i++ {
		if i == len(draws) || draws[i].Total != draws[start].Total {
			ties, start = append(ties, draws[start:i]), i
		}
	}
	return ties
}

func medianGap(ties [][]Draw) float64 {
	const fewestGaps = 9 // the median of fewer is too often small by chance
	if len(ties) <= fewestGaps {
		return math.Inf(1)
	}
	gaps := make([]float64, len(ties)-1)
	for i := range gaps {
		gaps[i] = ties[i+1][0].Total - ties[i][0].Total
	}
	slices.Sort(gaps)
	return gaps[len(gaps)/2]
}

// atomsDiffer reports whether each total has a make-up of its own, as in a book
// of ten loans, and not that of its neighbours, as in a book of a thousand with round exposures.
//
// It is the lack-of-fit test of regression, over all the amounts together: do the
// means of the ties lie further from a line than the scatter within the ties explains?
func (b *Band) atomsDiffer(ties [][]Draw, amounts int, replay Replay) bool {
	draws, totals := float64(len(b.Inside)), float64(len(ties))
	// With hardly any ties, the total is as good as continuous.
	if draws-totals < max(draws/10, 2) {
		return false
	}
	if len(ties) < 4 {
		return true
	}
	var mean, spread float64 // of the totals, from VaR
	for _, d := range b.Inside {
		mean += (d.Total - b.VaR.Value) / draws
	}
	for _, d := range b.Inside {
		spread += square(d.Total - b.VaR.Value - mean)
	}

	// Values are taken from the first, so that an amount which never moves has sums of exactly 0.
	type analysis struct{ first, inTie, sum, squares, between, product float64 }
	analyses := make([]analysis, amounts)
	replayRuns(ties, replay, func(part int, at place, values []float64) {
		if part >= amounts {
			return
		}
		a, tie := &analyses[part], ties[at.run]
		if at.run == 0 && at.offset == 0 {
			a.first = values[0]
		}
		for _, x := range values {
			a.inTie, a.squares = a.inTie+(x-a.first), a.squares+square(x-a.first)
		}
		if at.offset+len(values) == len(tie) {
			a.sum, a.between = a.sum+a.inTie, a.between+square(a.inTie)/float64(len(tie))
			a.product, a.inTie = a.product+a.inTie*(tie[0].Total-b.VaR.Value-mean), 0
		}
	})

	// Each amount's sums of squares count as shares of its own, so that large amounts do not decide alone.
	var lackOfFit, within, varying float64
	for _, a := range analyses {
		if residual := a.squares - square(a.sum)/draws - square(a.product)/spread; residual > 1e-9*a.squares {
			share := (a.squares - a.between) / residual
			lackOfFit, within, varying = lackOfFit+(1-share)/(totals-2), within+share/(draws-totals), varying+1
		}
	}
	// If the line fits, the ratio of the two is 1, give or take this standard error.
	chance := math.Sqrt(2 * (1/(totals-2) + 1/(draws-totals)) / varying)
	return lackOfFit > within*(1+max(4*chance, 0.25))
}
