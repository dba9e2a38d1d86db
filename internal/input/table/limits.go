package table

import (
	"fmt"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/text"
)

// Limits on a table. A full matrix of 5,000 risks at 17 digits, the largest
// table that a job can use, has 25 million cells in 500 MB.
const (
	maxFileBytes = 1 << 30 // also of a workbook or a Parquet file once unpacked
	maxRows      = 20_000_000
	maxColumns   = 16_384 // as in Excel
	maxCells     = 100_000_000
	maxCellBytes = 1 << 17 // Excel's 32,767 characters in any script
)

// Limits on what is said about a table.
const (
	maxReported = 20 // problems or warnings
	maxQuoted   = 60 // characters of a cell
)

// quote shows a cell's content in a message, with control characters escaped.
func quote(cell string) string {
	characters := 0
	for i := range cell {
		if characters++; characters > maxQuoted {
			return fmt.Sprintf("%q...", cell[:i])
		}
	}
	return fmt.Sprintf("%q", cell)
}

// faults gathers the first problems of a table and counts the rest.
type faults struct {
	list problem.List
	more int
}

func (f *faults) add(p *problem.Problem) {
	if len(f.list) < maxReported {
		f.list = append(f.list, p)
	} else {
		f.more++
	}
}

func (f *faults) err() error {
	if f.more > 0 {
		return append(f.list, problem.At(f.list[0].File, 0, "and %s", text.Counted(f.more, "more problem")))
	}
	return f.list.Err()
}

func capWarnings(name string, warnings []string) []string {
	if len(warnings) <= maxReported {
		return warnings
	}
	return append(warnings[:maxReported], name+": and "+text.Counted(len(warnings)-maxReported, "more warning"))
}
