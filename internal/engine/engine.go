// Package engine simulates a job's scenarios and works out their figures. It
// knows nothing of files: draws go to a Sink, and progress is kept in a State.
//
// Data flows one way, a block of draws at a time: the copula gives scores, the
// marginals turn them into losses, the tree sums them, and a tally takes them in.
package engine

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"runtime"
	"sync"
	"time"

	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/marginals"
	"github.com/riskagg/aggregate/scenarios"
)

// Engine runs the cases of one job. It is safe for concurrent use.
type Engine struct {
	job    *job.Job // the base case's, whose draws, nodes and measures all cases share
	tree   *tree
	events *events
	models []*model
	tables *marginals.Tables

	// margin is that of the quantile windows; 0 is their default.
	margin      float64
	fingerprint func() string
}

// Options say how a pass over the draws is run. None changes a figure.
type Options struct {
	Workers int  // at least 1
	Sink    Sink // nil to keep no draws

	// Progress, if set, is told how many of a stage's draws are done, by one goroutine at a time.
	Progress func(stage string, done, total int64)

	// Checkpoint, if set, is called about every CheckpointEvery and on
	// cancellation, while the state stands still.
	Checkpoint      func(*State) error
	CheckpointEvery time.Duration
}

// New returns the engine for cases, of which the first is the base. Tables are built on first use.
func New(cases []scenarios.Case) *Engine {
	base := cases[0].Job
	e := &Engine{job: base, tree: newTree(base), tables: marginals.NewTables()}
	e.events = newEvents(base, e.tree)
	for i, c := range cases {
		e.models = append(e.models, newModel(e, i, c))
	}
	e.fingerprint = sync.OnceValue(e.probe)
	return e
}

// stateVersion changes whenever states of two builds could not be merged.
const stateVersion = "1"

// Fingerprint is a digest of what this build computes for the job on this
// machine. Work is only joined to work with the same one, since mathematical
// functions differ in their last bits between processors and Go releases.
func (e *Engine) Fingerprint() string {
	return e.fingerprint()
}

func (e *Engine) probe() string {
	digest := sha256.New()
	digest.Write([]byte(stateVersion + runtime.GOARCH))
	// A checksum of each column is far cheaper than a digest of it, and there may be a million.
	var checksum uint64
	add := func(_ int, values []float64) {
		for _, value := range values {
			checksum = (checksum^checksum>>32)*0x9e3779b97f4a7c15 + math.Float64bits(value)
		}
	}
	grid := kernel.NewColumns(2)
	for i := range kernel.Width {
		grid.At(0)[i] = (float64(i) + 0.5 - kernel.Width/2) / 32 // every piece from −4 to 4
	}
	for _, m := range e.models {
		m.newSimulator().load(0, add)
		for _, source := range m.sources() {
			if !source.stepped {
				source.mapper.Map(grid.At(1), grid.At(0))
				add(0, grid.At(1))
			}
		}
		add(0, m.centres())
		digest.Write(binary.LittleEndian.AppendUint64(nil, checksum))
	}
	return hex.EncodeToString(digest.Sum(nil)[:12])
}
