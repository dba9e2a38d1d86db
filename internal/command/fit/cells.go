package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/command/fit/annual"
	"github.com/riskagg/aggregate/internal/command/fit/margin"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/text"
)

// cell is what a risk from a list of losses has beyond a column. Its Ranking is that of the
// severity, and its Column holds its totals by period, with none for a part period.
type cell struct {
	labels []string
	losses margin.Sample
	counts []float64     // by period
	rates  []*margin.Fit // of the count in a year, best first
	pooled bool          // it has too few losses for a severity of its own
	year   *annual.Loss
}

func (c *cell) count() int { return len(c.losses.Exact) + len(c.losses.Censored) }

// fewestOwn is the number of exact losses below which a cell takes the severity of all cells together.
const fewestOwn = 10

// RunEvents fits a list of losses: a compound for each cell, and the dependence of their totals by period.
func RunEvents(ctx context.Context, events *dataset.Events, o Options, log dataset.Log) (*Model, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	m := &Model{data: &dataset.Data{Source: events.Source, Transform: dataset.None}, options: o}
	if err := m.gather(events); err != nil {
		return nil, err
	}
	m.nameRisks()
	m.nameGroups()
	if err := m.fitCells(ctx, log); err != nil {
		return nil, err
	}
	m.doubtTrend()
	if len(m.risks) == 1 {
		return m, nil
	}
	return m, m.joinCells(ctx, log)
}

// gather sorts the events into cells and periods, and says which it leaves out.
func (m *Model) gather(events *dataset.Events) (err error) {
	var known []string
	risks := make([]risk, len(events.Cells))
	for i, labels := range events.Cells {
		names := append([]string{strings.Join(labels, "_")}, labels...)
		risks[i].Name, risks[i].cell, known = names[0], &cell{labels: labels}, append(known, names...)
		if risks[i].recording, err = m.options.recordingOf(names...); err != nil {
			return err
		}
		risks[i].request.Claims, risks[i].losses.Threshold = true, risks[i].threshold
	}
	slices.Sort(known)
	if err := m.options.checkNames("cell", slices.Compact(known)); err != nil {
		return err
	}
	dated := m.withinDates(events.List)
	if len(dated) == 0 {
		return m.data.Problem("no loss has an amount and a date within --from and --to")
	}
	// Even a loss that is left out shows that records were kept at its date.
	calendar, err := newCalendar(dated, m.options)
	if err != nil {
		return err
	}
	m.calendar = &calendar
	for i := range risks {
		risks[i].Values, risks[i].counts = make([]float64, len(calendar.exposures)), make([]float64, len(calendar.exposures))
	}
	var gains, under, over oddRows
	for _, e := range dated {
		r := &risks[e.Cell]
		switch {
		case e.Amount <= 0:
			gains.note(int(e.Line))
			continue
		case e.Amount < r.threshold:
			under.note(int(e.Line))
			continue
		case r.limit > 0 && e.Amount > r.limit:
			over.note(int(e.Line))
		}
		r.add(&r.losses, e.Amount, e.Censored)
		r.Values[calendar.index(e.Date)] += e.Amount
		r.counts[calendar.index(e.Date)]++
	}
	gains.warn(m, "", "left out %s with an amount of 0 or less, such as a near miss or a recovery")
	under.warn(m, "", underThreshold)
	over.warn(m, "", overCap)
	return m.keepCells(risks)
}

// withinDates returns the events that have an amount and lie between the dates given. It reuses the list.
func (m *Model) withinDates(events []dataset.Event) []dataset.Event {
	var blank, outside oddRows
	from, until := m.options.From, m.options.To.AddDate(0, 0, 1)
	events = slices.DeleteFunc(events, func(e dataset.Event) bool {
		switch {
		case math.IsNaN(e.Amount):
			blank.note(int(e.Line))
		case e.Date.Before(from) || !m.options.To.IsZero() && !e.Date.Before(until):
			outside.note(int(e.Line))
		default:
			return false
		}
		return true
	})
	blank.warn(m, "", "left out %s with no amount")
	outside.warn(m, "", "left out %s with a date outside --from and --to")
	return events
}

// keepCells takes the cells that have a loss, in the order of their labels.
func (m *Model) keepCells(risks []risk) error {
	slices.SortFunc(risks, func(a, b risk) int { return slices.Compare(a.labels, b.labels) })
	for _, r := range risks {
		if r.count() == 0 {
			m.doubt(r.Column, "no loss is left, so the job has no such risk")
			continue
		}
		for period := range r.Values {
			if !m.calendar.isWhole(period) {
				r.Values[period] = math.NaN()
			}
		}
		m.risks, m.data.Columns = append(m.risks, r), append(m.data.Columns, r.Column)
	}
	if len(m.risks) == 0 {
		return m.data.Problem("no loss is above 0 and at or above the threshold")
	}
	for period := range m.calendar.exposures {
		m.data.Dates = append(m.data.Dates, m.calendar.start(m.calendar.number(m.calendar.from)+period))
	}
	return nil
}

