package store

import (
	"fmt"
	"slices"

	"github.com/riskagg/aggregate/internal/runfolder/columnar"
	"github.com/riskagg/aggregate/internal/runfolder/manifest"
	"github.com/riskagg/aggregate/job"
)

const (
	drawColumn   = "draw"
	driverPrefix = "driver_"
	// leadingColumns are run_id, scenario and draw.
	leadingColumns = 3
)

// WeightColumn holds the draws' weights, under tail sampling.
const WeightColumn = "draw_weight"

// Layout is the schema of a job's draws.
type Layout struct {
	// Fields are run_id, scenario and draw, then the nodes, then the drivers, then any weights.
	Fields  []columnar.Field
	Nodes   map[string]string // each node's column
	Drivers []manifest.DriverColumn
}

// NewLayout names the columns for some nodes and drivers.
func NewLayout(nodes, drivers []string, weighted bool) *Layout {
	l := &Layout{Nodes: make(map[string]string, len(nodes)), Drivers: []manifest.DriverColumn{}, Fields: []columnar.Field{
		{Name: "run_id", Type: columnar.Text},
		{Name: "scenario", Type: columnar.Text},
		{Name: drawColumn, Type: columnar.Int64},
	}}
	var names []string
	for _, driver := range drivers {
		names = append(names, driverPrefix+driver)
	}
	reserved := []string{"run_id", "scenario", drawColumn}
	if weighted {
		reserved = append(reserved, WeightColumn)
	}
	columns := columnNames(append(names, nodes...), reserved...)
	for i, node := range nodes {
		l.Nodes[node] = columns[len(drivers)+i]
		l.Fields = append(l.Fields, columnar.Field{Name: l.Nodes[node], Type: columnar.Double})
	}
	for i, driver := range drivers {
		l.Drivers = append(l.Drivers, manifest.DriverColumn{Driver: driver, Column: columns[i]})
		// A scenario may have other drivers than the base.
		l.Fields = append(l.Fields, columnar.Field{Name: columns[i], Type: columnar.Double, Nullable: true})
	}
	if weighted {
		l.Fields = append(l.Fields, columnar.Field{Name: WeightColumn, Type: columnar.Double})
	}
	return l
}

// PartPath names the part of a scenario's draws that starts at first. Names sort in the order of the draws.
func PartPath(scenario int, first int64, format job.Format) string {
	return fmt.Sprintf("%s/part-%05d-%013d.%s", DrawsTable, scenario, first, format)
}

// Gatherer turns blocks of draws into the columns of one batch.
type Gatherer struct {
	draws    []int64
	columns  [][]float64
	capacity int
}

// NewGatherer returns a Gatherer with room for so many rows. It grows if it is given more.
func (l *Layout) NewGatherer(rows int) *Gatherer {
	g := &Gatherer{draws: make([]int64, 0, rows), columns: make([][]float64, len(l.Fields)-leadingColumns), capacity: rows}
	values := make([]float64, rows*len(g.columns))
	for i := range g.columns {
		g.columns[i] = values[i*rows : i*rows : (i+1)*rows]
	}
	return g
}

// Add copies some draws in. A nil column is null, and must be so throughout the batch.
func (g *Gatherer) Add(draws []int64, columns [][]float64) {
	g.draws = append(g.draws, draws...)
	for i, values := range columns {
		if values != nil {
			g.columns[i] = append(g.columns[i], values[:len(draws)]...)
		}
	}
}

// Room returns the rows that still fit.
func (g *Gatherer) Room() int { return g.capacity - len(g.draws) }

// Take empties the Gatherer and returns what it held, which is valid until the next Add.
func (g *Gatherer) Take(runID, scenario string) columnar.Batch {
	batch := columnar.Batch{Rows: len(g.draws)}
	batch.Columns = slices.Grow([]columnar.Column{columnar.Repeat(runID), columnar.Repeat(scenario), {Ints: g.draws}}, len(g.columns))
	g.draws = g.draws[:0]
	for i, values := range g.columns {
		c := columnar.Column{Doubles: values}
		if len(values) == 0 {
			c = columnar.NullDoubles()
		}
		batch.Columns = append(batch.Columns, c)
		g.columns[i] = values[:0]
	}
	return batch
}

// NewWriter starts a part of the draws.
func (l *Layout) NewWriter(sink columnar.Sink, format job.Format) (columnar.Writer, error) {
	if format == job.Arrow {
		return columnar.NewArrowWriter(sink, l.Fields)
	}
	return columnar.NewParquetWriter(sink, l.Fields, false)
}
