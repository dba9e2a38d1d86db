package findings

import (
	"fmt"
	"math"

	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// deepest caps the indentation, which would otherwise crowd out the names.
const deepest = 6

// NodeSheet has the nodes' stand-alone and allocated figures, as a tree. Past
// most nodes, the tree keeps the largest groups and layers, and the largest
// risks follow it.
func (r *Run) NodeSheet(most int) Sheet {
	sheet := Sheet{Title: "Where the risk lies, at " + text.Level(r.Level), Subject: "node", Columns: r.nodeColumns()}
	if r.Reinsured() {
		sheet.Title += ", net of treaties"
	}
	count := len(r.Nodes) - len(r.Select(results.Treaty)) // Treaties have a sheet of their own.
	if count <= 2 {
		return sheet // the one risk is the total
	}
	if len(r.Job.Layers) > 0 {
		sheet.Note = "A layer's own figures are those of its payout. Only a ceded layer has a share in the total. "
	}
	for _, measure := range []string{r.Basis(), results.ES} {
		if r.Total(measure).Known && r.Cancels(measure) {
			sheet.Note += "The total's " + Label(measure, nil) + " is a small balance of losses and gains, so its parts are given as amounts and not in percent. "
		}
	}
	const marks = "A figure on its own is simulated if it has a " + SimulatedMark + ", and else exact."
	if count <= most {
		rows, inTree := r.tree(func(n *Node) bool { return n.Kind != results.Treaty })
		sheet.Rows = rows
		sheet.explainMarks(marks)
		r.noteNoise(&sheet, inTree, nil)
		return sheet
	}

	groups, layers := r.Select(results.Group), r.Select(results.Layer)
	shown := map[*Node]bool{&r.Nodes[0]: true}
	for _, n := range append(r.Contributors(groups, most/2), r.Contributors(layers, most/4)...) {
		for ; !shown[n]; n = n.parent {
			shown[n] = true
		}
	}
	rows, inTree := r.tree(func(n *Node) bool { return shown[n] })
	riskRows, listed := r.largestRisks(most / 3)
	sheet.Rows = append(rows, riskRows...)
	if len(groups) > most/2 || len(layers) > most/4 {
		sheet.Note += "Smaller groups and layers are left out; the measures and allocation tables have them all."
	}
	sheet.explainMarks(marks)
	r.noteNoise(&sheet, inTree, listed)
	return sheet
}

// nodeColumns head the cells of nodeRow.
func (r *Run) nodeColumns() []Column {
	const own = "on its own"
	return []Column{
		{Heading: "mean", Spare: true},
		{Heading: "VaR", Over: own}, {Heading: "ES", Over: own}, {Heading: "capital", Over: own},
		{Heading: Label(r.Basis(), nil), Aside: "share", Over: allocatedHeading},
		{Heading: "ES", Aside: "share", Over: allocatedHeading},
	}
}

const allocatedHeading = "allocated (simulated)"

func (r *Run) tree(shown func(*Node) bool) (rows []Row, nodes []*Node) {
	for i := range r.Nodes {
		n := &r.Nodes[i]
		if !shown(n) {
			continue
		}
		row := r.nodeRow(n)
		row.Depth = n.depth()
		if n.Kind == results.Total || n.Kind == results.Group {
			row.Style = Strong
		}
		rows, nodes = append(rows, row), append(nodes, n)
	}
	return rows, nodes
}

func (r *Run) largestRisks(most int) ([]Row, []*Node) {
	risks := r.Select(results.Risk)
	largest := r.Contributors(risks, most)
	rows := []Row{{Name: "risks", Style: Divider}}
	for _, n := range largest {
		row := r.nodeRow(n)
		row.Depth = 1
		rows = append(rows, row)
	}
	if len(largest) == len(risks) {
		return rows, largest
	}
	rows[0].Name = fmt.Sprintf("top %d by allocated %s", len(largest), Label(r.ranking(), nil))
	rest := Row{Name: text.Counted(len(risks)-len(largest), "other risk"), Depth: 1, Cells: make([]Cell, slots)}
	for _, measure := range []string{r.Basis(), results.ES} {
		rest.Cells = append(rest.Cells, r.shareCell(measure, r.Rest(measure, risks, largest)))
	}
	return append(rows, rest), largest
}

// Rest adds up the allocation of all the nodes but those shown. Allocations
// are the only figures that may be added.
func (r *Run) Rest(measure string, all, shown []*Node) Figure {
	left := make(map[*Node]bool, len(shown))
	for _, n := range shown {
		left[n] = true
	}
	// The tables of a large run hold no rows for the smaller risks. Those
	// add up to what their parent has beyond its other parts.
	sum, short := 0.0, map[*Node]bool{}
	for _, n := range all {
		switch f := n.Allocated(measure); {
		case left[n]:
		case n.leftOut():
			short[n.parent] = true
		case !f.Known:
			return f
		default:
			sum += f.Value
		}
	}
	for i := 0; len(short) > 0 && i < len(r.Nodes); i++ {
		n := &r.Nodes[i]
		f := n.Allocated(measure)
		if short[n] && !f.Known {
			return f
		}
		if short[n] {
			sum += f.Value
		}
		if short[n.parent] && n.addsToParent() {
			sum -= f.Value
		}
	}
	return figure(&sum, nil, nil)
}

func (n *Node) leftOut() bool { return n.Kind == results.Risk && n.own == [slots]*results.Measure{} }

// addsToParent reports whether the node's share, if it has one, is a part of its parent's.
func (n *Node) addsToParent() bool {
	return n.Kind == results.Risk || n.Kind == results.Group || n.Kind == results.Layer
}

func (r *Run) nodeRow(n *Node) Row {
	row := Row{Name: n.Name()}
	for _, measure := range []string{results.Mean, results.VaR, results.ES, results.Capital} {
		row.Cells = append(row.Cells, Cell{Text: n.Own(measure).Marked(r.Scale)})
	}
	for _, measure := range []string{r.Basis(), results.ES} {
		row.Cells = append(row.Cells, r.shareCell(measure, n.Allocated(measure)))
	}
	return row
}

func (r *Run) shareCell(measure string, f Figure) Cell {
	total := r.Total(measure)
	switch {
	case !total.Known:
		return Cell{} // there is nothing to share out
	case !f.Known:
		return Cell{Text: f.Text(r.Scale)}
	}
	return Cell{f.Text(r.Scale), r.ShareOf(measure, f.Value)}
}

// ShareOf writes an allocated amount as a percentage of the total's figure, unless that Cancels.
func (r *Run) ShareOf(measure string, amount float64) string {
	if r.Cancels(measure) {
		return ""
	}
	return Share(amount, r.Total(measure).Value)
}

// Cancels reports whether the total's figure is small beside some node's share of it, because
// gains offset losses. Percentages such as 167% and −187% would then say nothing.
func (r *Run) Cancels(measure string) bool {
	at, _ := slot(measure)
	return Outweighs(r.largestShares[at], r.Total(measure).Value)
}

// Outweighs reports whether a part is too large, of either sign, to be shown as a percentage of a whole.
func Outweighs(part, whole float64) bool {
	const largestShare = 1.5
	return math.Abs(part) > largestShare*math.Abs(whole)
}

// findLargestShares returns, for each measure's slot, the largest size of any node's share.
func (r *Run) findLargestShares() (largest [slots]float64) {
	for i := range r.Nodes {
		for at, row := range r.Nodes[i].allocated {
			if row != nil && row.Value != nil {
				largest[at] = max(largest[at], math.Abs(*row.Value))
			}
		}
	}
	return largest
}

// Growth writes a change of the total's VaR as a percentage of it, unless that VaR Cancels.
func (r *Run) Growth(change float64) string {
	return text.Signed(r.ShareOf(results.VaR, change))
}
