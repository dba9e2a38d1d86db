package audit

import (
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/runfolder/store"
)

func TestARunOfRelease1ReplaysByItsOwnRuleForTies(t *testing.T) {
	run, err := store.Open("../../../testdata/format-1-ties")
	must(t, err)
	failed := func(c Check) bool { return len(c.Faults) > 0 }
	if report, text := verify(t, run, true); slices.ContainsFunc(report.Checks, failed) || !strings.Contains(text, "rounding") {
		t.Error(text)
	}
}
