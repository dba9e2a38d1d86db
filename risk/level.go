package risk

import "github.com/riskagg/aggregate/internal/num/quantile"

// Complement is 1 − level, worked out in decimal: 0.01 for 0.99.
func Complement(level float64) float64 {
	return quantile.Complement(level)
}
