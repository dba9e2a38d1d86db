package compare

import (
	"fmt"
	"io"
	"strings"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
)

// The text shows the largest of each list. The JSON has all.
const (
	mostEdits = 20
	mostRows  = 12
	editWidth = 44
)

// page is the text on its way.
type page struct {
	*Diff
	strings.Builder
	colour text.Colour
}

// Write prints the diff for a person.
func (d *Diff) Write(w io.Writer) error {
	p := &page{Diff: d, colour: text.ColourFor(w)}
	p.writeRuns()
	p.writeEdits("Inputs", d.Inputs)
	p.writeFiles()
	p.writeEdits("Nodes", d.Nodes)
	p.writeEdits("Scenarios run", d.Scenarios)
	p.writeFigures()
	_, err := io.WriteString(w, p.String())
	return err
}

func (p *page) writeRuns() {
	runs := text.NewTable(text.Left(""), text.Names(""), text.Left(""), text.Left(""), text.Left(""))
	for i, id := range []Identity{p.A, p.B} {
		runs.Row("AB"[i:i+1], id.Job, id.RunID, fmt.Sprintf("%s, seed %d", findings.CountedDraws(id.manifest), id.Seed), id.Dir)
	}
	p.WriteString(runs.Render(p.colour))
	if len(p.Inputs) == 0 {
		p.WriteString("\nNo input changed.\n")
	}
}

// section writes a titled table that shows some of all its rows. Without rows it writes nothing.
func (p *page) section(title string, t *text.Table, shown, all int) {
	if all == 0 {
		return
	}
	t.Indent = "  "
	fmt.Fprintf(&p.Builder, "\n%s\n%s", p.colour.Paint(text.Bold, text.Safe(title)), t.Render(p.colour))
	if all > shown {
		fmt.Fprintf(&p.Builder, "  and %s more; --json lists all\n", text.Count(all-shown))
	}
}

func (p *page) writeEdits(title string, edits []Edit) {
	t := text.NewTable(text.Left(""), text.Column{Most: editWidth}, text.Column{Most: 2 * editWidth})
	shown := edits[:min(len(edits), mostEdits)]
	for _, e := range shown {
		switch e.Status {
		case Added:
			t.Row(string(e.Status), e.Name, *e.B)
		case Removed:
			t.Row(string(e.Status), e.Name, *e.A)
		default:
			t.Row(string(e.Status), e.Name, text.Shorten(text.Safe(*e.A), editWidth-2)+" -> "+text.Shorten(text.Safe(*e.B), editWidth-2))
		}
	}
	p.section(title, t, len(shown), len(edits))
}

func (p *page) writeFiles() {
	t := text.NewTable(text.Left(""), text.Names(""))
	shown := p.Files[:min(len(p.Files), mostEdits)]
	for _, e := range shown {
		t.Row(string(e.Status), e.Name)
	}
	p.section("Files", t, len(shown), len(p.Files))
}
