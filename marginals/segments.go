package marginals

import "github.com/riskagg/aggregate/internal/simd/piecewise"

// segmentsOf returns the table of a law with atoms, kinks or gaps, or of one too steep for
// equal pieces. Its pieces end at the law's knots.
func segmentsOf(l law, floor float64) *piecewise.Segments {
	b := piecewise.NewSegmentBuilder(l.at, floor)
	b.Skip(-tableReach)
	for _, x := range l.knots() {
		b.Smooth(min(scoreOf(l, justBelow(x)), tableReach))
		b.Constant(min(scoreOf(l, x), tableReach), x)
	}
	b.Smooth(tableReach)
	return b.Finish()
}

// stepsOf returns the table of a law that takes only these values within the reach of tables.
func stepsOf(l law, values []float64) *piecewise.Segments {
	b := piecewise.NewSegmentBuilder(l.at, 0)
	b.Skip(-tableReach)
	for _, x := range values {
		b.Constant(min(scoreOf(l, x), tableReach), x)
	}
	return b.Finish()
}
