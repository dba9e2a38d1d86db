package engine

import (
	"slices"
	"sync"

	"github.com/riskagg/aggregate/internal/engine/ties"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/risk"
)

// events are the job's exceedance events. Their thresholds are those of the base scenario.
type events struct {
	job     *job.Job
	tree    *tree
	margins ties.Margins
	members [][]member // by node

	// An event is late if a threshold is a simulated quantile, which only a first
	// pass can give. levels holds those quantiles' levels by node.
	late   []bool
	levels map[int][]float64

	// known holds the thresholds by event and place, with 0 for the simulated ones.
	known func() [][]float64
}

// member is a node's place in an event.
type member struct {
	event, place int
}

func newEvents(j *job.Job, t *tree) *events {
	e := &events{
		job: j, tree: t, margins: ties.Of(j), members: make([][]member, len(t.nodes)),
		late: make([]bool, len(j.Events)), levels: map[int][]float64{},
	}
	for i, event := range j.Events {
		for place, name := range event.Nodes {
			node := t.index[name]
			e.members[node] = append(e.members[node], member{i, place})
			if event.Level == 0 || t.nodes[node].isRisk() {
				continue
			}
			e.late[i] = true
			if level := quantileLevel(event); !slices.Contains(e.levels[node], level) {
				e.levels[node] = append(e.levels[node], level)
			}
		}
	}
	e.known = sync.OnceValue(func() [][]float64 { return e.thresholds(nil) })
	return e
}

func quantileLevel(event job.Event) float64 {
	if event.Lower {
		return risk.Complement(event.Level)
	}
	return event.Level
}

func (e *events) anyLate() bool {
	return slices.Contains(e.late, true)
}

// thresholds returns every event's, reading simulated quantiles from the base scenario's tally if there is one.
func (e *events) thresholds(base *tally) [][]float64 {
	all := make([][]float64, len(e.job.Events))
	for i, event := range e.job.Events {
		if all[i] = event.Amounts; event.Level == 0 {
			continue
		}
		all[i] = make([]float64, len(event.Nodes))
		level := quantileLevel(event)
		for place, name := range event.Nodes {
			node := e.tree.index[name]
			if n := &e.tree.nodes[node]; n.isRisk() {
				all[i][place] = e.job.Risks[n.risk].Loss.VaR(level)
			} else if base != nil {
				tail := base.nodes[node].tails[len(e.job.Levels)+slices.Index(e.levels[node], level)]
				all[i][place] = settled(tail.VaR()).Value
			}
		}
	}
	return all
}

// early returns empty counters for the events that the main pass can count.
func (e *events) early() []*risk.Event {
	return e.counters(e.known(), false)
}

func (e *events) counters(thresholds [][]float64, late bool) []*risk.Event {
	counters := make([]*risk.Event, len(e.job.Events))
	for i, event := range e.job.Events {
		if e.late[i] != late {
			continue
		}
		counters[i] = risk.NewEvent(e.margins.Strict(event, thresholds[i]), event.Lower, event.AtLeast)
	}
	return counters
}

// exceedance adds the scenario's rows of that table.
func (s *sheet) exceedance(thresholds [][]float64) {
	for i, event := range s.engine.job.Events {
		counter := s.tally.events[i]
		p, passed := counter.Probability(), thresholds[i]
		if event.Level == 0 { // a risk's own VaR has the bits of its atom; a typed amount may not
			passed = s.engine.events.margins.Strict(event, passed)
		}
		independent := counter.Independent(func(place int) (float64, bool) {
			n, threshold := &s.tree.nodes[s.tree.index[event.Nodes[place]]], passed[place]
			if !n.isRisk() || s.conditioned {
				return 0, false
			}
			switch loss := s.Job.Risks[n.risk].Loss; {
			case !event.Lower:
				return loss.Above(threshold), true
			case event.Level != 0:
				return 1 - loss.Above(threshold), true
			default:
				return loss.Below(threshold), true
			}
		})
		row := results.Exceedance{
			Scenario: s.Name, Name: event.Name, Probability: p.Value, Low: p.Low, High: p.High, Count: counter.Count(),
			ReturnPeriod: s.number(1 / (p.Value * s.Job.PeriodsPerYear)), Independent: s.number(independent),
		}
		if event.Level != 0 && event.AtLeast == len(event.Nodes) {
			row.Conditional = s.number(p.Value / risk.Complement(event.Level))
		}
		s.out.Tables.Exceedance = append(s.out.Tables.Exceedance, row)
	}
}
