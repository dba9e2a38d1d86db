package figures

import (
	"math"

	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/results"
)

// nodeFigures are the figures of one node on its own.
type nodeFigures struct {
	mean, sd        figure
	valueAtRisk, es []figure // by level
}

// workOutFigures takes each node's figures from the draws, or, for a risk that has
// no accumulators, from its distribution.
func (s *scenario) workOutFigures() {
	s.figures = make([]nodeFigures, len(s.tree.Nodes))
	parallel.For(len(s.figures), func(i int) {
		n := &s.tree.Nodes[i]
		switch stats := s.Tally.Nodes[i]; {
		case stats != nil:
			s.figures[i] = simulatedFigures(stats, len(s.Job.Levels), s.tailIndexes[i])
			if law := s.lawOf(i); law.HasMean {
				s.figures[i].mean = exactly(law.Mean)
			}
		case s.sameRiskAsBase(n.Risk):
			s.figures[i] = s.base.figures[i]
		default:
			s.figures[i] = exactFigures(s.Laws[n.Risk].Exact, s.Job.Levels)
		}
	})
	if !s.Release1 {
		s.setFarTails()
		s.widenFigures()
	}
	if !s.Conditioned {
		s.preferGrossLessCeded()
		s.composeMeans(tree.Total)
		for _, segment := range s.tree.Segments {
			s.composeMeans(segment)
		}
	}
}

// lawOf returns what is known of a node in this scenario without draws.
func (s *scenario) lawOf(node int) source.Law {
	if n := &s.tree.Nodes[node]; n.IsRisk() && !s.Conditioned {
		return s.Laws[n.Risk]
	}
	return source.Law{}
}

// sameRiskAsBase reports whether a risk has the base scenario's exact law.
func (s *scenario) sameRiskAsBase(risk int) bool {
	return s.base != nil && s.Laws[risk].Exact != nil && s.base.Laws[risk].Exact == s.Laws[risk].Exact
}

func exactFigures(loss source.Distribution, levels []float64) nodeFigures {
	f := nodeFigures{mean: exactly(loss.Mean()), sd: exactly(loss.SD())}
	byLevel := make([]figure, 2*len(levels))
	f.valueAtRisk, f.es = byLevel[:len(levels)], byLevel[len(levels):]
	for k, level := range levels {
		f.valueAtRisk[k], f.es[k] = exactly(loss.VaR(level)), exactly(loss.ES(level))
	}
	return f
}

// simulatedFigures reads a node's figures at the job's levels from its accumulators.
func simulatedFigures(stats *tally.Statistics, levels int, index tailIndex) nodeFigures {
	f := nodeFigures{
		mean: simulated(stats.Moments.Mean(), 1, index.heavier()),
		sd:   simulated(stats.Moments.SD(), 2, index.heavier()),
	}
	for _, tail := range stats.Tails[:levels] {
		f.valueAtRisk = append(f.valueAtRisk, figure{tally.Must(tail.VaR()), results.Simulated})
		f.es = append(f.es, simulated(tally.Must(tail.ES()), 1, index.upper))
	}
	return f
}

// composeMeans gives a sum the sum of its parts' means, which is exact unless a layer is ceded.
func (s *scenario) composeMeans(i int) {
	n := &s.tree.Nodes[i]
	if n.IsSum() {
		sum := exactly(0)
		for _, part := range n.Parts {
			s.composeMeans(part)
			sum = sum.plus(s.figures[part].mean)
			for _, payout := range s.tree.Nodes[part].CededPayouts() {
				sum = sum.plus(s.figures[payout].mean.negated())
			}
		}
		s.preferMean(i, sum)
	}
	for _, l := range n.Layers {
		s.preferMean(l.NetNode, s.figures[i].mean.plus(s.figures[l.PayoutNode].mean.negated()))
	}
}

// preferMean replaces a node's simulated mean with one worked out from other nodes, if that is more precise.
func (s *scenario) preferMean(i int, composed figure) {
	own := &s.figures[i].mean
	if finite(composed.Value) && finite(composed.width()) && (math.IsNaN(own.width()) || composed.width() <= own.width()) {
		*own = composed
	}
}
