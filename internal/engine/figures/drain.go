package figures

import (
	"slices"

	"github.com/riskagg/aggregate/results"
)

// Drain takes the measures and allocation that the tables hold, and empties them. The
// rows of a large run, at over 2 kB for each risk in each scenario, then need not all be in memory.
// Within a scenario the allocation comes first.
type Drain func(*results.Tables) error

// drainRows is how many rows gather before they are drained: nearly a row group of a Parquet file.
const drainRows = 60_000

// makeRoom returns a table with room for so many more rows, or for as many as gather before a drain.
func makeRoom[Row any](out *Output, table []Row, rows int) []Row {
	if out.drain != nil {
		rows = min(rows, drainRows)
	}
	return slices.Grow(table, rows)
}

// endNode follows a node's last row of measures or allocation. It reports false once a drain has failed.
func (out *Output) endNode() bool {
	if out.drain != nil && out.err == nil && len(out.Tables.Measures)+len(out.Tables.Allocation) >= drainRows {
		out.err = out.drain(&out.Tables)
	}
	return out.err == nil
}

// keepMeasures copies a node's rows if they will be looked up: for a limit, or as the base of the other scenarios.
func (s *scenario) keepMeasures(node int, rows []results.Measure) {
	if s.base == nil && len(s.allNames) > 1 || s.out.limited[s.tree.Nodes[node].Name] {
		s.measures[node] = slices.Clone(rows)
	}
}
