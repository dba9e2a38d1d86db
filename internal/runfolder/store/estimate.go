package store

import (
	"fmt"

	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

const (
	// fixedBytes allows for the report, the manifest and the files' own blocks.
	fixedBytes = 500e3
	// rowBytes is a row of a table of figures: four doubles, and labels that mostly repeat.
	rowBytes = 40
	// riskBytes is a risk's line in the resolved job.
	riskBytes = 200
	// framing allows for the draws' page headers and footers.
	framing = 1.01
	// weightedInTail is about the largest share of weighted draws that reach the lowest level.
	weightedInTail = 0.7
)

// Size is the estimated size of a run's folder, in bytes.
type Size struct {
	Draws float64
	Rest  float64 // the other tables, the report, the manifest and the job
}

// Total is that of the whole folder.
func (s Size) Total() float64 { return s.Draws + s.Rest }

// Estimate returns the size that a run of the cases will have, with so many draws in each.
func Estimate(cases []scenarios.Case, draws int64) Size {
	return estimate(cases, cases[0].Job.Output, draws)
}

func estimate(cases []scenarios.Case, output job.Output, draws int64) Size {
	j := cases[0].Job
	nodes := j.Nodes()
	columns := 1 + countDrivers(cases) // with the draw's number
	for _, node := range nodes {
		if node.Kind != results.Risk || output.RiskColumns {
			columns++
		}
	}
	inTail := 1 - j.Levels[0] // more if many draws tie with VaR
	if j.Sampling == job.TailSampling {
		columns, inTail = columns+1, max(inTail, weightedInTail)
	}
	rows := float64(draws) * float64(len(cases))
	switch output.Draws {
	case job.KeepNone:
		rows = 0
	case job.KeepTail:
		rows *= inTail
	case job.KeepAll, job.KeepGroups:
	}
	// A node has a mean, an sd and a name, and for each level three measures and three shares.
	figures := len(cases) * len(nodes) * (3 + 6*len(j.Levels))
	return Size{
		Draws: rows * float64(columns) * 8 * framing,
		Rest:  fixedBytes + rowBytes*float64(figures) + riskBytes*float64(len(j.Risks)),
	}
}

func countDrivers(cases []scenarios.Case) int {
	names := map[string]bool{}
	for _, c := range cases {
		for _, name := range c.Job.Dependence.Sampler.Drivers() {
			names[name] = true
		}
	}
	return len(names)
}

// CheckRoom refuses a run that needs more than room bytes in dir, and names a
// setting that would fit. One of several shards needs its share only.
// It passes a job with a precision, whose draws only its pilots can tell.
func CheckRoom(cases []scenarios.Case, shards int, dir string, room float64) error {
	if j := cases[0].Job; j.Precision == 0 {
		return CheckRoomFor(cases, j.Draws, shards, dir, room)
	}
	return nil
}

// CheckRoomFor is CheckRoom for a known number of draws.
func CheckRoomFor(cases []scenarios.Case, draws int64, shards int, dir string, room float64) error {
	need := func(output job.Output) float64 {
		size := estimate(cases, output, draws)
		return size.Draws/float64(shards) + size.Rest
	}
	chosen := cases[0].Job.Output
	if need(chosen) <= room {
		return nil
	}
	advice := "free some space or choose another disk with --out"
	// Tail is reckoned with a column for each risk, which errs on the safe side.
	for _, other := range []job.Output{{Draws: job.KeepGroups}, {Draws: job.KeepTail, RiskColumns: true}, {Draws: job.KeepNone}} {
		if need(other) <= room {
			advice = fmt.Sprintf("output.draws: %s would fit, in %s (--set output.draws=%[1]s)", other.Draws, text.Bytes(need(other)))
			break
		}
	}
	return problem.Usage("with output.draws: %s the run needs about %s, but the disk of %s has %s free; %s",
		chosen.Draws, text.Bytes(need(chosen)), dir, text.Bytes(room), advice)
}
