package report_test

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/results"
)

func TestARatedBookShowsItsPathItsTagsAndItsObligorsInOrder(t *testing.T) {
	r := run(t, "../../../configs/rated_book.yaml")
	page := r.page(t)
	for _, words := range []string{"the total loss over 3 periods", `id="path"`, "loss so far", "By country", "By rating"} {
		if !strings.Contains(page, words) {
			t.Errorf("the page lacks %q", words)
		}
	}
	obligorOf, shares := map[string]string{}, map[string]float64{}
	for _, loan := range jobfile.Of(r.job).Risks {
		obligorOf[loan.Name] = loan.Obligor
	}
	for _, row := range r.tables.Allocation {
		if row.Scenario == results.Base && row.Kind == results.Risk && row.Measure == results.ES && row.Level == 0.999 {
			shares[obligorOf[row.Node]] += *row.Value
		}
	}
	_, rest, _ := strings.Cut(page, "Largest obligors")
	for _, obligor := range slices.SortedFunc(maps.Keys(shares), func(a, b string) int { return cmp.Compare(shares[b], shares[a]) })[:5] {
		var found bool
		if _, rest, found = strings.Cut(rest, obligor); !found {
			t.Fatalf("%s, with %v of the ES, is not in its place", obligor, shares[obligor])
		}
	}
}
