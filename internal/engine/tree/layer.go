package tree

import (
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
)

// Layer is a job's layer with the numbers of the two nodes that it adds.
type Layer struct {
	job.Layer
	PayoutNode, NetNode int
	Retention           *Retention // what this layer alone leaves of the loss
}

func (l *Layer) pay(dst, losses []float64) {
	excess(dst, losses, l.Attach, l.Limit)
	kernel.Affine(dst, dst, l.Share, 0)
}

// excess sets dst to min(max(losses − attach, 0), limit).
func excess(dst, losses []float64, attach, limit float64) {
	kernel.Affine(dst, losses, 1, -attach)
	kernel.Clamp(dst, dst, 0, limit)
}

// Retention is a loss less some layers' payouts, written as the sum of the bands
// that are kept. Subtracting would give x − (x − a), which rounds to many values
// near a, where the net loss has an atom at a.
type Retention struct {
	lowestAttachment float64 // everything below it is kept
	bands            []band
}

// band is a range of the loss between two edges of layers.
type band struct {
	from, width float64
	kept        float64 // the share of it that no layer pays; never 0
}

func newRetention(layers ...job.Layer) *Retention {
	edges := []float64{math.Inf(1)}
	for _, l := range layers {
		edges = append(edges, l.Attach, l.Attach+l.Limit)
	}
	slices.Sort(edges)
	edges = slices.Compact(edges)
	r := &Retention{lowestAttachment: edges[0]}
	for i, from := range edges[:len(edges)-1] {
		kept := 1.0
		for _, l := range layers {
			if l.Attach <= from && from < l.Attach+l.Limit {
				kept -= l.Share
			}
		}
		// Shares such as 0.7 and 0.3 add up to 1 only within rounding.
		if math.Abs(kept) > 1e-12 {
			r.bands = append(r.bands, band{from, edges[i+1] - from, kept})
		}
	}
	return r
}

func (r *Retention) apply(dst, losses, scratch []float64) {
	kernel.Clamp(dst, losses, math.Inf(-1), r.lowestAttachment)
	for _, b := range r.bands {
		excess(scratch, losses, b.from, b.width)
		kernel.AddScaled(dst, dst, scratch, b.kept)
	}
}

// FinalSlope is the share kept of the very largest losses.
func (r *Retention) FinalSlope() float64 {
	if n := len(r.bands); n > 0 && math.IsInf(r.bands[n-1].width, 1) {
		return r.bands[n-1].kept
	}
	return 0
}
