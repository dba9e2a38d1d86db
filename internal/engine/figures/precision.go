package figures

import (
	"cmp"
	"fmt"
	"math"
	"sort"
	"strconv"

	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
)

// eventLeeway is how many times the job's precision an event's probability may be off by.
const eventLeeway = 10

// Precision is that of the least precise figure which a job's `precision` is about, over all its scenarios.
type Precision struct {
	// Reached is the half-width of the figure's interval over its size; for an event, a tenth of that.
	Reached float64
	// UsefulDraws is where more draws stop helping, because they pick from too few ranked years. It may be infinite.
	UsefulDraws float64

	figure    string
	halfWidth float64 // over the figure's size
}

// Judge returns the precision that WorkOut would find, without the rest of its work. It leaves the simulations as they are.
func Judge(plan *tally.Plan, simulations []Simulation, thresholds [][]float64) Precision {
	out := new(Output)
	var base *scenario
	for _, simulation := range simulations {
		s := &scenario{Simulation: simulation, plan: plan, tree: simulation.Tree, sampler: simulation.Job.Dependence.Sampler, base: base, out: out}
		repack := s.Tally.Unpack()
		s.tailIndexes = s.workOutTailIndexes()
		s.workOutFigures()
		s.addExceedance(thresholds)
		s.notePrecision()
		repack()
		base = cmp.Or(base, s)
	}
	return out.Precision
}

// notePrecision takes the scenario's total and events into the run's precision. The events' rows must be the table's last.
func (s *scenario) notePrecision() {
	p, where := &s.out.Precision, ""
	if s.base != nil {
		where = fmt.Sprintf(" in the scenario %q", s.Name)
	}
	note := func(name string, value, low, high, leeway, efficiency float64) {
		halfWidth := (high - low) / 2 / math.Abs(value)
		switch {
		case high == low:
			return
		case math.IsNaN(halfWidth): // There are too few draws for an interval.
			halfWidth = math.Inf(1)
		}
		if halfWidth/leeway <= p.Reached {
			return
		}
		*p = Precision{Reached: halfWidth / leeway, UsefulDraws: math.Inf(1), figure: name + where, halfWidth: halfWidth}
		if repeats := s.presampleOf(tree.Total).Repeats; repeats > 0 {
			// The draws' own error is then a tenth of the variance.
			p.UsefulDraws = 10 / (repeats * efficiency)
		}
	}
	total := &s.figures[tree.Total]
	for k, level := range s.Job.Levels {
		varEfficiency, esEfficiency := s.Tally.Nodes[tree.Total].Tails[k].Efficiencies()
		f := total.valueAtRisk[k]
		note("the total's VaR at "+text.Level(level), f.Value, f.Low, f.High, 1, varEfficiency)
		// No number of draws gives an interval to the ES of a tail whose variance is infinite.
		if f := total.es[k]; s.tailIndexes[tree.Total].upper > 2 {
			note("the total's ES at "+text.Level(level), f.Value, f.Low, f.High, 1, esEfficiency)
		} else if k == 0 && s.base == nil && finite(f.Value) && s.Job.Precision > 0 {
			s.warnf("the precision leaves out the total's ES, whose tail is too heavy for any interval")
		}
	}
	rows := s.out.Tables.Exceedance
	for i, row := range rows[len(rows)-len(s.plan.Job.Events):] {
		// An event that not even aimed draws show is likely impossible, as is one on a treaty in a
		// scenario without it. Waiting for it would only take the run to its most draws.
		if row.Count == 0 && (s.Tally.IsWeighted() || s.base != nil) {
			if s.base == nil && s.Job.Precision > 0 {
				s.warnf("the precision leaves out the event %q, which happens in none of the draws", row.Name)
			}
			continue
		}
		note("the probability of "+strconv.Quote(row.Name), row.Probability, row.Low, row.High, eventLeeway, s.Tally.Events[i].Efficiency())
	}
}

// warnOfMissedPrecision says which figure falls short of a job's precision, if any does, and what would help.
func (out *Output) warnOfMissedPrecision(j *job.Job, draws int64) {
	p := out.Precision
	if j.Precision == 0 || p.Reached <= j.Precision {
		return
	}
	missed := fmt.Sprintf("the precision of %s%% is not reached with %s draws: ", text.Number(100*j.Precision), text.Count(draws))
	needed := float64(draws) * (p.Reached / j.Precision) * (p.Reached / j.Precision)
	switch known := fmt.Sprintf("%s is within ±%s%%", p.figure, text.Significant(100*p.halfWidth, 2)); {
	case math.IsInf(p.Reached, 1):
		missed += p.figure + " is 0, or rests on too few draws to have an interval"
	case needed > p.UsefulDraws:
		missed += known + ", and the ranked years limit it; raise presample"
	default:
		missed += known + "; about " + text.Roughly(needed) + " draws would do"
	}
	out.Warnings = append(out.Warnings, missed)
}

// Equivalent is how many plain draws would give as narrow an interval for the total's VaR at one level.
type Equivalent struct {
	Level, PlainDraws float64
}

// plainDrawsFor returns the draws of a plain run whose variance is 1/worth + repeats. That run
// has ranked years of its own, and by default more of them as its draws grow, so it may need far fewer than worth.
func (s *scenario) plainDrawsFor(equivalent, repeats float64) float64 {
	file, years := jobfile.Of(s.Job), float64(s.Job.Presample())
	if repeats == 0 || file.Presample != 0 {
		return equivalent
	}
	return float64(sort.Search(int(equivalent+years)+1, func(n int) bool {
		return 1/float64(n)+repeats*years/float64(file.RankedYears(int64(n))) <= 1/equivalent+repeats
	}))
}

// noteEquivalentDraws records what the base scenario's draws are worth, and warns where tail sampling could not help.
func (s *scenario) noteEquivalentDraws() {
	if s.Job.Sampling != job.TailSampling {
		return
	}
	draws, repeats := float64(s.Draws), s.presampleOf(tree.Total).Repeats
	best, bestWithYears := 0.0, 0.0
	for k, level := range s.Job.Levels {
		efficiency, _ := s.Tally.Nodes[tree.Total].Tails[k].Efficiencies()
		if s.base == nil {
			s.out.EquivalentDraws = append(s.out.EquivalentDraws, Equivalent{level, s.plainDrawsFor(draws*efficiency, repeats)})
		}
		best, bestWithYears = max(best, efficiency), max(bestWithYears, (1+draws*repeats)/(1/efficiency+draws*repeats))
	}
	switch {
	case !s.Tally.IsWeighted() && s.sampler.Acceptance() < 1:
		s.warnf("its draws are plain, each of weight 1: tail sampling cannot help under conditions that are met by rejection")
	case !s.Tally.IsWeighted() && (s.base == nil || s.base.Tally.IsWeighted()):
		s.warnf("the draws are plain, each of weight 1: tail sampling found no way to make the total's levels or the events more precise")
	case s.base == nil && best > 10*bestWithYears && bestWithYears < 10:
		s.warnf("the %s ranked years decide the error of the total's VaR, so tail sampling narrows its interval only %s times; a larger presample would let it do more",
			text.Count(int64(s.Job.Presample())), text.Significant(math.Sqrt(max(bestWithYears, 1)), 2))
	}
}
