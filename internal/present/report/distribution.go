package report

import (
	"math"
	"sort"

	"github.com/riskagg/aggregate/internal/present/report/chart"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

const (
	bins = 72
	// Past this ratio of the range to the body's width, the body would fall
	// into a bin or two, so the axis is logarithmic where the losses allow.
	stretched = 60
	// The curve rounds losses to 0.1%. Over a range this narrow against their
	// size, that would show.
	narrow = 0.4
)

func (r writer) distribution() section {
	curve := quantiles(r.Curves(job.Total)[0])
	if len(curve) < 2 {
		return section{}
	}
	valueAtRisk := r.Total(results.VaR).Value
	h := chart.Histogram{
		Description: "Histogram of the total loss, with its mean, VaR and ES marked",
		Axis:        r.amounts("total loss"),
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
	caption := "The height of a bar is the chance of a total in its range"
	if curve.lumpy() || hi-lo < narrow*max(math.Abs(lo), math.Abs(hi)) {
		n := r.affordableDraws()
		h.Masses = counted(r.in.Sample([]string{job.Total}, n)[0], h.Edges)
		caption += ", counted in " + r.sampled(n)
	} else {
		h.Masses = curve.masses(h.Edges)
	}
	finding := "The worst " + text.Level(1-r.Level) + " of outcomes lie in the shaded tail. VaR is where they begin"
	if r.Total(results.ES).Known {
		finding += ", and ES is their average"
	}
	return section{
		ID:      "distribution",
		Title:   "The loss distribution",
		Finding: finding + ".",
		Figures: []figure{{
			SVG:     h.SVG(),
			Caption: caption + ". A positive amount is a loss, a negative one a gain.",
		}},
	}
}

// sampled names the draws that Sample gives. A chart of weighted ones would show too much of the tail, so it gives others.
func (r writer) sampled(n int) string {
	if r.in.Manifest.IsWeighted() {
		return text.Counted(n, "plain draw") + " made for this chart"
	}
	return "the first " + text.Counted(n, "draw")
}

// affordableDraws is how many draws to make again for the bars: a hundredth of
// the run, or two million values if that is more, and no more than the eye needs.
func (r writer) affordableDraws() int {
	const values, enough = 2e6, 1 << 15
	n := max(plotted, r.Draws()/100, values/int64(len(r.Job.Risks)))
	return int(min(n, enough, r.Job.Draws))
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

// counted returns the share of the losses in each bin.
func counted(losses, edges []float64) []float64 {
	masses := make([]float64, len(edges)-1)
	for _, loss := range losses {
		if bin := sort.SearchFloat64s(edges, loss) - 1; bin >= 0 && bin < len(masses) {
			masses[bin] += 1 / float64(len(losses))
		}
	}
	return masses
}
