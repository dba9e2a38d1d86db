package table

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/riskagg/aggregate/internal/input/problem"
)

func isParquet(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PAR1\x15")) || bytes.HasPrefix(data, []byte("PAR1")) && bytes.HasSuffix(data, []byte("PAR1"))
}

// readParquet adds the rows of a file to those of any parts before it, with the
// cells of partition after the file's own. A row's line is its number from 1.
func (g *grid) readParquet(data []byte, partition []parquetColumn, o Options) (err error) {
	defer g.catchDamage("Parquet file", &err)
	if err := checkFooter(data); err != nil {
		return err
	}
	file, err := parquet.OpenFile(bytes.NewReader(data), int64(len(data)), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return err
	}
	columns, err := g.parquetColumns(file.Root(), o)
	if err != nil {
		return err
	}
	for _, c := range partition {
		if !slices.ContainsFunc(columns, func(own parquetColumn) bool { return own.name == c.name }) {
			columns = append(columns, c)
		}
	}
	if columns, err = g.alignWithHeader(columns); err != nil {
		return err
	}
	if err := g.checkPages(data, file.Metadata(), columns); err != nil {
		return err
	}
	before := g.parquetRows
	for i, group := range file.RowGroups() {
		if group.NumRows() == 0 {
			continue
		}
		if err := g.readRowGroup(data, group, &file.Metadata().RowGroups[i], columns); err != nil {
			return err
		}
	}
	if rows := int64(g.parquetRows - before); rows != file.NumRows() {
		return fmt.Errorf("it declares %d rows and holds %d", file.NumRows(), rows)
	}
	return nil
}

// parquetColumns lists the columns under a group of the schema. A field of a structure is named outer.inner.
func (g *grid) parquetColumns(group *parquet.Column, o Options) (columns []parquetColumn, err error) {
	for _, c := range group.Columns() {
		name := strings.Join(c.Path(), ".")
		if name == "__index_level_0__" { // pandas' unnamed index
			name = "index"
		}
		switch {
		case c.MaxRepetitionLevel() > 0 && !o.ignores(c.Path()[0]):
			return nil, problem.At(g.name, 0, "column %s holds lists, and a table needs one value in each cell; %s", quote(c.Path()[0]), o.remedy("remove it"))
		case c.MaxRepetitionLevel() > 0:
		case c.Leaf():
			columns = append(columns, parquetColumn{name: name, leaf: c})
		default:
			fields, err := g.parquetColumns(c, o)
			if err != nil {
				return nil, err
			}
			columns = append(columns, fields...)
		}
	}
	return columns, nil
}

// alignWithHeader makes the first part's names the header, and puts a later part's columns in its order.
func (g *grid) alignWithHeader(columns []parquetColumn) ([]parquetColumn, error) {
	if !g.named {
		g.named = true
		for _, c := range columns {
			g.add([]byte(c.name))
			g.parquetNames = append(g.parquetNames, c.name)
		}
		return columns, g.closeRecord(0)
	}
	aligned := make([]parquetColumn, len(g.parquetNames))
	for i, name := range g.parquetNames {
		at := slices.IndexFunc(columns, func(c parquetColumn) bool { return c.name == name })
		if at < 0 {
			return nil, problem.At(g.name, 0, "this part lacks the column %s, which the parts before it have", quote(name))
		}
		aligned[i] = columns[at]
		columns = slices.Delete(columns, at, at+1)
	}
	if len(columns) > 0 {
		return nil, problem.At(g.name, 0, "this part has a column %s, which the parts before it lack", quote(columns[0].name))
	}
	return aligned, nil
}

func (g *grid) readRowGroup(data []byte, group parquet.RowGroup, metadata *format.RowGroup, columns []parquetColumn) (err error) {
	cursors := make([]parquetCursor, len(columns))
	for i, c := range columns {
		if cursors[i], err = c.open(data, group, metadata); err != nil {
			return err
		}
		defer cursors[i].Close()
	}
	for range group.NumRows() {
		for i := range cursors {
			if err := cursors[i].addNext(g); err != nil {
				return err
			}
		}
		g.parquetRows++
		if err := g.closeRecord(g.parquetRows); err != nil {
			return err
		}
	}
	return nil
}
