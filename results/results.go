// Package results holds the tables of a finished run, one row type per table.
//
// A positive amount is a loss. A nil number is a null: the figure does not
// exist or does not apply. No row holds an infinity or a NaN.
package results

// Base names the scenario that is the job itself.
const Base = "base"

// Gross names the scenario without treaties, which every job with treaties has.
const Gross = "gross"

// Kind says what a node is.
type Kind string

// The kinds of node.
const (
	Total Kind = "total"
	Group Kind = "group"
	Risk  Kind = "risk"
	Layer Kind = "layer"
	// Segment is the sum of the risks with one value of a tag, such as country=IT. It cuts across the groups.
	Segment Kind = "segment"
	// Treaty is a recovery or a reinstatement premium. The risks are already net of both.
	Treaty Kind = "treaty"
)

// The values of the measure column.
const (
	Mean            = "mean"
	SD              = "sd"
	VaR             = "var"
	ES              = "es"
	Capital         = "capital"
	CapitalOverBase = "capital_over_base"
	VaRComonotonic  = "var_comonotonic"
	Diversification = "diversification"
	VaRVarCov       = "var_varcov"
	VaRBest         = "var_best"
	VaRWorst        = "var_worst"
	// VaROccurrence and ESOccurrence are of the largest claim or event in a year (OEP).
	VaROccurrence = "var_occurrence"
	ESOccurrence  = "es_occurrence"
)

// Method says where a figure comes from.
type Method string

// The methods.
const (
	// Exact figures come from the distributions and do not depend on the draws.
	Exact Method = "exact"
	// Simulated figures come from the draws, with a 95% interval where theory gives one.
	Simulated Method = "simulated"
	// Rearranged figures come from the rearrangement algorithm.
	Rearranged Method = "rearrangement"
	// Infinite marks a figure that does not exist. Its value is nil.
	Infinite Method = "infinite"
)

// Tables are the results of one run. Rows come by scenario, base first, and
// within a scenario in the order of Nodes.
type Tables struct {
	Measures   []Measure
	Allocation []Allocation
	Exceedance []Exceedance
	Curve      []CurvePoint
	Drivers    []Driver
	Limits     []Limit
	Nodes      []Node
	Scenarios  []Scenario

	// These are empty unless the job has treaties, or occurrences.
	Treaties        []TreatyOutcome
	OccurrenceCurve []CurvePoint // of the largest claim or event in a year

	Path []PathPoint // empty unless the job has several periods
}

// Measure is one figure of one node on its own.
type Measure struct {
	Scenario string
	Node     string
	Kind     Kind
	Parent   string // empty for the total
	Measure  string
	Level    *float64 // nil for mean and sd
	Value    *float64
	Low      *float64 // Low and High bound the 95% interval
	High     *float64
	Method   Method
	Change   *float64 // Value minus the base scenario's; nil in base
	Unit     string
}

// Allocation is a node's Euler share of the total's es, var or capital.
type Allocation struct {
	Scenario string
	Node     string
	Kind     Kind
	Parent   string
	Measure  string
	Level    float64
	Value    *float64
	Low      *float64
	High     *float64
	Share    *float64 // Value over the total's figure
	Unit     string
}

// Exceedance is the probability of one event.
type Exceedance struct {
	Scenario     string
	Name         string
	Probability  float64
	Low          float64
	High         float64
	Count        int64
	ReturnPeriod *float64 // in years; nil if the event never happened
	Independent  *float64 // the probability were the nodes independent
	Conditional  *float64 // Probability / (1 - level), where all must pass a level
}

// CurvePoint is the loss that a node exceeds with a probability.
type CurvePoint struct {
	Scenario     string
	Node         string
	Probability  float64
	ReturnPeriod float64 // in years
	Loss         float64
}

// PathPoint is the mean, VaR or ES of a node's loss up to the end of a period.
type PathPoint struct {
	Scenario string
	Node     string
	Period   int64 // from 1
	Measure  string
	Level    *float64 // nil for the mean
	Value    *float64
	Low      *float64 // Low and High bound the 95% interval
	High     *float64
}

// TreatyOutcome is what a treaty is expected to do. Within a scenario, the rows are in the order in which the treaties act.
type TreatyOutcome struct {
	Scenario             string
	Name                 string
	Recovery             *float64 // the mean; nil if it is infinite
	ReinstatementPremium float64  // the mean
	AttachProbability    float64  // that it pays anything in a year
	ExhaustProbability   *float64 // that it pays all it can in a year; nil if its cover is unlimited
}

// Driver is a driver's mean score over the draws in the total's tail.
type Driver struct {
	Scenario   string
	Driver     string
	Level      float64
	Score      float64
	Percentile float64 // the normal distribution function at Score, from 0 to 1
}

// Limit is one limit checked in one scenario.
type Limit struct {
	Scenario string
	Node     string
	Measure  string
	Level    *float64
	Max      float64
	Value    *float64 // nil if the figure does not exist, which is a breach
	Breached bool
}

// Node is a place in the job's hierarchy.
type Node struct {
	Node   string
	Kind   Kind
	Parent string
	Column string // its column in the draws; empty if they leave it out
}

// Scenario is one scenario that was run.
type Scenario struct {
	Scenario string
	// Probability is that of the scenario's conditions. It is nil without
	// conditions, and 0 where one pins a score to a point.
	Probability *float64
}
