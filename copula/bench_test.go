package copula

import (
	"fmt"
	"math"
	"testing"

	"github.com/riskagg/aggregate/internal/num/correlation"
)

// BenchmarkBlock reports the time for one risk in one draw.
func BenchmarkBlock(b *testing.B) {
	matrix := must(NewMatrix(correlation.Filled(20, func(i, j int) float64 { return math.Pow(0.7, float64(i-j)) })))
	book := func(risks int) Structure {
		nodes := make([]Node, risks)
		for i := range nodes {
			nodes[i] = on("", fmt.Sprint(i%2), 0.3+0.05*float64(i%5))
		}
		return must(NewGraph([]Node{on("0"), on("1", "0", 0.7)}, nil, nodes))
	}
	for _, c := range []struct {
		name string
		example
		loans bool
	}{
		{"gauss20", example{NewGaussian(matrix), 20}, false},
		{"t20", example{must(NewT(matrix, TOptions{DF: 4})), 20}, false},
		{"gumbel20", example{must(FromTau(Gumbel, 0.3)), 20}, false},
		{"clayton20", example{must(FromTau(Clayton, 0.3)), 20}, false},
		{"frank20", example{must(FromTau(Frank, 0.3)), 20}, false},
		{"joe20", example{must(FromTau(Joe, 0.3)), 20}, false},
		{"clayton20strong", example{must(FromTau(Clayton, 0.95)), 20}, false},
		{"fgm", example{must(New(FGM, 0.5)), 2}, false},
		{"frankNegative", example{must(New(Frank, -3)), 2}, false},
		{"factor1000", example{NewGaussian(book(1000)), 1000}, false},
		{"credit10000", example{NewGaussian(book(10000)), 10000}, true},
	} {
		b.Run(c.name, func(b *testing.B) {
			all := members(c.risks)
			for i := range all {
				all[i].Cutoff = new(-2 - float64(i%7)/10)
			}
			block, first := must(NewSampler(c.Copula, all, nil)).NewBlock(1), uint64(0)
			for b.Loop() {
				block.Load(first)
				for risk := range c.risks {
					if c.loans {
						block.Below(risk)
					} else {
						block.Scores(risk)
					}
				}
				first += Width
			}
			b.ReportMetric(float64(b.Elapsed())/float64(first)/float64(c.risks), "ns/value")
		})
	}
}
