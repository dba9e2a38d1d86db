package margin

import (
	"math"
	"slices"
)

// Sample is what is known of some losses.
type Sample struct {
	Exact    []float64
	Censored []float64 // amounts that losses reached, and may have passed
	// Threshold is the amount from which losses were recorded, or 0 if all were.
	Threshold float64

	// The body of a splice ends at ceiling, and has the chance beyond of a loss above that. Otherwise both are 0.
	ceiling, beyond float64
}

func (s Sample) size() int { return len(s.Exact) + len(s.Censored) }

// complete reports whether the plain likelihood holds: no loss is hidden, in whole or in part.
func (s Sample) complete() bool { return len(s.Censored) == 0 && s.Threshold == 0 && s.ceiling == 0 }

// above returns the losses above an amount, for a sample in rising order.
func (s Sample) above(amount float64) Sample {
	return Sample{Exact: s.Exact[upTo(s.Exact, amount):], Censored: s.Censored[upTo(s.Censored, amount):], Threshold: amount}
}

// upTo counts the rising values that are x or less.
func upTo(sorted []float64, x float64) int {
	n, _ := slices.BinarySearch(sorted, math.Nextafter(x, math.Inf(1)))
	return n
}

// Survival returns the observed chance of a loss above each exact value, for a sample in
// rising order. It is Kaplan and Meier's estimate, in which a censored loss counts as far as it is known.
func (s Sample) Survival() []float64 {
	survival, left, censored := make([]float64, len(s.Exact)), 1.0, 0
	for i, x := range s.Exact {
		for censored < len(s.Censored) && s.Censored[censored] < x {
			censored++
		}
		left *= 1 - 1/float64(s.size()-i-censored)
		survival[i] = left
	}
	return survival
}

// point stands for weight values at x.
type point struct {
	x, log, weight float64
}

func pointAt(x, weight float64) point { return point{x, math.Log(x), weight} }

// condense stands a few hundred points in for any number of rising values. Each narrow bin
// gets the two points that have its count and its first three moments, as in Gauss's quadrature.
// A log density is smooth within a bin, so its sum is kept to about a millionth of itself.
func condense(sorted []float64, inLogs bool) []point {
	const bins = 100 // by width, and as many by count
	var points []point
	if len(sorted) <= 4*bins {
		for _, x := range sorted {
			points = append(points, pointAt(x, 1))
		}
		return points
	}
	positions, back := sorted, func(y float64) float64 { return y }
	if inLogs {
		positions, back = logsOf(sorted), math.Exp
	}
	// The ends stay as they are, since a family's support may depend on them.
	last := len(sorted) - 1
	width := (positions[last] - positions[0]) / bins
	points = append(points, pointAt(sorted[0], 1), pointAt(sorted[last], 1))
	for from, to := 1, 1; from < last; from = to {
		for to < last && to-from < last/bins && positions[to]-positions[from] <= width {
			to++
		}
		count, mean, second, third := float64(to-from), 0.0, 0.0, 0.0
		for _, y := range positions[from:to] {
			mean += (y - positions[from]) / count
		}
		mean += positions[from]
		for _, y := range positions[from:to] {
			second, third = second+(y-mean)*(y-mean)/count, third+(y-mean)*(y-mean)*(y-mean)/count
		}
		sd := math.Sqrt(second)
		skew := third / (second * sd)
		if positions[from] == positions[to-1] || math.IsNaN(skew) || math.IsInf(skew, 0) {
			points = append(points, pointAt(sorted[from], count))
			continue
		}
		low, high := skew/2-math.Sqrt(1+skew*skew/4), skew/2+math.Sqrt(1+skew*skew/4)
		within := func(z float64) float64 { return max(sorted[from], min(back(mean+sd*z), sorted[to-1])) }
		points = append(points, pointAt(within(low), count*high/(high-low)), pointAt(within(high), -count*low/(high-low)))
	}
	return points
}
