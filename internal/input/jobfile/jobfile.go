// Package jobfile defines the keys of a job file, once, for both the parser and
// the JSON Schema. It reads a file and its tables into a Job that still says
// what the user wrote and where; package job builds the model from that.
package jobfile

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/internal/input/catalogue"
	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/problem"
	"github.com/riskagg/aggregate/internal/input/table"
)

// The stated limits, far above real use. docs/job-file.md lists them.
const (
	maxFileBytes      = 1 << 30 // a resolved job holds its tables
	maxRisks          = 1_000_000
	maxListed         = 1000 // of layers, events and scenarios
	maxDrivers        = 5000
	maxFilledLoadings = 20_000_000 // rows x the loadings of a fill
	maxPeriods        = 1000
	maxNameBytes      = 1000
)

// mostDrawsForPrecision is the default of draws in a job with a precision.
const mostDrawsForPrecision = "1e9"

// Job is a job file as it was written, with its tables read.
type Job struct {
	doc.Written
	Name, Unit     string
	Seed, Draws    uint64
	Presample      uint64  // 0 if it is not given
	RankedTables   int64   // the groups and risks that may need ranked years
	Sampling       string  // empty if the file does not say
	Precision      float64 // 0 if there is none
	Periods        int     // in each draw; 0 stands for 1
	PeriodsPerYear float64
	Ratings        *Ratings // nil if there are none
	Risks          []*Risk
	// AllRisksKnown is false if a problem hid the name of some risk. No name can then be called unknown.
	AllRisksKnown bool
	Segments      []Segment
	// LoadingScales holds what r_squared multiplies each risk's loadings by, once package job has built the drivers. It may be nil.
	LoadingScales []float64
	Dependence    *Dependence // nil if there is none
	Treaties      []Treaty
	Layers        []Layer
	Measures      Measures
	Scenarios     []Scenario
	Limits        []Limit
	Output        Output
	Inputs        []Input
	Given         *doc.Node // in a scenario's copy, where its conditions are written
	// ByRelease1 is set in the copy that replays a run of release 1, which compared
	// amounts bit for bit and let a path under multiply reach nested mixtures.
	ByRelease1 bool

	// Conditions are those written at Given. Package job sets them.
	Conditions []copula.Condition
	// Catalogues join the risks that are catastrophe tables. Package job sets them.
	Catalogues []*catalogue.Catalogue

	entries []riskEntry
}

// Input is a file that was read.
type Input struct{ Path, SHA256 string }

// Override is a value from the command line.
type Override struct{ Path, Value, Flag string }

