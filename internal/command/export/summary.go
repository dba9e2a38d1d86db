package export

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// mostLines is what each table of the first sheet shows at most. The other sheets have the rest.
const mostLines = 30

// contents says what each sheet holds.
var contents = map[string]string{
	"measures":         "Each figure of the total, and of every group and risk on its own. Its rows do not add up.",
	"allocation":       "Shares of the total's VaR, ES and capital. Groups and segments are subtotals of the other rows.",
	"exceedance":       "The probability of each event.",
	"curve":            "The loss at each return period (AEP).",
	"occurrence_curve": "The largest occurrence of a year at each return period (OEP).",
	"treaties":         "Each treaty's expected recovery, and its chances of being hit and of being used up.",
	"path":             "The loss up to each period.",
	"drivers":          "Where each driver stands, on average, when the total is beyond its VaR.",
	"limits":           "Each limit, in each scenario that it applies to.",
	"nodes":            "The hierarchy of groups and risks.",
	"scenarios":        "The scenarios that were run, and the probability of their conditions.",
}

// summary is the workbook's first sheet: the figures that most readers want, as numbers that can be worked with.
type summary struct {
	*page
	tables *results.Tables
	level  float64 // the one that leads
}

func (e *exporter) writeSummary(b *workbook) error {
	tables, err := e.run.BriefTables()
	if err != nil {
		return err
	}
	m := e.run.Manifest
	s := summary{newPage(b), tables, findings.LeadingLevel(tables, m)}
	b.amount = amountFormat(s.size())
	b.check(b.file.SetDocProps(&excelize.DocProperties{Title: text.Safe(m.Job) + ", " + m.AsOf, Identifier: m.RunID, Creator: "aggregate"}))

	unit := ""
	if len(tables.Measures) > 0 && tables.Measures[0].Unit != "" {
		unit = " Amounts are in " + tables.Measures[0].Unit + "."
	}
	if len(tables.Treaties) > 0 {
		unit += " They are net of treaties."
	}
	s.line(title, words(m.Job))
	s.line(plain, words("Risk figures as of "+m.AsOf+"."+unit+" A positive amount is a loss."))
	s.remark(fmt.Sprintf("Run %s: %s, seed %d, aggregate %s.", m.RunID, findings.CountedDraws(m), m.Seed, m.Program.Version))
	s.totals()
	s.limits()
	s.parts()
	s.treaties()
	s.scenarios()
	s.events()
	if len(m.Warnings) > 0 {
		s.section("Warnings", "")
	}
	for _, warning := range m.Warnings {
		s.paragraph(warning)
	}
	s.section("Sheets", "")
	for _, table := range e.tables {
		s.listSheets(e.sheetsOf(table), table.Rows)
	}
	return b.err
}

// total finds one of the total's figures at the leading level. It has no value if there is none.
func (s summary) total(scenario, measure string) results.Measure {
	for _, row := range s.tables.Measures {
		if row.Kind == results.Total && row.Scenario == scenario && row.Measure == measure && (row.Level == nil || *row.Level == s.level) {
			return row
		}
	}
	return results.Measure{}
}

// size is the amount whose four digits are shown: capital, or VaR where there is none to speak of.
func (s summary) size() float64 {
	capital, valueAtRisk := sizeOf(s.total(results.Base, results.Capital).Value), sizeOf(s.total(results.Base, results.VaR).Value)
	if capital > 1e-8*valueAtRisk {
		return capital
	}
	return cmp.Or(valueAtRisk, 1)
}

func sizeOf(x *float64) float64 {
	if x == nil {
		return 0
	}
	return math.Abs(*x)
}

// shareOf is empty unless the whole is positive: of a gain, the parts that add to the loss would have negative shares.
func shareOf(part, whole *float64) entry {
	if part == nil || whole == nil || *whole <= 0 {
		return entry{}
	}
	return figure(new(*part / *whole), shareFormat)
}

func (s summary) leftOut(shown, all int, sheet string) {
	if shown < all {
		s.remark(fmt.Sprintf("These are %s of %s. The sheet %s has them all.", text.Count(shown), text.Count(all), sheet))
	}
}

func (s summary) totals() {
	s.section("The total", "Figure|Value|95% low|95% high|Method")
	for _, row := range s.tables.Measures {
		if row.Scenario != results.Base || row.Kind != results.Total ||
			!slices.Contains([]string{results.Mean, results.SD, results.VaR, results.ES, results.Capital, results.VaROccurrence}, row.Measure) {
			continue
		}
		r := plain
		if row.Level != nil && *row.Level == s.level {
			r = strong
		}
		s.line(r, words(findings.Label(row.Measure, row.Level)), s.value(row.Value), figure(row.Low, s.amount), figure(row.High, s.amount), words(string(row.Method)))
	}
	s.remark("VaR is the loss that is passed with a chance of 1 − level. ES (TVaR) is the mean of those worst outcomes. Capital is VaR less the mean.")
}

func (s summary) limits() {
	all := s.tables.Limits
	if len(all) == 0 {
		return
	}
	s.section("Limits", "Node|Figure|Scenario|Value|Limit|Used|Status")
	shown := findings.Largest(all, mostLines, findings.Excess)
	for _, l := range shown {
		r, status := plain, "within"
		if l.Breached {
			r, status = alarm, "BREACHED"
		}
		s.line(r, words(l.Node), words(findings.Label(l.Measure, l.Level)), words(l.Scenario),
			s.value(l.Value), figure(&l.Max, s.amount), shareOf(l.Value, &l.Max), words(status))
	}
	s.leftOut(len(shown), len(all), "limits")
}

