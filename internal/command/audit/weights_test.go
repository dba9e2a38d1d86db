package audit

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

func TestWeightedRunsPass(t *testing.T) {
	for _, settings := range [][]string{
		{"sampling=tail"},
		{"sampling=tail", "output.draws=tail"},
		{"sampling=tail", "output.format=arrow", "measures.levels=[0.05, 0.999]"},
		{"precision=3%", "draws=1e6"},
		{"precision=5%", "sampling=plain", "draws=1e6"},
	} {
		run := newRun(t, settings...)
		report, text := verify(t, run, true)
		if slices.ContainsFunc(report.Checks, func(c Check) bool { return c.Status != Passed }) || strings.Contains(text, "weighted draws") != run.Manifest.IsWeighted() {
			t.Errorf("%v:\n%s", settings, text)
		}
	}
}

func TestWeightedFiguresThatTheDrawsDoNotGiveFail(t *testing.T) {
	sound := newRun(t, "sampling=tail")
	for want, edit := range map[string]func(*results.Tables){
		`VaR 99% of "g" in base`: nudge("g", 1e-6, results.VaR),
		`ES 99% of "g" in base`:  nudge("g", 1e-4, results.ES),
		`sd of "g" in base`:      nudge("g", 1e-4, results.SD),
		`the probability of "ruin" in base`: func(t *results.Tables) {
			row := &t.Exceedance[3]
			row.Probability = float64(row.Count) / float64(sound.Manifest.Draws)
		},
	} {
		run := copyOf(t, sound)
		forge(t, run, edit)
		if faults := faultsOfDraws(t, run); !strings.Contains(faults, want) {
			t.Errorf("%s passes, with the faults %q", want, faults)
		}
	}
}

func faultsOfDraws(t *testing.T, run *store.Run) string {
	report, _ := verify(t, run, false)
	return strings.Join(report.Checks[slices.IndexFunc(report.Checks, func(c Check) bool { return c.Name == "draws" })].Faults, "\n")
}

func TestTheLoansSharesOfESAreHeldToTheirStoredDefaults(t *testing.T) {
	book := "sampling: tail\ndraws: 20000\ndependence: {copula: gaussian, drivers: [{name: d}]}\nmeasures: {levels: [0.99]}\nrisks:\n"
	for i := range 120 {
		book += fmt.Sprintf("  - {name: l%d, marginal: {family: default, pd: %v, exposure: %d, lgd: 1}, loadings: {d: 0.6}}\n", i, 0.0001*math.Pow(1.05, float64(i)), 50+i)
	}
	run := runOfJob(t, book)
	if report, text := verify(t, run, true); !report.Passed || !strings.Contains(strings.Join(strings.Fields(text), " "), "chances of default") {
		t.Fatal(text)
	}
	forge(t, run, func(t *results.Tables) {
		for _, row := range t.Allocation {
			if row.Node == "l119" && row.Measure == results.ES {
				*row.Value *= 5
			}
		}
	})
	if faults := faultsOfDraws(t, run); !strings.Contains(faults, "l119") || strings.Contains(faults, job.Total) {
		t.Errorf("the faults are %q", faults)
	}
}
