package report

import (
	"strings"
	"unicode"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/present/report/chart"
	"github.com/riskagg/aggregate/internal/text"
)

// name fits a user's name into a sentence. One written from right to left is
// isolated, or it would change places with the figures next to it.
func name(s string) string {
	const longest = 80
	s = text.Shorten(text.Safe(s), longest)
	if strings.ContainsFunc(s, func(r rune) bool { return unicode.In(r, unicode.Arabic, unicode.Hebrew, unicode.Thaana) }) {
		return "\u2068" + s + "\u2069"
	}
	return s
}

// money writes an amount with its unit, for a sentence.
func (r writer) money(x float64) string {
	if r.Job.Unit == "" {
		return r.Scale.Amount(x)
	}
	return r.Scale.Amount(x) + "\u00a0" + name(r.Job.Unit)
}

// amounts returns an axis in the job's unit.
func (r writer) amounts(label string) chart.Axis {
	return chart.Axis{Label: withAside(label, r.Job.Unit), Format: r.Scale.Number}
}

// label names a measure at the leading level.
func (r writer) label(measure string) string {
	return findings.Label(measure, &r.Level)
}

func withAside(figure, aside string) string {
	if aside == "" {
		return figure
	}
	return figure + " (" + aside + ")"
}
