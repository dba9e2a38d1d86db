package figures

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/risk"
)

// fewestCurveDraws is the fewest draws that may lie beyond a point of the curve.
const fewestCurveDraws = 10

// curveProbabilities returns the exceedance probabilities of the curve, falling.
// They are short decimals, and take in the usual return periods: 200, 250, 1,000.
func curveProbabilities(draws int64) []float64 {
	probabilities := []float64{0.999, 0.998, 0.995, 0.99}
	for thousandths := 975; thousandths >= 100; thousandths -= 25 {
		probabilities = append(probabilities, float64(thousandths)/1000)
	}
	for decade := 2; ; decade++ {
		for _, leading := range []string{"8", "6.25", "5", "4", "3", "2.5", "2", "1.25", "1"} {
			p, _ := strconv.ParseFloat(fmt.Sprintf("%se-%d", leading, decade), 64)
			if p*float64(draws) < fewestCurveDraws*(1-1e-9) {
				return probabilities
			}
			probabilities = append(probabilities, p)
		}
	}
}

// addCurves adds the scenario's rows of the curve table.
func (s *scenario) addCurves() {
	probabilities := curveProbabilities(s.Draws)
	levels := make([]float64, len(probabilities))
	for i, p := range probabilities {
		levels[i] = risk.Complement(p)
	}
	hasCurve := s.plan.HasCurve
	s.curves = make([][]float64, len(hasCurve))
	parallel.For(len(hasCurve), func(i int) {
		if hasCurve[i] {
			s.curves[i] = s.quantiles(i, levels)
		}
	})
	for i, losses := range s.curves {
		s.addPoints(&s.out.Tables.Curve, i, probabilities, losses)
		if _, ok := s.largest[i]; ok && hasCurve[i] {
			s.addPoints(&s.out.Tables.OccurrenceCurve, i, probabilities, s.largestQuantiles(i, levels))
		}
	}
}

func (s *scenario) addPoints(table *[]results.CurvePoint, node int, probabilities, losses []float64) {
	for k, loss := range losses {
		if number := s.number(loss); number != nil {
			*table = append(*table, results.CurvePoint{
				Scenario: s.Name, Node: s.tree.Nodes[node].Name, Probability: probabilities[k],
				ReturnPeriod: 1 / probabilities[k] / s.Job.DrawsPerYear(), Loss: *number,
			})
		}
	}
}

// quantiles returns the points of a node's curve.
func (s *scenario) quantiles(node int, levels []float64) []float64 {
	stats, r := s.Tally.Nodes[node], s.tree.Nodes[node].Risk
	if stats == nil && s.sameRiskAsBase(r) {
		return s.base.curves[node]
	}
	if stats == nil {
		losses := make([]float64, len(levels))
		for k, level := range levels {
			losses[k] = s.Laws[r].Exact.VaR(level)
		}
		return losses
	}
	return s.simulatedQuantiles(stats, s.figures[node].valueAtRisk, levels)
}

// simulatedQuantiles returns the points of a curve from the draws, whose VaR at the job's levels is known.
func (s *scenario) simulatedQuantiles(stats *tally.Statistics, valueAtRisk []figure, levels []float64) []float64 {
	// The curve goes through each VaR. Keeping its other points on their side of
	// a VaR only brings them nearer to their order statistics.
	losses := stats.Curve.Quantiles(s.Draws, levels)
	for k, level := range s.Job.Levels {
		at := valueAtRisk[k].Value
		place, found := slices.BinarySearch(levels, level)
		for j := range losses {
			switch {
			case j < place:
				losses[j] = min(losses[j], at)
			case j == place && found:
				losses[j] = at
			default:
				losses[j] = max(losses[j], at)
			}
		}
	}
	return losses
}
