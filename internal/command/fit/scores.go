package fit

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strconv"
	"time"
)

// scoresFile returns a CSV file with each hidden factor's value in each complete row. The model must have hidden factors.
func (m *Model) scoresFile() ([]byte, error) {
	scores, err := m.drivers.hidden.Scores(m.sample.Scores)
	if err != nil {
		return nil, m.data.Problem("there are no factor scores: %v; ask for fewer --factors", err)
	}
	heading, label := m.rowLabels()
	records := [][]string{append([]string{heading}, m.drivers.names...)}
	for i, row := range m.rows {
		record := []string{label(row)}
		for _, score := range scores {
			record = append(record, strconv.FormatFloat(score[i], 'f', 8, 64))
		}
		records = append(records, record)
	}
	var out bytes.Buffer
	err = csv.NewWriter(&out).WriteAll(records)
	return out.Bytes(), err
}

// rowLabels names a row by its date, or else by its line in the file.
func (m *Model) rowLabels() (heading string, label func(row int) string) {
	dates := m.data.Dates
	if dates == nil || slices.ContainsFunc(dates, time.Time.IsZero) {
		return "line", func(row int) string { return strconv.Itoa(m.data.Lines[row]) }
	}
	layout := time.DateOnly
	if slices.ContainsFunc(dates, func(date time.Time) bool { return date.Format(time.TimeOnly) != "00:00:00" }) {
		layout = time.DateTime
	}
	return "date", func(row int) string { return dates[row].Format(layout) }
}
