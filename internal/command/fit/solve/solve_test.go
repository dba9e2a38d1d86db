package solve

import (
	"math"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

func TestMaximumIsFoundFromAnyStart(t *testing.T) {
	span := Range{Low: -10, High: 10, Step: 0.3, Tolerance: 1e-7}
	for _, top := range []float64{-12, -9.99, -1, 0, 4, 9.99, 12} {
		for _, start := range []float64{-20, -10, 0, 3, 10} {
			calls := 0
			peak := Maximum(func(x float64) float64 { calls++; return x - top - math.Exp(x-top) }, start, span)
			if want := max(-10, min(10, top)); !near.Within(peak.At, want, 1e-6) || peak.AtLow != (top < -10) || peak.AtHigh != (top > 10) || calls > 40 {
				t.Errorf("peak at %v, from %v: got %+v in %d calls", top, start, peak, calls)
			}
		}
	}
}

func TestMaximumKeepsOutOfWhereFIsUndefined(t *testing.T) {
	f := func(x float64) float64 { return math.Log(x) + math.Log(1-x) }
	peak := Maximum(f, 0.01, Range{Low: -5, High: 5, Step: 0.4, Tolerance: 1e-7})
	if se := StandardError(f, peak, 1e-3); !near.Within(peak.At, 0.5, 1e-6) || !near.Within(se, math.Sqrt(0.125), 1e-5) {
		t.Errorf("got %+v with standard error %v", peak, se)
	}
}
