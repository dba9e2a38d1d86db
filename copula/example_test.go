package copula_test

import (
	"fmt"
	"log"

	"github.com/riskagg/aggregate/copula"
)

func ExampleFromTau() {
	gumbel, err := copula.FromTau(copula.Gumbel, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	pair := gumbel.Pair(0, 1)
	fmt.Printf("%s: Spearman's rho %.3f, upper tail %.3f\n", gumbel, pair.Spearman(), pair.Tails().Upper)
	// Output: gumbel copula (theta 2): Spearman's rho 0.682, upper tail 0.586
}

// A risk's mean score when the economy is held at its first percentile, −2.33.
func ExampleNewSampler() {
	graph, err := copula.NewGraph([]copula.Node{{Name: "economy"}}, nil,
		[]copula.Node{{Name: "equities", Loadings: []copula.Loading{{Driver: "economy", Value: 0.6}}}})
	if err != nil {
		log.Fatal(err)
	}
	sampler, err := copula.NewSampler(copula.NewGaussian(graph), []copula.Member{{Name: "equities"}},
		[]copula.Condition{{Name: "economy", Driver: true, At: 0.01}})
	if err != nil {
		log.Fatal(err)
	}
	const draws = 100 * copula.Width
	block, sum := sampler.NewBlock(1), 0.0
	for first := uint64(0); first < draws; first += copula.Width {
		block.Load(first)
		for _, score := range block.Scores(0) {
			sum += score
		}
	}
	fmt.Printf("%.1f\n", sum/draws)
	// Output: -1.4
}
