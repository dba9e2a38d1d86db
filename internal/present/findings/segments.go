package findings

import (
	"math"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
)

// Split is the total divided by the values of one tag.
type Split struct {
	Tag      string
	Segments []*Node
	// Untagged counts the risks without the tag, which are in none of the segments.
	Untagged int
}

// Splits returns each tag's, in the job's order.
func (r *Run) Splits() (splits []Split) {
	tagged := map[string]int{}
	for _, s := range jobfile.Of(r.Job).Segments {
		tagged[s.Tag] += len(s.Risks)
	}
	for _, n := range r.segments {
		if tag, _ := jobfile.TagOf(n.Path()); len(splits) == 0 || splits[len(splits)-1].Tag != tag {
			splits = append(splits, Split{Tag: tag, Untagged: len(r.Job.Risks) - tagged[tag]})
		}
		splits[len(splits)-1].Segments = append(splits[len(splits)-1].Segments, n)
	}
	return splits
}

// SplitSheets has, for each of the first tags, the figures of the segments that weigh most in the total's tail.
func (r *Run) SplitSheets(mostTags, mostRows int) (sheets []Sheet) {
	splits := r.Splits()
	if len(r.ObligorSheet(1).Rows) > 0 { // That sheet says the same, and more.
		splits = slices.DeleteFunc(splits, func(s Split) bool { return strings.EqualFold(s.Tag, "obligor") })
	}
	for _, split := range splits[:min(len(splits), mostTags)] {
		sheet := Sheet{Title: "By " + split.Tag + ", at " + text.Level(r.Level), Subject: split.Tag, Columns: r.nodeColumns()}
		shown := r.Contributors(split.Segments, mostRows)
		for _, n := range shown {
			sheet.Rows = append(sheet.Rows, r.nodeRow(n))
		}
		if others := len(split.Segments) - len(shown); others > 0 {
			rest := Row{Name: text.Counted(others, "other"), Cells: make([]Cell, slots)}
			for _, measure := range []string{r.Basis(), results.ES} {
				rest.Cells = append(rest.Cells, r.shareCell(measure, r.Rest(measure, split.Segments, shown)))
			}
			sheet.Rows = append(sheet.Rows, rest)
		}
		if split.Untagged > 0 {
			sheet.Note = "The shares leave out " + text.Counted(split.Untagged, "risk") + " without this tag. "
		}
		sheets = append(sheets, sheet)
	}
	if len(splits) > mostTags {
		sheets[mostTags-1].Note += leftOut(mostTags, len(splits), "first tags", "allocation")
	}
	return sheets
}

// obligor sums the loans to one borrower.
type obligor struct {
	name, rating string
	loans        []*Node
	exposure     float64 // NaN if some loan has none
}

// sum adds up one figure of the obligor's loans.
func (o *obligor) sum(of func(*Node) Figure) Figure {
	var sum float64
	for _, loan := range o.loans {
		f := of(loan)
		if !f.Known {
			return f
		}
		sum += f.Value
	}
	return figure(&sum, nil, nil)
}

func (o *obligor) allocated(measure string) Figure {
	return o.sum(func(n *Node) Figure { return n.Allocated(measure) })
}

// obligors gathers the loans by obligor. A loan without one stands for itself.
// It returns none unless some loan has an obligor.
func (r *Run) obligors() (all []*obligor) {
	written := jobfile.Of(r.Job).Risks
	if !slices.ContainsFunc(written, func(risk *jobfile.Risk) bool { return risk.Obligor != "" && risk.IsLoan() }) {
		return nil
	}
	nodes, named := map[string]*Node{}, map[string]*obligor{}
	for _, n := range r.Select(results.Risk) {
		nodes[n.Path()] = n
	}
	for _, risk := range written {
		if !risk.IsLoan() {
			continue
		}
		o := named[risk.Obligor]
		if o == nil {
			o = &obligor{name: risk.Name}
			if all = append(all, o); risk.Obligor != "" {
				o.name, named[risk.Obligor] = risk.Obligor, o
			}
		}
		exposure, given := risk.Exposure()
		if !given {
			exposure = math.NaN()
		}
		o.loans, o.exposure, o.rating = append(o.loans, nodes[risk.Name]), o.exposure+exposure*risk.Weight, max(o.rating, risk.Marginal.Rating)
	}
	return all
}

// ObligorSheet has the borrowers that weigh most in the total's tail.
func (r *Run) ObligorSheet(most int) Sheet {
	all := r.obligors()
	shown := Largest(all, most, func(o *obligor) float64 { return math.Abs(o.allocated(r.ranking()).Value) })
	sheet := Sheet{
		Title: "Largest obligors, at " + text.Level(r.Level), Subject: "obligor",
		Columns: []Column{
			{Heading: "loans", Spare: true}, {Heading: "rating", Words: true}, {Heading: "exposure"}, {Heading: "mean"},
			{Heading: Label(r.Basis(), nil), Aside: "share", Over: allocatedHeading}, {Heading: "ES", Aside: "share", Over: allocatedHeading},
		},
	}
	var together float64
	for _, o := range shown {
		exposure, mean := "", o.sum(func(n *Node) Figure { return n.Own(results.Mean) })
		if !math.IsNaN(o.exposure) {
			exposure = r.Scale.Amount(o.exposure)
		}
		sheet.Rows = append(sheet.Rows, Row{Name: o.name, Cells: []Cell{
			{Text: text.Count(len(o.loans))}, {Text: o.rating}, {Text: exposure}, {Text: mean.Text(r.Scale)},
			r.shareCell(r.Basis(), o.allocated(r.Basis())), r.shareCell(results.ES, o.allocated(results.ES)),
		}})
		together += o.allocated(r.ranking()).Value
	}
	if share := r.ShareOf(r.ranking(), together); len(shown) < len(all) && share != "" {
		sheet.Note = "These " + text.Count(len(shown)) + " of " + text.Counted(len(all), "obligor") + " hold " + share + " of the total's " + Label(r.ranking(), nil) + "."
	}
	return sheet
}
