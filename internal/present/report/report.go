// Package report writes a run's report: one HTML page that needs no other file,
// no script and no network.
package report

import (
	"bufio"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/present/report/chart"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

var (
	//go:embed page.html
	layout string
	//go:embed style.css
	style string
)

// What the page shows at most, whatever the size of the job. The run's tables
// and manifest have the rest.
const (
	mostNodes      = 45
	mostParts      = 12
	mostScenarios  = 30
	mostEvents     = 24
	mostDrivers    = 15
	mostLimits     = 15
	mostNotices    = 8
	mostRisks      = 30
	mostCorrelated = 12
	mostFiles      = 20
)

// Input is a finished run.
type Input struct {
	Cases    []scenarios.Case // base first
	Tables   *results.Tables
	Manifest *manifest.Manifest
	// Sample returns n plain draws of each of the nodes in the base scenario: without tail sampling, the run's first.
	Sample func(nodes []string, n int) [][]float64
}

// page is what the layout shows.
type page struct {
	Style    template.CSS
	Name     string
	Model    string
	Manifest *manifest.Manifest
	Answer   answer
	Sections []section
}

// section answers one question. One without a title has nothing to say.
type section struct {
	ID, Title string
	Finding   string
	Figures   []figure
	Tables    template.HTML
	Facts     []fact
}

// figure is a chart, or several panels side by side.
type figure struct {
	Legend  []key
	SVG     template.HTML
	Panels  []figure
	Caption string
}

type key struct {
	Ink  chart.Ink
	Name string
}

type fact struct {
	Name, Value string
	Code        bool
}

// writer makes the parts of the page.
type writer struct {
	*findings.Run
	in Input
}

// Write writes the report.
func Write(w io.Writer, in Input) error {
	r := writer{findings.Of(in.Cases, in.Tables, in.Manifest), in}
	sections := []section{
		r.distribution(), r.returnPeriods(), r.path(), r.capital(), r.concentrations(), r.reinsurance(), r.occurrences(), r.scenarios(), r.events(),
		r.pairs(), r.drivers(), r.modelRisk(), r.assumptions(), r.provenance(),
	}
	t, err := template.New("report").Funcs(template.FuncMap{"safe": clean}).Parse(layout)
	if err != nil {
		return fmt.Errorf("reading the report's layout: %w", err)
	}
	buffered := bufio.NewWriterSize(w, 64<<10)
	err = t.Execute(buffered, page{
		Style:    template.CSS(style),
		Name:     name(r.Job.Name),
		Model:    clean(r.Model()),
		Manifest: in.Manifest,
		Answer:   r.answer(),
		Sections: slices.DeleteFunc(sections, func(s section) bool { return s.Title == "" }),
	})
	if err != nil {
		return err
	}
	return buffered.Flush()
}

// clean keeps a user's text from disturbing the page or swelling it. The
// layout escapes it besides.
func clean(s string) string {
	const longest = 600
	return text.Shorten(text.Safe(s), longest)
}
