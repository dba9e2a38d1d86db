package report

import (
	"fmt"
	"math"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

func (r writer) assumptions() section {
	s := section{
		ID: "assumptions", Title: "Assumptions",
		Tables: tables(r.marginalSheet(), findings.DependenceTreeSheet(r.Job, mostRisks), findings.ByBranch(r.Job, mostRisks, r.loadingSheet)) +
			tables(r.correlationSheets()...) + tables(layerSheet(r.Job.Layers), findings.ByBranch(r.Job, mostRisks, repairSheet)),
	}
	s.Facts = append(s.Facts, fact{Name: "risks", Value: families(r.Job.Risks)})
	if dependence := r.Job.Dependence; len(r.Job.Risks) > 1 {
		if dependence.BetweenLosses {
			dependence.Description += ", between the losses"
		}
		s.Facts = append(s.Facts, fact{Name: "dependence", Value: dependence.Description})
	}
	period := "one year"
	switch perYear := text.Number(r.Job.PeriodsPerYear); {
	case r.Job.Periods > 1 && r.Job.PeriodsPerYear == 1:
		period = text.Counted(r.Job.Periods, "year") + ", whose losses are summed"
	case r.Job.Periods > 1:
		period = text.Counted(r.Job.Periods, "period") + ", whose losses are summed; a year has " + perYear
	case r.Job.PeriodsPerYear != 1:
		period = "one period, of which a year has " + perYear
	}
	s.Facts = append(s.Facts, fact{Name: "a draw covers", Value: period},
		fact{Name: "intervals", Value: "allow for the noise of simulation only, not for error in these assumptions"})
	return s
}

// families gives "10,000 default and 2 gamma".
func families(risks []job.Risk) string {
	var order []string
	counts := map[string]int{}
	for _, risk := range risks {
		if counts[risk.Family]++; counts[risk.Family] == 1 {
			order = append(order, risk.Family)
		}
	}
	for i, family := range order {
		order[i] = text.Count(counts[family]) + " " + family
	}
	return text.List(order, len(order))
}

// shownRisks returns the places in the job of all its risks or, past most, of the largest.
func (r writer) shownRisks(most int) []int {
	shown := map[string]bool{}
	for _, node := range r.Contributors(r.Select(results.Risk), most) {
		shown[node.Path()] = true
	}
	var places []int
	for i := range r.Job.Risks {
		if shown[r.Job.Risks[i].Name] {
			places = append(places, i)
		}
	}
	return places
}

func (r writer) marginalSheet() findings.Sheet {
	sheet := findings.Sheet{
		Title:   "Marginals",
		Subject: "risk",
		Columns: []findings.Column{{Heading: "group", Words: true}, {Heading: "loss", Words: true}},
	}
	for _, i := range r.shownRisks(mostRisks) {
		risk := r.Job.Risks[i]
		sheet.Rows = append(sheet.Rows, findings.Row{Name: risk.Name, Cells: cells(risk.Group, r.Job.Describe(i))})
	}
	if len(r.Job.Risks) > mostRisks {
		sheet.Note = fmt.Sprintf("These are the %d largest of %s; job.yaml has them all.", mostRisks, text.Counted(len(r.Job.Risks), "risk"))
	}
	return sheet
}

// shownMembers is shownRisks for the job itself, and the first members for a dependence of its tree.
func (r writer) shownMembers(j *job.Job, most int) []int {
	if j == r.Job {
		return r.shownRisks(most)
	}
	places := make([]int, min(len(j.Risks), most))
	for i := range places {
		places[i] = i
	}
	return places
}

// correlationSheets has the job's correlations, or those of each dependence of its tree.
func (r writer) correlationSheets() (sheets []findings.Sheet) {
	branches := jobfile.BranchesOf(r.Job)
	if branches == nil {
		return []findings.Sheet{r.correlationSheet(r.Job, "largest risks")}
	}
	for _, b := range branches[:min(len(branches), mostCorrelated)] {
		if c := jobfile.Of(b).Dependence.Correlation; c != nil {
			if _, uniform := c.Uniform(); uniform && jobfile.Of(b).Dependence.Key == "rho" {
				continue // The tree shows that one number.
			}
		}
		if sheet := r.correlationSheet(b, "first members"); len(sheet.Rows) > 0 {
			sheet.Title, sheet.Subject = sheet.Title+" in "+findings.BranchName(b), "member"
			sheets = append(sheets, sheet)
		}
	}
	return sheets
}

// correlationSheet is the lower triangle of a Gaussian or t copula's parameters,
// whether they were given or follow from the drivers.
func (r writer) correlationSheet(j *job.Job, which string) findings.Sheet {
	sheet := findings.Sheet{
		Title:   "Correlations",
		Subject: "risk",
		Note:    "The copula's parameter for each pair, signed so that a positive one brings their losses together.",
	}
	places := r.shownMembers(j, mostCorrelated)
	if len(places) < 2 {
		return sheet
	}
	for n, i := range places {
		number := text.Count(n + 1)
		row := findings.Row{Name: number + ". " + j.Risks[i].Name}
		for _, k := range places[:n] {
			pair := j.Dependence.Sampler.Pair(i, k).Flip(j.Risks[i].Loss.Falls(), j.Risks[k].Loss.Falls())
			rho, ok := pair.Rho()
			if !ok {
				return findings.Sheet{}
			}
			row.Cells = append(row.Cells, findings.Cell{Text: text.Fixed(rho, 2)})
		}
		sheet.Columns, sheet.Rows = append(sheet.Columns, findings.Column{Heading: number + "."}), append(sheet.Rows, row)
	}
	if len(j.Risks) > len(places) {
		sheet.Note += fmt.Sprintf(" These are the %d %s.", len(places), which)
	}
	return sheet
}

func layerSheet(layers []job.Layer) findings.Sheet {
	sheet := findings.Sheet{
		Title:   "Layers",
		Subject: "layer",
		Columns: []findings.Column{
			{Heading: "of", Words: true}, {Heading: "attaches at"}, {Heading: "limit"}, {Heading: "share"}, {Heading: "ceded", Words: true},
		},
	}
	for _, l := range layers[:min(len(layers), mostRisks)] {
		limit, ceded := "none", "no"
		if !math.IsInf(l.Limit, 1) {
			limit = text.Number(l.Limit)
		}
		if l.Ceded {
			ceded = "yes"
		}
		sheet.Rows = append(sheet.Rows, findings.Row{Name: l.Name, Cells: cells(l.Of, text.Number(l.Attach), limit, text.Level(l.Share), ceded)})
	}
	if len(layers) > mostRisks {
		sheet.Note = fmt.Sprintf("These are the first %d of %s; job.yaml has them all.", mostRisks, text.Counted(len(layers), "layer"))
	}
	return sheet
}

func repairSheet(j *job.Job) findings.Sheet {
	repair := j.Dependence.Repair
	if repair == nil {
		return findings.Sheet{}
	}
	sheet := findings.Sheet{
		Title:   "Repair of the correlation matrix",
		Subject: "pair",
		Columns: []findings.Column{{Heading: "given"}, {Heading: "used"}, {Heading: "change"}},
		Note: fmt.Sprintf("The matrix given is not a possible one: its smallest eigenvalue is %s. "+
			"The nearest valid matrix, at a Frobenius distance of %s, was used instead. These are its largest changes.",
			text.Amount(repair.SmallestEigenvalue), text.Amount(repair.Distance)),
	}
	for _, c := range repair.Largest {
		sheet.Rows = append(sheet.Rows, findings.Row{
			Name:  c.A + " and " + c.B,
			Cells: cells(text.Fixed(c.From, 4), text.Fixed(c.To, 4), text.Signed(text.Fixed(c.To-c.From, 4))),
		})
	}
	return sheet
}

func cells(texts ...string) []findings.Cell {
	row := make([]findings.Cell, len(texts))
	for i, s := range texts {
		row[i].Text = s
	}
	return row
}
