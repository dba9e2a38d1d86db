//go:build unix

package main

import (
	"context"

	"github.com/riskagg/aggregate/internal/text"
)

// creditModels times richer models of bank20000's loans beside its defaults in one period, on as many draws.
func (b *bench) creditModels(ctx context.Context) (string, error) {
	const randomLGD = "--set risks[0].fill.lgd_sd=0.2"
	defaults := b.runOf(bank)
	rated := bank
	rated.file = "rated20000.yaml"
	t := newTable("model", "time", "against the first", "memory")
	models := []struct {
		name string
		run  run
	}{
		{"defaults, fixed LGD", defaults},
		{"random LGD", defaults.with(randomLGD)},
		{"random LGD that loads on the drivers", defaults.with(randomLGD + " --set risks[0].fill.lgd_loading=0.3")},
		{"migration", b.runOf(rated)},
		{"defaults, 3 periods with persistence", defaults.with("--set periods=3 --set dependence.persistence=0.5")},
		{"the same, 10 periods", defaults.with("--set periods=10 --set dependence.persistence=0.5")},
	}
	var runs []run
	for _, model := range models {
		runs = append(runs, model.run)
	}
	timings, err := b.timeInTurn(ctx, runs...)
	if err != nil {
		return t.String(), err
	}
	for i, ours := range timings {
		t.row(models[i].name, seconds(ours.wall.Seconds()), text.Fixed(ours.wall.Seconds()/timings[0].wall.Seconds(), 2)+" ×", text.Bytes(ours.peak))
	}
	return t.String(), nil
}
