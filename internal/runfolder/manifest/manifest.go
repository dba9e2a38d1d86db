// Package manifest describes a finished run: what went in, what came out, and how.
package manifest

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"
)

// The versions of the run folders that this program writes. A folder has the later one only
// if its draws are weighted, or fewer than its job says, which an older program would misread.
const (
	PlainFormat   = 1
	FormatVersion = 2
)

// MethodsVersion is that of the rules by which this program works out its figures.
// Release 1 wrote none, and its rules count as the first.
const MethodsVersion = 2

// Manifest is the content of a run's manifest.json.
type Manifest struct {
	FormatVersion int     `json:"format_version"`
	Program       Program `json:"program"`
	// MethodsVersion is set when the figures are worked out, which for shards is in the merge.
	MethodsVersion int `json:"methods_version,omitempty"`

	RunID string `json:"run_id"`
	Job   string `json:"job"`
	AsOf  string `json:"as_of"` // YYYY-MM-DD
	// Digest covers the resolved job, its inputs and the choice of scenarios. RunID ends with its start.
	Digest string `json:"digest"`
	Seed   uint64 `json:"seed"`
	Draws  int64  `json:"draws"` // in each scenario
	// Sampling is set for a job with tail sampling or a precision.
	Sampling *Sampling `json:"sampling,omitempty"`
	// DrawsKept and DrawsFormat are the job's output settings, with auto resolved.
	DrawsKept   string `json:"draws_kept"`
	DrawsFormat string `json:"draws_format"`

	Scenarios []Scenario `json:"scenarios"`
	Events    []Event    `json:"events"`
	// DriverColumns says where the drivers are in the draws, as the nodes table does for nodes.
	DriverColumns []DriverColumn `json:"driver_columns"`
	Repair        *Repair        `json:"repair,omitempty"`
	Warnings      []string       `json:"warnings"`
	Timings       Timings        `json:"timings"`

	Inputs []Input `json:"inputs"`
	// Outputs lists every file of the folder but the manifest. Parts of the
	// draws come by scenario and then in the order of their draws.
	Outputs []Output `json:"outputs"`
}

// Sampling says how the draws were spread, and what that gave.
type Sampling struct {
	Method string `json:"method"` // plain or tail
	// WeightColumn is the draws' column of weights, under tail sampling.
	WeightColumn string `json:"weight_column,omitempty"`
	// Precision is the job's, and Reached that of the least precise figure that it is about, if that has an interval.
	Precision float64  `json:"precision,omitempty"`
	Reached   *float64 `json:"precision_reached,omitempty"`
	// EquivalentDraws has a row for each level, under tail sampling.
	EquivalentDraws []Equivalent `json:"equivalent_draws,omitempty"`
}

// Equivalent is how many plain draws would give as narrow an interval for the total's VaR at one level.
type Equivalent struct {
	Level      float64 `json:"level"`
	PlainDraws float64 `json:"plain_draws"`
}

// Program is the build that made a run.
type Program struct {
	Version  string `json:"version"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
	// Fingerprint is equal for builds and machines that give the same bits for this job.
	Fingerprint string `json:"fingerprint"`
}

// Scenario is a scenario that was run.
type Scenario struct {
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
	// Probability is that of its conditions, if it has any.
	Probability *float64 `json:"probability,omitempty"`
}

// Event records the thresholds that an exceedance event was counted against.
type Event struct {
	Name string `json:"name"`
	// Thresholds has one amount for each of the event's nodes.
	Thresholds []float64 `json:"thresholds"`
}

// DriverColumn is a driver's column in the draws.
type DriverColumn struct {
	Driver string `json:"driver"`
	Column string `json:"column"`
}

// Repair records that a correlation matrix gave way to the nearest valid one.
type Repair struct {
	SmallestEigenvalue float64 `json:"smallest_eigenvalue"` // before the repair
	// Distance is the Frobenius norm of the change.
	Distance float64  `json:"distance"`
	Largest  []Change `json:"largest_changes"`
}

// Change is what a repair did to the correlation of one pair.
type Change struct {
	A    string  `json:"a"`
	B    string  `json:"b"`
	From float64 `json:"from"`
	To   float64 `json:"to"`
}

// Timings say when and how the work was done.
type Timings struct {
	Started  time.Time `json:"started"`
	Finished time.Time `json:"finished"`
	// SimulateSeconds is the wall time of the main pass, added up over shards and resumptions.
	SimulateSeconds float64 `json:"simulate_seconds"`
	// FinishSeconds is the wall time of working out the figures, with any second pass.
	FinishSeconds float64 `json:"finish_seconds"`
	Workers       int     `json:"workers"`
	Shards        int     `json:"shards"`
}

// Input is a file that the job read.
type Input struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// Output is a file of the run.
type Output struct {
	Path   string `json:"path"` // within the run's folder, with forward slashes
	Bytes  int64  `json:"bytes"`
	SHA256 string `json:"sha256"`
	// Table and Rows are set for the parts of tables, and Scenario for those of the draws.
	Table    string `json:"table,omitempty"`
	Scenario string `json:"scenario,omitempty"`
	Rows     int64  `json:"rows,omitempty"`
}

// ByRelease1 reports whether a finished run's figures follow the rules of release 1.
func (m *Manifest) ByRelease1() bool {
	return m.MethodsVersion == 0
}

// IsWeighted reports whether the draws have weights.
func (m *Manifest) IsWeighted() bool {
	return m.Sampling != nil && m.Sampling.WeightColumn != ""
}

// Parts returns the files of one table.
func (m *Manifest) Parts(table string) []Output {
	var parts []Output
	for _, output := range m.Outputs {
		if output.Table == table {
			parts = append(parts, output)
		}
	}
	return parts
}

// Parse reads a manifest of this format or an earlier one.
func Parse(data []byte) (*Manifest, error) {
	var m Manifest
	err := json.Unmarshal(data, &m)
	switch {
	case m.FormatVersion > FormatVersion:
		return nil, fmt.Errorf("format %d is newer than this program, which reads up to %d", m.FormatVersion, FormatVersion)
	case err != nil:
		return nil, fmt.Errorf("not a run's manifest: %w", err)
	case m.FormatVersion < 1 || m.RunID == "":
		return nil, errors.New("not a run's manifest: it lacks format_version or run_id")
	}
	return &m, nil
}
