package audit

import (
	"testing"

	"github.com/riskagg/aggregate/results"
)

func TestAnotherBuildsDifferencesAreHeldToTheSizeOfTheirTerms(t *testing.T) {
	// The total is comonotonic, so its diversification is 0 but for rounding. Its VaR is about 40.
	run := newRun(t, "layers=null", "scenarios=null", "dependence={copula: comonotonic, between: losses}",
		"risks.a.loadings=null", "risks.b.loadings=null", "risks.c.loadings=null")
	for _, c := range []struct {
		otherBuild bool
		by         float64
		passes     bool
	}{{true, 1e-7, true}, {true, 1e-5, false}, {false, 1e-13, false}} {
		tables, err := run.Tables()
		must(t, err)
		replayed, err := run.Tables()
		must(t, err)
		for _, row := range tables.Measures {
			if row.Measure == results.Diversification {
				*row.Value = 0
			}
		}
		for _, row := range replayed.Measures {
			if row.Measure == results.Diversification {
				*row.Value = c.by
			}
		}
		var allowed tolerance
		if c.otherBuild {
			allowed = toleranceOfAnotherBuild(tables)
		}
		var check Check
		if compareTables(&check, tables, replayed, allowed); (check.found == 0) != c.passes {
			t.Errorf("%+v: the faults are %q", c, check.Faults)
		}
	}
}
