package audit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/riskagg/aggregate/internal/text"
)

// checkTables reads every table but the draws with both libraries, and compares each cell.
func (a *auditor) checkTables(ctx context.Context, c *Check) (err error) {
	if a.tables, err = a.Tables(); err != nil {
		return err
	}
	day, err := time.Parse(time.DateOnly, a.Manifest.AsOf)
	if err != nil {
		return fmt.Errorf("the manifest's as_of: %w", err)
	}
	stamp := map[string]any{"run_id": a.Manifest.RunID, "job": a.Manifest.Job, "as_of": int32(day.Unix() / (24 * 60 * 60))}
	tables, total := tablesOf(a.tables), 0
	// A run has some tables only if it has rows for them.
	tables = slices.DeleteFunc(tables, func(t rows) bool { return t.count() == 0 && len(a.Manifest.Parts(t.name)) == 0 })
	for _, table := range tables {
		reading := tableReading{Check: c, table: table, stamp: stamp}
		for _, part := range a.Manifest.Parts(table.name) {
			before := reading.done
			if err := withParquet(a.Path(part), func(p *parquetFile) error { return reading.compare(ctx, p) }); err != nil {
				return fmt.Errorf("%s: %w", part.Path, err)
			}
			if rows := int64(reading.done - before); rows != part.Rows {
				c.fail("%s: has %s, and the manifest says %d", part.Path, text.Counted(rows, "row"), part.Rows)
			}
		}
		if reading.done != table.count() {
			c.fail("%s: one Parquet library reads %d rows and the other %d", table.name, table.count(), reading.done)
		}
		total += table.count()
	}
	c.Summary = fmt.Sprintf("a second Parquet library reads the same %s in %s", text.Counted(total, "row"), text.Counted(len(tables), "table"))
	return nil
}

// tableReading goes through a table's files beside the rows that the first library read.
type tableReading struct {
	*Check
	table rows
	stamp map[string]any // the columns that are the same in every row
	done  int
}

func (r *tableReading) compare(ctx context.Context, p *parquetFile) error {
	fields := r.table.columns()
	if want := append([]string{"run_id", "job", "as_of"}, fields...); !slices.Equal(p.columns, want) {
		return fmt.Errorf("has the columns %v instead of %v", p.columns, want)
	}
	for _, group := range p.groups() {
		if r.done+int(group.NumRows) > r.table.count() {
			return fmt.Errorf("has more rows for one Parquet library than the other's %d", r.table.count())
		}
		for col, name := range p.columns {
			cells, err := p.cells(group, col)
			if err != nil || ctx.Err() != nil {
				return cmp.Or(err, ctx.Err())
			}
			r.compareColumn(name, slices.Index(fields, name), cells)
		}
		r.done += int(group.NumRows)
	}
	return nil
}

func (r *tableReading) compareColumn(name string, field int, cells []any) {
	want, source := r.stamp[name], "the manifest has"
	for i, cell := range cells {
		row := r.done + i
		if field >= 0 {
			want, source = r.table.cell(row, field), "the first library reads"
		}
		if x, ok := cell.(float64); ok && (math.IsNaN(x) || math.IsInf(x, 0)) {
			r.fail("%s: %s is %v", r.table.describe(row), name, x)
		} else if cell != want {
			r.fail("%s: %s is %s, and %s %s", r.table.describe(row), name, show(cell), source, show(want))
		}
	}
}
