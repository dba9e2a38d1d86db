package summary

import (
	"io"
	"strings"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
)

// WriteUntitled prints sheets that belong to no one job.
func WriteUntitled(w io.Writer, sheets ...findings.Sheet) error {
	p := page{colour: text.ColourFor(w)}
	for _, sheet := range sheets {
		p.sheet(sheet.Trimmed())
	}
	_, err := io.WriteString(w, strings.TrimPrefix(p.String(), "\n"))
	return err
}
