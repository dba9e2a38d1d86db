package audit

import (
	"math"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/command/compare"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/results"
)

func TestTheFormat1SampleStillOpensAndReplays(t *testing.T) {
	run, err := store.Open("../../../testdata/format-1")
	must(t, err)
	report, text := verify(t, run, true)
	if run.Manifest.FormatVersion != 1 || slices.ContainsFunc(report.Checks, func(c Check) bool { return c.Status != Passed }) {
		t.Fatalf("format %d:\n%s", run.Manifest.FormatVersion, text)
	}

	tables, err := run.Tables()
	must(t, err)
	for _, table := range tablesOf(tables) {
		if table.count() == 0 && len(run.Manifest.Parts(table.name)) > 0 {
			t.Errorf("%s has no rows", table.name)
		}
	}
	figures := figuresOf(tables)
	// A Pareto quantile is min (1 − p)^(−1/alpha), and with alpha 1.5 there is no sd.
	if got, want := figures[figureKey{results.Base, "Sturm Süd", results.VaR, 0.9}], 10*math.Pow(0.1, -1/1.5); !agree(got, want, 0) {
		t.Errorf("VaR is %v, want %v", got, want)
	}
	if sd, exists := figures[figureKey{results.Base, "Sturm Süd", results.SD, 0}]; exists {
		t.Errorf("sd is %v, want a null", sd)
	}

	rows := 0
	must(t, run.ReadDraws("recession", []string{"sturm_sud", "driver_economy"}, func(draws []int64, _ [][]float64) error {
		rows += len(draws)
		return nil
	}))
	diff, err := compare.Runs(t.Context(), run, newRun(t))
	if must(t, err); rows != 1000 || len(diff.Inputs) == 0 {
		t.Errorf("%d draws, and %d inputs that differ from another job's", rows, len(diff.Inputs))
	}
}
