package figures

import (
	"slices"

	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/engine/treaty"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// largestFigures are those of a node's largest occurrence in a year.
type largestFigures struct {
	nodeFigures
	statistics *tally.Statistics
	law        source.Distribution // nil unless the figures are exact
}

// extras visits the scenario's extras of a kind, each with its node and its place in the tally.
func (s *scenario) extras(kind tally.ExtraKind, visit func(node, place int)) {
	for k, extra := range s.Extras {
		if extra.Kind == kind {
			visit(extra.Of, len(s.tree.Nodes)+k)
		}
	}
}

func (s *scenario) reinsured() bool {
	return slices.ContainsFunc(s.Job.Treaties, func(t job.Treaty) bool { return t.Share > 0 })
}

// workOutLargest finds the figures of the largest occurrences. Their tail is no heavier than that of the year's sum.
func (s *scenario) workOutLargest() {
	s.largest = map[int]largestFigures{}
	s.extras(tally.Largest, func(node, place int) {
		if lawOf := s.Extras[place-len(s.tree.Nodes)].Law; lawOf != nil && lawOf() != nil {
			s.largest[node] = largestFigures{nodeFigures: exactFigures(lawOf(), s.Job.Levels), law: lawOf()}
			return
		}
		f := simulatedFigures(s.Tally.Nodes[place], len(s.Job.Levels), s.largestTail(node))
		s.includePresample(place, &f)
		far := s.farTails[node].upper
		for k, level := range s.Job.Levels {
			f.es[k].raise(far.excess/(1-level), 0, far.end)
			if s.lawOf(node).Exact != nil {
				f.valueAtRisk[k].holdBelow(s.figures[node].valueAtRisk[k].Value)
				f.es[k].holdBelow(s.figures[node].es[k].Value)
			}
		}
		s.largest[node] = largestFigures{nodeFigures: f, statistics: s.Tally.Nodes[place]}
	})
}

// holdBelow keeps a simulated figure of the largest claim from passing the exact one of the year's sum. Under a heavy
// tail the two are so close that noise often would, and since the true figure cannot, this only lessens the error.
func (f *figure) holdBelow(most float64) {
	if finite(most) {
		f.Value, f.Low, f.High = min(f.Value, most), min(f.Low, most), min(f.High, most)
	}
}

// largestQuantiles returns the points of a node's occurrence curve, once it has those of its curve.
func (s *scenario) largestQuantiles(node int, levels []float64) []float64 {
	f := s.largest[node]
	if f.law == nil {
		losses := s.simulatedQuantiles(f.statistics, f.valueAtRisk, levels)
		for k := 0; k < len(losses) && s.lawOf(node).Exact != nil; k++ {
			losses[k] = min(losses[k], s.curves[node][k])
		}
		return losses
	}
	losses := make([]float64, len(levels))
	for k, level := range levels {
		losses[k] = f.law.VaR(level)
	}
	return losses
}

// largestTail leaves out the risks of a sum that have no occurrences, and the layers, which act on the year's sum alone.
func (s *scenario) largestTail(node int) tailIndex {
	n, index := &s.tree.Nodes[node], lightTails
	if n.IsRisk() && s.Job.Risks[n.Risk].Occurrences {
		index.upper = s.tailIndexes[node].upper
	}
	for _, part := range n.Parts {
		index.upper = min(index.upper, s.largestTail(part).upper)
	}
	return index
}

func (s *scenario) addOccurrenceMeasures(node, k int, level *float64) {
	if f, ok := s.largest[node]; ok {
		s.addMeasure(node, results.VaROccurrence, level, f.valueAtRisk[k])
		s.addMeasure(node, results.ESOccurrence, level, f.es[k])
	}
}

// addTreaties adds the scenario's rows of that table, for the treaties that it keeps.
func (s *scenario) addTreaties() {
	chances := map[tally.ExtraKind]map[int]float64{tally.Attached: {}, tally.Exhausted: {}}
	for kind, byNode := range chances {
		s.extras(kind, func(node, place int) { byNode[node] = min(s.Tally.Nodes[place].Moments.Mean().Value/s.periods(), 1) })
	}
	for _, t := range s.Job.Treaties {
		if t.Share == 0 {
			continue
		}
		node := s.tree.Index[t.Name]
		row := results.TreatyOutcome{Scenario: s.Name, Name: t.Name, Recovery: s.number(s.figures[node].mean.Value), AttachProbability: chances[tally.Attached][node]}
		if t.ReinstatementNode != "" {
			row.ReinstatementPremium = s.figures[s.tree.Index[t.ReinstatementNode]].mean.Value
		}
		if finite(treaty.Capacity(&t)) {
			row.ExhaustProbability = s.number(chances[tally.Exhausted][node])
		}
		s.out.Tables.Treaties = append(s.out.Tables.Treaties, row)
	}
}
