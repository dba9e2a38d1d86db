package engine

import (
	"math"

	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/marginals"
	"github.com/riskagg/aggregate/results"
)

// nodeFigures are the figures of one node on its own.
type nodeFigures struct {
	mean, sd figure
	vars, es []figure // by level
}

func (s *sheet) workOutFigures() {
	s.figures = make([]nodeFigures, len(s.tree.nodes))
	parallel.For(len(s.figures), func(i int) {
		n := &s.tree.nodes[i]
		switch g := s.tally.nodes[i]; {
		case g != nil:
			s.figures[i] = g.figures(len(s.Job.Levels), s.tails[i])
		case s.sameRiskAsBase(n.risk):
			s.figures[i] = s.base.figures[i]
		default:
			s.figures[i] = exactFigures(s.Job.Risks[n.risk].Loss, s.Job.Levels)
		}
	})
	if !s.conditioned {
		s.composeMeans(total)
	}
}

func (s *sheet) sameRiskAsBase(risk int) bool {
	return s.base != nil && s.base.Job.Risks[risk].Loss == s.Job.Risks[risk].Loss
}

func exactFigures(loss *marginals.Loss, levels []float64) nodeFigures {
	f := nodeFigures{mean: exactly(loss.Mean()), sd: exactly(loss.SD())}
	byLevel := make([]figure, 2*len(levels))
	f.vars, f.es = byLevel[:len(levels)], byLevel[len(levels):]
	for k, level := range levels {
		f.vars[k], f.es[k] = exactly(loss.VaR(level)), exactly(loss.ES(level))
	}
	return f
}

func (g *gauges) figures(levels int, index tailIndex) nodeFigures {
	f := nodeFigures{
		mean: simulated(g.moments.Mean(), 1, index.heavier()),
		sd:   simulated(g.moments.SD(), 2, index.heavier()),
	}
	for _, tail := range g.tails[:levels] {
		f.vars = append(f.vars, figure{settled(tail.VaR()), results.Simulated})
		f.es = append(f.es, simulated(settled(tail.ES()), 1, index.upper))
	}
	return f
}

// composeMeans gives a sum the sum of its parts' means, which is exact unless a layer is ceded.
func (s *sheet) composeMeans(i int) {
	n := &s.tree.nodes[i]
	if n.isSum() {
		sum := exactly(0)
		for _, part := range n.parts {
			s.composeMeans(part)
			sum = sum.plus(s.figures[part].mean)
			for _, payout := range s.tree.nodes[part].cededLayers() {
				sum = sum.plus(s.figures[payout].mean.negated())
			}
		}
		s.offerMean(i, sum)
	}
	for _, l := range n.layers {
		s.offerMean(l.net, s.figures[i].mean.plus(s.figures[l.payout].mean.negated()))
	}
}

// offerMean replaces a node's simulated mean with one worked out from other nodes, if that is more precise.
func (s *sheet) offerMean(i int, offered figure) {
	own := &s.figures[i].mean
	if finite(offered.Value) && finite(offered.width()) && (math.IsNaN(own.width()) || offered.width() <= own.width()) {
		*own = offered
	}
}
