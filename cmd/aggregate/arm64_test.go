//go:build integration && linux && amd64

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// These two jobs have figures that are small differences of large amounts, where rounding shows most.
const hedgedJob = `draws: 5000
risks:
  - {name: a, group: g, marginal: {family: normal, mean: 3.3e11, sd: 3e10}, weight: 0.7}
  - {name: b, group: g, marginal: {family: normal, mean: 1.1e11, sd: 7e10}, weight: 0.3}
dependence: {copula: countermonotonic}
measures: {levels: [0.5, 0.95]}
`

const cededJob = `draws: 5000
risks:
  - {name: a, group: g, marginal: {family: lognormal, mean: 3.3e11, cv: 0.4}, weight: 0.7}
  - {name: b, group: g, marginal: {family: lognormal, mean: 1.1e11, cv: 0.2}, weight: 0.3}
dependence: {copula: gaussian, rho: 0.3}
layers: [{name: all, of: g, attach: 1, ceded: true}]
measures: {levels: [0.5, 0.95]}
scenarios: [{name: nudged, scale: {a: 1.0000001}}]
`

// arm64 fuses multiplications and additions where amd64 does not, so its last bits differ.
func TestRunsOnARM64AndAMD64ReplayOnEachOther(t *testing.T) {
	dir := t.TempDir()
	program, hedged, ceded := filepath.Join(dir, "aggregate"), filepath.Join(dir, "hedged.yaml"), filepath.Join(dir, "ceded.yaml")
	build := exec.CommandContext(t.Context(), "go", "build", "-o", program, ".")
	build.Env = append(os.Environ(), "GOARCH=arm64", "CGO_ENABLED=0")
	if said, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, said)
	}
	succeed(t, os.WriteFile(hedged, []byte(hedgedJob), 0o600))
	succeed(t, os.WriteFile(ceded, []byte(cededJob), 0o600))
	onARM64 := func(t *testing.T, args ...string) []byte {
		said, err := exec.CommandContext(t.Context(), "qemu-aarch64", append([]string{program}, args...)...).CombinedOutput()
		if err != nil {
			t.Fatalf("%q: %v\n%s", args, err, said)
		}
		return said
	}
	const pinned = "../../testdata/release-1/"
	for _, path := range []string{
		hedged, ceded, pinned + "copulas.yaml", pinned + "drivers.yaml", pinned + "marginals.yaml",
		casesFolder + "/right/compound_at_an_atom.yaml", casesFolder + "/treaties/tower.yaml", casesFolder + "/groups/three_levels.yaml",
	} {
		t.Run(filepath.Base(path), func(t *testing.T) {
			theirs, ours := filepath.Join(t.TempDir(), "arm64"), filepath.Join(t.TempDir(), "amd64")
			onARM64(t, "run", path, "--draws=2000", "--out", theirs)
			if said := printedBy(t, "verify", "--replay", "--json", theirs); !strings.Contains(string(said), "linux/arm64") {
				t.Errorf("the run is not from arm64: %s", said)
			}
			printedBy(t, "run", path, "--draws=2000", "--out", ours)
			onARM64(t, "verify", "--replay", ours)
		})
	}
}
