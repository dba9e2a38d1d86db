package margin

import (
	"math"
	"slices"
)

// SharpStart returns the amount from which the losses seem to have been recorded, if they begin too abruptly for the fit.
func (r *Ranking) SharpStart() (threshold float64, ok bool) {
	const fewest, clearGain = 30, 12
	best := r.Fits[0]
	s := best.Sample
	if s.Threshold > 0 || len(s.Exact) < fewest || s.Exact[0] <= 0 || r.Coarse || best.Family == Empirical || best.IsCount() {
		return 0, false
	}
	// Where a density fades out, the lowest tenth of the values is spread far wider than the next.
	least, tenth, fifth := s.Exact[0], s.Exact[len(s.Exact)/10], s.Exact[len(s.Exact)/5]
	if math.Log(tenth/least) > 2*math.Log(fifth/tenth) {
		return 0, false
	}
	// The smallest of n values lies above the threshold by about the gap between neighbours.
	s.Threshold = roundDown(least, least*math.Pow(least/tenth, 50/float64(len(s.Exact))))
	truncated := &Ranking{Sorted: s.Exact, sample: s}
	truncated.rankFamilies(Request{Family: Auto, Claims: true})
	// A Pareto has a threshold among its parameters, and a Burr can mimic one.
	rival := slices.IndexFunc(r.Fits, func(f *Fit) bool { return f.Family != "pareto" && f.Family != "burr" })
	if len(truncated.Fits) == 0 || rival < 0 {
		return 0, false
	}
	return s.Threshold, truncated.Fits[0].AIC() < r.Fits[rival].AIC()-clearGain
}

// Pile returns the largest value and how often it occurs, if that is so often that it looks like a limit.
func (r *Ranking) Pile() (top float64, count int, ok bool) {
	const fewest = 3
	values := withoutZeros(r.sample.Exact)
	if len(values) == 0 || r.Coarse || r.Fits[0].IsCount() {
		return 0, 0, false
	}
	top = values[len(values)-1]
	first, _ := slices.BinarySearch(values, top)
	count = len(values) - first
	// In rounded data the values just below are repeated too.
	neighbours := values[max(0, first-3*count):first]
	return top, count, top > 0 && count >= fewest && count > 2*longestRun(neighbours)
}

// Flat returns a parameter that the data hardly determine: its standard error is above the
// estimate, or for a lognormal's mu above 1, which is a factor of e on the median.
func (f *Fit) Flat() (Parameter, bool) {
	parameters := f.Parameters
	if f.Splice != nil {
		parameters = f.Splice.Tail.Parameters
	}
	for _, p := range parameters {
		size := p.Value
		switch p.Name {
		case "mean", "location", "df":
			continue // the first two may be 0, and a large df is just the normal
		case "mu", "xi":
			size = 1
		}
		if p.Error > size {
			return p, true
		}
	}
	return Parameter{}, false
}
