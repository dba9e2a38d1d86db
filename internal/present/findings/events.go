package findings

import (
	"slices"
	"strconv"
	"strings"

	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// Event is an exceedance event with its probabilities.
type Event struct {
	job.Event
	Base results.Exceedance
	// Stressed has the other scenarios or, where they would be too many, only
	// the one that makes the event likeliest.
	Stressed []results.Exceedance
}

// Events returns the job's first events, in about as many rows as most.
func (r *Run) Events(most int) []Event {
	events := make([]Event, min(most, len(r.Job.Events)))
	named := make(map[string]*Event, len(events))
	for i := range events {
		events[i].Event = r.Job.Events[i]
		named[events[i].Name] = &events[i]
	}
	for _, row := range r.tables.Exceedance {
		switch e := named[row.Name]; {
		case e == nil:
		case row.Scenario == results.Base:
			e.Base = row
		default:
			e.Stressed = append(e.Stressed, row)
		}
	}
	if len(events)*len(r.Scenarios) > most/2 {
		for i := range events {
			events[i].Stressed = Largest(events[i].Stressed, 1, func(row results.Exceedance) float64 { return row.Probability })
		}
	}
	return events
}

// EventSheet has the events' probabilities, against those of independent nodes.
func (r *Run) EventSheet(most int) Sheet {
	sheet := Sheet{
		Title:   "Events",
		Subject: "event",
		Columns: []Column{
			{Heading: "probability", Aside: "95% interval"}, {Heading: "once in"}, {Heading: "if independent", Aside: "times as likely"},
		},
	}
	events := r.Events(most)
	for _, e := range events {
		sheet.Rows = append(sheet.Rows, Row{Name: e.Name, Detail: e.describe(), Cells: e.cells(e.Base)})
		for _, row := range e.Stressed {
			sheet.Rows = append(sheet.Rows, Row{Name: "in " + row.Scenario, Depth: 1, Cells: e.cells(row)})
		}
	}
	if slices.ContainsFunc(events, func(e Event) bool { return len(e.Stressed) < len(r.Scenarios)-1 }) {
		sheet.Note = "Under each event is the scenario that makes it likeliest. "
	}
	sheet.Note = strings.TrimSpace(sheet.Note + leftOut(len(events), len(r.Job.Events), "first", "exceedance"))
	return sheet
}

// Joint reports whether a row of the event can be set against independence.
func (e Event) Joint(row results.Exceedance) bool {
	return len(e.Nodes) > 1 && row.Independent != nil
}

func (e Event) cells(row results.Exceedance) []Cell {
	cells := []Cell{
		{text.Percent(row.Probability), interval(text.Percent(row.Low), text.Percent(row.High))},
		{Text: "never seen"},
	}
	if row.ReturnPeriod != nil {
		cells[1].Text = Years(*row.ReturnPeriod)
	}
	if !e.Joint(row) {
		return cells
	}
	independent := Cell{Text: text.Percent(*row.Independent)}
	if row.Probability > 0 && *row.Independent > 0 {
		independent.Aside = Ratio(row) + "x"
	}
	return append(cells, independent)
}

// Ratio writes, to two digits, how many times as likely a joint event is as
// under independence.
func Ratio(row results.Exceedance) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(row.Probability / *row.Independent, 'e', 1, 64), 64) // reads all that FormatFloat writes
	return text.Significant(rounded, 2)
}

// describe gives "motor and storm each above its own VaR 99%".
func (e Event) describe() string {
	if e.AnyPeriod {
		return e.describeState() + " after any period"
	}
	return e.describeState()
}

func (e Event) describeState() string {
	const named = 4
	nodes := make([]string, len(e.Nodes))
	for i, node := range e.Nodes {
		nodes[i] = text.Shorten(node, 30)
	}
	subject := text.List(nodes, named)
	switch {
	case e.AtLeast < len(e.Nodes):
		subject = "at least " + text.Count(e.AtLeast) + " of " + subject
	case len(e.Nodes) > 1:
		subject += " each"
	}
	side := " above "
	if e.Lower {
		side = " below "
	}
	switch {
	case e.Amounts == nil && e.Lower:
		return subject + " at or below its own " + text.Level(1-e.Level) + " quantile"
	case e.Amounts == nil:
		return subject + " above its own " + Label(results.VaR, &e.Level)
	case slices.Min(e.Amounts) == slices.Max(e.Amounts):
		return subject + side + text.Number(e.Amounts[0])
	}
	return subject + side + "its own threshold"
}
