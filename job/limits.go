package job

import (
	"slices"

	"github.com/riskagg/aggregate/internal/input/catalogue"
	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/risk"
)

func (j *Job) buildLimits(r *doc.Reader, n *names) {
	scenarios := []string{results.Base, AllScenarios}
	for _, s := range j.file.Scenarios {
		scenarios = append(scenarios, s.Name)
	}
	for _, l := range j.file.Limits {
		if l.Broken {
			continue
		}
		if kind := n.find(r, l.At.Get("node"), l.Node); kind != "" {
			if reason := j.whyNotMeasured(l, kind); reason != "" {
				r.Fail(l.At.Get("measure"), "%s %s", l.Measure, reason)
			}
		}
		if moment := l.Measure == results.Mean || l.Measure == results.SD; moment && l.Level != 0 {
			r.Fail(l.At.Get("level"), "%s has no level; remove the key", l.Measure)
		} else if !moment && l.Level == 0 {
			r.Fail(l.At, "the key level is missing; %s needs one, such as 0.995", l.Measure)
		}
		if !slices.Contains(scenarios, l.Scenario) {
			r.Unknown(l.At.Get("scenario"), "scenario", l.Scenario, func() []string { return scenarios })
		}
		j.Limits = append(j.Limits, Limit{Node: l.Node, Measure: l.Measure, Level: l.Level, Max: l.Max, Scenario: l.Scenario})
	}
}

// whyNotMeasured refuses a limit that could only ever be breached, because no run would have its figure.
func (j *Job) whyNotMeasured(l jobfile.Limit, kind results.Kind) string {
	switch l.Measure {
	case results.CapitalOverBase:
		if l.Scenario == results.Base {
			return "exists only in scenarios other than base; add scenario: NAME or scenario: all"
		}
	case results.VaROccurrence, results.ESOccurrence:
		if !j.lacksLosses() && !j.holdsOccurrences(l.Node) {
			return "exists only for a catastrophe table, a compound, or a sum with one in it; for compounds alone, add occurrence: true under measures"
		}
	case results.VaRComonotonic, results.Diversification:
		if kind != results.Total && kind != results.Group && kind != results.Segment {
			return "exists only for the total, groups and segments"
		}
	case results.VaRVarCov, results.VaRBest, results.VaRWorst:
		switch {
		case kind != results.Total:
			return "exists only for the total"
		case j.cedes():
			return "exists only where no layer is ceded"
		case len(j.Treaties) > 0 && l.Scenario != results.Gross:
			return "is not worked out net of treaties; add scenario: gross"
		case l.Measure != results.VaRVarCov && !j.Bounds:
			return "needs bounds: true under measures"
		}
	}
	return ""
}

func (j *Job) cedes() bool {
	return slices.ContainsFunc(j.Layers, func(l Layer) bool { return l.Ceded })
}

// maxLevels bounds the levels of measures and limits together, each of which keeps draws for every node.
const maxLevels = 100

func (j *Job) buildLevels(r *doc.Reader) {
	j.Levels = slices.Concat(j.file.Measures.Levels, j.levelsOfReturnPeriods(r))
	for _, l := range j.Limits {
		if l.Level != 0 {
			j.Levels = append(j.Levels, l.Level)
		}
	}
	slices.Sort(j.Levels)
	if j.Levels = slices.Compact(j.Levels); len(j.Levels) > maxLevels {
		r.Fail(j.file.At.Near("measures", "levels"), "measures and limits name %d levels, and the limit is %d", len(j.Levels), maxLevels)
	}
}

// levelsOfReturnPeriods returns 1 − 1/T for each, with T counted in draws.
func (j *Job) levelsOfReturnPeriods(r *doc.Reader) (levels []float64) {
	for _, years := range j.file.Measures.ReturnPeriods {
		draws := years * j.PeriodsPerYear / float64(j.Periods)
		// This form is rounded once, so that 200 years gives the same number as 0.995.
		if level := (draws - 1) / draws; level > 0 && level < 1 {
			levels = append(levels, level)
		} else if !j.file.Measures.Broken && j.PeriodsPerYear > 0 {
			r.Fail(j.file.At.Near("measures", "return_periods"), "a return period of %s has no level; it must be longer than one draw, and at most 1e15 draws", doc.Format(years))
		}
	}
	return levels
}

func (j *Job) checkBounds(r *doc.Reader) {
	switch at := j.file.At.Near("measures", "bounds"); {
	case !j.Bounds:
	case len(j.Risks) > risk.MaxBoundedRisks:
		r.Fail(at, "bounds are found for up to %d risks, and the job has %d", risk.MaxBoundedRisks, len(j.Risks))
	case j.Periods > 1 && slices.ContainsFunc(j.file.Risks, func(risk *jobfile.Risk) bool { return !risk.IsLoan() }):
		r.Fail(at, "bounds need each risk's exact distribution, and a sum over several periods has none unless the risk is a loan")
	case j.cedes():
		r.Warn(at, "var_best and var_worst are left out, since a layer is ceded and the total is not a plain sum")
	case slices.ContainsFunc(j.Risks, func(risk Risk) bool { return risk.Family == catalogue.EventTable }):
		r.Warn(at, "var_best and var_worst are left out, since they need each risk's exact distribution, and an event_table has none")
	case j.reinsured():
		r.Warn(at, "var_best and var_worst are found only in the scenario gross, since a treaty makes one risk's net loss depend on the others")
	}
}
