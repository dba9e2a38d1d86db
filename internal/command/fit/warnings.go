package fit

import (
	"fmt"
	"math"
	"slices"

	"github.com/riskagg/aggregate/internal/command/history"
	"github.com/riskagg/aggregate/internal/text"
)

// fewRows is the number of values below which an estimate comes with a warning.
const fewRows = 30

// warning is said once, however many columns it is about.
type warning struct {
	text    string
	columns []history.Column
}

// Warnings are what the user should know before trusting the job.
func (m *Model) Warnings() []string {
	var lines []string
	for _, w := range m.warnings {
		lead := ""
		if len(w.columns) > 0 {
			noun := map[bool]string{true: "column ", false: "columns "}[len(w.columns) == 1]
			lead = noun + text.List(quoted(w.columns), 30) + ": "
		}
		lines = append(lines, lead+w.text)
	}
	return lines
}

func (m *Model) warn(format string, args ...any) {
	m.warnings = append(m.warnings, warning{text: fmt.Sprintf(format, args...)})
}

// doubt warns about a column.
func (m *Model) doubt(column history.Column, sentence string) {
	i := slices.IndexFunc(m.warnings, func(w warning) bool { return w.text == sentence })
	if i < 0 {
		i, m.warnings = len(m.warnings), append(m.warnings, warning{text: sentence})
	}
	m.warnings[i].columns = append(m.warnings[i].columns, column)
}

// judge warns of what makes a marginal doubtful.
func (m *Model) judge(r risk) {
	best := r.best()
	if r.Coarse {
		m.doubt(r.Column, "very few distinct values; a flag or a policy term is no risk, and --columns leaves it out")
	}
	if len(r.Sorted)-best.Zeros < fewRows {
		m.doubt(r.Column, fmt.Sprintf("too few rows for a firm estimate: the fit rests on fewer than %d values", fewRows))
	}
	if best.Family == Empirical {
		return
	}
	if best.Caveat != "" {
		m.doubt(r.Column, best.Caveat)
	}
	if r.Poor() && !r.Coarse {
		m.doubt(r.Column, best.Family+" fits poorly, by the KS distance; check the 99% quantile, or try --family empirical")
	}
	if mean := best.Loss.Mean(); math.IsInf(mean, 0) || math.IsNaN(mean) {
		m.doubt(r.Column, "the fitted "+best.Family+" has no finite mean; bound it with limit or truncate if you need an expected shortfall")
	}
}
