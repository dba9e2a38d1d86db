// Package treaty applies a programme of reinsurance to a block of years, and
// finds the largest occurrence of each year, net of it.
//
// The treaties act in the order of their priorities. Each works out X, the sum of
// what its attachment and limit let through, and from that its recovery and
// reinstatement premium. Both are then spread back over the losses that made X.
package treaty

import (
	"math"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
)

// roundingShare is how far, relative to the amounts in it, X may be off through rounding. A claim that
// one treaty has cut down to 20 can come out as 20.000000000000004, and must not attach the next at 20.
const roundingShare = 1e-11

// outcome holds what a treaty does in each year of a block.
type outcome struct {
	recovery, premium   []float64
	attached, exhausted []float64 // 1 or 0
}

func newOutcome() outcome {
	columns := kernel.NewColumns(4)
	return outcome{columns.At(0), columns.At(1), columns.At(2), columns.At(3)}
}

// Capacity is the most that a treaty can pay in a year, before its share. It is +Inf if there is no bound.
func Capacity(t *job.Treaty) float64 {
	if t.PerOccurrence {
		return t.AggregateLimit
	}
	return min(t.AggregateLimit, t.Limit-t.AggregateDeductible)
}

// settle applies the terms for the year to X.
func (o outcome) settle(t *job.Treaty, x, scratch []float64) {
	past := o.recovery // X − D, until the limit and the share act on it
	kernel.Affine(past, x, 1, -t.AggregateDeductible)
	mark(o.attached, past, roundingShare*(t.Attach+t.AggregateDeductible))
	mark(o.exhausted, past, Capacity(t)*(1-roundingShare))

	// Reinstatement k restores what was paid between k − 1 and k limits, at its own rate, pro rata to the amount.
	clear(o.premium)
	for k, rate := range t.Reinstatements {
		if rate > 0 {
			excess(scratch, past, float64(k)*t.Limit, t.Limit)
			kernel.AddScaled(o.premium, o.premium, scratch, t.Premium*rate/t.Limit)
		}
	}
	kernel.Clamp(past, past, 0, t.AggregateLimit)
	kernel.Affine(o.recovery, past, t.Share, 0)
}

// excess sets dst to min(max(losses − attach, 0), limit).
func excess(dst, losses []float64, attach, limit float64) {
	kernel.Affine(dst, losses, 1, -attach)
	kernel.Clamp(dst, dst, 0, limit)
}

// mark sets dst to 1 where x is above a threshold, and to 0 elsewhere.
func mark(dst, x []float64, threshold float64) {
	kernel.Affine(dst, dst, 0, min(math.Nextafter(threshold, math.Inf(1)), math.MaxFloat64))
	kernel.Step(dst, x, dst, 0, 1)
}
