package audit

import (
	"fmt"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/engine/ties"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// spread checks a standard deviation with Welford's recurrence, in West's form for weights.
type spread struct {
	row                   results.Measure
	col                   int
	weight, mean, squares float64
}

func (s *spread) add(columns [][]float64, weights []float64) {
	for i, x := range columns[s.col] {
		s.weight += weights[i]
		step := weights[i] * (x - s.mean)
		s.mean += step / s.weight
		s.squares += step * (x - s.mean)
	}
}

func (s *spread) conclude(r *recount) {
	divisor := s.weight
	if !r.weights.varied {
		divisor--
	}
	if divisor > 0 {
		r.compare(figureName(r.scenario, s.row.Node, results.SD, nil), *s.row.Value, math.Sqrt(s.squares/divisor), math.Abs(s.mean))
	}
}

// nodeSum checks in every draw that a group is its parts less their ceded layers.
type nodeSum struct {
	node        string
	col         int
	plus, minus []int
	wrong       int64
}

func (s *nodeSum) add(columns [][]float64, _ []float64) {
	for i, stated := range columns[s.col] {
		sum, size := 0.0, 0.0
		for _, col := range s.plus {
			sum += columns[col][i]
			size += math.Abs(columns[col][i])
		}
		for _, col := range s.minus {
			sum -= columns[col][i]
		}
		if !agree(stated, sum, size) {
			s.wrong++
		}
	}
}

func (s *nodeSum) conclude(r *recount) {
	if s.wrong > 0 {
		r.fail("%q in %s is not the sum of its parts in %d of the draws", s.node, r.scenario, s.wrong)
	}
}

// eventCount counts the draws in which an event happens.
type eventCount struct {
	job.Event
	cols       []int
	thresholds []float64
	stated     results.Exceedance

	count  int64
	weight float64 // of the draws counted
}

// followEvents adds a counter for each event that the stored draws can count.
func (r *recount) followEvents() {
	rows := map[string]results.Exceedance{}
	for _, row := range r.tables.Exceedance {
		if row.Scenario == r.scenario {
			rows[row.Name] = row
		}
	}
	margins := ties.Of(r.job)
	for i, event := range r.job.Events {
		if i >= len(r.Manifest.Events) || !r.fits(event, r.Manifest.Events[i].Thresholds) {
			r.fail("the manifest's thresholds for the event %q are not those of the job and the tables", event.Name)
			continue
		}
		e := &eventCount{Event: event, thresholds: margins.Strict(event, r.Manifest.Events[i].Thresholds), stated: rows[event.Name]}
		for _, node := range event.Nodes {
			if col, kept := r.nodes[node]; kept {
				e.cols = append(e.cols, col)
			}
		}
		if len(e.cols) == len(event.Nodes) && (!r.tailOnly || r.liesInTail(e)) {
			r.counters = append(r.counters, e)
		}
	}
}

// liesInTail reports whether an event can happen only in the draws of the total's tail.
func (r *recount) liesInTail(e *eventCount) bool {
	lowest := r.figures[figureKey{r.scenario, job.Total, results.VaR, r.job.Levels[0]}]
	at := slices.Index(e.Nodes, job.Total)
	return at >= 0 && !e.Lower && e.AtLeast == len(e.Nodes) && e.thresholds[at] >= lowest
}

// fits reports whether thresholds are an event's amounts, or its nodes' VaRs where the tables have those.
func (r *recount) fits(event job.Event, thresholds []float64) bool {
	if len(thresholds) != len(event.Nodes) {
		return false
	} else if event.Level == 0 {
		return slices.Equal(thresholds, event.Amounts)
	}
	for i, node := range event.Nodes {
		if at, known := r.figures[figureKey{results.Base, node, results.VaR, event.Level}]; known && !event.Lower && at != thresholds[i] {
			return false
		}
	}
	return true
}

func (e *eventCount) add(columns [][]float64, weights []float64) {
	for i := range columns[e.cols[0]] {
		passed := 0
		for member, col := range e.cols {
			x, threshold := columns[col][i], e.thresholds[member]
			if !e.Lower && x > threshold || e.Lower && x < threshold {
				passed++
			}
		}
		if passed >= e.AtLeast {
			e.count, e.weight = e.count+1, e.weight+weights[i]
		}
	}
}

func (e *eventCount) conclude(r *recount) {
	if e.AnyPeriod { // The draws are those of the last period, and the event may have held earlier.
		if r.plausible++; e.count > e.stated.Count {
			r.fail("the event %q in %s has a count of %d, but holds at the end of %d of the draws", e.Name, r.scenario, e.stated.Count, e.count)
		}
	} else if r.recomputed++; e.count != e.stated.Count {
		r.fail("the event %q in %s has a count of %d, but happens in %d of the draws", e.Name, r.scenario, e.stated.Count, e.count)
	} else if r.weight >= 0 {
		e.checkProbability(r)
	}
}

// checkProbability checks a weighted event's. It is the weight of the draws with the event
// over their number, or, if they outweigh the others, 1 less that of the others.
func (e *eventCount) checkProbability(r *recount) {
	n := float64(r.Manifest.Draws)
	probability, others := e.weight/n, r.weights.sum-e.weight
	switch {
	case r.tailOnly && probability > 0.25:
		return // The draws that were not kept may or may not outweigh these.
	case !r.tailOnly && e.weight > others:
		probability = 1 - others/n
	}
	r.compare(fmt.Sprintf("the probability of %q in %s", e.Name, r.scenario), e.stated.Probability, probability, 0)
}
