package engine

import (
	"cmp"
	"math"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
)

// Sink stores draws. Several workers use it at once.
type Sink interface {
	// Part starts the part of a scenario's draws that begins at first or later.
	// After a resume the same part may be started again, and replaces the old one.
	Part(scenario int, first int64) (Part, error)
}

// Part is one stretch of stored draws. A checkpoint covers only closed parts.
type Part interface {
	// Write takes up to kernel.Width rows of the engine's Columns. A nil column is all nulls.
	Write(draws []int64, columns [][]float64) error
	Close() error
}

// A part holds up to partBytes, and takes up to partValues to simulate: about a second.
const (
	partBytes  = 64 << 20
	partValues = 1 << 28
)

// partDraws is the most draws that one part may stand for.
func (e *Engine) partDraws() int64 {
	rows := float64(partBytes / 8 / (len(e.Columns()) + 1))
	if e.job.Output.Draws == job.KeepTail {
		rows /= 1 - e.job.Levels[0]
	}
	return int64(min(rows, float64(partValues/len(e.job.Risks))))
}

// partWriter hands one chunk's draws to the sink.
type partWriter struct {
	pass      *pass
	simulator *simulator
	first     int64
	part      Part // nil until there is a draw to write
	table     *table
	draws     []int64

	// Where only the tail is kept, its draws are noted and then made again in full blocks.
	reaching kernel.Mask
	noted    []uint64
}

func (p *pass) newPartWriter(s *simulator, first int64) *partWriter {
	return &partWriter{pass: p, simulator: s, first: first, table: p.model.newTable(p.model.engine.Columns())}
}

func (w *partWriter) take(node int, values []float64) {
	if w.pass.from == nil {
		w.table.take(node, values)
	} else if node == total {
		w.reaching = kernel.Above(values, math.Nextafter(*w.pass.from, math.Inf(-1)))
	}
}

func (w *partWriter) endBlock(first int64, rows int) error {
	if w.pass.from == nil {
		w.simulator.showDrivers(w.table.take)
		for i := range int64(rows) {
			w.draws = append(w.draws, first+i)
		}
		return w.write()
	}
	for i := range w.reaching.All() {
		if i >= rows {
			break
		}
		if w.noted = append(w.noted, uint64(first)+uint64(i)); len(w.noted) == kernel.Width {
			if err := w.writeNoted(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *partWriter) writeNoted() error {
	w.simulator.replay(w.noted, w.table.take)
	for _, draw := range w.noted {
		w.draws = append(w.draws, int64(draw))
	}
	w.noted = w.noted[:0]
	return w.write()
}

func (w *partWriter) write() (err error) {
	if w.part == nil {
		part, err := w.pass.sink.Part(w.pass.model.index, w.first)
		if err != nil {
			return err
		}
		w.part = part
	}
	err = w.part.Write(w.draws, w.table.rows(len(w.draws)))
	w.draws = w.draws[:0]
	return err
}

// close ends the part, and returns the first error: the one given, or its own.
func (w *partWriter) close(err error) error {
	if err == nil && len(w.noted) > 0 {
		err = w.writeNoted()
	}
	if w.part != nil {
		return cmp.Or(err, w.part.Close())
	}
	return err
}
