package marginals_test

import (
	"fmt"
	"log"

	"github.com/riskagg/aggregate/marginals"
)

// Three claims a year on average, each paid up to 150.
func Example() {
	m, err := marginals.New(marginals.Spec{
		Family:    "compound",
		Frequency: &marginals.Spec{Family: "poisson", Numbers: map[string]float64{"mean": 3}},
		Severity:  &marginals.Spec{Family: "gamma", Numbers: map[string]float64{"shape": 2, "scale": 50, "limit": 150}},
	})
	if err != nil {
		log.Fatal(err)
	}
	loss, err := marginals.NewLoss(m, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(loss)
	fmt.Printf("mean %.0f, VaR %.0f, ES %.0f\n", loss.Mean(), loss.VaR(0.995), loss.ES(0.995))

	losses := make([]float64, 3)
	marginals.NewTables().Mapper(loss).Map(losses, []float64{-2, 0, 2})
	fmt.Printf("%.0f\n", losses)
	// Output:
	// compound(frequency poisson(mean 3), severity gamma(shape 2, scale 50, limit 150))
	// mean 263, VaR 810, ES 897
	// [0 242 662]
}
