package job

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/marginals"
)

// A curve says nothing below its first point or beyond its last. What the two
// assumptions there are worth is measured by making the risk again under others.

// Shares of a figure from which an assumption gets a warning.
const (
	madeUpShare = 0.5
	flatShare   = 0.1
)

// madeUpBodies finds the risks that get most of their mean from below a curve's first point.
func (j *Job) madeUpBodies() (doubts []doubt) {
	for _, i := range j.risksWithCurves() {
		first := 0.0
		bare := j.remade(i, func(curve *marginals.Spec) {
			period := slices.Min(curve.Lists["return_periods"])
			if _, hasMean := curve.Numbers["mean"]; !hasMean && period > 1+1e-6 {
				first = max(first, period)
				addPoint(curve, period*(1-1e-9), 0)
			}
		})
		if bare == nil || first == 0 {
			continue
		}
		written, mean := j.file.Risks[i], j.Risks[i].Loss.Mean()
		if madeUp := mean - bare.Mean(); madeUp/mean > madeUpShare {
			doubts = append(doubts, doubt{written, written.Origin.Place("marginal", "return_periods"), math.Abs(madeUp), fmt.Sprintf(
				"%s of the mean of %s comes from a straight line below the curve's first point, at 1 in %s, which the job does not give; "+
					"it moves the capital too: add the mean (the AAL), or points at shorter return periods",
				text.Amount(madeUp), text.Amount(mean), text.Number(first))})
		}
	}
	return doubts
}

// flatEnds finds the risks with a level beyond a curve's last point, and those
// whose ES would be much larger if the curve rose on from there.
func (j *Job) flatEnds() (doubts []doubt) {
	level := j.Levels[len(j.Levels)-1]
	for _, e := range j.Events {
		if !e.Lower {
			level = max(level, e.Level)
		}
	}
	for _, i := range j.risksWithCurves() {
		written, loss := j.file.Risks[i], j.Risks[i].Loss
		extended := j.remade(i, extendCurve)
		if extended == nil || loss.Falls() {
			continue
		}
		es, rise := loss.ES(level), extended.ES(level)-loss.ES(level)
		lead := "the loss is taken as flat beyond the curve's last point"
		// The slack lets 99.6% count as within a curve that ends at 250.
		if last, ok := loss.Marginal().LastReturnPeriod(); ok && (1-level)*last < 1-1e-9 {
			lead = fmt.Sprintf("the level %s is a return period of %s, beyond the curve's last point, where the loss is taken as flat", text.Level(level), text.Number(1/(1-level)))
		} else if !(rise > flatShare*math.Abs(es)) {
			continue
		}
		doubts = append(doubts, doubt{written, written.Origin.Place("marginal", "return_periods"), rise, fmt.Sprintf(
			"%s: ES at %s is %s, and would be %s if the last slope went on; give the curve as far as the model has it",
			lead, text.Level(level), text.Amount(es), text.Amount(es+rise))})
	}
	return doubts
}

// extendCurve continues the line through the last two points, for a million times the last return period.
func extendCurve(curve *marginals.Spec) {
	const farther = 1e6
	// Losses do not fall with the period, so both lists sort into the same order.
	periods, losses := slices.Sorted(slices.Values(curve.Lists["return_periods"])), slices.Sorted(slices.Values(curve.Lists["losses"]))
	if periods[0] > 1 {
		periods, losses = append([]float64{1}, periods...), append([]float64{0}, losses...)
	}
	last := len(periods) - 1
	if last == 0 {
		return
	}
	slope := (losses[last] - losses[last-1]) / math.Log(periods[last]/periods[last-1])
	addPoint(curve, periods[last]*farther, losses[last]+slope*math.Log(farther))
	if _, hasMean := curve.Numbers["mean"]; hasMean { // the part below the first point stays as it is
		curve.Numbers["mean"] += slope * (1 - 1/farther) / periods[last]
	}
}

func addPoint(curve *marginals.Spec, period, loss float64) {
	curve.Lists["return_periods"] = append(slices.Clone(curve.Lists["return_periods"]), period)
	curve.Lists["losses"] = append(slices.Clone(curve.Lists["losses"]), loss)
}

func (j *Job) risksWithCurves() (risks []int) {
	for i, written := range j.file.Risks {
		if len(risks) < mostDoubted && holdsCurve(written.Marginal) {
			risks = append(risks, i)
		}
	}
	return risks
}

func holdsCurve(s *marginals.Spec) bool {
	return s != nil && (s.Family == "curve" || holdsCurve(s.Severity) ||
		slices.ContainsFunc(s.Components, func(part marginals.Spec) bool { return holdsCurve(&part) }))
}

// remade returns a risk's loss with each of its curves changed, or nil if that gives no valid marginal.
func (j *Job) remade(risk int, change func(curve *marginals.Spec)) *marginals.Loss {
	var changed func(s marginals.Spec) marginals.Spec
	changed = func(s marginals.Spec) marginals.Spec {
		if s.Family == "curve" {
			s.Numbers, s.Lists = maps.Clone(s.Numbers), maps.Clone(s.Lists)
			change(&s)
		}
		if s.Severity != nil {
			s.Severity = new(changed(*s.Severity))
		}
		s.Components = slices.Clone(s.Components)
		for i, part := range s.Components {
			s.Components[i] = changed(part)
		}
		return s
	}
	m, err := marginals.New(changed(*j.file.Risks[risk].Marginal))
	if err != nil {
		return nil
	}
	loss, err := marginals.NewLoss(m, j.file.Risks[risk].Weight)
	if err != nil {
		return nil
	}
	return loss
}