// pool returns the losses from a threshold of all cells that recorded them.
func (m *Model) pool(threshold float64) margin.Sample {
	s := margin.Sample{Threshold: threshold}
	for _, r := range m.risks {
		if r.threshold <= threshold {
			s.Exact, s.Censored = append(s.Exact, r.losses.Exact...), append(s.Censored, r.losses.Censored...)
		}
	}
	under := func(x float64) bool { return x < threshold }
	s.Exact, s.Censored = slices.DeleteFunc(s.Exact, under), slices.DeleteFunc(s.Censored, under)
	return s
}

func (m *Model) fitCells(ctx context.Context, log dataset.Log) error {
	pools := map[recording]*margin.Ranking{}
	for i := range m.risks {
		r := &m.risks[i]
		if r.pooled = len(r.losses.Exact) < fewestOwn && len(m.risks) > 1; r.pooled && pools[r.recording] == nil {
			if pool := m.pool(r.threshold); len(pool.Exact) >= dataset.LeastRows {
				pools[r.recording] = margin.Rank(pool, r.request)
			}
		}
		if r.pooled && pools[r.recording] == nil || !r.pooled && len(r.losses.Exact) < dataset.LeastRows {
			return m.data.Problem("too few rows: cell %q has %s of known size, and a severity needs %d", r.Name, lossCount(len(r.losses.Exact)), dataset.LeastRows)
		}
	}
	errs := make([]error, len(m.risks))
	err := parallel.Each(ctx, len(m.risks), dataset.Stage(log, "cells"), func(i int) {
		r := &m.risks[i]
		if r.Ranking = pools[r.recording]; !r.pooled {
			r.Ranking = margin.Rank(r.losses, r.request)
		}
		if errs[i] = m.unfitted(*r); errs[i] == nil {
			errs[i] = m.fitYear(ctx, r)
		}
	})
	if err = cmp.Or(err, errors.Join(errs...)); err != nil {
		return err
	}
	for _, r := range m.risks {
		m.judge(r)
		m.judgeCell(r)
	}
	return nil
}

func (m *Model) fitYear(ctx context.Context, r *risk) (err error) {
	r.rates, _ = margin.FitCounts(r.counts, m.calendar.exposures, Auto)
	if r.year, err = annual.Of(ctx, r.rates[0], m.calendar.exposures, r.Fits); err != nil {
		return m.data.Problem("cell %q gives no compound that a job can hold: %v; a higher --threshold, more cells or another --family may", r.Name, err)
	}
	return nil
}

func lossCount(n int) string {
	if n == 1 {
		return "1 loss"
	}
	return text.Count(n) + " losses"
}

// fewestPeriods leaves a rank correlation with a standard error of 0.23.
const fewestPeriods = 20

// joinCells fits the dependence of the cells' totals, or says why the job has none.
func (m *Model) joinCells(ctx context.Context, log dataset.Log) error {
	whole, _ := dataset.Complete(m.columns()...)
	asked := m.options.Copula != Auto || m.options.hasDrivers()
	if needed := max(fewestPeriods, 2*len(m.risks)); len(whole) < needed && !asked {
		advice := ""
		if m.calendar.Period != Month && 12*m.calendar.years() >= float64(needed) {
			advice = "; --period month gives more"
		}
		m.takeAsIndependent(fmt.Sprintf("there are too few periods to tell their dependence: %s, where %d are needed%s",
			text.Counted(len(whole), "whole "+string(m.calendar.Period)), needed, advice))
		return nil
	}
	err := m.fitDependence(ctx, log)
	switch {
	case asked && err == nil && len(whole) < fewestPeriods:
		m.warn("the dependence rests on %s, which are too few periods to tell", text.Counted(len(whole), "whole "+string(m.calendar.Period)))
	case asked || err != nil && !problem.Is(err):
		return err
	case err != nil:
		m.takeAsIndependent("their dependence cannot be fitted: " + strings.SplitN(err.Error(), "\n", 2)[0])
	case m.copulas.Fits[0].AIC() > -margin.Tie: // that of independence is 0
		m.takeAsIndependent(fmt.Sprintf("no copula fits their totals over %s clearly better, by AIC", text.Counted(len(whole), string(m.calendar.Period))))
	}
	return nil
}

func (m *Model) takeAsIndependent(reason string) {
	m.sample, m.copulas, m.independence = nil, nil, reason
	sum := 0.0
	for _, r := range m.risks {
		sum += r.year.VaR
	}
	m.warn("the cells are taken as independent, since %s. If their worst years came together, the total's %s would be %s",
		reason, annualFigure, rough(sum))
}

// doubtTrend warns if the two halves of the records have very different numbers of losses.
func (m *Model) doubtTrend() {
	var counts, years [2]float64
	for period, exposure := range m.calendar.exposures {
		half := 2 * period / len(m.calendar.exposures)
		years[half] += exposure
		for _, r := range m.risks {
			counts[half] += r.counts[period]
		}
	}
	const leastRatio, leastScore = 1.5, 4
	early, late, all := counts[0]/years[0], counts[1]/years[1], (counts[0]+counts[1])/(years[0]+years[1])
	if max(early, late) > leastRatio*min(early, late) && math.Abs(late-early) > leastScore*math.Sqrt(all/years[0]+all/years[1]) {
		m.warn("there are %s losses a year in the first half of %s and %s in the second, but the job has their average; "+
			"check for stray dates, and for years that were recorded only in part: --from and --to leave them out",
			text.Amount(early), m.calendar.span(), text.Amount(late))
	}
}
