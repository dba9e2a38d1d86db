package quantile

import (
	"errors"
	"math"

	"github.com/riskagg/aggregate/internal/num/interval"
)

// Estimate is a figure and its 95% interval.
type Estimate = interval.Estimate

// ErrMissed says that a figure's rank fell outside the window that was kept.
// The draws must be added again, to a tail with a wider margin.
var ErrMissed = errors.New("the quantile fell outside the kept window")

// VaR returns the value at risk, once all the draws are in. Its interval is a
// pair of order statistics, and holds for any distribution. If it succeeds, so do ES and Band.
func (t *Tail) VaR() (Estimate, error) {
	r, n := t.ranks, t.config.Draws
	if t.missed || t.seen != n {
		return Estimate{}, ErrMissed
	}
	var losses [5]float64
	for i, rank := range [5]int64{r.at, r.low, r.high, r.at - r.band, r.at + r.band} {
		loss, ok := t.lossAt(min(max(rank, 1), n))
		if !ok {
			return Estimate{}, ErrMissed
		}
		// A zero's sign depends on which of the tied draws was met first.
		losses[i] = loss + 0
	}
	if r.low < 1 || r.high > n {
		return Estimate{Value: losses[0], Low: math.NaN(), High: math.NaN()}, nil
	}
	return Estimate{Value: losses[0], Low: losses[1], High: losses[2]}, nil
}

// ES returns the expected shortfall, VaR + E[(X − VaR)⁺]/(1 − p). Its variance
// is that of (X − VaR)⁺ over n(1 − p)², which takes in the error of VaR itself.
func (t *Tail) ES() (Estimate, error) {
	at, err := t.VaR()
	if err != nil {
		return Estimate{}, err
	}
	if t.config.OnlyVaR {
		return Estimate{}, errors.New("the tail was made for VaR only")
	}
	// Closing a copy's window on VaR moves every larger draw into the sums.
	closed := Tail{
		config: Config{Centre: t.config.Centre}, lo: t.lo, hi: t.hi,
		atLo: pool{count: t.atLo.count}, atHi: pool{count: t.atHi.count}, above: pool{count: t.above.count},
		inside: append([]draw(nil), t.inside...), sum: t.sum, squares: t.squares,
	}
	closed.shrink(at.Value, at.Value)
	closed.sum.AddTimes(-at.Value, closed.above.count)
	excess, shift := closed.sum.Value(), at.Value-t.config.Centre
	squares := closed.squares.Value() - shift*(2*excess+float64(closed.above.count)*shift)

	variance := (squares - excess*excess/float64(t.seen)) / square(t.ranks.beyond)
	if math.IsNaN(at.Low) {
		variance = math.NaN()
	}
	return interval.Normal(at.Value+excess/t.ranks.beyond, variance), nil
}
