package tally

import (
	"slices"

	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/engine/weighted"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/risk"
)

// membership says that a node is one of an event's, and at which place in its list.
type membership struct {
	event, place int
}

// planEvents notes which events each node belongs to, and which need a simulated quantile.
func (p *Plan) planEvents() {
	p.eventsOf = make([][]membership, len(p.Tree.Nodes))
	p.inSecondPass, p.thresholdLevels = make([]bool, len(p.Job.Events)), map[int][]float64{}
	for i, event := range p.Job.Events {
		for place, name := range event.Nodes {
			node := p.Tree.Index[name]
			p.eventsOf[node] = append(p.eventsOf[node], membership{i, place})
			if event.Level == 0 || p.exactLaw(node) != nil {
				continue
			}
			p.inSecondPass[i] = true
			if level := quantileLevel(event); !slices.Contains(p.thresholdLevels[node], level) {
				p.thresholdLevels[node] = append(p.thresholdLevels[node], level)
			}
		}
	}
}

// exactLaw returns a node's distribution in the base scenario, or nil if only the draws can tell.
func (p *Plan) exactLaw(node int) source.Distribution {
	if n := &p.Tree.Nodes[node]; n.IsRisk() {
		return p.laws()[n.Risk].Exact
	}
	return nil
}

func quantileLevel(event job.Event) float64 {
	if event.Lower {
		return risk.Complement(event.Level)
	}
	return event.Level
}

// NeedsSecondPass reports whether any event has a threshold that is a simulated quantile.
func (p *Plan) NeedsSecondPass() bool {
	return slices.Contains(p.inSecondPass, true)
}

// InSecondPass reports whether one event has such a threshold.
func (p *Plan) InSecondPass(event int) bool {
	return p.inSecondPass[event]
}

// Thresholds returns every event's thresholds, by place. It reads the simulated
// quantiles from the base scenario's finished tally, and leaves them 0 if that is nil.
func (p *Plan) Thresholds(base *Tally) [][]float64 {
	all := make([][]float64, len(p.Job.Events))
	for i, event := range p.Job.Events {
		if all[i] = event.Amounts; event.Level == 0 {
			continue
		}
		all[i] = make([]float64, len(event.Nodes))
		level := quantileLevel(event)
		for place, name := range event.Nodes {
			node := p.Tree.Index[name]
			if law := p.exactLaw(node); law != nil {
				all[i][place] = law.VaR(level)
			} else if base != nil {
				tail := base.Nodes[node].Tails[len(p.Job.Levels)+slices.Index(p.thresholdLevels[node], level)]
				all[i][place] = Must(tail.VaR()).Value
			}
		}
	}
	return all
}

// newCounters returns empty counters for the events of one of the two passes, and nil for the others.
func (p *Plan) newCounters(b *weighted.Block, thresholds [][]float64, secondPass bool) []Event {
	counters := make([]Event, len(p.Job.Events))
	for i, event := range p.Job.Events {
		if p.inSecondPass[i] == secondPass && event.AnyPeriod {
			counters[i] = newAnyPeriodEvent(b, p.Ties.Strict(event, thresholds[i]), event.Lower, event.AtLeast)
		} else if p.inSecondPass[i] == secondPass {
			counters[i] = newEvent(b, p.Ties.Strict(event, thresholds[i]), event.Lower, event.AtLeast)
		}
	}
	return counters
}
