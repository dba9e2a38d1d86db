package risk

import "github.com/riskagg/aggregate/internal/num/quantile"

// TailConfig says what a Tail measures.
type TailConfig struct {
	Level float64 // strictly between 0 and 1
	Draws int64   // how many there will be, over all the tails that get merged

	// Margin is how far the kept window reaches on each side, in standard
	// deviations of the quantile's rank. At 6, the default, a window misses
	// about once in 500 million times that it narrows, by the normal approximation.
	Margin float64

	// Centre is any typical loss. Squares are taken about it.
	Centre float64

	// PartCentres, if set, asks for allocation, and holds a typical value of each part.
	PartCentres []float64

	// OnlyVaR leaves out ES, whose sums are costly at a low level.
	OnlyVaR bool
}

// ErrMissed says that a figure's rank fell outside the window that was kept.
// The draws must be added again, to a tail with a wider margin.
var ErrMissed = quantile.ErrMissed

// Tail finds the exact VaR and ES at one level, in memory that grows with the
// square root of the number of draws. The draws must come in random order.
type Tail quantile.Tail

func (t *Tail) inner() *quantile.Tail {
	return (*quantile.Tail)(t)
}

// NewTail returns an empty tail.
func NewTail(config TailConfig) (*Tail, error) {
	t, err := quantile.NewTail(quantile.Config(config))
	return (*Tail)(t), err
}

// Fork returns an empty tail that starts from this one's window.
func (t *Tail) Fork() *Tail {
	return (*Tail)(t.inner().Fork())
}

// Add takes a block of finite losses, of which the first is draw number first.
func (t *Tail) Add(first uint64, losses []float64) {
	t.inner().Add(first, losses)
}

// Merge takes over the draws of a tail with the same configuration, and leaves that one unusable.
func (t *Tail) Merge(other *Tail) {
	t.inner().Merge(other.inner())
}

// VaR returns the value at risk, once all the draws are in. Its interval is a
// pair of order statistics, and holds for any distribution. If it succeeds, so do ES and Allocate.
func (t *Tail) VaR() (Estimate, error) {
	e, err := t.inner().VaR()
	return Estimate(e), err
}

// ES returns the expected shortfall, VaR + E[(X − VaR)⁺]/(1 − p). Its variance
// is that of (X − VaR)⁺ over n(1 − p)², which takes in the error of VaR itself.
func (t *Tail) ES() (Estimate, error) {
	e, err := t.inner().ES()
	return Estimate(e), err
}

// MarshalBinary returns what has been added.
func (t *Tail) MarshalBinary() ([]byte, error) { return t.inner().MarshalBinary() }

// UnmarshalBinary restores a tail that was made with the same configuration.
func (t *Tail) UnmarshalBinary(data []byte) error { return t.inner().UnmarshalBinary(data) }