// parts shows the hierarchy with its shares of the total. A large one keeps its weightiest nodes, under their full names.
func (s summary) parts() {
	basis, name := results.Capital, "Capital"
	if s.total(results.Base, basis).Value == nil {
		basis, name = results.VaR, "VaR"
	}
	type key struct{ node, measure string }
	own, allocated := map[key]*float64{}, map[key]*float64{}
	for _, row := range s.tables.Measures {
		if row.Scenario == results.Base && (row.Measure == results.Mean || row.Measure == basis && *row.Level == s.level) {
			own[key{row.Node, row.Measure}] = row.Value
		}
	}
	var all []results.Allocation
	for _, row := range s.tables.Allocation {
		if row.Scenario == results.Base && row.Level == s.level {
			if allocated[key{row.Node, row.Measure}] = row.Value; row.Measure == basis {
				all = append(all, row)
			}
		}
	}
	if len(all) < 2 {
		return
	}
	s.section(name+" by part, at "+text.Level(s.level), "Part|Kind|Mean|"+name+" alone|"+name+" allocated|Share|ES allocated")
	whole := s.total(results.Base, basis).Value
	// Where gains offset losses, shares such as 167% and −187% say nothing.
	offset := slices.ContainsFunc(all, func(row results.Allocation) bool { return findings.Outweighs(sizeOf(row.Value), sizeOf(whole)) })
	share := func(part *float64) entry {
		if offset {
			return entry{}
		}
		return shareOf(part, whole)
	}
	s.line(strong, words(string(results.Total)), entry{}, s.value(s.total(results.Base, results.Mean).Value),
		s.value(whole), s.value(whole), share(whole), s.value(s.total(results.Base, results.ES).Value))
	shown, depths := all, map[string]int{}
	if len(all) > mostLines {
		shown = findings.Largest(all, mostLines, func(row results.Allocation) float64 { return sizeOf(row.Value) })
	}
	for _, row := range shown {
		label := words(row.Node)
		if len(shown) == len(all) {
			depths[row.Node] = depths[row.Parent] + 1
			label = words(strings.TrimPrefix(row.Node, row.Parent+"/"))
			label.indent = depths[row.Node]
		}
		s.line(plain, label, words(string(row.Kind)), figure(own[key{row.Node, results.Mean}], s.amount), figure(own[key{row.Node, basis}], s.amount),
			s.value(row.Value), share(row.Value), s.value(allocated[key{row.Node, results.ES}]))
	}
	s.remark("Allocated figures add up to the total's, with groups and segments as subtotals. Figures of parts alone do not add up.")
	if len(shown) < len(all) {
		s.remark("These are the largest parts. The sheet allocation has them all.")
	}
}

func (s summary) treaties() {
	all := slices.DeleteFunc(slices.Clone(s.tables.Treaties), func(row results.TreatyOutcome) bool { return row.Scenario != results.Base })
	if len(all) == 0 {
		return
	}
	s.section("Treaties", "Treaty|Mean recovery|Reinstatements|Pays in a year|Used up in a year")
	shown := all[:min(len(all), mostLines)]
	for _, row := range shown {
		s.line(plain, words(row.Name), s.value(row.Recovery), figure(&row.ReinstatementPremium, s.amount),
			figure(&row.AttachProbability, probabilityFormat), figure(row.ExhaustProbability, probabilityFormat))
	}
	s.remark("Reinstatements is the mean reinstatement premium. The scenario gross has the figures without any treaty.")
	s.leftOut(len(shown), len(all), "treaties")
}

func (s summary) scenarios() {
	all := s.tables.Scenarios
	if len(all) < 2 {
		return
	}
	s.section("The total by scenario, at "+text.Level(s.level), "Scenario|Mean|VaR|Change in VaR|ES|Capital|Change in capital")
	shown := all[:min(len(all), mostLines)]
	for _, scenario := range shown {
		valueAtRisk, capital := s.total(scenario.Scenario, results.VaR), s.total(scenario.Scenario, results.Capital)
		s.line(plain, words(scenario.Scenario), s.value(s.total(scenario.Scenario, results.Mean).Value),
			s.value(valueAtRisk.Value), figure(valueAtRisk.Change, s.amount), s.value(s.total(scenario.Scenario, results.ES).Value),
			s.value(capital.Value), figure(capital.Change, s.amount))
	}
	s.leftOut(len(shown), len(all), "measures")
}

func (s summary) events() {
	all := slices.DeleteFunc(slices.Clone(s.tables.Exceedance), func(row results.Exceedance) bool { return row.Scenario != results.Base })
	if len(all) == 0 {
		return
	}
	s.section("Events", "Event|Probability|95% low|95% high|Once in … years")
	shown := all[:min(len(all), mostLines)]
	for _, row := range shown {
		s.line(plain, words(row.Name), figure(&row.Probability, probabilityFormat), figure(&row.Low, probabilityFormat),
			figure(&row.High, probabilityFormat), figure(row.ReturnPeriod, ratioFormat))
	}
	s.leftOut(len(shown), len(all), "exceedance")
}

// listSheets links to a table's sheets, and says what they hold.
func (s summary) listSheets(sheets []string, rows int64) {
	for i, sheet := range sheets {
		about := contents[sheet]
		switch {
		case rows == 0:
			about = "This run has none."
		case i > 0:
			about = fmt.Sprintf("The table goes on here, as its %s are more than a sheet holds.", text.Counted(rows, "row"))
		}
		s.line(link, words(sheet))
		s.check(s.file.SetCellHyperLink(summarySheet, s.address(1, s.row), "'"+sheet+"'!A1", "Location"))
		s.set(2, words(about), look{format: textFormat, role: note})
	}
}
