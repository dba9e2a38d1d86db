package engine

import (
	"slices"

	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// Column is a column of draws: a node's losses, or a driver's normal scores.
type Column struct {
	Name   string
	Driver bool
}

// Columns returns the columns that the job's output keeps: nodes, and then the drivers of every scenario.
func (e *Engine) Columns() []Column {
	return e.columns(e.job.Output.RiskColumns)
}

func (e *Engine) columns(withRisks bool) (columns []Column) {
	for i := range e.tree.Nodes {
		if n := &e.tree.Nodes[i]; withRisks || !n.IsRisk() {
			columns = append(columns, Column{Name: n.Name})
		}
	}
	listed := map[string]bool{}
	for _, m := range e.models {
		for _, name := range m.sampler.Drivers() {
			if !listed[name] {
				listed[name] = true
				columns = append(columns, Column{Name: name, Driver: true})
			}
		}
	}
	return columns
}

// columnBuffer copies some columns of a block as they are visited, since the walker reuses its own.
type columnBuffer struct {
	byPart  [][]float64 // by node and then by driver; nil for those left out
	columns [][]float64 // nil for a driver that the scenario lacks
}

func (m *model) newColumnBuffer(columns []Column) *columnBuffer {
	nodes, drivers := len(m.engine.tree.Nodes), m.sampler.Drivers()
	t := &columnBuffer{byPart: make([][]float64, nodes+len(drivers)), columns: make([][]float64, len(columns))}
	storage := kernel.NewColumns(len(columns))
	for i, c := range columns {
		part := m.engine.tree.Index[c.Name]
		if c.Driver {
			if part = nodes + slices.Index(drivers, c.Name); part < nodes {
				continue
			}
		}
		if t.byPart[part] == nil {
			t.byPart[part] = storage.At(i)
		}
		t.columns[i] = t.byPart[part]
	}
	return t
}

func (t *columnBuffer) take(part int, values []float64) {
	copy(t.byPart[part], values)
}

func (t *columnBuffer) rows(n int) [][]float64 {
	for i, column := range t.columns {
		if column != nil {
			t.columns[i] = column[:n]
		}
	}
	return t.columns
}

// Reader makes one scenario's draws, a block at a time. Each goroutine needs its own.
type Reader struct {
	columns   []Column
	simulator *simulator
	buffer    *columnBuffer
	draws     int64
}

// Draws returns a reader of every node and driver of a scenario.
func (e *Engine) Draws(scenario int) *Reader {
	return e.models[scenario].newReader(e.columns(true))
}

func (m *model) newReader(columns []Column) *Reader {
	return &Reader{columns: columns, simulator: m.newSimulator(), buffer: m.newColumnBuffer(columns), draws: m.Job.Draws}
}

// Columns says what Block returns.
func (r *Reader) Columns() []Column {
	return r.columns
}

// Block returns up to kernel.Width draws from first, a multiple of that. They
// are valid until the next call. A driver that the scenario lacks is nil.
func (r *Reader) Block(first int64) [][]float64 {
	r.simulator.load(first, r.buffer.take)
	r.simulator.visitDrivers(r.buffer.take)
	return r.buffer.rows(int(max(min(r.draws-first, kernel.Width), 0)))
}

// Sample returns the base scenario's first n draws, or all if there are fewer, of some nodes.
func (e *Engine) Sample(nodes []string, n int) [][]float64 {
	columns, sample := make([]Column, len(nodes)), make([][]float64, len(nodes))
	n = int(min(int64(n), e.job.Draws))
	for i, name := range nodes {
		columns[i], sample[i] = Column{Name: name}, make([]float64, n)
	}
	reader := e.models[0].newReader(columns)
	for first := 0; first < n; first += kernel.Width {
		for i, values := range reader.Block(int64(first)) {
			copy(sample[i][first:], values)
		}
	}
	return sample
}
