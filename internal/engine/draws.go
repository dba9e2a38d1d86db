package engine

import (
	"slices"

	"github.com/riskagg/aggregate/internal/engine/proposal"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
)

// Column is a column of draws: a node's losses, a driver's normal scores, or the draws' weights.
type Column struct {
	Name   string
	Driver bool
	Weight bool
}

// Columns returns the columns that the job's output keeps: nodes, then the drivers of
// every scenario, and under tail sampling the weights.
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
	if e.job.Sampling == job.TailSampling {
		columns = append(columns, Column{Weight: true})
	}
	return columns
}

// columnBuffer copies some columns of a block as they are visited, since the walker reuses its own.
type columnBuffer struct {
	byPart  [][]float64 // by node and then by driver; nil for those left out
	columns [][]float64 // nil for a driver that the scenario lacks
	weights []float64   // nil if they are left out
}

func (m *model) newColumnBuffer(columns []Column) *columnBuffer {
	nodes, drivers := len(m.engine.tree.Nodes), m.sampler.Drivers()
	t := &columnBuffer{byPart: make([][]float64, nodes+len(drivers)), columns: make([][]float64, len(columns))}
	storage := kernel.NewColumns(len(columns))
	for i, c := range columns {
		if c.Weight {
			t.weights, t.columns[i] = storage.At(i), storage.At(i)
			continue
		}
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

func (t *columnBuffer) takeWeights(weights []float64) {
	copy(t.weights, weights)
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

// Draws returns a reader of every node and driver of a scenario, and of any weights. The engine must be prepared.
func (e *Engine) Draws(scenario int) *Reader {
	m := e.models[scenario]
	return m.newReader(e.columns(true), m.mixture())
}

func (m *model) newReader(columns []Column, mixture *proposal.Sampler) *Reader {
	return &Reader{columns: columns, simulator: m.newSimulator(mixture), buffer: m.newColumnBuffer(columns), draws: m.engine.sampling.Draws}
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
	r.buffer.takeWeights(r.simulator.weights())
	return r.buffer.rows(int(max(min(r.draws-first, kernel.Width), 0)))
}

// Sample returns n plain draws of some nodes in the base scenario, or as many as the job has if
// that is fewer. Without tail sampling they are the job's first draws.
func (e *Engine) Sample(nodes []string, n int) [][]float64 {
	columns, sample := make([]Column, len(nodes)), make([][]float64, len(nodes))
	n = int(min(int64(n), e.job.Draws))
	for i, name := range nodes {
		columns[i], sample[i] = Column{Name: name}, make([]float64, n)
	}
	reader := e.models[0].newReader(columns, nil)
	reader.draws = int64(n)
	for first := 0; first < n; first += kernel.Width {
		for i, values := range reader.Block(int64(first)) {
			copy(sample[i][first:], values)
		}
	}
	return sample
}
