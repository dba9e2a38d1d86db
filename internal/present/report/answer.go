package report

import (
	"fmt"
	"html/template"
	"slices"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// answer is the top of the page: all that some readers will read.
type answer struct {
	Finding string
	Unit    string
	Cards   []card
	Long    bool // the amounts need smaller type to fit their cards
	Notices []notice
	Tables  template.HTML
}

type card struct {
	Title, Value, Interval, Meaning string
	Known                           bool
}

type notice struct {
	Class, Title string
	Lines        []string
}

func (r writer) answer() answer {
	tail := text.Level(1 - r.Level)
	a := answer{
		Finding: r.verdict(),
		Unit:    name(r.Job.Unit),
		Cards: []card{
			r.card(results.VaR, "Value at risk: at most "+tail+" of outcomes are worse."),
			r.card(results.ES, "Expected shortfall: the average of the worst "+tail+"."),
			r.card(results.Capital, "VaR less the mean: what covers the unexpected."),
		},
		Notices: r.notices(),
		Tables:  tables(r.TotalSheet(), r.LimitSheet(mostLimits)),
	}
	a.Long = slices.ContainsFunc(a.Cards, func(c card) bool { return len(c.Value) > len("100,000,000") })
	return a
}

func (r writer) verdict() string {
	horizon := ""
	if r.Job.Periods > 1 {
		horizon = " over " + text.Counted(r.Job.Periods, "period")
	}
	outcome := "the total loss" + horizon + " is no more than " + r.money(r.Total(results.VaR).Value)
	if gain := -r.Total(results.VaR).Value; gain > 0 {
		outcome = "the total" + horizon + " is a gain of at least " + r.money(gain)
	}
	verdict := fmt.Sprintf("With %s probability %s. Worse comes at most once in %s, on average.",
		text.Level(r.Level), outcome, findings.Years(r.ReturnPeriod(r.Level)))
	mean, capital := r.Total(results.Mean), r.Total(results.Capital)
	switch {
	case !mean.Known || !capital.Known:
		return verdict + " A tail is so heavy that the loss has no finite mean, and so there is no figure for capital."
	case capital.Value < 0:
		return verdict + fmt.Sprintf(" The mean, %s, is above VaR, so capital is negative: the risk lies further out, and ES is the better guide.",
			r.money(mean.Value))
	case mean.Value < 0 && r.Scale.Amount(mean.Value) != r.Scale.Amount(0):
		return verdict + fmt.Sprintf(" On average there is a gain of %s; capital, the distance from there to VaR, is %s.",
			r.money(-mean.Value), r.money(capital.Value))
	}
	return verdict + fmt.Sprintf(" The mean loss is %s, so the capital needed is %s.", r.money(mean.Value), r.money(capital.Value))
}

func (r writer) card(measure, meaning string) card {
	f := r.Total(measure)
	c := card{Title: r.label(measure), Value: f.Text(r.Scale), Meaning: meaning, Known: f.Known}
	switch {
	case !f.Known:
		c.Interval = "the tail is too heavy"
	case f.Low < f.High:
		c.Interval = "95% interval " + r.Scale.Amount(f.Low) + " to " + r.Scale.Amount(f.High)
	case f.Method == results.Exact:
		c.Interval = "exact"
	case f.Bounded:
		c.Interval = "95% interval: this value alone"
	default:
		c.Interval = "simulated, with no interval"
	}
	return c
}

func (r writer) notices() []notice {
	var notices []notice
	all, breached := r.Limits()
	switch {
	case len(breached) > 0:
		lines := make([]string, len(breached))
		for i, limit := range breached {
			lines[i] = findings.Breach(limit) + "."
		}
		notices = append(notices, notice{"breach", text.Counted(len(lines), "limit") + " breached", first(lines, "the limits table")})
	case len(all) > 0:
		notices = append(notices, notice{Class: "clear", Title: "No limit is breached (" + text.Count(len(all)) + " checked)"})
	}
	if warnings := r.in.Manifest.Warnings; len(warnings) > 0 {
		notices = append(notices, notice{"warning", text.Counted(len(warnings), "warning"), first(warnings, "manifest.json")})
	}
	return notices
}

// first cuts a long list short, and says where the rest is.
func first(lines []string, where string) []string {
	if len(lines) <= mostNotices+1 {
		return lines
	}
	return append(lines[:mostNotices:mostNotices], text.Count(len(lines)-mostNotices)+" more are in "+where+".")
}
