package findings

import (
	"strings"
	"testing"

	"github.com/riskagg/aggregate/results"
)

func TestOnlySimulatedFiguresAreMarked(t *testing.T) {
	r := book(3)
	for i := range r.Nodes {
		for _, row := range r.Nodes[i].own[1:] {
			if row.Method = results.Simulated; row.Kind == results.Risk {
				row.Method = results.Exact
			}
		}
	}
	sheet := r.NodeSheet(10)
	group, loan := sheet.Rows[1].Cells[2].Text, sheet.Rows[2].Cells[2].Text
	if group != "~6.000" || loan != "1.000" || !strings.Contains(sheet.Note, "simulated if it has a ~") {
		t.Errorf("the group's ES is %q and the loan's %q, under the note %q", group, loan, sheet.Note)
	}
}

func TestSharesAreTooNoisyToRankIfTheyAreRoughAndOverlap(t *testing.T) {
	for _, c := range []struct {
		name        string
		loans, rows int
		capital, es float64 // the errors, as parts of the shares
		want        string
	}{
		{"precise", 3, 10, 0.01, 0.01, ""},
		{"rough but apart", 3, 10, 0.15, 0.01, ""},
		{"close but precise", 1000, 6, 0.05, 0.05, ""},
		{"capital alone", 3, 10, 0.3, 0.01, "the allocated capital of loan 2 and loan 3, which may be off by up to 0.900. Rank by allocated ES"},
		{"a large book", 1000, 6, 0.5, 0.2, "; the allocated ES of loan 1000 and loan 999, which may be off by up to 200. More draws"},
	} {
		r := book(c.loans)
		for _, n := range r.Select(results.Risk) {
			for _, row := range n.allocated[1:] {
				side := *row.Value * map[string]float64{results.Capital: c.capital, results.ES: c.es}[row.Measure]
				row.Low, row.High = new(*row.Value-side), new(*row.Value+side)
			}
		}
		if note := r.NodeSheet(c.rows).Note; !strings.Contains(note, c.want) || strings.Contains(note, "Too noisy") != (c.want != "") {
			t.Errorf("%s: the note is %q", c.name, note)
		}
	}
}
