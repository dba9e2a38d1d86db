package figures

import (
	"context"
	"math"

	"golang.org/x/sync/errgroup"

	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/risk"
)

// addModelRisk adds the total's VaR under other ways of adding up the same risks.
func (s *scenario) addModelRisk(k int, level *float64) {
	if s.tree.AnyCeded || s.reinsured() {
		return
	}
	capitals := make([]float64, len(s.Job.Risks))
	for i, r := range s.Job.Risks {
		f := &s.figures[s.tree.RiskNodes[i]]
		// Correlations are between scores, which some losses fall with.
		if capitals[i] = f.valueAtRisk[k].Value - f.mean.Value; r.Loss.Falls() {
			capitals[i] = -capitals[i]
		}
	}
	if squared, ok := s.sampler.Quadratic(capitals); ok {
		s.addMeasure(tree.Total, results.VaRVarCov, level, s.fromRisks(tree.Total, s.figures[tree.Total].mean.Value+math.Sqrt(max(squared, 0))))
	}
	if s.bounds != nil {
		s.addMeasure(tree.Total, results.VaRBest, level, withoutInterval(s.bounds[k][0], results.Rearranged))
		s.addMeasure(tree.Total, results.VaRWorst, level, withoutInterval(s.bounds[k][1], results.Rearranged))
	}
}

// workOutBounds finds the best and worst VaR. They need every risk's exact law.
func (s *scenario) workOutBounds(ctx context.Context) error {
	if !s.Job.Bounds || s.tree.AnyCeded || !s.allExact(tree.Total) {
		return nil
	}
	unchanged := true
	rising := make([]func(float64) float64, len(s.Job.Risks))
	for i, law := range s.Laws {
		unchanged = unchanged && s.sameRiskAsBase(i)
		if rising[i] = law.Exact.At; law.Exact.Falls() {
			rising[i] = func(score float64) float64 { return law.Exact.At(-score) }
		}
	}
	if unchanged {
		s.bounds = s.base.bounds
		return nil
	}
	s.bounds = make([][2]float64, len(s.Job.Levels))
	var group errgroup.Group
	group.SetLimit(parallel.Limit())
	for k, level := range s.Job.Levels {
		group.Go(func() (err error) {
			s.bounds[k][0], s.bounds[k][1], err = risk.Bounds(ctx, rising, level)
			return err
		})
	}
	return group.Wait()
}
