package engine

import (
	"cmp"
	"math"

	"github.com/riskagg/aggregate/internal/engine/tree"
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
	if e.job.Output.Draws == job.KeepTail && e.job.Sampling != job.TailSampling {
		rows /= 1 - e.job.Levels[0]
	}
	return int64(min(rows, float64(partValues/len(e.job.Risks)/e.job.Periods)))
}

// partWriter hands one chunk's draws to the sink.
type partWriter struct {
	sink      Sink
	scenario  int
	keepFrom  *float64 // if set, only the draws whose total reaches it are kept
	simulator *simulator
	first     int64
	part      Part // nil until there is a draw to write
	buffer    *columnBuffer
	draws     []int64

	// Where only the tail is kept, its draws are noted and then made again in full blocks.
	inTail  kernel.Mask // the draws of the latest block that are to be kept
	pending []uint64    // the draws to be kept that are not yet written
}

// writeTo has the pass give its draws to a sink: all of them, or those whose total reaches keepFrom.
func (p *pass) writeTo(sink Sink, keepFrom *float64) {
	m := p.model
	p.chunk, p.watched = m.engine.partDraws(), func(int) bool { return keepFrom == nil && m.Job.Output.RiskColumns }
	p.newWatcher = func(s *simulator, first int64) watcher {
		return &partWriter{sink: sink, scenario: m.index, keepFrom: keepFrom, simulator: s, first: first, buffer: m.newColumnBuffer(m.engine.Columns())}
	}
}

func (w *partWriter) take(node int, values []float64) {
	if w.keepFrom == nil {
		w.buffer.take(node, values)
	} else if node == tree.Total {
		w.inTail = kernel.Above(values, math.Nextafter(*w.keepFrom, math.Inf(-1)))
	}
}

func (w *partWriter) endBlock(first int64, rows int) error {
	if w.keepFrom == nil {
		w.simulator.visitDrivers(w.buffer.take)
		for i := range int64(rows) {
			w.draws = append(w.draws, first+i)
		}
		return w.write()
	}
	for i := range w.inTail.All() {
		if i >= rows {
			break
		}
		if w.pending = append(w.pending, uint64(first)+uint64(i)); len(w.pending) == kernel.Width {
			if err := w.writePending(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *partWriter) writePending() error {
	w.simulator.replay(w.pending, w.buffer.take)
	for _, draw := range w.pending {
		w.draws = append(w.draws, int64(draw))
	}
	w.pending = w.pending[:0]
	return w.write()
}

func (w *partWriter) write() (err error) {
	if w.part == nil {
		part, err := w.sink.Part(w.scenario, w.first)
		if err != nil {
			return err
		}
		w.part = part
	}
	w.buffer.takeWeights(w.simulator.weights())
	err = w.part.Write(w.draws, w.buffer.rows(len(w.draws)))
	w.draws = w.draws[:0]
	return err
}

func (w *partWriter) close(err error) error {
	if err == nil && len(w.pending) > 0 {
		err = w.writePending()
	}
	if w.part != nil {
		return cmp.Or(err, w.part.Close())
	}
	return err
}
