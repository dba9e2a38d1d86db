package compare

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
)

// The total of these is normal, so every figure's true move is known.
const normals = `
seed: SEED
draws: 20000
risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 3}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 4}}
dependence: {copula: independent}
measures: {levels: [0.95], exceedance: [{name: bad, nodes: [total], above: 8}]}
output: {draws: none}
`

func TestASmallMoveIsRealUnderOneSeedAndNoiseUnderTwo(t *testing.T) {
	before := runOf(t, normals, "SEED", "1")
	for seed, shared := range map[string]bool{"1": true, "2": false} {
		d, text := diffOf(t, before, runOf(t, normals, "SEED", seed, "sd: 3", "sd: 3.015", "sd: 4", "sd: 4.02"))
		for _, measure := range []string{results.VaR, results.ES} {
			if f := d.figure(job.Total, measure); (*f.Noise < 0.005**f.A) != shared || shared && !*f.BeyondNoise || d.SharedNoise != shared {
				t.Errorf("seed %s, %s: %s", seed, measure, text)
			}
		}
		if f := d.figure("a", results.VaR); *f.Noise != 0 || !*f.BeyondNoise {
			t.Errorf("an exact figure moved by %+v", f.Move)
		}
	}
}

func TestAnotherBuildsNoiseCountsAsIndependent(t *testing.T) {
	a, b := runOf(t, normals, "SEED", "1"), runOf(t, normals, "SEED", "1", "sd: 3", "sd: 3.1")
	a.Manifest.Program.Fingerprint = "another"
	d, _ := diffOf(t, a, b)
	if f := d.figure(job.Total, results.ES); d.SharedNoise || len(d.Warnings) != 1 || !near.Within(*f.Noise/math.Hypot(f.errorA, f.errorB), 1, 1e-12) {
		t.Errorf("noise %v, warnings %q", *f.Noise, d.Warnings)
	}
}

// Over many seeds, (change − true change) / (noise / 1.96) must have a root mean
// square near 1. With 40 seeds that has a standard error of 0.11.
func TestNoiseIsTheRealScatterOfTheChange(t *testing.T) {
	const seeds, level, sdBefore = 40, 0.95, 5.0
	z, sdAfter := distuv.UnitNormal.Quantile(level), math.Hypot(4, 4)
	shortfall := distuv.UnitNormal.Prob(z) / (1 - level)
	truth := map[string]float64{
		"sd": sdAfter - sdBefore, "var": z * (sdAfter - sdBefore), "es": shortfall * (sdAfter - sdBefore),
		"event":        distuv.UnitNormal.Survival(8/sdAfter) - distuv.UnitNormal.Survival(8/sdBefore),
		"share of es":  shortfall * (16/sdAfter - 9/sdBefore),
		"share of var": z * (16/sdAfter - 9/sdBefore),
	}
	before := make([]*store.Run, seeds)
	for seed := range before {
		before[seed] = runOf(t, normals, "SEED", fmt.Sprint(seed))
	}
	for name, draws := range map[string]string{"equal draws": "20000", "more draws": "30000"} {
		squares := map[string]float64{}
		for seed := range seeds {
			d, _ := diffOf(t, before[seed], runOf(t, normals, "20000", draws, "SEED", fmt.Sprint(seed), "sd: 3", "sd: 4"))
			moves := map[string]*Move{"event": &d.Exceedance[0].Move}
			for _, measure := range []string{results.SD, results.VaR, results.ES} {
				moves[measure] = &d.figure(job.Total, measure).Move
			}
			for _, c := range d.Allocation {
				if c.Node == "a" {
					moves["share of "+c.Measure] = &c.Move
				}
			}
			for figure, want := range truth {
				miss := (*moves[figure].Change - want) / (*moves[figure].Noise / 1.96)
				squares[figure] += miss * miss
			}
		}
		for figure, sum := range squares {
			if rms := math.Sqrt(sum / seeds); !near.Within(rms, 1, 3/math.Sqrt(2*seeds)) {
				t.Errorf("%s: %s scatters by %.2f times what its noise says", name, figure, rms)
			}
		}
	}
}
