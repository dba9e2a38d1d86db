package report

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/riskagg/aggregate/internal/report/chart"
	"github.com/riskagg/aggregate/internal/special"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

const (
	bins = 72
	// Past this ratio of the range to the body's width, the body would fall
	// into a bin or two, so the axis is logarithmic where the losses allow.
	stretched = 60
)

// quantiles is the total's exceedance curve, losses rising. The chart is drawn
// from it because it reflects every draw and costs no further simulation.
type quantiles []results.CurvePoint

func (r writer) distribution() section {
	curve := quantiles(r.Curves(job.Total)[0])
	if len(curve) < 2 {
		return section{}
	}
	valueAtRisk := r.Total(results.VaR).Value
	h := chart.Histogram{
		Description: "Histogram of the total loss, with its mean, VaR and ES marked",
		Axis:        chart.Axis{Label: r.inUnit("total loss")},
		Tail:        valueAtRisk,
	}
	lo, hi, median := curve[0].Loss, curve.exceeded(0.01), curve.exceeded(0.5)
	// A heavy tail of gains would otherwise take most of the width.
	lo = max(lo, min(curve.exceeded(0.99), median-(valueAtRisk-median)*1.5))
	for _, mark := range []chart.Mark{
		{Label: results.Mean, Ink: chart.Grey}, {Label: results.VaR, Ink: chart.Main}, {Label: results.ES, Ink: chart.Warm},
	} {
		if f := r.Total(mark.Label); f.Known {
			if mark.Label != results.Mean {
				mark.Label = r.label(mark.Label)
			}
			mark.At, mark.Label = f.Value, mark.Label+": "+f.Text(r.Scale)
			h.Marks = append(h.Marks, mark)
			lo, hi = min(lo, f.Value), max(hi, f.Value)
		}
	}
	if hi-lo <= 1e-8*math.Abs(hi) {
		return section{} // a certain loss has no distribution to draw
	}
	if h.Axis.Log = lo > 0 && median > lo && hi-lo > stretched*(median-lo) && hi > 10*lo; h.Axis.Log {
		h.Axis.Label += ", logarithmic"
	}
	h.Edges = binEdges(lo, hi, h.Axis.Log)
	h.Masses = curve.masses(h.Edges)
	return section{
		ID:    "distribution",
		Title: "The loss distribution",
		Finding: fmt.Sprintf("Half of all outcomes lie between about %s and %s. The shaded tail is the worst %s.",
			r.Scale.Amount(curve.exceeded(0.75)), r.money(curve.exceeded(0.25)), text.Level(1-r.Level)),
		Figures: []figure{{
			SVG:     h.SVG(),
			Caption: "The height of a bar is the chance of a total in its range. A positive amount is a loss, a negative one a gain.",
		}},
	}
}

// binEdges runs from half a bin below lo to an eighth of the range beyond hi.
func binEdges(lo, hi float64, logarithmic bool) []float64 {
	if logarithmic {
		lo, hi = math.Log(lo), math.Log(hi)
	}
	edges := make([]float64, bins+1)
	for i := range edges {
		edges[i] = lo + (hi-lo)/(bins*8/9)*(float64(i)-0.5)
		if logarithmic {
			edges[i] = math.Exp(edges[i])
		}
	}
	return edges
}

// exceeded returns the loss that is exceeded with a probability.
func (q quantiles) exceeded(probability float64) float64 {
	i := sort.Search(len(q), func(i int) bool { return q[i].Probability <= probability })
	if i == 0 || i == len(q) {
		return q[min(i, len(q)-1)].Loss
	}
	a, b := q[i-1], q[i]
	return a.Loss + (b.Loss-a.Loss)*(a.Probability-probability)/(a.Probability-b.Probability)
}

// above returns the probability of a loss above x. Between two points it is
// linear in the normal score, which bends as distributions do. Between two
// values that each have a mass of their own, nothing is spread.
func (q quantiles) above(x float64) float64 {
	i := sort.Search(len(q), func(i int) bool { return q[i].Loss > x })
	switch {
	case i == 0 && q.flat(0):
		return 1
	case i == 0:
		return q[0].Probability
	case i == len(q):
		return q[i-1].Probability
	case q.flat(i-2) && q.flat(i):
		return (q[i-1].Probability + q[i].Probability) / 2
	}
	a, b := special.NormalQuantile(q[i-1].Probability), special.NormalQuantile(q[i].Probability)
	return special.NormalCDF(a + (b-a)*(x-q[i-1].Loss)/(q[i].Loss-q[i-1].Loss))
}

// flat reports whether points i and i+1 have the same loss.
func (q quantiles) flat(i int) bool {
	return i >= 0 && i+1 < len(q) && q[i].Loss == q[i+1].Loss
}

func (q quantiles) masses(edges []float64) []float64 {
	above := slices.Clone(edges)
	for i, edge := range edges {
		above[i] = q.above(edge)
	}
	masses := make([]float64, len(edges)-1)
	for i := range masses {
		masses[i] = above[i] - above[i+1]
	}
	return masses
}