// Read reads a job file. It returns an error if there is nothing to go on with.
// Other problems go to r, and the parts that have them are marked Broken.
func Read(r *doc.Reader, path string, overrides []Override) (*Job, error) {
	file, err := table.ReadText(path, path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	r.Warnings = append(r.Warnings, file.Warnings...)
	root, err := doc.Parse(path, file.Text)
	if err != nil {
		return nil, err
	}
	if root.Kind != doc.Mapping {
		return nil, problem.At(path, 1, "this is not a job, which is a YAML mapping with risks and their dependence; `aggregate init` prints one")
	}
	for _, o := range overrides {
		r.Add(root, root.Set(o.Path, o.Value, o.Flag))
	}
	if root.Get("name") == nil {
		root.Put("name", defaultName(path))
	}
	if root.Get("precision") != nil && root.Get("draws") == nil {
		root.Put("draws", mostDrawsForPrecision)
	}
	files := &files{folder: filepath.Dir(path), inputs: []Input{{path, file.SHA256}}, tables: map[source]*table.Table{}, spellings: table.Spellings{}}
	learnSpellings(files.spellings, root)
	j := files.jobType().Read(r, root)
	if j.Periods == 1 { // It is the same job, with the same run id, as one that does not say so.
		root.Delete("periods")
	}
	j.joinRatings(r)
	files.nameDrivers(r, j.Dependence)
	files.expandRisks(r, &j)
	files.readDependences(r, &j)
	files.readChanges(r, &j)
	j.addGrossScenario(r)
	j.RankedTables = j.countRankedTables()
	if files.inlined > maxFileBytes*3/4 {
		r.Fail(root, "the tables come to %d MB as text, and the limit is %d MB", files.inlined>>20, maxFileBytes*3/4>>20)
	}
	j.Inputs = files.inputs
	return &j, nil
}

func defaultName(path string) string {
	base := strings.ToValidUTF8(filepath.Base(path), "_")
	if stem := strings.TrimSuffix(base, filepath.Ext(base)); strings.TrimSpace(stem) != "" {
		return stem
	}
	return "job"
}

func (f *files) jobType() doc.Type[Job] {
	return doc.Object(
		doc.KeyFunc("version", "The version of the job format.", doc.Whole(1, 1), func(*Job, uint64) {}).Default("1"),
		doc.Key("name", "The job's name, in every table. Default: the file's name.", nameType(), func(j *Job) *string { return &j.Name }),
		doc.Key("unit", "A label for amounts, such as EUR m.", nameType(), func(j *Job) *string { return &j.Unit }),
		doc.Key("seed", "Picks the random numbers.", doc.Whole(0, math.MaxUint64), func(j *Job) *uint64 { return &j.Seed }).Default("1"),
		doc.Key("draws", "How many outcomes to simulate.", doc.Whole(1, MaxDraws), func(j *Job) *uint64 { return &j.Draws }).Default("1e6"),
		presampleField(),
		// These two have no default that is written out, so that a job without them keeps its run id.
		doc.Key("sampling", "tail draws more of the outcomes that decide the total's levels and the events, each with a weight. Default: plain, or tail with a precision.",
			doc.Choice("plain", "tail"), func(j *Job) *string { return &j.Sampling }),
		doc.Key("precision", "Draw until the total's VaR and ES are within this share of their size, such as 0.1%, and each event within ten times that. draws is then the most, "+mostDrawsForPrecision+" by default.",
			doc.Number(doc.Range{Low: 0, AboveLow: true, High: 1, BelowHigh: true}), func(j *Job) *float64 { return &j.Precision }),
		doc.KeyFunc("periods", "How many periods each draw spans. A loss is the sum over them. Default: 1.", doc.Whole(1, maxPeriods), func(j *Job, n uint64) { j.Periods = int(n) }),
		doc.Key("periods_per_year", "260 for daily losses. Scales return periods only.", positive(), func(j *Job) *float64 { return &j.PeriodsPerYear }).Default("1"),
		doc.Key("ratings", "The transition matrix and spreads of loans that have a rating.", f.ratingsType(true), func(j *Job) **Ratings { return &j.Ratings }),
		doc.Key("risks", "The risks, and tables of risks.", f.risksType(), func(j *Job) *[]riskEntry { return &j.entries }).Required(),
		doc.Key("dependence", "How the risks move together. Required for two risks or more.", doc.Pointer(dependenceType(true)), func(j *Job) **Dependence { return &j.Dependence }),
		doc.Key("treaties", "Reinsurance of each claim or event, or of the year. The risks are then net.", doc.List(treatyType(), 0, maxListed), func(j *Job) *[]Treaty { return &j.Treaties }),
		doc.Key("layers", "Covers, tranches and options on any node's loss in the year.", doc.List(layerType(), 0, maxListed), func(j *Job) *[]Layer { return &j.Layers }),
		doc.Key("measures", "What to measure.", measuresType(), func(j *Job) *Measures { return &j.Measures }).Default("{}"),
		doc.Key("scenarios", "Stresses, run beside the job itself on the same random numbers.", doc.List(f.scenarioType(), 0, maxListed), func(j *Job) *[]Scenario { return &j.Scenarios }),
		doc.Key("limits", "Figures that must not be above an amount. A breach is exit status 3.", doc.List(limitType(), 0, maxRisks), func(j *Job) *[]Limit { return &j.Limits }),
		doc.Key("output", "Which draws to write, and how.", outputType(), func(j *Job) *Output { return &j.Output }).Default("{}"),
	)
}

// Schema returns the JSON Schema of a job file.
func Schema() ([]byte, error) {
	f := &files{}
	schema := f.jobType().Schema
	schema.Dialect, schema.Title = "http://json-schema.org/draft-07/schema#", "aggregate job"
	schema.Definitions = map[string]*doc.Schema{}
	for _, use := range []marginalUse{wholeMarginal, marginalChange} {
		schema.Definitions[string(use)] = f.marginalSchema(use)
	}
	text, err := json.MarshalIndent(schema, "", "  ")
	return append(text, '\n'), err
}

func nameType() doc.Type[string] {
	return doc.Then(doc.Text(), func(r *doc.Reader, n *doc.Node, name string) string {
		checkLength(r, n, name)
		return name
	})
}

func checkLength(r *doc.Reader, at doc.Place, name string) {
	if len(name) > maxNameBytes {
		r.Fail(at, "%s is %d bytes long, and the limit is %d", doc.Quote(name), len(name), maxNameBytes)
	}
}

func positive() doc.Type[float64] {
	return doc.Number(doc.Range{Low: 0, AboveLow: true, High: math.Inf(1)})
}

func notNegative() doc.Type[float64] { return doc.Number(doc.Range{Low: 0, High: math.Inf(1)}) }

func levelType() doc.Type[float64] {
	return doc.Number(doc.Range{Low: 0, AboveLow: true, High: 1, BelowHigh: true})
}

func coefficient() doc.Type[float64] { return doc.Number(doc.Range{Low: -1, High: 1}) }

// given lists those of some keys that a mapping has.
func given(n *doc.Node, keys ...string) (present []string) {
	for _, key := range keys {
		if n.Get(key) != nil {
			present = append(present, key)
		}
	}
	return present
}
