package jobfile

import (
	"path"
	"strconv"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/internal/text"
)

// learnSpellings notes how the job file writes its accents, so that the names in its tables are spelt alike.
func learnSpellings(s table.Spellings, n *doc.Node) {
	for _, name := range []string{n.Key, n.Text} {
		if len(name) <= maxNameBytes {
			s.Of(name)
		}
	}
	for _, item := range n.Items {
		learnSpellings(s, item)
	}
}

// rowName names a row of a table without names, as in tape.csv:12.
func (tr *tableReader) rowName(row int) string {
	s, prefix := tr.entry.source, "line"
	if s.file != "" {
		prefix = path.Base(strings.ReplaceAll(s.file, `\`, "/"))
	}
	if s.sheet != "" {
		prefix += ":" + s.sheet
	}
	return prefix + ":" + strconv.Itoa(tr.table.Line(row))
}

// lacksObligor reports whether a cell of obligors says NULL, NA or the like. Taken for a
// name, that would make one borrower of all such loans. A table inside the job is taken
// as it stands, since it may be the record of a run that has to be made again.
func (tr *tableReader) lacksObligor(at cell) bool {
	if _, err := tr.table.Label(at.row, at.column); err != nil || tr.entry.source.csv != nil || !tr.table.Missing(at.row, at.column) {
		return false
	}
	if tr.noObligors++; tr.noObligors == 1 {
		tr.noObligorAt = at
	}
	return true
}

func (tr *tableReader) warnOfLabels() {
	if tr.column("name") == nil {
		tr.r.Warn(tr, "there is no column name, so each risk is named by its line, as %s; a risk's random numbers follow its name, "+
			"so for runs that are to be compared, map an id with columns: {name: HEADER}", doc.Quote(tr.rowName(0)))
	}
	if at := tr.noObligorAt; tr.noObligors > 0 {
		tr.r.Warn(at, "%s is read as an empty cell, not as the name of one obligor (%s in all)",
			doc.Quote(tr.table.Text(at.row, at.column)), text.Counted(tr.noObligors, "such cell"))
	}
}
