package copula

import (
	"math"
	"testing"
)

func TestBelowAgreesWithScores(t *testing.T) {
	const risks = 48
	cutoffs := []float64{-2, 0.5, -1, math.Inf(-1)}
	book, nodes, shapes := members(risks), make([]Node, risks), make([]Shape, risks)
	for i := range book {
		book[i].Cutoff, book[i].Flipped = &cutoffs[i%4], i%4 == 2
		nodes[i] = on(book[i].Name, "a", 0.4, "b", 0.3*float64(i/24))
		shapes[i] = Shape{DF: float64(3 + i/24), Skew: float64(i / 24)}
	}
	book[0].Obligor, book[1].Obligor = "acme", "acme"
	graph := must(NewGraph([]Node{on("a"), on("b", "a", 0.5)}, nil, nodes))
	for _, c := range []struct {
		Copula
		classed bool
	}{
		{Independent(), true}, {NewGaussian(graph), true}, {must(NewT(graph, TOptions{DF: 4, Shapes: shapes})), true},
		{must(NewT(graph, TOptions{DF: 4, MixByDrivers: true})), false}, {must(New(Clayton, 1)), false},
	} {
		for _, given := range [][]Condition{nil, {{Name: "r1", Below: 0.3}}} {
			b := must(NewSampler(c.Copula, book, given)).NewBlock(5)
			if classed := b.latent != nil && b.latent.rates.of[44] > 0; classed != c.classed {
				t.Errorf("%s: a class is used: %v", c, classed)
			}
			for block := range uint64(20) {
				b.Load(block * Width)
				for risk := range risks {
					var below [Width]bool
					values, limits := b.Below(risk)
					for i := range below {
						below[i] = values[i] < limits[i]
					}
					for i, z := range b.Scores(risk) {
						if below[i] != (z < *book[risk].Cutoff) {
							t.Fatalf("%s, risk %d: the score is %v, but Below says %v", c, risk, z, below[i])
						}
					}
				}
			}
		}
	}
}
