package findings

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/riskagg/aggregate/job"
)

func TestAnObligorPartlyInAListedGroupIsOneMember(t *testing.T) {
	path := filepath.Join(t.TempDir(), "job.yaml")
	if err := os.WriteFile(path, []byte(`
risks:
  - {name: a, group: g, marginal: &loan {family: default, pd: 0.1, exposure: 1, lgd: 1}}
  - {name: b, group: g, obligor: o, marginal: *loan}
  - {name: c, obligor: o, marginal: *loan}
dependence: {copula: gaussian, rho: 0.3, between: losses, groups: {g: {copula: independent}}}
`), 0o600); err != nil {
		t.Fatal(err)
	}
	j, err := job.Load(path, job.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := DependenceTreeSheet(j, 10).Rows[0].Cells[1].Text; got != "g and o" {
		t.Errorf("the outermost copula is between %s, want g and o", got)
	}
}
