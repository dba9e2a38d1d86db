package fit

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/riskagg/aggregate/internal/runfolder/columnar"
)

// completeSuffix ends the name of the file with the rows that have no missing cell.
const completeSuffix = ".observations.parquet"

// attachment is a file that a job reads.
type attachment struct {
	suffix  string // follows the job's stem in its name
	content []byte
}

// suffixOf names the file of an empirical marginal. A column with other rows than the rest has a file to itself.
func (m *Model) suffixOf(risk int) string {
	if m.calendar == nil && (m.sample == nil || len(m.risks[risk].Sorted) == len(m.rows)) {
		return completeSuffix
	}
	return fmt.Sprintf(".observations-%d.parquet", risk+1)
}

// observations returns the data of the empirical parts. They are Parquet, which gives back
// any name and any number exactly, where a text file's header and decimals need judging.
func (m *Model) observations() ([]attachment, error) {
	var files []attachment
	fields, batches := map[string][]columnar.Field{}, map[string]columnar.Batch{}
	add := func(suffix string, r risk, values []float64) {
		if fields[suffix] == nil {
			files = append(files, attachment{suffix: suffix})
		}
		fields[suffix] = append(fields[suffix], columnar.Field{Name: r.node, Type: columnar.Double})
		batches[suffix] = columnar.Batch{Rows: len(values), Columns: append(batches[suffix].Columns, columnar.Column{Doubles: values})}
	}
	for i, r := range m.risks {
		ranked := m.sample != nil && m.copulas == nil
		if ranked {
			add(completeSuffix, r, r.At(m.rows))
		}
		if r.best().Family == Empirical && (!ranked || m.suffixOf(i) != completeSuffix) {
			values := r.Sorted
			if r.cell == nil {
				values = r.Present()
			}
			add(m.suffixOf(i), r, values)
		}
	}
	for i, file := range files {
		var out memory
		writer, err := columnar.NewParquetWriter(&out, fields[file.suffix], true)
		if err != nil {
			return nil, err
		}
		if err := errors.Join(writer.Write(batches[file.suffix]), writer.Close()); err != nil {
			return nil, err
		}
		files[i].content = out.Bytes()
	}
	return files, nil
}

type memory struct{ bytes.Buffer }

func (m *memory) Tell() int64 { return int64(m.Len()) }
