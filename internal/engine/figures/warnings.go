package figures

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/risk"
)

const (
	// thinTail is the fewest draws beyond a level that go without a warning.
	thinTail = 100
	// namesShown is the most nodes that one warning names.
	namesShown = 5
)

func (s *scenario) warnf(format string, args ...any) {
	warning := fmt.Sprintf(format, args...)
	if s.base != nil {
		warning = fmt.Sprintf("scenario %q: %s", s.Name, warning)
	}
	s.out.Warnings = append(s.out.Warnings, warning)
}

func (s *scenario) warn() {
	if s.base == nil {
		s.warnOfThinTails()
		s.warnOfUncheckedLimits()
	}
	s.warnOfInfinite()
	s.warnOfReach()
	s.warnOfReversedCondition()
}

func (s *scenario) warnOfThinTails() {
	if s.Tally.IsWeighted() || s.Job.Precision > 0 {
		return // The draws go where they are needed, and a missed precision has its own warning.
	}
	levels := slices.Clone(s.Job.Levels)
	for _, event := range s.Job.Events {
		if event.Level != 0 {
			levels = append(levels, event.Level)
		}
	}
	slices.Sort(levels)
	var counts, names []string
	var needed float64
	for _, level := range slices.Compact(levels) {
		beyond := risk.Complement(level)
		if needed = math.Ceil(thinTail / beyond * (1 - 1e-12)); float64(s.Draws) < needed {
			counts, names = append(counts, text.Number(beyond*float64(s.Draws))), append(names, text.Level(level))
		}
	}
	hint := ", or use sampling: tail"
	if s.Job.Sampling == job.TailSampling {
		hint = ""
	}
	switch draws, last := text.Count(s.Draws), len(names)-1; {
	case last == 0:
		s.warnf("only %s of the %s draws lie beyond the %s level, so its figures are rough; %s draws would put %d there%s",
			counts[0], draws, names[0], text.Number(needed), thinTail, hint)
	case last > 0:
		s.warnf("only %s of the %s draws lie beyond the %s level, and %s beyond %s, so the figures at %s are rough; %s draws would put %d beyond each%s",
			counts[0], draws, names[0], counts[last], names[last], text.List(names, namesShown), text.Number(needed), thinTail, hint)
	}
}

// warnOfUncheckedLimits keeps a run of some scenarios from passing for one that met every limit.
func (s *scenario) warnOfUncheckedLimits() {
	seen := map[string]bool{job.AllScenarios: true}
	for _, name := range s.allNames {
		seen[name] = true
	}
	var names []string
	for _, limit := range s.Job.Limits {
		if !seen[limit.Scenario] {
			seen[limit.Scenario], names = true, append(names, strconv.Quote(limit.Scenario))
		}
	}
	if names != nil {
		s.warnf("the limits in %s are not checked, since --scenario leaves them out", text.List(names, namesShown))
	}
}

// missing names the figures of a node that do not exist, if any.
func (f *nodeFigures) missing() string {
	noES := slices.ContainsFunc(f.es, func(es figure) bool { return !finite(es.Value) })
	switch {
	case !finite(f.mean.Value) && noES:
		return "mean, sd, es and capital are"
	case !finite(f.mean.Value):
		return "mean, sd and capital are"
	case noES:
		return "es is"
	case !finite(f.sd.Value):
		return "sd is"
	}
	return ""
}

// warnOfInfinite names the nodes that lack figures, risks first. It leaves out what the base scenario has said.
func (s *scenario) warnOfInfinite() {
	var kinds []string
	names := map[string][]string{}
	for _, risks := range []bool{true, false} {
		for i := range s.tree.Nodes {
			n, missing := &s.tree.Nodes[i], s.figures[i].missing()
			if n.IsRisk() != risks || missing == "" || s.base != nil && s.base.figures[i].missing() == missing {
				continue
			}
			if names[missing] == nil {
				kinds = append(kinds, missing)
			}
			names[missing] = append(names[missing], strconv.Quote(n.Name))
		}
	}
	for _, missing := range kinds {
		s.warnf("the %s infinite, and left empty, for %s: the tail is too heavy; a limit on the risk would bound it",
			missing, text.List(names[missing], namesShown))
	}
}

// warnOfReversedCondition compares the risks' means with and without the scenario's conditions.
func (s *scenario) warnOfReversedCondition() {
	if !s.Conditioned {
		return
	}
	var without, with, noise float64
	for i, law := range s.Laws {
		mean, known := law.Expectation()
		if !known { // The base scenario's is the nearest there is to the mean without the conditions.
			mean = s.base.figures[s.tree.RiskNodes[i]].mean.Value
		}
		without += mean
		with += s.figures[s.tree.RiskNodes[i]].mean.Value
	}
	// A condition that leaves the mean alone should warn only rarely: four standard errors.
	if width := s.figures[tree.Total].mean.width(); finite(width) {
		noise = width
	}
	if finite(without) && with+noise < without {
		scale := text.ScaleOf(without, with)
		s.warnf("its condition lowers the mean loss from %s to %s, so its sign is probably the wrong way round",
			scale.Amount(without), scale.Amount(with))
	}
}
