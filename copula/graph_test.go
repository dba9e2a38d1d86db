package copula

import (
	"fmt"
	"slices"
	"testing"

	"github.com/riskagg/aggregate/internal/num/near"
)

func TestParentsCovariancesCount(t *testing.T) {
	const usEU = 0.8 * 0.6
	g := hierarchy()
	near.Check(t, "r0 and r1", g.Correlation(0, 1), 0.5*0.2*0.8+0.5*0.6*usEU+0.3*0.2*0.6+0.3*0.6, 1e-15)
	near.Check(t, "r0 and r2", g.Correlation(0, 2), -0.7*(0.5+0.3*usEU), 1e-15)
}

func TestDriverRhoCorrelatesTheRoots(t *testing.T) {
	for _, rho := range []float64{-0.4, 1} {
		g := must(NewGraph([]Node{on("a"), on("child", "a", 0.5), on("b")}, [][]float64{{1, rho}, {rho, 1}},
			[]Node{on("r0", "child", 0.6), on("r1", "b", 0.9)}))
		near.Check(t, "the risks", g.Correlation(0, 1), 0.6*0.5*rho*0.9, 1e-15)
		columns := draw(example{NewGaussian(g), 2}.sampler(), 100)
		for _, c := range []struct {
			i, j int
			want float64
		}{{0, 1, 0.27 * rho}, {2, 4, rho}, {4, 4, 1}} {
			checkMean(t, fmt.Sprint(c), len(columns[0]), func(k int) float64 { return columns[c.i][k] * columns[c.j][k] }, c.want)
		}
	}
}

func TestANewRiskOrDriverLeavesTheOthersDrawsAlone(t *testing.T) {
	small := must(NewGraph([]Node{on("a")}, nil, []Node{on("x", "a", 0.5)}))
	large := must(NewGraph([]Node{on("b"), on("a")}, nil, []Node{on("y", "b", 0.2, "a", 0.1), on("x", "a", 0.5)}))
	before := draw(must(NewSampler(must(NewT(small, TOptions{DF: 4})), []Member{{Name: "x"}}, nil)), 2)
	after := draw(must(NewSampler(must(NewT(large, TOptions{DF: 4})), []Member{{Name: "y"}, {Name: "x"}}, nil)), 2)
	if !slices.Equal(before[0], after[1]) {
		t.Error("the draws of x moved")
	}
}

func TestQuadraticEqualsTheSumOverPairs(t *testing.T) {
	for _, s := range []Structure{hierarchy(), must(NewExchangeable(3, -0.2)), must(NewExchangeable(mostRisksAsMatrix+1, 0.3))} {
		all, weights := members(s.size()), make([]float64, s.size())
		all[1].Flipped = true
		if len(all) > 3 {
			all[2].Obligor, all[5].Obligor = "acme", "acme"
		}
		sampler, want := must(NewSampler(NewGaussian(s), all, nil)), 0.0
		for i := range weights {
			weights[i] = float64(i%7) - 1.5
		}
		for i, a := range weights {
			for j, b := range weights {
				rho, _ := sampler.Pair(i, j).Rho()
				want += a * b * rho
			}
		}
		got, _ := sampler.Quadratic(weights)
		near.Check(t, s.describe(), got, want, 1e-12*want)
	}
	if _, ok := (example{must(New(Gumbel, 2)), 2}).sampler().Quadratic([]float64{1, 1}); ok {
		t.Error("a Gumbel copula has no correlation")
	}
}

func TestManyRisksWithOneRhoShareAFactor(t *testing.T) {
	const risks = 100_000
	b := example{NewGaussian(must(NewExchangeable(risks, 0.3))), risks}.sampler().NewBlock(1)
	var first, last []float64
	for block := range uint64(100) {
		b.Load(block * Width)
		first = append(first, b.Scores(0)...)
		last = append(last, b.Scores(risks-1)...)
	}
	checkMean(t, "the correlation", len(first), func(i int) float64 { return first[i] * last[i] }, 0.3)
	checkMean(t, "the variance", len(first), func(i int) float64 { return last[i] * last[i] }, 1)
}
