package pipeline_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/apache/arrow/go/v15/arrow/array"

	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/pipeline"
	"github.com/riskagg/aggregate/results"
)

// The job adds two independent normal risks, whose total is normal with mean
// 100 and sd 5. So its VaR at 99% is 100 + 2.326 x 5 = 111.6.
func ExampleRun() {
	j, err := job.Load("testdata/normal.yaml", job.Options{Draws: "1e6"})
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	result, err := pipeline.Run(context.Background(), j, pipeline.Options{Out: filepath.Join(dir, "run")})
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range result.Tables.Measures {
		if m.Measure == results.VaR {
			fmt.Printf("%s: %.0f (%s)\n", m.Node, *m.Value, m.Method)
		}
	}
	// Output:
	// total: 112 (simulated)
	// fire: 47 (exact)
	// motor: 69 (exact)
}

func ExampleDraws() {
	j, err := job.Load("testdata/normal.yaml", job.Options{Draws: "100_000"})
	if err != nil {
		log.Fatal(err)
	}
	records, err := pipeline.Draws(j, results.Base)
	if err != nil {
		log.Fatal(err)
	}
	var draws, sum float64
	for record := range records {
		totals := record.Column(record.Schema().FieldIndices("total")[0]).(*array.Float64)
		for _, total := range totals.Float64Values() {
			draws, sum = draws+1, sum+total
		}
	}
	fmt.Printf("%.0f draws with a mean of %.0f\n", draws, sum/draws)
	// Output: 100000 draws with a mean of 100
}
