// Package engine makes the draws of a job's scenarios. It knows nothing of files:
// draws go to a Sink, and progress is kept in a State.
//
// Data flows one way, a block of draws at a time. The copula gives scores, the
// marginals turn them into losses, package tree sums them, and package tally
// accumulates them. At the end, package figures turns the tallies into tables.
package engine

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"runtime"
	"sync"
	"time"

	"github.com/riskagg/aggregate/internal/engine/occurrence"
	"github.com/riskagg/aggregate/internal/engine/source"
	"github.com/riskagg/aggregate/internal/engine/tally"
	"github.com/riskagg/aggregate/internal/engine/tree"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

// Engine runs the cases of one job. Once it is prepared, it is safe for concurrent use.
type Engine struct {
	job         *job.Job // the base case's, whose draws, nodes and measures all cases share
	tree        *tree.Tree
	plan        *tally.Plan
	models      []*model
	tables      *source.Tables
	occurrences *occurrence.Library

	presample presample

	// Prepare or Restore sets these.
	prepared bool
	sampling Sampling
	restored bool     // the sampling is that of a finished run, so no draws may be added
	expected forecast // of the precision, for showing progress

	// windowMargin is how many standard errors the windows around quantiles reach.
	// Only tests set it; 0 means the default.
	windowMargin float64
	fingerprint  func() string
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

	// Drain, if set, is handed the measures and allocation while Finish works them out.
	Drain func(*results.Tables) error

	// Release1 is the exception. It has Finish work out shares and intervals by the
	// rules of release 1, so that the runs of that release can be replayed.
	Release1 bool
}

// New returns the engine for cases, of which the first is the base. Tables are built on first use.
func New(cases []scenarios.Case) *Engine {
	base := cases[0].Job
	e := &Engine{job: base, tree: tree.New(base), tables: source.NewTables(), sampling: Sampling{Draws: base.Draws}}
	e.presample = presample{years: base.Presample(), groups: map[groupKey]*groupYears{}}
	e.occurrences = occurrence.NewLibrary(e.tables.Tables, func() int { return e.presample.years })
	for i, c := range cases {
		e.models = append(e.models, newModel(e, i, c))
		e.models[i].rankYears()
	}
	e.plan = tally.NewPlan(base, e.tree, e.models[0].laws)
	e.fingerprint = sync.OnceValue(e.workOutFingerprint)
	return e
}

func (e *Engine) cases() (cases []scenarios.Case) {
	for _, m := range e.models {
		cases = append(cases, m.Case)
	}
	return cases
}

// stateVersion changes whenever states of two builds could not be merged.
const stateVersion = "2"

// Fingerprint is a digest of what this build computes for the job on this
// machine. Work is only joined to work with the same one, since mathematical
// functions differ in their last bits between processors and Go releases.
func (e *Engine) Fingerprint() string {
	return e.fingerprint()
}

// workOutFingerprint digests each scenario's first block, and each risk's losses on a grid of scores.
func (e *Engine) workOutFingerprint() string {
	digest := sha256.New()
	digest.Write([]byte(stateVersion + runtime.GOARCH))
	// A checksum of each column is far cheaper than a digest of it, and there may be a million.
	var checksum uint64
	add := func(_ int, values []float64) { checksum = checksumOf(checksum, values) }
	for _, m := range e.models {
		m.newSimulator(nil).load(0, add)
		m.sources.SampleTables(func(losses []float64) { add(0, losses) })
		add(0, m.centres())
		digest.Write(binary.LittleEndian.AppendUint64(nil, checksum))
	}
	return hex.EncodeToString(digest.Sum(nil)[:12])
}

// checksumOf mixes the bits of some values into a checksum.
func checksumOf(checksum uint64, values []float64) uint64 {
	for _, value := range values {
		checksum = (checksum^checksum>>32)*0x9e3779b97f4a7c15 + math.Float64bits(value)
	}
	return checksum
}
