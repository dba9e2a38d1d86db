package engine

import (
	"context"
	"fmt"
	"math"

	"github.com/riskagg/aggregate/internal/engine/figures"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/internal/text"
)

// A job with a precision finds its number of draws in two stages (after Stein, 1945). A short
// run shows how wide the intervals are, and they narrow with the square root of the draws. If
// the main pass then falls short, more draws are added. No step looks at a clock or at how the
// work was split, so the number of draws is a function of the job, and shards agree on it.

const (
	// firstPlanningDraws is the size of the first short run. It grows fourfold while that is small
	// beside the draws that it predicts, since every shard has to repeat it.
	firstPlanningDraws   = 1 << 14
	drawsPerPlanningDraw = 32
	mostPlanningDraws    = 1 << 20
	mostPlanningValues   = 1 << 29

	// The width of an interval is itself an estimate, so a prediction is raised by these factors.
	planningMargin = 1.25
	topUpMargin    = 1.1
	// mostGrowth bounds one step, for a figure that has hardly been seen yet.
	mostGrowth = 1000
)

// planDraws sets the number of draws in the main pass.
func (e *Engine) planDraws(ctx context.Context, o Options) error {
	quiet := Options{Workers: o.Workers}
	if o.Progress != nil {
		quiet.Progress = func(_ string, done, total int64) { o.Progress("planning the draws", done, total) }
	}
	most := min(mostPlanningDraws, mostPlanningValues/int64(len(e.job.Risks)))
	s := &State{engine: e, position: position{End: min(firstPlanningDraws, e.job.Draws)}}
	for {
		e.sampling.Draws = s.End
		if err := e.advance(ctx, s, quiet, forecast{}); err != nil {
			return err
		}
		precision, err := e.judge(ctx, s, quiet)
		if err != nil {
			return err
		}
		needed := e.drawsNeeded(s.End, precision, planningMargin)
		if needed < drawsPerPlanningDraw*s.End || 4*s.End > most {
			e.sampling.Draws, e.expected = needed, forecast{precision.Reached, s.End}
			return nil
		}
		s.extend(4 * s.End)
	}
}

// drawsNeeded returns how many draws would reach the precision, given what so many did. It is
// that number itself if they reach it, or if more are not allowed or would not help.
func (e *Engine) drawsNeeded(draws int64, p figures.Precision, margin float64) int64 {
	ratio := p.Reached / e.job.Precision
	needed := min(float64(draws)*min(margin*ratio*ratio, mostGrowth), p.UsefulDraws)
	if needed < topUpMargin*float64(draws) && (ratio <= 1 || needed == p.UsefulDraws) {
		return draws
	}
	return int64(min(math.Ceil(needed/kernel.Width)*kernel.Width, float64(e.job.Draws)))
}

// reachPrecision adds draws until a finished state has the job's precision, or cannot have it.
func (e *Engine) reachPrecision(ctx context.Context, s *State, o Options) error {
	expected := e.expected
	for !s.DrawsAreFinal {
		if err := e.advance(ctx, s, o, expected); err != nil {
			return err
		}
		// Which draws make the tail is not known until their number is.
		judging := o
		judging.Sink = nil
		precision, err := e.judge(ctx, s, judging)
		if err != nil {
			return err
		}
		needed := e.drawsNeeded(s.End, precision, topUpMargin)
		if s.DrawsAreFinal = precision.Reached <= e.job.Precision || needed == s.End; s.DrawsAreFinal {
			if e.keepsTail(o) {
				s.forgetSecondPass()
			}
			break
		}
		expected = forecast{precision.Reached, s.End}
		s.extend(needed)
	}
	return nil
}

// judge returns the precision of a finished state.
func (e *Engine) judge(ctx context.Context, s *State, o Options) (figures.Precision, error) {
	simulations, thresholds, err := e.complete(ctx, s, o)
	if err != nil {
		return figures.Precision{}, err
	}
	return figures.Judge(e.plan, simulations, thresholds), nil
}

// forecast is the precision that so many draws had.
type forecast struct {
	precision float64
	draws     int64
}

// describe says what precision another number of draws should have.
func (f forecast) describe(draws int64) string {
	precision := f.precision * math.Sqrt(float64(f.draws)/float64(draws))
	if !(precision > 0 && precision < 1) {
		return ""
	}
	return fmt.Sprintf(" (now about ±%s%%)", text.Significant(100*precision, 2))
}
