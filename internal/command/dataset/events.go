package dataset

import (
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/input/table"
	"github.com/riskagg/aggregate/internal/text"
)

// mostCells bounds the cells of a list of losses. Each becomes a column of totals.
const mostCells = MostColumns

// EventColumns names the columns of a list of losses.
type EventColumns struct {
	Amount, Date string
	By           []string // their values make the cells
	Censored     string   // marks the amounts that are only lower bounds; empty for none
}

// Events is a list of losses, each with a date and in a cell.
type Events struct {
	Source string
	List   []Event
	Cells  [][]string // each cell's values in the By columns; without those, the amounts' header
}

// Event is one row of such a list.
type Event struct {
	Amount   float64 // NaN if the cell is empty
	Date     time.Time
	Line     int32
	Cell     int16
	Censored bool
}

// ReadEvents reads a list of losses from a table file.
func ReadEvents(path string, o Options, names EventColumns, log Log) (*Events, error) {
	o.Columns = slices.Concat([]string{names.Amount, names.Date}, names.By)
	if names.Censored != "" {
		o.Columns = append(o.Columns, names.Censored)
	}
	t, err := o.open(path)
	if err != nil {
		return nil, err
	}
	columns, errs := make([]int, len(o.Columns)), make([]error, len(o.Columns))
	for i, name := range o.Columns {
		if columns[i], errs[i] = t.Column(name); errs[i] == nil && slices.Contains(columns[:i], columns[i]) && errors.Join(errs[:i]...) == nil {
			errs[i] = problem.Usage("the column %q is named twice among --amount, --date, --by and --censored", name)
		}
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	if t.Kind(columns[0]) == table.Index {
		return nil, problem.At(t.Name, t.HeaderLine, "column %q holds ids or row numbers; --amount names the column of the losses", t.Header[columns[0]])
	}
	e := &Events{Source: path, List: make([]Event, t.Rows())}
	amounts, amountErr := readAmounts(t, columns[0])
	dates, dateErr := readEventDates(t, columns[1])
	censored, flagErr := make([]bool, t.Rows()), error(nil)
	if names.Censored != "" {
		censored, flagErr = readFlags(t, columns[len(columns)-1])
	}
	if err := errors.Join(amountErr, dateErr, flagErr, e.readCells(t, columns[2:2+len(names.By)], log)); err != nil {
		return nil, err
	}
	if len(names.By) == 0 {
		e.Cells = [][]string{{nameOf(t, columns[0])}}
	}
	for row := range e.List {
		event := &e.List[row]
		event.Amount, event.Date, event.Censored, event.Line = amounts[row], dates[row], censored[row], int32(t.Line(row))
		if event.Date.IsZero() && !math.IsNaN(event.Amount) {
			return nil, t.Problem(row, columns[1], "the loss has no date, and so no period to be counted in")
		}
	}
	log.Warn(t.Warnings()...)
	return e, nil
}

// readEventDates refuses dates such as 03/01/2024 that all fall in the first days of January when read day first.
// They sort alike either way, so the table lets them pass, but they would be counted in the wrong months.
func readEventDates(t *table.Table, column int) ([]time.Time, error) {
	dates, err := t.Dates(column)
	if err != nil {
		return nil, err
	}
	inDoubt := -1
	for row, date := range dates {
		switch cell := t.Text(row, column); {
		case date.IsZero():
		case date.Month() != time.January || date.Day() > 12 || strings.IndexAny(cell, "/.-") > 2 || !strings.ContainsAny(cell, "/.-"):
			return dates, nil
		case date.Day() > 1:
			inDoubt = row
		}
	}
	if inDoubt >= 0 {
		return nil, t.Problem(inDoubt, column, "%q could have the day or the month first, and no other date tells which; write the dates like 2024-01-31", t.Text(inDoubt, column))
	}
	return dates, nil
}

// unlabelled stands for an empty cell of a By column.
const unlabelled = "unlabelled"

func (e *Events) readCells(t *table.Table, by []int, log Log) error {
	numbers, labels, blanks, firstBlank := map[string]int16{}, make([]string, len(by)), 0, 0
	for row := range e.List {
		for i, column := range by {
			label, err := t.Label(row, column)
			if err != nil {
				return err
			}
			if labels[i] = label; label == "" {
				if labels[i], blanks = unlabelled, blanks+1; blanks == 1 {
					firstBlank = t.Line(row)
				}
			}
		}
		key := strings.Join(labels, "\x00")
		number, known := numbers[key]
		if !known {
			if len(numbers) == mostCells {
				return t.Problem(row, by[0], "--by makes more than %d cells; choose columns with fewer different values", mostCells)
			}
			// Each label takes its first spelling, so that cells also agree on their group.
			for i, label := range labels {
				at := slices.IndexFunc(e.Cells, func(cell []string) bool { return table.SameName(cell[i], label) })
				if at >= 0 && e.Cells[at][i] != label {
					labels[i] = e.Cells[at][i]
					log.Warn(t.Problem(row, by[i], "%q is taken for %q, from which it differs only in case, spacing or the form of an accent", label, labels[i]).Error())
				}
			}
			if number = int16(slices.IndexFunc(e.Cells, func(cell []string) bool { return slices.Equal(cell, labels) })); number < 0 {
				number, e.Cells = int16(len(e.Cells)), append(e.Cells, slices.Clone(labels))
			}
			numbers[key] = number
		}
		e.List[row].Cell = number
	}
	if blanks > 0 {
		log.Warn(problem.At(t.Name, firstBlank, "a label for --by is empty, here and in %s in all; such losses are put under %q", text.Counted(blanks, "place"), unlabelled).Error())
	}
	return nil
}

// readFlags reads a column of yes and no. An empty cell is no.
func readFlags(t *table.Table, column int) ([]bool, error) {
	flags := make([]bool, t.Rows())
	for row := range flags {
		cell := strings.ToLower(t.Text(row, column))
		x, err := table.ParseNumber(cell)
		switch {
		case err == nil && x == 1 || slices.Contains([]string{"true", "t", "yes", "y", "x"}, cell):
			flags[row] = true
		case err == nil && x == 0 || slices.Contains([]string{"false", "f", "no", "n", ""}, cell):
		default:
			return nil, t.Problem(row, column, "%q does not say whether the loss is censored; write 1 or 0, true or false, or yes or no", t.Text(row, column))
		}
	}
	return flags, nil
}
