package dataset_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/riskagg/aggregate/internal/command/dataset"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/pipeline"
)

type silence struct{}

func (silence) Note(string)                   {}
func (silence) Warn(...string)                {}
func (silence) Progress(string, int64, int64) {}

// Most of these draws lie in the tail. Taken as they stand, their means would be near 2.
func TestWeightedDrawsAreReadAsPlainOnes(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "job.yaml")
	err := os.WriteFile(path, []byte(`
sampling: tail
draws: 100000
risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 1}}
dependence: {copula: gaussian, rho: 0.5}
measures: {levels: [0.999]}
`), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	j, err := job.Load(path, job.Options{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := pipeline.Run(t.Context(), j, pipeline.Options{Out: filepath.Join(dir, "run")})
	if err != nil {
		t.Fatal(err)
	}
	data, err := dataset.ReadRun(t.Context(), result.Dir, dataset.Options{}, silence{})
	if err != nil {
		t.Fatal(err)
	}
	if data.Rows() < 10000 || len(data.Columns) != 2 || !strings.Contains(data.Sample, "100,000 weighted draws") {
		t.Fatalf("%d columns of %s", len(data.Columns), data.Sample)
	}
	a, b, tolerance := data.Columns[0].Values, data.Columns[1].Values, 4/math.Sqrt(float64(data.Rows()))
	mean, sd := stat.MeanStdDev(a, nil)
	near.Check(t, "the mean", mean, 0, tolerance)
	near.Check(t, "the sd", sd, 1, tolerance)
	near.Check(t, "the correlation", stat.Correlation(a, b, nil), 0.5, tolerance)
}
