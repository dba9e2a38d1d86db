package findings

import (
	"math"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
)

// risksNamed is how many risks or treaties a line of the programme names, unless all are asked for.
const risksNamed = 6

// ProgrammeSheet lists up to most treaties in the order in which they act, each with what it acts on.
func ProgrammeSheet(j *job.Job, most int) Sheet {
	sheet := Sheet{
		Title: "The programme, in the order in which it acts", Subject: "treaty",
		Note: `"15 xs 5" pays the part of a loss above 5, up to 15.`,
	}
	for _, heading := range []string{"terms", "in a year", "acts on", "passes over", "net of", "alongside"} {
		sheet.Columns = append(sheet.Columns, Column{Heading: heading, Words: true, Wide: true})
	}
	named := risksNamed
	if most == math.MaxInt {
		named = most
	}
	for i, t := range j.Treaties[:min(len(j.Treaties), most)] {
		actsOn := text.List(riskNames(j, t.Risks), named)
		if len(t.Risks) == len(j.Risks) && len(t.Risks) > 2 {
			actsOn = "every risk"
		}
		before, beside := neighbours(j.Treaties, i)
		sheet.Rows = append(sheet.Rows, Row{Name: t.Name, Cells: []Cell{
			{Text: layerTerms(t)}, {Text: strings.Join(annualTerms(t), "; ")}, {Text: actsOn},
			{Text: text.List(riskNames(j, t.PassedOver), named)}, {Text: text.List(before, named)}, {Text: text.List(beside, named)},
		}})
	}
	if slices.ContainsFunc(j.Treaties, func(t job.Treaty) bool { return len(t.PassedOver) > 0 }) {
		sheet.Note += " A treaty per occurrence passes over risks that have no claims or events."
	}
	if len(j.Treaties) > most {
		sheet.Note += " These are the first " + text.Count(most) + " of " + text.Count(len(j.Treaties)) + "."
	}
	return sheet
}

// layerTerms gives "80% of 15 xs 5 per occurrence", or "30% quota share".
func layerTerms(t job.Treaty) string {
	terms := "every loss"
	switch {
	case t.Attach != 0 || !math.IsInf(t.Limit, 1):
		limit, per := "unlimited", " per year"
		if !math.IsInf(t.Limit, 1) {
			limit = text.Number(t.Limit)
		}
		if t.PerOccurrence {
			per = " per occurrence"
		}
		terms = limit + " xs " + text.Number(t.Attach) + per
	case t.Share > 0 && t.AggregateDeductible == 0:
		return text.Level(t.Share) + " quota share"
	}
	switch t.Share {
	case 0:
		return terms + ", not placed (share 0)"
	case 1:
		return terms
	}
	return text.Level(t.Share) + " of " + terms
}

// annualTerms words what acts on the year's sum of a treaty's losses.
func annualTerms(t job.Treaty) (terms []string) {
	if t.AggregateDeductible > 0 {
		terms = append(terms, "deductible "+text.Number(t.AggregateDeductible))
	}
	if !math.IsInf(t.AggregateLimit, 1) {
		terms = append(terms, "limit "+text.Number(t.AggregateLimit))
	}
	if len(t.Reinstatements) == 0 {
		return terms
	}
	if slices.Max(t.Reinstatements) == 0 {
		return append(terms, text.Counted(len(t.Reinstatements), "free reinstatement"))
	}
	var rates []string
	for _, rate := range t.Reinstatements {
		rates = append(rates, text.Level(rate))
	}
	if slices.Min(t.Reinstatements) == slices.Max(t.Reinstatements) {
		rates = rates[:1]
	}
	return append(terms, text.Counted(len(t.Reinstatements), "reinstatement")+" at "+strings.Join(rates, ", ")+" of the premium "+text.Number(t.Premium))
}

func riskNames(j *job.Job, risks []int) []string {
	names := make([]string, len(risks))
	for i, risk := range risks {
		names[i] = j.Risks[risk].Name
	}
	return names
}

// neighbours names the treaties that share a risk with one: those that act before it, and those that see the same losses.
func neighbours(treaties []job.Treaty, of int) (before, beside []string) {
	own := treaties[of]
	for i, t := range treaties {
		shares := func(risk int) bool { _, found := slices.BinarySearch(own.Risks, risk); return found }
		switch {
		case i == of || t.Share == 0 || t.Priority > own.Priority || !slices.ContainsFunc(t.Risks, shares):
		case t.Priority < own.Priority:
			before = append(before, t.Name)
		default:
			beside = append(beside, t.Name)
		}
	}
	return before, beside
}
