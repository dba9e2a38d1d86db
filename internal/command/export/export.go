// Package export writes a run's tables for people who work in spreadsheets: as one
// workbook, or as CSV files. It takes the tables and their columns from the run's
// own files, so it needs no change when a release adds some.
package export

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/runfolder/columnar"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/staging"
	"github.com/riskagg/aggregate/internal/runfolder/store"
)

// excelRows is how many rows fit on a sheet below its header.
const excelRows = 1<<20 - 1

// Options say what to write, and where.
type Options struct {
	Out          string // a workbook if it ends in .xlsx, and otherwise a folder of CSV files
	Draws        bool   // adds the draws to a folder
	DecimalComma bool   // gives CSV files decimal commas, and semicolons between cells

	Progress func(stage string, done, total int64)
	Warn     func(messages ...string)

	sheetRows int64 // Only tests set it; 0 means excelRows.
}

func (o Options) workbook() bool { return strings.EqualFold(filepath.Ext(o.Out), ".xlsx") }

// exporter is one export under way.
type exporter struct {
	Options
	run         *store.Run
	tables      []*store.Stored
	done, total int64 // rows
}

// A table's name comes from the manifest, and goes into the name of a file or a sheet.
var tableName = regexp.MustCompile(`^[a-z][a-z0-9_]{0,24}$`)

// Write exports a run and returns the files that it wrote. None of them appears unless all the tables could be read.
func Write(ctx context.Context, run *store.Run, o Options) (files []string, err error) {
	if err := o.check(run); err != nil {
		return nil, err
	}
	if o.sheetRows == 0 {
		o.sheetRows = excelRows
	}
	e := &exporter{Options: o, run: run}
	names := run.TableNames()
	if o.Draws {
		names = append(names, store.DrawsTable)
	}
	for _, name := range names {
		if !tableName.MatchString(name) {
			return nil, problem.At(filepath.Join(run.Dir, store.ManifestFile), 0, "%q is not the name of a table", name)
		}
		table, err := run.Stored(name)
		if err != nil {
			return nil, err
		}
		e.tables, e.total = append(e.tables, table), e.total+table.Rows
	}
	if o.workbook() {
		return []string{o.Out}, e.writeWorkbook(ctx)
	}
	return e.writeFolder(ctx)
}

func (o Options) check(run *store.Run) error {
	var found problem.List
	refuse := func(format string, args ...any) { found = append(found, problem.Usage(format, args...)) }
	info, err := os.Stat(o.Out)
	switch exists := err == nil; {
	case o.workbook() && exists && info.IsDir():
		refuse("%s is a folder, so a workbook cannot take its name", o.Out)
	case !o.workbook() && exists && !info.IsDir(), !o.workbook() && !exists && staging.NamedLikeAFile(o.Out):
		refuse("%s names a file, but export writes either FILE.xlsx or a folder with a CSV file for each table", o.Out)
	case run.Holds(o.Out):
		refuse("%s is inside the run's folder, which must stay as its manifest lists it; choose a place beside it", o.Out)
	}
	switch {
	case o.Draws && o.workbook():
		refuse("--draws goes with a folder of CSV files, as the draws seldom fit on a sheet")
	case o.Draws && len(run.Manifest.Parts(store.DrawsTable)) == 0:
		refuse("%s kept no draws; run its job again with --set output.draws=all or tail", run.Dir)
	}
	if o.DecimalComma && o.workbook() {
		refuse("--decimal goes with CSV files; a workbook shows numbers as its reader's settings say")
	}
	return found.Err()
}

// eachRow visits a table's rows in order, and shows the progress.
func (e *exporter) eachRow(ctx context.Context, table *store.Stored, visit func(batch columnar.Batch, row int) error) error {
	return table.Read(func(batch columnar.Batch) error {
		for row := range batch.Rows {
			if err := visit(batch, row); err != nil {
				return err
			}
		}
		e.done += int64(batch.Rows)
		e.Progress("exporting", e.done, e.total)
		return ctx.Err()
	})
}

// create starts a file, and any folders above it.
func create(path string) (*disk.File, error) {
	if err := disk.MakeFolder(filepath.Dir(path)); err != nil {
		return nil, err
	}
	file, err := disk.Create(path)
	if errors.Is(err, fs.ErrPermission) {
		return nil, problem.At(path, 0, "cannot be written (%v)", err)
	}
	return file, err
}
