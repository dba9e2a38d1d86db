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
	var first float64
	for i, model := range []struct {
		name string
		run  run
	}{
		{"defaults, fixed LGD", defaults},
		{"random LGD", defaults.with(randomLGD)},
		{"random LGD that loads on the drivers", defaults.with(randomLGD + " --set risks[0].fill.lgd_loading=0.3")},
		{"migration", b.runOf(rated)},
		{"defaults, 3 periods with persistence", defaults.with("--set periods=3 --set dependence.persistence=0.5")},
		{"the same, 10 periods", defaults.with("--set periods=10 --set dependence.persistence=0.5")},
	} {
		ours, err := b.time(ctx, model.run)
		if err != nil {
			return t.String(), err
		}
		if i == 0 {
			first = ours.wall.Seconds()
		}
		t.row(model.name, seconds(ours.wall.Seconds()), text.Fixed(ours.wall.Seconds()/first, 2)+" ×", text.Bytes(ours.peak))
	}
	return t.String(), nil
}
