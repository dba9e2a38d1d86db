package engine

import (
	"bytes"
	"fmt"
	"reflect"
	"testing"
)

func TestPackedRisksKeepTheirFigures(t *testing.T) {
	yaml := "draws: 2048\nmeasures: {levels: [0.9]}\ndependence: {copula: gaussian, drivers: [economy]}\n" +
		"scenarios: [{name: slump, given: {economy: {below_level: 0.1}}}]\nrisks:\n"
	for i := range 201 {
		marginal := fmt.Sprintf("{family: default, pd: 0.05, lgd: 1, exposure: %d}", 1+i)
		if i%2 == 0 {
			marginal = "{family: normal, mean: 3, sd: 1}"
		}
		yaml += fmt.Sprintf("- {name: r%d, marginal: %s, loadings: {economy: 0.4}}\n", i, marginal)
	}
	e, o := load(t, yaml), Options{Workers: 2}
	last := len(e.tree.Nodes) - 1

	whole := advance(t, e, e.NewState(0, 1), o)
	if whole.tallies[1].Nodes[last] != nil {
		t.Fatal("the finished scenario is not packed")
	}
	// A pass by itself never packs.
	unpacked := e.models[1].newMainTally(e.job.Draws, 0)
	if err := e.models[1].newPass(unpacked, 1, newProgress(o, "", 0)).runAll(t.Context(), 0, e.job.Draws); err != nil {
		t.Fatal(err)
	}
	whole.tallies[1] = unpacked
	want, err := e.Finish(t.Context(), whole, o)
	if err != nil {
		t.Fatal(err)
	}

	merged := advance(t, e, e.NewState(0, 2), o)
	var stored bytes.Buffer
	if err := advance(t, e, e.NewState(1, 2), o).Write(&stored); err != nil {
		t.Fatal(err)
	}
	second, err := e.ReadState(&stored)
	if err == nil {
		err = merged.Merge(second)
	}
	if err != nil {
		t.Fatal(err)
	}
	if got, err := e.Finish(t.Context(), merged, o); err != nil || !reflect.DeepEqual(got.Tables, want.Tables) {
		t.Errorf("packed shards gave other tables, or %v", err)
	}
}
