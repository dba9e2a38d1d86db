package source

// Law is what is known of a risk's loss without any draws. The zero Law knows nothing.
type Law struct {
	// Exact is the whole distribution. If it is nil, the risk's figures are simulated.
	Exact Distribution
	// Mean can be known where the distribution is not, as for a sum over several periods.
	Mean    float64
	HasMean bool
}

// Distribution has the methods of [marginals.Loss] that figures are made from.
type Distribution interface {
	Mean() float64
	SD() float64
	VaR(level float64) float64
	ES(level float64) float64
	Above(x float64) float64
	Below(x float64) float64
	At(score float64) float64
	Falls() bool
}

// Expectation returns the mean, and whether it is known.
func (l Law) Expectation() (float64, bool) {
	if l.Exact != nil {
		return l.Exact.Mean(), true
	}
	return l.Mean, l.HasMean
}
