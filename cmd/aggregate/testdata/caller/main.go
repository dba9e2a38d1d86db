// Command caller uses every public package, as a program in another module would.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/riskagg/aggregate/copula"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/marginals"
	"github.com/riskagg/aggregate/pipeline"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/risk"
	"github.com/riskagg/aggregate/scenarios"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	j := must(job.Load("job.yaml", job.Options{Draws: "3000"}))
	fmt.Println("scenarios", len(must(scenarios.Expand(j, nil))))

	result := must(pipeline.Run(context.Background(), j, pipeline.Options{Out: "out"}))
	for _, row := range result.Tables.Measures {
		if row.Kind == results.Total && row.Measure == results.Mean {
			fmt.Printf("%s mean %.1f\n", row.Scenario, *row.Value)
		}
	}

	var rows int64
	for record := range must(pipeline.Draws(j, results.Base)) {
		rows += record.NumRows()
	}
	fmt.Println("draws", rows)

	pareto := must(marginals.New(marginals.Spec{Family: "pareto", Numbers: map[string]float64{"alpha": 2, "min": 1}}))
	fmt.Printf("pareto var %.1f\n", must(marginals.NewLoss(pareto, 1)).VaR(0.99))
	fmt.Printf("clayton tau %.2f\n", must(copula.New(copula.Clayton, 2)).Pair(0, 1).Tau())

	five := func(float64) float64 { return 5 }
	best, worst, err := risk.Bounds(context.Background(), []func(float64) float64{five, five}, 0.99)
	fmt.Printf("bounds %.1f %.1f\n", best, must(worst, err))
}
