package check

import (
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/num/credit"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
)

const (
	mostHorizons = 6
	mostValues   = 6 // of a tag, by name
)

// transitionSheet shows the transition matrix as it was understood.
func transitionSheet(j *job.Job) findings.Sheet {
	ratings := jobfile.Of(j).Ratings
	if ratings == nil {
		return findings.Sheet{}
	}
	sheet := findings.Sheet{Title: "Transitions in one period, in percent", Subject: "from"}
	for _, name := range ratings.Names {
		sheet.Columns = append(sheet.Columns, findings.Column{Heading: text.Safe(name), Over: "to"})
	}
	for from, chances := range ratings.Transitions[:len(ratings.Names)-1] {
		cells := make([]string, len(chances))
		for to, chance := range chances {
			cells[to] = percent(chance)
		}
		sheet.Rows = append(sheet.Rows, row(ratings.Names[from], cells...))
	}
	if ratings.Adjustments != nil {
		sheet.Note = "In the matrix as it was written, " + strings.Join(ratings.Adjustments, "; ") + "."
	}
	return sheet
}

// percent keeps the small chances that matter most in a transition matrix apart from 0.
func percent(chance float64) string {
	switch {
	case chance == 0:
		return "0"
	case chance < 1e-5:
		return text.Significant(100*chance, 1)
	}
	return text.Fixed(100*chance, 3)
}

// ratingSheet shows each rating's loans, and the PDs that the matrix implies up to the horizon.
func ratingSheet(j *job.Job) findings.Sheet {
	file := jobfile.Of(j)
	if file.Ratings == nil {
		return findings.Sheet{}
	}
	sheet := findings.Sheet{Title: "Ratings", Subject: "rating", Columns: []findings.Column{{Heading: "loans"}, {Heading: "exposure"}, {Heading: "spread"}}}
	horizons := horizonsUpTo(max(j.Periods, 1))
	for _, periods := range horizons {
		sheet.Columns = append(sheet.Columns, findings.Column{Heading: text.Counted(periods, "period"), Over: "PD in percent, within"})
	}
	loans, exposures := map[string]int{}, map[string]float64{}
	for _, risk := range file.Risks {
		if risk.IsLoan() {
			loans[risk.Marginal.Rating]++
			exposure, _ := risk.Exposure()
			exposures[risk.Marginal.Rating] += exposure * risk.Weight
		}
	}
	last := len(file.Ratings.Names) - 1
	for rating, name := range file.Ratings.Names[:last] {
		cells := []string{text.Count(loans[name]), "", ""}
		if exposures[name] != 0 {
			cells[1] = text.Amount(exposures[name])
		}
		if file.Ratings.Spreads != nil {
			cells[2] = text.Level(file.Ratings.Spreads[rating])
		}
		for _, periods := range horizons {
			cells = append(cells, percent(credit.After(file.Ratings.Transitions, rating, periods)[last]))
		}
		sheet.Rows = append(sheet.Rows, row(name, cells...))
	}
	if j.Periods > 1 {
		sheet.Note = "These PDs are the matrix's powers, so they take the periods to be independent. Under persistence bad periods come in runs, " +
			"which moves them; a run has each loan's own figures."
	}
	return sheet
}

// horizonsUpTo returns the first few numbers of periods, and the last.
func horizonsUpTo(periods int) []int {
	horizons := slices.DeleteFunc([]int{1, 2, 3, 5, 10}, func(h int) bool { return h >= periods })
	if periods <= mostHorizons {
		horizons = []int{1, 2, 3, 4, 5}[:periods-1]
	}
	return append(horizons, periods)
}

// tagSheet counts each tag's values, among which one that was typed in two ways stands out.
func tagSheet(j *job.Job) findings.Sheet {
	sheet := findings.Sheet{
		Title: "Tags", Subject: "tag",
		Columns: []findings.Column{{Heading: "risks"}, {Heading: "values"}, {Heading: "the commonest", Words: true, Wide: true}},
	}
	for segments := jobfile.Of(j).Segments; len(segments) > 0; {
		count, risks := 0, 0
		for ; count < len(segments) && segments[count].Tag == segments[0].Tag; count++ {
			risks += len(segments[count].Risks)
		}
		var commonest []string
		for _, s := range findings.Largest(segments[:count], mostValues, func(s jobfile.Segment) float64 { return float64(len(s.Risks)) }) {
			_, value := jobfile.TagOf(s.Name)
			commonest = append(commonest, value+" ("+text.Count(len(s.Risks))+")")
		}
		sheet.Rows = append(sheet.Rows, row(segments[0].Tag, text.Count(risks), text.Count(count), strings.Join(commonest, ", ")))
		if segments[0].AllocationOnly {
			sheet.Note = "A tag of over " + text.Count(jobfile.MaxMeasuredSegments) + " values gets only its allocation."
		}
		segments = segments[count:]
	}
	return sheet
}
