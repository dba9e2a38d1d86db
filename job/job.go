// Package job reads a job file, and the tables that it names, into one
// validated Job.
//
// A positive amount is a loss. A node is the total, a group, a segment, a risk, a treaty or a layer.
package job

import (
	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/marginals"
)

// Total names the node that sums every risk.
const Total = "total"

// AllScenarios is the Scenario of a limit that is checked in every scenario.
const AllScenarios = "all"

// Job is a validated model with what to measure of it. Only [Load] can make one.
// A caller may then change Seed and Draws; the rest is read-only.
type Job struct {
	Name           string
	Unit           string // a label for amounts
	Seed           uint64
	Draws          int64   // from 1 to 1e13
	Periods        int     // that each draw spans, from 1; a loss is the sum over them
	PeriodsPerYear float64 // scales return periods only

	Sampling Sampling
	// Precision, unless it is 0, is the half-width that the total's VaR and ES are
	// to have, as a share of their size. Draws is then the most that are made.
	Precision float64

	Risks      []Risk
	Treaties   []Treaty // in the order in which they act, before any layer
	Layers     []Layer  // each comes after any layer that it is of
	Dependence Dependence

	Levels []float64 // ascending and distinct; includes the levels that limits name
	Bounds bool      // whether to find the best and worst VaR over every dependence
	Events []Event
	Limits []Limit
	Output Output

	Warnings []string // of a scenario's job: only those that the scenario adds
	Inputs   []Input  // the job file first, then the tables

	source
	file *jobfile.Job
}

// Sampling says how the draws are spread.
type Sampling string

// The ways of sampling.
const (
	PlainSampling Sampling = "plain" // every draw is as likely as under the model
	TailSampling  Sampling = "tail"  // outcomes in the tail are drawn more often, and each draw has a weight
)

// Risk is one source of loss.
type Risk struct {
	Name  string
	Group string // a path such as "non_life/retail"; empty directly under the total
	// Family is that of the marginal, as the job file names it.
	Family string
	// Loss is the gross loss in one period. It leaves out any lgd_loading, which acts through
	// the drivers. An event table's loss has no closed form, so only the mean and the standard
	// deviation of its Loss are right.
	Loss *marginals.Loss
	// Occurrences is set if the risk is simulated claim by claim, or event by event.
	Occurrences bool
}

// Layer pays Share x min(max(node - Attach, 0), Limit). It adds two nodes: Name
// for the payout, and Net for the node less the payout.
type Layer struct {
	Name   string
	Of     string // any node
	Attach float64
	Limit  float64 // +Inf if there is none
	Share  float64
	Ceded  bool // the payout is taken off every group above Of, and off the total
}

// Net names the node that is Of less the layer's payout.
func (l Layer) Net() string { return l.Name + "_net" }

// Dependence joins the risks. Its members are the job's Risks, in order.
//
// Where groups have their own dependence, Family is "groups" and Copula is the outermost,
// whose members are groups too. Sampler is then a tree (see [copula.NewTree]), whose
// groups only a run ranks: take such a job's draws from pipeline.Draws.
type Dependence struct {
	Family      string // as the job file names it: "gaussian", "t", "clayton", ...
	Description string // one line for people, such as "t copula (df 5) on 2 drivers"
	// BetweenLosses is set if the copula joins the losses, not the marginals'
	// values: the scores of risks whose loss falls are then turned over.
	BetweenLosses bool
	Copula        copula.Copula
	Sampler       *copula.Sampler // the copula with its members and any conditions
	Repair        *Repair         // nil unless the correlation matrix was repaired
}

// Repair records how an invalid correlation matrix became the nearest valid one.
type Repair struct {
	SmallestEigenvalue float64  // before the repair
	Distance           float64  // Frobenius
	Largest            []Change // the largest changes, largest first
}

// Change is one repaired correlation.
type Change struct {
	A, B     string
	From, To float64
}

// Event is that at least AtLeast of Nodes pass their thresholds in one draw.
type Event struct {
	Name  string
	Nodes []string // wildcards are expanded
	// Level puts each threshold at the node's own VaR, or with Lower at its
	// 1 - Level quantile. It is 0 if the thresholds are Amounts.
	Level   float64
	Lower   bool      // at or below a quantile, or strictly below an amount
	Amounts []float64 // one per node; nil if there is a Level
	AtLeast int       // len(Nodes) if all must happen
	// AnyPeriod makes it happen if it holds after any period, and not only after the last.
	AnyPeriod bool
}

// Limit is a figure that must not be above Max.
type Limit struct {
	Node     string
	Measure  string  // one of the measures of package results
	Level    float64 // 0 for mean and sd
	Max      float64
	Scenario string // results.Base, a scenario's name, or AllScenarios
}

// Output says which draws are written, and how.
type Output struct {
	Draws       Kept // never "auto", which is settled on loading
	RiskColumns bool // whether the draws have a column for each risk
	Format      Format
}

// Kept says which of the draws are written.
type Kept string

// The choices of draws to write.
const (
	KeepAll    Kept = "all"    // every draw of every node
	KeepGroups Kept = "groups" // every draw, without the risks' columns
	KeepTail   Kept = "tail"   // the draws whose total reaches the lowest level's VaR
	KeepNone   Kept = "none"
)

// Format is the file format of the draws.
type Format string

// The formats.
const (
	Parquet Format = "parquet"
	Arrow   Format = "arrow" // Arrow IPC files
)

// Input is a file that the job was read from.
type Input struct {
	Path   string
	SHA256 string // in hexadecimal
}

// Options override what the job file says.
type Options struct {
	Draws string   // as in the file, such as "1e7"; empty keeps the file's
	Seed  string   // empty keeps the file's
	Set   []string // each is path=value, such as "dependence.df=4"
}
