package findings

import (
	"slices"

	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// Reinsured reports whether the base scenario is net of treaties, and the run has its gross figures too.
func (r *Run) Reinsured() bool { return r.gross != nil }

// NodeFigures finds a figure by its node and measure.
type NodeFigures map[[2]string]Figure

// Of returns a figure, or the zero one if the node has none.
func (f NodeFigures) Of(node, measure string) Figure { return f[[2]string{node, measure}] }

// FiguresIn returns some nodes' figures in a scenario, at the leading level.
func (r *Run) FiguresIn(scenario string, nodes ...*Node) NodeFigures {
	wanted, figures := map[string]bool{}, NodeFigures{}
	for _, n := range nodes {
		wanted[n.Path()] = true
	}
	for i := range r.tables.Measures {
		if row := &r.tables.Measures[i]; row.Scenario == scenario && (row.Level == nil || *row.Level == r.Level) && wanted[row.Node] {
			figures[[2]string{row.Node, row.Measure}] = measured(row)
		}
	}
	return figures
}

// Saved returns the total's gross capital and how much of it the treaties save.
// Where gross or net has no mean, and so no capital, the measure is VaR.
func (r *Run) Saved() (measure string, gross, saved float64) {
	measure = results.Capital
	if !r.gross.Figure(measure, r.Level).Known || !r.Total(measure).Known {
		measure = results.VaR
	}
	gross = r.gross.Figure(measure, r.Level).Value
	return measure, gross, gross - r.Total(measure).Value
}

// outline returns the nodes that pass a test, in the tree's order. Past most, it leaves
// out the risks, and then keeps the groups that are nearest to the total.
func (r *Run) outline(most int, passes func(*Node) bool) (shown []*Node, all int) {
	for i := range r.Nodes {
		if n := &r.Nodes[i]; (n.Kind == results.Total || n.Kind == results.Group || n.Kind == results.Risk) && passes(n) {
			shown = append(shown, n)
		}
	}
	if all = len(shown); all > most {
		shown = slices.DeleteFunc(shown, func(n *Node) bool { return n.Kind == results.Risk })
	}
	for depth := deepest; len(shown) > most && depth > 1; depth-- {
		shown = slices.DeleteFunc(shown, func(n *Node) bool { return n.depth() >= depth })
	}
	return shown[:min(len(shown), most)], all
}

const marksNote = "A figure marked " + SimulatedMark + " is simulated."

func restOfOutline(shown []*Node, all int) string {
	if len(shown) == all {
		return ""
	}
	return "The measures table has " + text.Counted(all-len(shown), "more node") + "."
}

func (n *Node) depth() (depth int) {
	for above := n.parent; above != nil && depth < deepest; above = above.parent {
		depth++
	}
	return depth
}

func (n *Node) row() Row {
	row := Row{Name: n.Name(), Depth: n.depth()}
	if n.Kind != results.Risk {
		row.Style = Strong
	}
	return row
}

// covered returns up to most of the total, the groups, and the risks under a treaty.
func (r *Run) covered(most int) (shown []*Node, all int) {
	covered := map[string]bool{}
	for _, t := range r.Job.Treaties {
		for _, risk := range t.Risks {
			covered[r.Job.Risks[risk].Name] = true
		}
	}
	return r.outline(most, func(n *Node) bool { return n.Kind != results.Risk || covered[n.Path()] })
}

// GrossAndNetSheet sets each node's figures before the treaties beside those after them.
func (r *Run) GrossAndNetSheet(most int) Sheet {
	if !r.Reinsured() {
		return Sheet{}
	}
	basis, _, _ := r.Saved()
	measures := []string{results.Mean, results.VaR, results.ES, results.Capital}
	sheet := Sheet{Title: "Gross and net of treaties, at " + text.Level(r.Level), Subject: "node"}
	for _, measure := range measures {
		sheet.Columns = append(sheet.Columns, Column{Heading: "gross", Over: Label(measure, nil)}, Column{Heading: "net", Over: Label(measure, nil)})
	}
	if basis == results.Capital {
		sheet.Columns = append(sheet.Columns, Column{Heading: "saved", Over: basis})
	}
	nodes, all := r.covered(most)
	gross := r.FiguresIn(results.Gross, nodes...)
	for _, n := range nodes {
		row := n.row()
		for _, measure := range measures {
			row.Cells = append(row.Cells, Cell{Text: gross.Of(n.Path(), measure).Marked(r.Scale)}, Cell{Text: n.Own(measure).Marked(r.Scale)})
		}
		if before, after := gross.Of(n.Path(), basis), n.Own(basis); basis == results.Capital && before.Known && after.Known {
			row.Cells = append(row.Cells, Cell{Text: r.Scale.Amount(before.Value - after.Value)})
		}
		sheet.Rows = append(sheet.Rows, row)
	}
	sheet.Note = r.SavingInWords(r.Scale.Amount) + " Net includes reinstatement premiums, but not the price of the cover. " + restOfOutline(nodes, all)
	sheet.explainMarks(marksNote)
	return sheet
}

// SavingInWords says what the programme does to the total, with its amounts written by money.
func (r *Run) SavingInWords(money func(float64) string) string {
	measure, gross, saved := r.Saved()
	name := Label(measure, nil)
	words := "The programme saves " + money(saved) + " of " + name
	if share := Share(saved, gross); saved < 0 {
		words = "The programme adds " + money(-saved) + " to " + name
	} else if share != "" {
		words += ", or " + share
	}
	if before, after := r.gross.Figure(results.Mean, 0), r.Total(results.Mean); before.Known && after.Known && before.Value >= after.Value {
		words += ", and takes " + money(before.Value-after.Value) + " off the mean loss"
	}
	return words + "."
}

// TreatySheet has what each treaty is expected to do, in the order in which they act.
func (r *Run) TreatySheet(most int) Sheet {
	const recovery, chance = "recovery", "chance in a year"
	sheet := Sheet{Title: "Treaties", Subject: "treaty", Columns: []Column{
		{Heading: "expected", Aside: "95% interval", Over: recovery}, {Heading: Label(results.VaR, &r.Level), Over: recovery},
		{Heading: "reinstating"},
		{Heading: "attaches", Over: chance}, {Heading: "exhausted", Over: chance},
	}}
	nodes := map[string]*Node{}
	for _, n := range r.Select(results.Treaty) {
		nodes[n.Path()] = n
	}
	for _, t := range r.tables.Treaties {
		if t.Scenario != results.Base || len(sheet.Rows) == most {
			break
		}
		// A layer that is rarely reached recovers far less than the total's last digit.
		mean := nodes[t.Name].Own(results.Mean)
		scale, premium, exhausted := text.ScaleOf(mean.Value).Compact(), "", ""
		if t.ReinstatementPremium > 0 {
			premium = scale.Amount(t.ReinstatementPremium)
		}
		if t.ExhaustProbability != nil {
			exhausted = text.Percent(*t.ExhaustProbability)
		}
		sheet.Rows = append(sheet.Rows, Row{Name: t.Name, Cells: []Cell{
			{mean.Text(scale), mean.Interval(scale)}, {Text: nodes[t.Name].Own(results.VaR).Text(r.Scale)},
			{Text: premium}, {Text: text.Percent(t.AttachProbability)}, {Text: exhausted},
		}})
	}
	sheet.Note = "A treaty attaches when it pays anything, and is exhausted when it pays all that it can in a year. "
	if slices.ContainsFunc(sheet.Rows, func(row Row) bool { return row.Cells[2].Text != "" }) {
		sheet.Note += `"Reinstating" is the expected reinstatement premium. `
	}
	if r.Job.Periods > 1 {
		sheet.Note += "The amounts are for all " + text.Counted(r.Job.Periods, "period") + ", and the chances for one. "
	}
	sheet.Note += leftOut(len(sheet.Rows), len(r.Job.Treaties), "first", "treaties")
	return sheet
}
