package figures

import (
	"math"

	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/risk"
)

// Draws that pick from ranked years are worth fewer independent ones: see tally.PresampleError.
// This file widens the intervals to match.

func (s *scenario) presampleOf(node int) tally.PresampleError {
	if s.Presample == nil {
		return tally.PresampleError{}
	}
	return s.Presample[node]
}

// inflation is the factor that ranked years put on the variance of a node's figure, for draws of a given efficiency.
func (s *scenario) inflation(node int, efficiency float64) float64 {
	return s.presampleOf(node).Inflation(float64(s.Draws) * efficiency)
}

// independentDraws is the number of plain, independent draws that would give such a figure the same error.
func (s *scenario) independentDraws(node int, efficiency float64) float64 {
	return float64(s.Draws) * efficiency / s.inflation(node, efficiency)
}

// withPresample returns a figure that rests on a node's draws, with the error of their ranked years in its interval.
func (s *scenario) withPresample(node int, f figure, efficiency float64) figure {
	if e := s.presampleOf(node); e.Repeats > 0 && f.method != results.Exact {
		factor := math.Sqrt(s.inflation(node, efficiency))
		f.Low, f.High = f.Value-math.Hypot(factor*(f.Value-f.Low), e.Threshold), f.Value+math.Hypot(factor*(f.High-f.Value), e.Threshold)
	}
	return f
}

// includePresample widens the intervals of a simulated node's own figures, or of an extra's by its place in the tally.
func (s *scenario) includePresample(node int, f *nodeFigures) {
	e := s.presampleOf(node)
	if e.Repeats == 0 {
		return
	}
	stats := s.Tally.Nodes[node]
	meanEfficiency, sdEfficiency := stats.Moments.Efficiencies()
	f.mean, f.sd = s.withPresample(node, f.mean, meanEfficiency), s.withPresample(node, f.sd, sdEfficiency)
	f.sd.Low = max(f.sd.Low, 0)
	for k, level := range s.Job.Levels {
		varEfficiency, esEfficiency := stats.Tails[k].Efficiencies()
		f.es[k] = s.withPresample(node, f.es[k], esEfficiency)
		at := &f.valueAtRisk[k]
		switch lowLevel, highLevel, bracketed := e.BracketLevels(s.plan.Job, level); {
		case !bracketed:
			*at = s.withPresample(node, *at, varEfficiency)
		case lowLevel <= 0 || highLevel >= 1:
			at.Low, at.High = math.NaN(), math.NaN() // There are too few years for an interval.
		default:
			low, high := s.Tally.Nodes[node].Bracket(k, len(s.Job.Levels))
			at.Low, at.High = at.Value-math.Hypot(math.Hypot(at.Value-low, at.Value-at.Low), e.Threshold),
				at.Value+math.Hypot(math.Hypot(high-at.Value, at.High-at.Value), e.Threshold)
		}
	}
}

// probabilityWithPresample widens an event's interval. The ends x of Wilson's interval
// solve (x − p)² = k x (1 − x), where k is 1.96² over the number of independent draws.
func (s *scenario) probabilityWithPresample(event job.Event, p risk.Estimate, efficiency float64) risk.Estimate {
	inflation := 1.0
	for _, node := range event.Nodes {
		inflation = max(inflation, s.inflation(s.tree.Index[node], efficiency))
	}
	widened := func(end float64) float64 {
		if inflation == 1 || end <= 0 || end >= 1 {
			return end
		}
		k := inflation * (end - p.Value) * (end - p.Value) / (end * (1 - end))
		return (p.Value + k/2 + math.Copysign(math.Sqrt(k*p.Value*(1-p.Value)+k*k/4), end-p.Value)) / (1 + k)
	}
	return risk.Estimate{Value: p.Value, Low: max(0, min(widened(p.Low), p.Low)), High: min(1, max(widened(p.High), p.High))}
}

// mostDrawsPerYear is where the ranked years make 99% of the variance.
const mostDrawsPerYear = 100

func (s *scenario) warnOfFewYears() {
	e := s.presampleOf(tree.Total)
	if e.Repeats == 0 {
		return
	}
	years, top := float64(s.Job.Presample()), s.Job.Levels[len(s.Job.Levels)-1]
	switch beyond := years * risk.Complement(top); {
	case s.Conditioned && e.Repeats*thinTail > risk.Complement(top) && e.Repeats*years > mostDrawsPerYear/10:
		s.warnf("its conditions leave only about %s of the %s ranked years in use, so the figures of the ranked risks are rough; a larger presample helps",
			text.Count(int64(math.Round(1/e.Repeats))), text.Number(years))
	case s.base != nil:
	case beyond < thinTail*(1-1e-9) && years < float64(s.Draws):
		s.warnf("only %s of the %s ranked years lie beyond the %s level, so its figures are rough however many draws there are; a presample of %s would put %d there",
			text.Number(beyond), text.Number(years), text.Level(top), text.Number(math.Ceil(thinTail/risk.Complement(top)*(1-1e-12))), thinTail)
	case float64(s.Draws) > mostDrawsPerYear*years:
		s.warnf("the %s draws pick from only %s ranked years, which then decide the error; raise presample rather than draws", text.Count(s.Draws), text.Number(years))
	}
}
